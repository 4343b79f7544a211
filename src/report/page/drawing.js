// One panel of one frame: which curves and surfaces are drawn, and in how much detail.

/** A curve under this many pixels across has no room for a comb or for the marks of good joints. */
const SMALLEST_DETAILED = 44;
/** More combs than this in one view hide the drawing and each other. */
const MAX_DETAILED_CURVES = 48;
/** Glyphs that are typically under this many pixels across are drawn as solid type. */
const SMALLEST_OUTLINED_GLYPH = 110;
/** A tint shows the body of a few closed curves. Over many, or over many screens, it is only clutter. */
const MAX_TINTED_CURVES = 60;
const LARGEST_TINTED = 2e4;
/** Samples of the surfaces in a frame, at rest and in motion. */
const SURFACE_SAMPLES = { still: 3e6, moving: 4e5 };

class Drawing {
  constructor(view, context, sides) {
    const { camera, file, colours } = view;
    Object.assign(this, { view, camera, file, sides, front: sides.at(-1), settings: view.settings() });
    this.painter = new CurvePainter(context, camera, colours);
    this.surfaces = sides.includes("after") || !file.built ? file.surfaces : [];
    this.solid = this.surfaces.filter((surface) => surface.chosen);
    // A built surface is not covered with the detail of its sections.
    this.onSurface = file.built && this.solid.length > 0;
    this.smallType = file.glyphSize * camera.scale < SMALLEST_OUTLINED_GLYPH;
    const roomy = (curve) => curve.chosen && this.pixels(curve) >= SMALLEST_DETAILED && !this.isTypeset(curve) && camera.sees(curve.box, 100);
    const detailed = this.onSurface ? [] : file.curves.filter(roomy);
    this.detailed = new Set(detailed.length > MAX_DETAILED_CURVES ? [] : detailed);
    this.combed = this.settings.combs ? [...this.detailed].filter((curve) => curve.comb) : [];
  }

  pixels({ box }) {
    return box.size * this.camera.scale;
  }

  /** A `hurried` frame leaves out combs and joints. */
  draw(moving, hurried) {
    const { file, camera, painter } = this;
    const inSight = file.curves.filter((curve) => camera.sees(curve.box, 4));
    if (file.flat && !file.glyphs.length) drawGrid(painter);
    if (file.flat) this.drawBodies(inSight);
    if (this.surfaces.length) this.drawSurfaces(moving);
    if (!hurried) this.combed.forEach((curve) => this.drawCombs(curve));
    inSight.forEach((curve) => this.drawOutlines(curve));
    if (!hurried) inSight.filter((curve) => curve.chosen).forEach((curve) => this.drawJoints(curve));
    if (this.sides.includes("after")) this.drawSeams();
  }

  /** Whether a curve is part of a glyph that is drawn as type, with no outline. */
  isTypeset({ part: { cell }, chosen, shapes }) {
    if (!cell || !isClosed(shapes[0]) || cell === this.view.part.cell) return false;
    return chosen ? this.smallType : this.pixels(cell) < LARGEST_TINTED;
  }

  drawBodies(inSight) {
    const { painter, front, view } = this;
    for (const cell of new Set(inSight.map((curve) => curve.part.cell))) {
      if (!cell || this.pixels(cell) > LARGEST_TINTED) continue;
      const shapes = cell.children.flatMap((part) => part.curve?.[front] ?? []);
      const current = cell === view.part.cell;
      if (current) drawFrame(painter, cell);
      const alpha = !current && !isWithin(cell, view.part) ? 0.05 : this.smallType && !current ? 0.85 : 0.1;
      painter.fill(shapes, "ink", alpha, "nonzero");
    }
    const plain = this.file.curves.filter((curve) => curve.chosen && !curve.part.cell);
    if (plain.length > MAX_TINTED_CURVES || this.pixels(view.part) > LARGEST_TINTED) return;
    painter.fill(plain.flatMap((curve) => curve[front]), "ink", 0.06, "evenodd");
  }

