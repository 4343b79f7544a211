// The verdict, the table of what is not mended, worst first, and the run's messages.

/** A large batch may have more; errors come first. */
const MAX_MESSAGES = 1000;

/** From the gravest kind of fault to the least, each with its wording. */
const FAULT_KINDS = {
  strays: (size) => `${percent(size)} of tolerance`,
  gap: (size) => `Gap of ${number(size, 3)}`,
  kink: (size) => `Kink of ${degrees(size)}`,
  jump: (size) => `Curvature jump ${percent(size)}`,
};

const isLeftAlone = (part) => part.file.compared && part.curve?.locked;

function showVerdict(faults, total, changed) {
  const bounded = total.furthest?.tolerance ? ", within tolerance" : "";
  const failing = changed ? `${count(faults.length)} not mended` : plural(faults.length, "fault");
  Object.assign(byId("faults-tab"), {
    textContent: faults.length ? failing : `✓ ${total.facets ? "No kinks or jumps" : "G2"}${bounded}`,
    className: faults.length ? "fault" : "good",
    hidden: total.after.segments + total.patches + faults.length === 0,
  });
}

/** Lists the messages, the gravest first, and returns the severity of that one. */
function showMessages(messages) {
  const severities = ["error", "warning", "note"];
  messages.sort((a, b) => severities.indexOf(a.severity) - severities.indexOf(b.severity));
  const item = ({ severity, text }) => element("li", severity, element("b", "", severity), text);
  byId("messages").append(...messages.slice(0, MAX_MESSAGES).map(item));
  if (messages.length > MAX_MESSAGES) byId("messages").append(element("li", "", `and ${count(messages.length - MAX_MESSAGES)} more`));
  const gravest = messages[0]?.severity;
  const textContent = plural(messages.filter(({ severity }) => severity === gravest).length, gravest);
  Object.assign(byId("messages-tab"), { textContent, className: gravest, hidden: !gravest });
  return gravest;
}

class Findings {
  /** `total` is the tally of all `files`, and `visit(point, part)` leads to a fault. */
  constructor(files, total, visit) {
    const kinds = Object.keys(FAULT_KINDS);
    const faults = files.flatMap((file) => file.faults);
    const rank = ({ kind, part }) => kinds.indexOf(kind) + (isLeftAlone(part) ? kinds.length : 0);
    faults.sort((a, b) => rank(a) - rank(b) || b.size - a.size);
    this.list = new List(byId("faults"), (fault) => this.row(fault, files.length > 1), (fault) => {
      visit(add(fault.point, fault.part.offset), fault.part);
      this.list.mark(fault);
    });
    this.list.fill(faults);
    byId("faults").hidden = byId("fault-heads").hidden = !faults.length;
    byId("no-faults").hidden = faults.length > 0;
    byId("no-faults").append(
      "No joint has a kink or a jump in curvature.",
      total.facets ? ` Lines meet at ${plural(total.facets, "shallow angle")}: if they stand for curves, use fit.` : "",
    );
    const changed = files.some((file) => file.changed);
    byId("fault-title").textContent = `${changed ? "Not mended" : "Faults"}, worst first`;
    showVerdict(faults, total, changed);

    const severity = showMessages(files.flatMap((file) => file.messages));
    const tabs = [byId("faults-tab"), byId("messages-tab")];
    const open = (chosen) => {
      byId("findings").hidden = !chosen;
      for (const tab of tabs) {
        tab.ariaExpanded = String(tab === chosen);
        byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
      }
    };
    for (const tab of tabs) tab.onclick = () => open(tab.ariaExpanded === "true" ? null : tab);
    open(severity === "error" ? tabs[1] : faults.length ? tabs[0] : null);
  }

  row({ part, kind, size, point }, severalFiles) {
    const name = severalFiles ? `${part.file.parts[0].name} › ${fullName(part)}` : fullName(part);
    const cells = [name, FAULT_KINDS[kind](size) + (isLeftAlone(part) ? ", left alone" : ""), place(part.file, point, greatest(point, Math.abs))];
    const cell = (text) => Object.assign(element("span", "", text), { role: "cell", title: text });
    return Object.assign(element("div", "row", ...cells.map(cell)), { role: "row" });
  }
}
