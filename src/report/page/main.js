// Puts the page together.

/** A sheet with more glyphs than this is too small to judge, and opens on one of them. */
const LARGEST_OPENING_SHEET = 8;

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
}), showLegend);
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

/** Offers the tools that the chosen part has a use for. */
function showTools() {
  const { file, part } = view;
  const covered = file.built && part.tally.patches > 0 && !view.panels.some(([side, other]) => side === "before" && !other);
  byId("modes").hidden = !file.changed;
  byId("curve-tools").hidden = !part.tally.curves || covered;
  byId("surface-tools").hidden = !part.tally.patches;
  byId("camera").hidden = file.parts.length === 1;
  byId("blank").hidden = file.parts.length > 1;
  for (const button of document.querySelectorAll("[data-axis]")) button.hidden = file.flat;
  byId("hint").textContent = `${file.flat ? "Drag to pan" : "Drag to turn, with Shift to pan"} · scroll to zoom${file.curves.length > 1 ? " · click a curve to choose it" : ""}`;
}

/** Explains the colours and the markers that the `drawings` in the panels have used. */
function showLegend(drawings) {
  const swatch = (name, colour) => ({ name, colour, form: "square", radius: 5 });
  const markers = new Set(drawings.flatMap(({ painter }) => [...painter.markers]));
  const detailed = drawings.filter((drawing) => drawing.detailed.size > 0);
  const sides = view.file.changed ? detailed.flatMap((drawing) => drawing.sides) : [];
  const onSurface = drawings.some((drawing) => drawing.onSurface) && view.part.tally.curves > 0;
  const keys = [
    ...sides.map((side) => swatch(side === "after" ? "After" : "Before", side)),
    ...(onSurface ? [swatch("Sections", "before")] : []),
    ...[...Object.values(MEASURED_POINTS), ...Object.values(MARKERS), FORMER_FAULT].filter((marker) => marker.name && markers.has(marker)),
    ...(view.origin ? [CHART_START] : []),
  ];
  byId("legend").replaceChildren(...keys.map((marker) => {
    const canvas = Object.assign(element("canvas"), { width: 32, height: 32 });
    drawMarkers(canvas.getContext("2d"), view.colours, marker, [[16, 16]], 2);
    return element("li", "", canvas, marker.name);
  }));
  if (!detailed.length && !byId("curve-tools").hidden) byId("legend").append(element("li", "", "Zoom in or choose a part to see its combs"));
}

function choose(part, fit) {
  unpackFile(part.file);
  view.fitted = fit;
  view.choose(part);
  showProperties(part, files.length > 1 || part.parent);
  tree.reveal(part);
  findings.list.mark(null);
  showTools();
  charts.show(mostTelling(part.file.curves.filter((curve) => curve.chosen)));
  const roomy = charts.curve?.box.size > part.box.size / 8 && !part.tally.patches && part.tally.curves <= MAX_DETAILED_CURVES;
  view.origin = roomy && charts.profile.path.find(({ tangent }) => norm(tangent) > 0);
}

function visit(point, part) {
  if (part !== view.part) choose(part, false);
  view.goTo(point, part);
}

/** A click on another glyph goes to it, and one beside the curves widens the choice by one level. */
function pick(curve) {
  const cell = curve?.part.cell;
  if (cell && cell !== view.part.cell) choose(cell, true);
  else choose(curve?.part ?? view.part.parent ?? view.part, false);
}

/** The first file that has something to show or, if that is a large sheet, a letter that had faults. */
function openingPart() {
  const file = files.find((file) => file.parts.length > 1) ?? files[0];
  const cells = file.glyphs;
  if (cells.length <= LARGEST_OPENING_SHEET) return file.parts[0];
  const familiar = ["a", "S", "s", "g"].map((text) => cells.find((cell) => cell.text === text));
  const faults = ({ tally }) => tally.before.faults + tally.after.faults;
  return [...familiar, ...cells].find((cell) => cell && faults(cell) > 0) ?? cells[0];
}

byId("tools").oninput = matchMedia("(prefers-color-scheme: dark)").onchange = () => {
  view.refresh();
  showTools();
};
followGestures(view, pick);
showHeader();
choose(openingPart(), true);
