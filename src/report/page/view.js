// The picture: which curves and surfaces are drawn, in how much detail, and in which panel.

/** A frame that takes longer than this many milliseconds is not drawn anew while the view moves. */
const SLOW_FRAME = 45;
/** Milliseconds of stillness after which the view is drawn in full. */
const SETTLING_TIME = 140;
/** A curve under this many pixels across has no room for a comb or for the marks of good joints. */
const SMALLEST_DETAILED = 44;
/** Pixels left free round a part that is fitted to the view. */
const BORDER = 24;

class View {
  canvas = byId("view");
  context = this.canvas.getContext("2d");
  camera = new Camera();
  surfacePainter = new SurfacePainter();
  /** The last full frame, which is moved about in place of a slow one. */
  still = { canvas: document.createElement("canvas") };
  marked = [];
  /** Points to point out: the fault that was chosen, and the place under the pointer in a chart. */
  spot = null;
  probe = null;
  /** Whether the user has left the view as `fit` made it. */
  fitted = true;

  constructor(settings) {
    this.settings = settings;
    new ResizeObserver(() => this.refresh()).observe(this.canvas);
  }

  /** For each panel, the sides that it shows. */
  get panels() {
    if (!this.file.compared) return [["after"]];
    const { mode } = this.settings();
    return { overlay: [["before", "after"]], split: [["before"], ["after"]] }[mode] ?? [[mode]];
  }

  choose(part) {
    const { file } = part;
    if (file !== this.file) this.camera.face(...file.view);
    Object.assign(this, { file, part, spot: null });
    for (const item of [...file.curves, ...file.surfaces]) item.chosen = isWithin(item.part, part);
    meshSurfaces(file);
    this.refresh();
  }

  /** Takes up a change of size, colours or settings. */
  refresh() {
    const style = getComputedStyle(this.canvas);
    const names = ["paper", "rule", "ink", "muted", "faint", "before", "after", "good", "fault"];
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.font = `12px ${style.fontFamily}`;
    this.camera.width = Math.max(1, this.canvas.clientWidth / this.panels.length);
    this.camera.height = Math.max(1, this.canvas.clientHeight);
    if (this.fitted) this.fit();
    else this.redraw();
  }

  /** Fills the view with the chosen part and its combs. */
  fit() {
    const { camera, file } = this;
    const chosen = (item) => item.chosen;
    const curves = file.curves.filter(chosen);
    // Control points lie outside their curve, which matters only where there are few.
    const along = (segment) => Array.from({ length: 9 }, (_, i) => frameAt(segment, i / 8).point);
    const few = this.part.tally.after.segments + this.part.tally.before.segments < 2000;
    const points = [
      ...curves.flatMap((curve) => curve.shapes).map((shape) => (few && shape.degrees ? shape.segments.flatMap(along) : shape.points)),
      ...file.surfaces.filter(chosen).flatMap((surface) => surface.meshes).map((mesh) => mesh.vertices.map((vertex) => vertex.point)),
    ].flat();
    camera.fit(points, BORDER);
    const painter = new CurvePainter(this.context, camera, this.colours);
    // Teeth take more of the room as the view draws back, so a second round is needed.
    for (let round = 0; round < 2; round++) {
      const combed = this.combed(this.panels[0]);
      if (!combed.length) break;
      const teeth = combed.flatMap((curve) => this.panels.flat().flatMap((side) => this.teeth(painter, curve, side, combed.length)));
      camera.fit(points.concat(teeth.flat().map(({ tip }) => camera.unproject(tip))), BORDER);
    }
    this.fitted = true;
    this.redraw();
  }

  /** Zooms in on a point of `part`, keeping enough round it to see where it is. */
  goTo(point, part) {
    const { camera } = this;
    Object.assign(camera, { centre: point, scale: (2.2 * Math.min(camera.width, camera.height)) / (part.box.size || 1) });
    Object.assign(this, { spot: point, fitted: false });
    this.redraw();
  }

  zoom(factor, x, y) {
    const whole = Math.min(this.camera.width, this.camera.height) / (this.file.box.size || 1);
    const scale = clamp(this.camera.scale * factor, whole / 20, whole * 1e9);
    this.camera.zoom(scale / this.camera.scale, x, y);
    this.moved();
  }

  /** Draws after the user has moved the camera: roughly at once, and in full when it rests. */
  moved() {
    this.fitted = false;
    this.redraw(true);
    this.settling = setTimeout(() => this.redraw(), SETTLING_TIME);
  }

  redraw(moving = false) {
    clearTimeout(this.settling);
    cancelAnimationFrame(this.frame);
    this.canvas.ariaBusy = "true";
    this.frame = requestAnimationFrame(() => {
      this.draw(moving);
      this.drawMarks();
      this.canvas.ariaBusy = String(moving);
    });
  }

