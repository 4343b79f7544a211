// The charts of curvature and deviation along the length of one curve.

const CHART_MARGIN = { left: 62, right: 18, top: 8, bottom: 26 };

class Chart {
  constructor(id) {
    this.svg = byId(id);
    this.figure = this.svg.parentElement;
    [this.caption, this.readout] = ["span", "output"].map((tag) => this.figure.querySelector(tag));
  }

  put(tag, attributes, text = "") {
    const made = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
    return this.svg.appendChild(made);
  }

  /** Starts a chart over the values `low` to `high`, spaced by the rising function `warp`. */
  begin({ length, low, high, warp, ticks }) {
    const { left, right, top } = CHART_MARGIN;
    const { width, height } = this.svg.getBoundingClientRect();
    const [end, bottom] = [width - right, height - CHART_MARGIN.bottom];
    Object.assign(this, { length, end, bottom });
    this.x = (along) => (left + ((end - left) * along) / (length || 1)).toFixed(1);
    this.y = (value) => (bottom - ((bottom - top) * (warp(clamp(value, low, high)) - warp(low))) / (warp(high) - warp(low))).toFixed(1);
    const taken = [];
    for (const tick of ticks) {
      const y = Number(this.y(tick));
      if (tick < low || tick > high || taken.some((other) => Math.abs(other - y) < 17)) continue;
      taken.push(y);
      this.level(tick, tick ? "grid" : "zero");
      this.put("text", { x: left - 7, y: y + 3.5, "text-anchor": "end" }, number(tick, 3, 1e-4));
    }
    const step = roundStep((length * 160) / Math.max(end - left, 160));
    for (let i = 0; length > 0 && i * step <= length; i++) {
      this.put("text", { x: this.x(i * step), y: height - 7, "text-anchor": "middle" }, number(i * step));
    }
    this.cursor = this.put("path", { class: "cursor" });
  }

  level(value, className) {
    this.put("path", { class: className, d: `M${CHART_MARGIN.left} ${this.y(value)}H${this.end}` });
  }

  /** A line through `samples`, lifted at corners and where they leap across the seam of a closed curve. */
  line(samples, className) {
    const leaps = (i) => i === 0 || (samples.length > 8 && Math.abs(samples[i].along - samples[i - 1].along) > this.length / 2);
    const d = samples.map(({ along, value, lifted }, i) => `${lifted || leaps(i) ? "M" : "L"}${this.x(along)} ${this.y(value)}`).join("");
    if (className === "after" && d) {
      this.put("path", { class: "area", d: `M${this.x(samples[0].along)} ${this.y(0)}${d.replaceAll("M", "L")}V${this.y(0)}` });
    }
    this.put("path", { class: className, d });
  }

  strokes(samples, className, draw) {
    this.put("path", { class: className, d: samples.map((sample) => `M${this.x(sample.along)} ${draw(sample)}`).join("") });
  }

  point(along, text) {
    this.cursor?.setAttribute("d", along === null ? "" : `M${this.x(along)} ${CHART_MARGIN.top}V${this.bottom}`);
    this.readout.textContent = text;
  }
}

class Charts {
  curvature = new Chart("curvature");
  deviation = new Chart("deviation");

  /** `probe(point)` is told the place under the pointer, and `visit(point, part)` of a click there. */
  constructor(probe, visit) {
    new ResizeObserver(() => this.draw()).observe(byId("charts"));
    for (const { svg } of [this.curvature, this.deviation]) {
      svg.onpointermove = (event) => probe(this.pointAt(event));
      svg.onpointerleave = () => probe(this.pointAt(null));
      svg.onclick = (event) => this.profile && visit(this.pointAt(event), this.curve.part);
    }
  }

  show(curve) {
    this.curve = curve;
    this.profile = curve && profileOf(curve);
    byId("charts").hidden = !curve;
    this.draw();
  }

  draw() {
    const { curve, profile, curvature, deviation } = this;
    for (const chart of [curvature, deviation]) chart.svg.replaceChildren();
    deviation.figure.hidden = !profile?.deviation.length || !curve.part.file.changed;
    if (!profile) return;
    const { file } = curve.part;
    curvature.caption.textContent = `along ${fullName(curve.part)}${file.units ? `, in 1/${unit(file).trim()}` : ""}`;
    this.drawCurvature();
    if (!deviation.figure.hidden) this.drawDeviation();
  }

