// Draws curves, their combs and their joints. The work depends on what is in sight, not on the zoom.

/** Pixels between the teeth of a comb. */
const TOOTH_SPACING = 4.5;
/** A segment longer than this many pixels is drawn in pieces, and those out of sight are passed over. */
const LONGEST_PIECE = 600;
/** Halving a segment this often reaches the deepest zoom. */
const MAX_HALVINGS = 24;
/** Detail finer than this many pixels cannot be seen. */
const FINEST = 1.5;
/** Chords that stand for an arc at the edge of a tint, under its outline. */
const FILL_STEPS = 64;

const pixelsApart = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

const MARKERS = {
  [JOINT.corner]: { name: "Corner", meaning: "Corner", colour: "muted", form: "square", radius: 2.6 },
  [JOINT.facet]: { name: "Facet", meaning: "Facet: two lines meet at a shallow angle", colour: "muted", form: "disc", radius: 1.6 },
  [JOINT.g2]: { name: "G2", meaning: "G2: one tangent, one curvature", colour: "good", form: "disc", radius: 2.8 },
  [JOINT.g1]: { name: "G1 only", meaning: "G1 only: the curvature jumps", colour: "fault", form: "diamond", radius: 4.6 },
  [JOINT.kink]: { name: "Kink", meaning: "Kink: the tangent jumps", colour: "fault", form: "triangle", radius: 5.2 },
};
const FORMER_FAULT = { name: "Was not G2", colour: "before", form: "ring", radius: 5.2 };
const MEASURED_POINTS = {
  before: { name: "Measured point", colour: "before", form: "disc", radius: 2 },
  after: { name: "Point", colour: "after", form: "disc", radius: 2 },
  faint: { colour: "faint", form: "disc", radius: 2 },
  ink: { colour: "ink", form: "disc", radius: 2 },
};
const CHART_START = { name: "Start of the charts", colour: "ink", form: "arrow", radius: 5 };
const CONTROL_POINT = { colour: "muted", form: "ring", radius: 2 };

/** Draws one kind of marker at each of the pixels `spots`. */
function drawMarkers(context, colours, { colour, form, radius }, spots, zoom = 1) {
  const r = radius * zoom;
  const polygons = {
    square: [[-r, -r], [r, -r], [r, r], [-r, r]],
    diamond: [[0, -r], [r, 0], [0, r], [-r, 0]],
    arrow: [[r, 0], [-r, 0.9 * r], [-0.6 * r, 0], [-r, -0.9 * r]],
    triangle: [[0, -r], [0.9 * r, 0.7 * r], [-0.9 * r, 0.7 * r]],
  };
  context.fillStyle = colours[colour];
  context.strokeStyle = form === "ring" ? colours[colour] : colours.paper;
  context.lineWidth = form === "ring" ? 1.2 : 2;
  for (const [x, y] of spots) {
    context.beginPath();
    if (polygons[form]) for (const [dx, dy] of polygons[form]) context.lineTo(x + dx, y + dy);
    else context.arc(x, y, r, 0, 2 * Math.PI);
    context.closePath();
    if (form === "ring" || r > 2.5) context.stroke();
    if (form !== "ring") context.fill();
  }
}

/** Whether a canvas can draw the segment as it is. */
const isPlain = ({ points, weights }) => !weights && points.length <= 4;

function drawTo(context, [, b, c, d]) {
  if (d) context.bezierCurveTo(b[0], b[1], c[0], c[1], d[0], d[1]);
  else if (c) context.quadraticCurveTo(b[0], b[1], c[0], c[1]);
  else context.lineTo(b[0], b[1]);
}

class CurvePainter {
  /** Set to a test on projected points where surfaces hide what is behind them. */
  isHidden = null;
  /** The joints that were marked, for the pointer to find. */
  marked = [];
  /** The markers that were drawn, for the legend to explain. */
  markers = new Set();

  constructor(context, camera, colours) {
    Object.assign(this, { context, camera, colours });
  }

  stroke(colour, width, alpha = 1) {
    Object.assign(this.context, { strokeStyle: this.colours[colour], lineWidth: width, globalAlpha: alpha });
    this.context.stroke();
    this.context.globalAlpha = 1;
  }

  mark(marker, spots, zoom) {
    if (spots.length) this.markers.add(marker);
    drawMarkers(this.context, this.colours, marker, spots, zoom);
  }

