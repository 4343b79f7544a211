// The view: its panels, its camera, and when it is drawn.

/** A frame that takes longer than this many milliseconds is not drawn anew while the view moves. */
const SLOW_FRAME = 45;
/** Milliseconds of stillness after which the view is drawn in full. */
const SETTLING_TIME = 140;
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
  /** Where the charts start, and which way they run: a point and a tangent. */
  origin = null;
  /** Whether the user has left the view as `fit` made it. */
  fitted = true;

  /** `explain(drawings)` is told of the panels of each full frame. */
  constructor(settings, explain) {
    Object.assign(this, { settings, explain });
    new ResizeObserver(() => this.refresh()).observe(this.canvas);
  }

  /** For each panel, the sides that it shows. */
  get panels() {
    if (!this.file.changed) return [["after"]];
    const { mode } = this.settings();
    return { overlay: [["before", "after"]], split: [["before"], ["after"]] }[mode] ?? [[mode]];
  }

  choose(part) {
    const { file } = part;
    // The user's turning is kept, except on the way into or out of a section that is seen face on.
    const facing = this.fitted && facingView(part);
    if (file !== this.file || facing || (this.fitted && this.facing)) this.camera.face(...(facing || file.view));
    if (this.fitted) this.facing = facing;
    Object.assign(this, { file, part, spot: null });
    for (const item of [...file.curves, ...file.surfaces]) item.chosen = isWithin(item.part, part);
    meshSurfaces(file);
    this.refresh();
  }

  /** Takes up a change of size, colours or settings. */
  refresh() {
    const style = getComputedStyle(this.canvas);
    const names = ["paper", "grid", "rule", "ink", "muted", "faint", "before", "after", "good", "fault"];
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
    const few = this.part.tally.after.segments + this.part.tally.before.segments < 2000;
    const points = [
      ...curves.flatMap((curve) => curve.shapes).map((shape) => (few ? pointsAlong(shape) : shape.points)),
      ...file.surfaces.filter(chosen).flatMap((surface) => surface.meshes).map((mesh) => mesh.vertices.map((vertex) => vertex.point)),
    ].flat();
    camera.fit(points, BORDER);
    // Teeth take more of the room as the view draws back, so a second round is needed.
    for (let round = 0; round < 2; round++) {
      const teeth = this.panels.flatMap((sides) => new Drawing(this, this.context, sides).allTeeth());
      if (!teeth.length) break;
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
    const drawings = [];
    this.eachPanel(this.canvas, (context, sides) => {
      drawings.push(new Drawing(this, context, sides));
      drawings.at(-1).draw(moving, moving && still.slow);
    });
    this.marked = drawings.map(({ painter }) => painter.marked);
    if (!moving) this.explain(drawings);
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

  drawMarks() {
    this.eachPanel(byId("marks"), (context, sides, panel) => drawGuides(context, this, sides, panel));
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