  drawCurvature() {
    const { curve, profile, curvature: chart } = this;
    const knee = curve.comb?.knee ?? 1 / (curve.box.size || 1);
    // Curvature has no bound at a retracted handle or in noise; the scale is that of the comb, with some room.
    const ceiling = knee * Math.sinh((curve.comb?.ceiling ?? 1) + 0.7);
    const samples = [...profile.before, ...profile.after];
    const extreme = (sign) => Math.min(1.15 * greatest(samples, ({ value }) => sign * value), ceiling);
    const [low, high] = [-extreme(-1), Math.max(extreme(1), knee)];
    const power = 10 ** Math.ceil(Math.log10(Math.max(high, -low)));
    const sizes = [1, 0.5, 0.2].flatMap((multiple) => [1, 0.1, 0.01, 1e-3, 1e-4].map((share) => multiple * share * power));
    const ticks = [0, ...sizes.flatMap((size) => [size, -size])];
    chart.begin({ length: profile.length, low, high, warp: (value) => Math.asinh(value / knee), ticks });
    chart.line(profile.before, "before");
    chart.line(profile.after, "after");
    const joints = profile.path.filter(({ joint }) => MARKERS[joint]);
    if (joints.length < chart.end / 4) {
      chart.strokes(joints, "nodes", () => `${chart.bottom + 2}v3`);
      chart.strokes(joints.filter(({ joint }) => joint === JOINT.corner), "corners", () => `${chart.bottom}V${CHART_MARGIN.top}`);
    }
    chart.strokes(joints.filter(({ joint }) => isFault(joint)), "faults", () => `${chart.bottom + 3}h0`);
  }

  drawDeviation() {
    const { curve, profile, deviation: chart } = this;
    const limit = curve.tolerance || 0;
    const reach = Math.max(limit, curve.deviation) || 1;
    const ticks = [0, ...[limit, curve.deviation > limit ? roundStep(reach) : limit / 2].flatMap((size) => [size, -size])];
    const high = (profile.signed ? 1.2 : 1.1) * reach;
    chart.begin({ length: profile.length, low: profile.signed ? -high : 0, high, warp: (value) => value, ticks });
    for (const sign of limit ? [1, -1].slice(0, 1 + profile.signed) : []) chart.level(sign * limit, "limit");
    const roomy = profile.measured && profile.deviation.length < chart.end / 2;
    if (roomy) chart.strokes(profile.deviation, "stems", ({ value }) => `${chart.y(0)}V${chart.y(value)}`);
    if (profile.measured) chart.strokes(profile.deviation, "dots", ({ value }) => `${chart.y(value)}h0`);
    else chart.line(profile.deviation, "after");
    if (limit) chart.put("text", { class: "limit", x: chart.end, y: Number(chart.y(limit)) - 4, "text-anchor": "end" }, "tolerance");
    const largest = curve.deviation ? `at most ${number(curve.deviation, 3)}${unit(curve.part.file)}` : "none";
    const share = limit && curve.deviation ? `, ${percent(curve.deviation / limit)} of the tolerance` : "";
    chart.caption.textContent = largest + share;
  }

  /** Moves the cursors to a pointer event, or takes them away, and gives the place on the curve. */
  pointAt(event) {
    const { profile, curvature, deviation } = this;
    if (!event || !profile) {
      for (const chart of [curvature, deviation]) chart.point(null, "");
      return null;
    }
    const { svg, end } = event.currentTarget === curvature.svg ? curvature : deviation;
    const x = event.clientX - svg.getBoundingClientRect().left;
    const along = clamp((x - CHART_MARGIN.left) / (end - CHART_MARGIN.left), 0, 1) * profile.length;
    const nearest = (samples) => samples.reduce((a, b) => (Math.abs(b.along - along) < Math.abs(a.along - along) ? b : a));
    const reading = (samples) => (samples.length ? [number(nearest(samples).value, 3)] : []);
    curvature.point(along, [...reading(profile.before), ...reading(profile.after)].join(" → "));
    deviation.point(along, reading(profile.deviation).join(""));
    return nearest(profile.path).point;
  }
}