  /** Where none of the surfaces is chosen, all are drawn as a ghost. */
  drawSurfaces(moving) {
    const { camera, painter, solid } = this;
    const { surfacePainter, part } = this.view;
    const { zebra, stripes, edges } = this.settings;
    const density = Math.sqrt(SURFACE_SAMPLES[moving ? "moving" : "still"] / (camera.width * camera.height));
    surfacePainter.rasterise(solid.length ? solid : this.surfaces, camera, Math.min(2, density));
    if (solid.length) this.file.stripes ??= surfacePainter.fittingStripes();
    surfacePainter.shade(solid.length ? part.box : this.file.box, zebra && solid.length ? this.file.stripes * 2 ** stripes : 0);
    surfacePainter.drawOn(painter.context, solid.length ? 1 : 0.16);
    if (!solid.length) return;
    const slack = 2 + 0.002 * this.pixels(part);
    painter.isHidden = (spot) => surfacePainter.hides(spot, slack);
    if (!edges || moving) return;
    for (const edge of solid.flatMap((surface) => surface.patches).flatMap(patchEdges)) painter.outline(edge, "after", 1);
  }

  drawSeams() {
    for (const [kind, joint] of [["jump", JOINT.g1], ["kink", JOINT.kink], ["gap", JOINT.kink]]) {
      const faults = this.solid.length ? this.file.faults.filter((fault) => fault.kind === kind && fault.part.surface?.chosen) : [];
      this.painter.mark(MARKERS[joint], this.painter.spots(faults.map((fault) => fault.point), 0));
    }
  }

  /** A curve's comb. It stops growing with the zoom, and sooner the more there is in sight. */
  teeth(curve, side) {
    const { camera } = this;
    const crowding = 1.5 * Math.sqrt(this.combed.length) + 0.6 * Math.sqrt(Math.min(curve.shapes.at(-1).segments.length, 100));
    const room = Math.min(camera.width, camera.height) / (1.5 + crowding);
    const longest = Math.min(curve.comb.longest * camera.scale, room) * 2 ** this.settings.gain;
    return curve[side].flatMap((shape) => this.painter.teeth(shape, curve.comb, longest));
  }

  allTeeth() {
    return this.combed.flatMap((curve) => this.sides.flatMap((side) => this.teeth(curve, side)));
  }

  /** Two sets of teeth would hide each other, so the input's comb is only outlined where the result has one. */
  drawCombs(curve) {
    const shown = this.sides.filter((side) => curve[side].length && (side === this.front || !curve.unchanged));
    const combs = shown.map((side) => this.teeth(curve, side));
    if (combs.length) this.painter.comb(combs.at(-1), shown.at(-1));
    combs.forEach((runs, i) => this.painter.envelope(runs, shown[i]));
  }

  drawOutlines(curve) {
    if (this.isTypeset(curve)) return;
    const { painter, sides, front } = this;
    const overlaid = sides.length > 1;
    const width = this.detailed.has(curve) || this.onSurface ? 1.6 : 0.9;
    for (const side of sides) {
      const behind = side !== front && curve[front].length > 0;
      if (behind && (!this.detailed.has(curve) || curve.unchanged)) continue;
      const own = this.onSurface ? "before" : overlaid && side === "before" ? side : "ink";
      for (const shape of curve[side]) {
        if (shape.degrees) painter.outline(shape, curve.chosen ? own : "faint", width);
        else if (!behind) painter.measuredPoints(shape, curve.chosen ? side : "faint");
      }
    }
    if (!overlaid || !curve.after.length || !this.detailed.has(curve)) return;
    for (const shape of curve.before) if (!shape.degrees) painter.measuredPoints(shape, "before");
  }

  drawJoints(curve) {
    const { painter, front } = this;
    const { joints, handles } = this.settings;
    for (const side of this.sides) {
      for (const shape of curve[side].filter((shape) => shape.degrees)) {
        const spacing = (2.5 * this.pixels(shape)) / shape.segments.length;
        const roomy = this.detailed.has(curve) && spacing > 5;
        const zoom = roomy ? clamp(Math.min(spacing / 24, this.pixels(curve) / 160), 0.55, 1) : 0.5;
        if (handles && roomy && side === front) painter.handles(shape);
        if (!joints) continue;
        if (side === front) painter.joints(curve, shape, (joint) => (roomy || isFault(joint)) && MARKERS[joint], zoom);
        else if (roomy) painter.joints(curve, shape, (joint) => isFault(joint) && FORMER_FAULT, zoom);
      }
    }
  }
}
