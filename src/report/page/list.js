// A list of any length that holds only the rows in sight.

/** As in the style sheet. */
const ROW_HEIGHT = 30;

class List {
  items = [];
  current = null;

  /** `render(item)` makes a row, and `choose(item)` is called for a click or an arrow key. */
  constructor(box, render, choose) {
    Object.assign(this, { box, render, choose, rows: box.appendChild(element("div")) });
    box.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(box);
    box.addEventListener("keydown", (event) => {
      const page = Math.floor(box.clientHeight / ROW_HEIGHT);
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[event.key];
      if (!step || !this.items.length) return;
      event.preventDefault();
      choose(this.items[clamp(this.items.indexOf(this.current) + step, 0, this.items.length - 1)]);
    });
  }

  fill(items) {
    this.items = items;
    this.rows.style.height = `${items.length * ROW_HEIGHT}px`;
    this.draw();
  }

  /** Highlights an item, and scrolls it into sight. */
  mark(item) {
    const { box } = this;
    const top = this.items.indexOf(item) * ROW_HEIGHT;
    this.current = item;
    const nearest = clamp(box.scrollTop, top + ROW_HEIGHT - box.clientHeight, top);
    const leap = Math.abs(nearest - box.scrollTop) > 2 * ROW_HEIGHT;
    if (top >= 0) box.scrollTop = leap ? top - ROW_HEIGHT * Math.floor(box.clientHeight / ROW_HEIGHT / 2) : nearest;
    this.draw();
  }

  draw() {
    const first = Math.floor(this.box.scrollTop / ROW_HEIGHT);
    const inSight = this.items.slice(first, first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 1);
    this.rows.replaceChildren(...inSight.map((item, i) => {
      const row = this.render(item);
      row.style.top = `${(first + i) * ROW_HEIGHT}px`;
      row.ariaSelected = String(item === this.current);
      row.onclick = () => this.choose(item);
      return row;
    }));
  }
}
