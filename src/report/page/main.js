// Puts the page together.

/** A sheet with more glyphs than this is too small to judge, and opens on one of them. */
const LARGEST_OPENING_SHEET = 12;

const { title, files } = JSON.parse(byId("data").textContent);
const folder = takeCommonFolder(files.map((file) => file.parts[0]));
files.forEach(linkParts);
const total = new Tally();
for (const file of files) total.add(file.parts[0].tally);

const tools = byId("tools").elements;
const view = new View(() => ({
  mode: tools.mode.value,
  ...Object.fromEntries(["combs", "joints", "handles", "zebra", "edges"].map((name) => [name, tools[name].checked])),
  gain: tools.gain.valueAsNumber,
  stripes: tools.stripes.valueAsNumber,
}));
const tree = new Tree(files, (part) => choose(part, true));
const findings = new Findings(files, total, visit);
const charts = new Charts((point) => {
  view.probe = point;
  view.drawMarks();
}, visit);

function showHeader() {
  const [only] = files.length === 1 ? files : [];
  const subject = only ? only.parts[0].name : plural(files.length, "file");
  document.title = `${subject} · fairline ${title}`;
  byId("command").textContent = `fairline ${title}${folder && ` · ${folder}`}`;
  byId("subject").textContent = subject;
  const failed = files.filter((file) => file.failed).length;
  const rows = total.rows(files.some((file) => file.compared));
  describe(byId("totals"), [failed > 0 && ["Failed", element("span", "fault", plural(failed, "file"))], ...rows]);
}

/** Offers the tools, and explains the marks, that the file in view has a use for. */
function showTools() {
  const { file } = view;
  const { before, after } = file.parts[0].tally;
  byId("modes").hidden = !file.compared;
  byId("curve-tools").hidden = !file.curves.length;
  byId("surface-tools").hidden = !file.surfaces.length;
  byId("camera").hidden = file.parts.length === 1;
  byId("blank").hidden = file.parts.length > 1;
  for (const button of document.querySelectorAll("[data-axis]")) button.hidden = file.flat;
  byId("hint").textContent = `${file.flat ? "Drag to pan" : "Drag to turn, with Shift to pan"}; scroll to zoom`;

  const sides = view.panels.flat();
  const overlaid = view.panels[0].length > 1;
  file.joints ??= Object.fromEntries(["before", "after"].map((side) => [side, file.curves.flatMap((curve) => curve[side].map((shape) => shape.joints)).join("")]));
  const marked = (joint) => view.panels.some((panel) => file.joints[panel.at(-1)].includes(joint));
  const keys = [
    ...(file.compared && !file.built ? sides : []).map((side) => ({ name: side === "after" ? "After" : "Before", colour: side, form: "square", radius: 5 })),
    sides.includes("before") && before.points > 0 && MEASURED_POINT,
    sides.includes("after") && after.points > 0 && { ...MEASURED_POINT, colour: "after" },
    ...Object.values(JOINT).filter(marked).map((joint) => MARKERS[joint]),
    overlaid && before.faults > 0 && FORMER_FAULT,
  ];
  byId("legend").replaceChildren(...keys.filter(Boolean).map((marker) => {
    const canvas = Object.assign(element("canvas"), { width: 32, height: 32 });
    drawMarkers(canvas.getContext("2d"), view.colours, marker, [[16, 16]], 2);
    return element("li", "", canvas, marker.name);
  }));
}

function choose(part, fit) {
  unpackFile(part.file);
  view.fitted = fit;
  view.choose(part);
  showProperties(part);
  tree.reveal(part);
  findings.list.mark(null);
  showTools();
  charts.show(mostTelling(part.file.curves.filter((curve) => curve.chosen)));
}

function visit(point, part) {
  if (part !== view.part) choose(part, false);
  view.goTo(point, part);
}

/** The first file that has something to show or, if that is a large sheet, a letter that had faults. */
function openingPart() {
  const file = files.find((file) => file.parts.length > 1) ?? files[0];
  const cells = file.parts.filter((part) => part.parent && part.offset !== part.parent.offset);
  if (cells.length <= LARGEST_OPENING_SHEET) return file.parts[0];
  const familiar = ["a", "S", "s", "g"].map((text) => cells.find((cell) => cell.text === text));
  const faults = ({ tally }) => tally.before.faults + tally.after.faults;
  return [...familiar, ...cells].find((cell) => cell && faults(cell) > 0) ?? cells[0];
}

byId("tools").oninput = matchMedia("(prefers-color-scheme: dark)").onchange = () => {
  view.refresh();
  showTools();
};
// A click beside the curves widens the choice by one level.
followGestures(view, (curve) => choose(curve?.part ?? view.part.parent ?? view.part, false));
showHeader();
choose(openingPart(), true);