  /** Fills what `shapes` enclose together. */
  fill(shapes, colour, alpha, rule) {
    const { context, camera } = this;
    context.beginPath();
    for (const { segments } of shapes.filter(isClosed)) {
      context.moveTo(...camera.project(segments[0].points[0]));
      for (const segment of segments) {
        if (isPlain(segment)) drawTo(context, segment.points.map((point) => camera.project(point)));
        else for (let i = 1; i <= FILL_STEPS; i++) context.lineTo(...camera.project(frameAt(segment, i / FILL_STEPS).point));
      }
    }
    Object.assign(context, { fillStyle: this.colours[colour], globalAlpha: alpha }).fill(rule);
    context.globalAlpha = 1;
  }

  /** Calls `visit(from, to, pixels)` for each range of a segment that comes within `margin` pixels of sight. */
  pieces(segment, margin, visit) {
    const { camera } = this;
    const at = (t) => camera.project(frameAt(segment, t).point);
    const descend = (from, to, outline, depth) => {
      let pixels = 0;
      for (let i = 1; i < outline.length; i++) pixels += pixelsApart(outline[i - 1], outline[i]);
      if (!camera.holds(outline[0][0], outline[0][1], margin + 1.5 * pixels)) return;
      if (pixels <= LONGEST_PIECE || depth === MAX_HALVINGS) return visit(from, to, pixels);
      for (const [a, b] of [[from, (from + to) / 2], [(from + to) / 2, to]]) {
        descend(a, b, [0, 0.25, 0.5, 0.75, 1].map((share) => at(a + share * (b - a))), depth + 1);
      }
    };
    descend(0, 1, segment.points.map((point) => camera.project(point)), 0);
  }

  outline(shape, colour, width) {
    const { context, camera, isHidden } = this;
    let pen = null;
    const reach = (spot, draw) => {
      if (isHidden?.(spot)) return void (pen = null);
      if (pen && draw) context.lineTo(spot[0], spot[1]);
      else if (!pen || pixelsApart(pen, spot) > FINEST) context.moveTo(spot[0], spot[1]);
      pen = spot;
    };
    context.beginPath();
    for (const segment of shape.segments) {
      const spots = segment.points.map((point) => camera.project(point));
      if (pen && spots.every((spot) => pixelsApart(pen, spot) < FINEST) && segment !== shape.segments.at(-1)) continue;
      if (isPlain(segment) && !isHidden && spots.every(([x, y]) => camera.holds(x, y, 200))) {
        reach(spots[0], false);
        drawTo(context, spots);
        pen = spots.at(-1);
        continue;
      }
      this.pieces(segment, 0, (from, to, pixels) => {
        const steps = Math.ceil(pixels / 3) + 1;
        for (let i = 0; i <= steps; i++) reach(camera.project(frameAt(segment, from + ((to - from) * i) / steps).point), i > 0);
      });
    }
    this.stroke(colour, width);
  }

  /** The pixels of those `points` that are in sight and do not crowd the one before. */
  spots(points, spacing) {
    const kept = [];
    for (const point of points) {
      const spot = this.camera.project(point);
      const crowded = kept.length && pixelsApart(kept.at(-1), spot) < spacing;
      if (!crowded && this.camera.holds(spot[0], spot[1], 8) && !this.isHidden?.(spot)) kept.push(spot);
    }
    return kept;
  }

  measuredPoints(shape, colour, zoom = clamp((this.camera.scale * shape.box.size) / shape.points.length / 3, 0.55, 1.2)) {
    this.mark(MEASURED_POINTS[colour], this.spots(shape.points, FINEST), zoom);
  }

