// The tree of parts, and the search in it.

class Tree {
  search = byId("search");

  constructor(files, choose) {
    this.files = files;
    this.list = new List(byId("tree"), (part) => this.row(part), choose);
    this.search.oninput = () => this.fill();
    this.search.onkeydown = (event) => {
      if (event.key !== "Enter" || !this.list.items.length) return;
      choose(this.list.items[0]);
      this.list.box.focus();
    };
    this.list.box.addEventListener("keydown", ({ key }) => {
      const part = this.list.current;
      if (key === "ArrowLeft" && !part.open && part.parent) choose(part.parent);
      else if (key === "ArrowLeft" || key === "ArrowRight") this.fold(part, key === "ArrowRight");
    });
    // A lone file opens, and so does each lone group in it.
    for (let level = files.map((file) => file.parts[0]); level.length === 1; level = level[0].children) level[0].open = true;
    this.fill();
  }

  fold(part, open) {
    part.open = open && part.children.length > 0;
    this.fill();
  }

  fill() {
    const wanted = this.search.value.trim();
    if (wanted) {
      const exact = (part) => part.name === wanted || part.text === wanted;
      const near = (part) => !part.unnamed && part.name.toLowerCase().includes(wanted.toLowerCase());
      const parts = this.files.flatMap((file) => file.parts);
      return this.list.fill([...parts.filter(exact), ...parts.filter((part) => near(part) && !exact(part))]);
    }
    const unfolded = (part) => (part.open ? [part, ...part.children.flatMap(unfolded)] : [part]);
    this.list.fill(this.files.flatMap((file) => unfolded(file.parts[0])));
  }

  reveal(part) {
    for (let above = part.parent; above; above = above.parent) above.open = true;
    this.fill();
    this.list.mark(part);
  }

  row(part) {
    const searching = this.search.value.trim() !== "";
    const twist = element("span", "twist");
    const row = element("div", "row", twist, thumbnailOf(part), element("span", "name", searching ? fullName(part) : part.name));
    const remark = part.folder || (part.text !== part.name && part.text);
    if (remark) row.append(element("span", "remark", remark));
    if (!part.parent && part.file.failed) row.append(element("span", "badge", "failed"));
    else if (part.tally.findings) row.append(element("span", "badge", count(part.tally.findings)));
    else if (part.tally.before.faults) row.append(element("span", "badge good", `${count(part.tally.before.faults)} mended`));
    Object.assign(row, { role: "treeitem", ariaLevel: part.depth + 1, ariaLabel: part.name, title: (part.folder ?? "") + part.name });
    row.style.paddingLeft = `${4 + 12 * Math.min(searching ? 0 : part.depth, 10)}px`;
    if (part.children.length && !searching) {
      row.ariaExpanded = String(Boolean(part.open));
      twist.onclick = (event) => {
        event.stopPropagation();
        this.fold(part, !part.open);
      };
    }
    return row;
  }
}
