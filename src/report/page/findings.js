// The table of what is not mended, worst first, and the run's messages.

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
      total.after.segments + total.patches > 0 ? element("b", "good", "✓ No kink and no jump in curvature") : "There are no joints",
      total.facets ? `${plural(total.facets, "shallow joint")} between lines: if they stand for curves, use fit.` : "",
    );

    const severities = ["error", "warning", "note"];
    const messages = files.flatMap((file) => file.messages);
    messages.sort((a, b) => severities.indexOf(a.severity) - severities.indexOf(b.severity));
    const item = ({ severity, text }) => element("li", severity, element("b", "", severity), text);
    byId("messages").append(...messages.slice(0, MAX_MESSAGES).map(item));
    if (messages.length > MAX_MESSAGES) byId("messages").append(element("li", "", `and ${count(messages.length - MAX_MESSAGES)} more`));

    const tabs = [byId("faults-tab"), byId("messages-tab")];
    tabs[0].textContent = `${files.some((file) => file.compared) ? "Not mended" : "Faults"} (${count(faults.length)})`;
    Object.assign(tabs[1], { textContent: `Messages (${count(messages.length)})`, hidden: !messages.length });
    const open = (chosen) => tabs.forEach((tab) => {
      tab.ariaSelected = String(tab === chosen);
      byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    });
    for (const tab of tabs) tab.onclick = () => open(tab);
    const gravest = messages[0]?.severity;
    open(tabs[Number(gravest === "error" || (gravest === "warning" && !faults.length))]);
  }

  row({ part, kind, size, point }, severalFiles) {
    const name = severalFiles ? `${part.file.parts[0].name} › ${fullName(part)}` : fullName(part);
    const cells = [name, FAULT_KINDS[kind](size) + (isLeftAlone(part) ? ", left alone" : ""), place(part.file, point, greatest(point, Math.abs))];
    const cell = (text) => Object.assign(element("span", "", text), { role: "cell", title: text });
    return Object.assign(element("div", "row", ...cells.map(cell)), { role: "row" });
  }
}