  /** The comb's teeth in runs; its outline breaks between runs. No tooth is longer than `longest` pixels. */
  teeth(shape, comb, longest) {
    const { camera } = this;
    const runs = [];
    const tooth = ({ point, curvature }) => {
      const bend = norm(curvature);
      const share = Math.min(Math.asinh(bend / comb.knee) / comb.ceiling, 1);
      const tip = subtract(point, times(curvature, bend && (share * longest) / camera.scale / bend));
      return { base: camera.project(point), tip: camera.project(tip), drawn: true };
    };
    let run = null;
    const put = (made) => {
      if (this.isHidden?.(made.base)) run = null;
      else if (run) run.push(made);
      else runs.push((run = [made]));
    };
    const putSample = (frame) => {
      const made = frame && tooth(frame);
      if (!made || !camera.holds(made.base[0], made.base[1], 2 * longest)) run = null;
      else if (!run || pixelsApart(run.at(-1).base, made.base) > FINEST) put(made);
    };
    if (!shape.degrees) shape.points.forEach((_, index) => putSample(frameOfPoint(shape, index)));
    shape.segments.forEach((segment, index) => {
      const facet = frameOfFacet(shape, index);
      if (facet) return putSample(facet);
      if (!isSmooth(shape.joints[index])) run = null;
      let reached = 0;
      this.pieces(segment, longest, (from, to, pixels) => {
        const at = (share) => tooth(frameAt(segment, from + (to - from) * share));
        if (from !== reached) run = null;
        reached = to;
        if (pixels < TOOTH_SPACING / 2) {
          const made = at(0.5);
          if (!run || pixelsApart(run.at(-1).base, made.base) > TOOTH_SPACING / 2) put(made);
          return;
        }
        // Teeth fan out round a tight bend, which therefore gets more of them.
        const [start, middle, end] = [0, 0.5, 1].map(at);
        const fan = pixelsApart(start.tip, middle.tip) + pixelsApart(middle.tip, end.tip);
        const gaps = segment.points.length === 2 ? 1 : Math.ceil((0.6 * pixels + 0.3 * fan) / TOOTH_SPACING);
        for (let i = 0; i <= 3 * gaps; i++) put({ ...at(i / (3 * gaps)), drawn: i % 3 === 0 && (i > 0 || !run) });
      });
      if (reached !== 1) run = null;
    });
    return runs;
  }

  /** The teeth of a comb, on a tint. */
  comb(runs, colour) {
    const { context } = this;
    Object.assign(context, { fillStyle: this.colours[colour], globalAlpha: 0.08 });
    for (const run of runs) {
      context.beginPath();
      for (const { tip } of run) context.lineTo(tip[0], tip[1]);
      for (let i = run.length - 1; i >= 0; i--) context.lineTo(run[i].base[0], run[i].base[1]);
      context.fill();
    }
    context.beginPath();
    for (const { base, tip } of runs.flat().filter((tooth) => tooth.drawn)) {
      context.moveTo(base[0], base[1]);
      context.lineTo(tip[0], tip[1]);
    }
    this.stroke(colour, 0.7, 0.42);
  }

  /** The outline of a comb. */
  envelope(runs, colour) {
    const { context } = this;
    context.beginPath();
    for (const run of runs) {
      const isLoop = pixelsApart(run[0].tip, run.at(-1).tip) < FINEST;
      const [first, last] = [run[0], run.at(-1)].map((tooth) => (isLoop ? tooth.tip : tooth.base));
      context.moveTo(first[0], first[1]);
      for (const { tip } of run) context.lineTo(tip[0], tip[1]);
      context.lineTo(last[0], last[1]);
    }
    this.stroke(colour, 1.2);
  }

  handles(shape) {
    const { context, camera } = this;
    const controls = [];
    context.beginPath();
    for (const { points } of shape.segments) {
      const spots = points.map((point) => camera.project(point));
      if (spots.length === 2 || !spots.some(([x, y]) => camera.holds(x, y, 0))) continue;
      spots.forEach(([x, y], i) => (i === 0 || (i === 2 && spots.length === 4) ? context.moveTo(x, y) : context.lineTo(x, y)));
      controls.push(...spots.slice(1, -1));
    }
    this.stroke("muted", 0.8, 0.7);
    drawMarkers(context, this.colours, CONTROL_POINT, controls);
  }

  /** Marks the joints for which `markerOf(letter)` gives a marker. */
  joints(curve, shape, markerOf, zoom) {
    const found = new Map();
    shape.segments.forEach((segment, index) => {
      const marker = markerOf(shape.joints[index]);
      const [spot] = marker ? this.spots([segment.points[0]], 0) : [];
      if (!spot) return;
      if (!found.has(marker)) found.set(marker, []);
      const last = found.get(marker).at(-1);
      if (last && pixelsApart(last, spot) < 2 * marker.radius * zoom) return;
      found.get(marker).push(spot);
      this.marked.push({ spot, curve, shape, index });
    });
    for (const marker of [FORMER_FAULT, ...Object.values(JOINT).map((joint) => MARKERS[joint])]) {
      if (found.has(marker)) this.mark(marker, found.get(marker), zoom);
    }
  }
}