  /** Clears a canvas and calls `paint(context, sides)` with the origin in each panel in turn. */
  eachPanel(canvas, paint) {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(1, Math.round(side * devicePixelRatio)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    context.clearRect(0, 0, width, height);
    this.panels.forEach((sides, index) => {
      context.save();
      context.scale(devicePixelRatio, devicePixelRatio);
      context.translate(index * this.camera.width, 0);
      context.beginPath();
      context.rect(0, 0, this.camera.width, this.camera.height);
      context.clip();
      Object.assign(context, { lineJoin: "round", font: this.font });
      paint(context, sides, index);
      context.restore();
    });
  }

  draw(moving) {
    const { camera, still } = this;
    if (moving && still.slow && still.right === camera.right) return this.drawStill();
    const start = performance.now();
    this.marked = [];
    this.eachPanel(this.canvas, (context, sides, panel) => {
      const painter = new CurvePainter(context, camera, this.colours);
      this.drawSurfaces(painter, sides, moving);
      this.drawCurves(painter, sides, moving && still.slow);
      if (sides.includes("after")) this.drawSeams(painter);
      this.marked[panel] = painter.marked;
    });
    if (moving && still.slow) return;
    Object.assign(still.canvas, { width: this.canvas.width, height: this.canvas.height });
    still.canvas.getContext("2d").drawImage(this.canvas, 0, 0);
    Object.assign(still, { centre: camera.centre, scale: camera.scale, right: camera.right, slow: performance.now() - start > SLOW_FRAME });
  }

  drawStill() {
    const { camera, still } = this;
    const [x, y] = camera.project(still.centre);
    const [width, height] = [camera.width, camera.height].map((side) => (side * camera.scale) / still.scale);
    const stride = still.canvas.width / this.panels.length;
    this.marked = [];
    this.eachPanel(this.canvas, (context, _, panel) => {
      context.drawImage(still.canvas, panel * stride, 0, stride, still.canvas.height, x - width / 2, y - height / 2, width, height);
    });
  }

  /** The surfaces of a panel. Where none of them is chosen, all are drawn as a ghost. */
  surfacesOf(sides) {
    const { file } = this;
    const all = sides.includes("after") || !file.built ? file.surfaces : [];
    return { all, solid: all.filter((surface) => surface.chosen) };
  }

  drawSurfaces(painter, sides, moving) {
    const { camera, surfacePainter, file } = this;
    const { all, solid } = this.surfacesOf(sides);
    if (!all.length) return;
    const { zebra, stripes, edges } = this.settings();
    const samples = moving ? 4e5 : 3e6;
    surfacePainter.rasterise(solid.length ? solid : all, camera, Math.min(2, Math.sqrt(samples / (camera.width * camera.height))));
    surfacePainter.shade(solid.length ? this.part.box : file.box, zebra && solid.length ? stripes : 0);
    surfacePainter.drawOn(painter.context, solid.length ? 1 : 0.16);
    if (!solid.length) return;
    const slack = 2 + 0.002 * camera.scale * this.part.box.size;
    painter.isHidden = (spot) => surfacePainter.hides(spot, slack);
    if (!edges || moving) return;
    for (const edge of solid.flatMap((surface) => surface.patches).flatMap(patchEdges)) painter.outline(edge, "after", 1);
  }

  drawSeams(painter) {
    for (const [kind, joint] of [["jump", JOINT.g1], ["kink", JOINT.kink], ["gap", JOINT.kink]]) {
      const faults = this.file.faults.filter((fault) => fault.kind === kind && fault.part.surface?.chosen);
      drawMarkers(painter.context, this.colours, MARKERS[joint], painter.spots(faults.map((fault) => fault.point), 0));
    }
  }

  /** The curves in sight that have room for detail. A built surface is not covered with that of its sections. */
  detailed(sides) {
    const { camera, file } = this;
    if (file.built && this.surfacesOf(sides).solid.length) return [];
    const roomy = (curve) => curve.chosen && curve.box.size * camera.scale >= SMALLEST_DETAILED;
    return file.curves.filter((curve) => roomy(curve) && camera.sees(curve.box, 100));
  }

  combed(sides) {
    return this.settings().combs ? this.detailed(sides).filter((curve) => curve.comb) : [];
  }

  /** A curve's comb. It stops growing with the zoom, and sooner the more `combs` are in sight. */
  teeth(painter, curve, side, combs) {
    const { camera } = this;
    const room = Math.min(camera.width, camera.height) / (4.5 + Math.sqrt(combs));
    const longest = Math.min(curve.comb.longest * camera.scale, room) * 2 ** this.settings().gain;
    return curve[side].flatMap((shape) => painter.teeth(shape, curve.comb, longest));
  }

  drawCurves(painter, sides, hurried) {
    const { camera, file } = this;
    const { joints, handles } = this.settings();
    const [front, overlaid] = [sides.at(-1), sides.length > 1];
    const combed = hurried ? [] : this.combed(sides);
    for (const curve of combed) {
      // Two sets of teeth would hide each other, so the input's comb is only outlined where the result has one.
      const shown = sides.filter((side) => curve[side].length && (side === front || !curve.unchanged));
      const combs = shown.map((side) => this.teeth(painter, curve, side, combed.length));
      if (combs.length) painter.comb(combs.at(-1), shown.at(-1));
      combs.forEach((runs, i) => painter.envelope(runs, shown[i]));
    }

    const detailed = new Set(this.detailed(sides));
    const inSight = file.curves.filter((curve) => camera.sees(curve.box, 4));
    const onSurface = painter.isHidden && file.built;
    for (const curve of inSight) {
      const pixels = curve.box.size * camera.scale;
      const width = clamp(pixels / 60, 0.8, 1.6);
      for (const side of sides) {
        const behind = side !== front && curve[front].length > 0;
        if (behind && (!curve.chosen || pixels < SMALLEST_DETAILED || curve.unchanged)) continue;
        const own = onSurface || (overlaid && side === "before") ? side : "ink";
        for (const shape of curve[side]) {
          if (shape.degrees) painter.outline(shape, curve.chosen ? own : "faint", width);
          else if (!behind) painter.measuredPoints(shape, curve.chosen ? side : "faint");
        }
      }
      if (!overlaid || !curve.after.length || !detailed.has(curve)) continue;
      for (const shape of curve.before) if (!shape.degrees) painter.measuredPoints(shape, "before");
    }

    for (const curve of hurried ? [] : inSight.filter((curve) => curve.chosen)) {
      for (const side of sides) {
        for (const shape of curve[side].filter((shape) => shape.degrees)) {
          const spacing = (2.5 * shape.box.size * camera.scale) / shape.segments.length;
          const roomy = detailed.has(curve) && spacing > 5;
          const zoom = roomy ? clamp(Math.min(spacing / 24, (curve.box.size * camera.scale) / 240), 0.55, 1) : 0.5;
          if (handles && roomy && side === front) painter.handles(shape);
          if (!joints) continue;
          if (side === front) painter.joints(curve, shape, (joint) => (roomy || isFault(joint)) && MARKERS[joint], zoom);
          else if (roomy) painter.joints(curve, shape, (joint) => isFault(joint) && FORMER_FAULT, zoom);
        }
      }
    }
  }

  /** Draws what lies over the picture: captions, the ruler, the axes and the points pointed out. */
  drawMarks() {
    const { camera, colours, file } = this;
    this.eachPanel(byId("marks"), (context, sides, panel) => {
      const line = (colour, ...spots) => {
        context.beginPath();
        for (const [x, y] of spots) context.lineTo(x, y);
        Object.assign(context, { strokeStyle: colours[colour], lineWidth: 1 }).stroke();
      };
      const label = (colour, text, x, y) => {
        Object.assign(context, { strokeStyle: colours.paper, lineWidth: 4, fillStyle: colours[colour] });
        context.strokeText(text, x, y);
        context.fillText(text, x, y);
      };
      if (this.spot) drawMarkers(context, colours, { colour: "fault", form: "ring", radius: 15 }, [camera.project(this.spot)]);
      if (this.probe) drawMarkers(context, colours, { colour: "after", form: "disc", radius: 5.5 }, [camera.project(this.probe)]);
      if (file.parts.length === 1) return;
      if (this.panels.length > 1) label(sides[0], panel ? "After" : "Before", 14, 18);
      if (panel > 0) return line("rule", [0.5, 0], [0.5, camera.height]);
      const length = roundStep(110 / camera.scale);
      const [end, y] = [14 + length * camera.scale, Math.round(camera.height) - 12.5];
      line("muted", [14.5, y - 4], [14.5, y], [end, y], [end, y - 4]);
      label("muted", number(length) + unit(file), end + 7, y + 2);
      for (const [index, axis] of file.flat ? [] : AXES.entries()) {
        const at = (reach) => [46 + reach * dot(axis, camera.right), y - 52 - reach * dot(axis, camera.up)];
        line("muted", at(0), at(24));
        label("muted", "xyz"[index], at(32)[0] - 3, at(32)[1] + 4);
      }
    });
  }

  /** The marked joint under a pixel of the canvas. */
  jointAt(x, y) {
    const panel = Math.floor(x / this.camera.width);
    let [found, nearest] = [null, 9];
    for (const joint of this.marked[panel] ?? []) {
      const gap = pixelsApart(joint.spot, [x - panel * this.camera.width, y]);
      if (gap < nearest + 1) [found, nearest] = [joint, gap];
    }
    return found;
  }

  /** The curve under a pixel of the canvas. */
  curveAt(x, y) {
    const { camera } = this;
    const pointer = [x % camera.width, y];
    const painter = new CurvePainter(this.context, camera, this.colours);
    let [found, nearest] = [null, 10];
    for (const curve of this.file.curves) {
      if (pixelsApart(camera.project(curve.box.centre), pointer) > (curve.box.size * camera.scale) / 2 + nearest) continue;
      const consider = (point) => {
        const gap = pixelsApart(camera.project(point), pointer);
        if (gap < nearest) [found, nearest] = [curve, gap];
      };
      for (const shape of curve.shapes) {
        if (!shape.degrees) shape.points.forEach(consider);
        for (const segment of shape.segments) {
          painter.pieces(segment, 0, (from, to, pixels) => {
            const steps = Math.ceil(pixels / 4) + 1;
            for (let i = 0; i <= steps; i++) consider(frameAt(segment, from + ((to - from) * i) / steps).point);
          });
        }
      }
    }
    return found;
  }
}
