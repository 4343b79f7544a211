// Vectors, boxes, and the shapes that `packing.rs` packs.

const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const subtract = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const times = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const norm = (a) => Math.sqrt(dot(a, a));
const distance = (a, b) => norm(subtract(a, b));
const normalized = (a) => times(a, 1 / (norm(a) || 1));
const angleBetween = (a, b) => Math.atan2(norm(cross(a, b)), dot(a, b));
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const greatest = (items, measure) => items.reduce((most, item) => Math.max(most, measure(item)), 0);
const ZERO = [0, 0, 0];
const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** Normal to the polygon through `points`, and twice as long as its area is large. */
function areaVector(points) {
  const offset = (index) => subtract(points.at(index), points[0]);
  return points.reduce((sum, _, i) => add(sum, cross(offset(i - 1), offset(i))), ZERO);
}

class Box {
  min = [Infinity, Infinity, Infinity];
  max = [-Infinity, -Infinity, -Infinity];

  constructor(points = []) {
    for (const point of points) {
      for (let axis = 0; axis < 3; axis++) {
        if (point[axis] < this.min[axis]) this.min[axis] = point[axis];
        if (point[axis] > this.max[axis]) this.max[axis] = point[axis];
      }
    }
    const empty = this.min[0] > this.max[0];
    this.extent = empty ? ZERO : subtract(this.max, this.min);
    this.centre = empty ? ZERO : add(this.min, times(this.extent, 0.5));
    this.size = norm(this.extent);
  }

  static around(boxes) {
    return new Box(boxes.filter((box) => box.min[0] <= box.max[0]).flatMap((box) => [box.min, box.max]));
  }

  distance(point) {
    const gap = (axis) => Math.max(this.min[axis] - point[axis], point[axis] - this.max[axis], 0);
    return norm([gap(0), gap(1), gap(2)]);
  }
}

/** The letters of a shape's `joints`, one for the start of each segment. */
const JOINT = { corner: "c", facet: "f", g2: "2", g1: "1", kink: "k" };
const isFault = (joint) => joint === JOINT.g1 || joint === JOINT.kink;
const isSmooth = (joint) => joint === JOINT.g2 || isFault(joint);
const isClosed = (shape) => Boolean(shape.joints) && shape.joints[0] !== "-";

function unpackPoints({ start, steps, dimensions }) {
  const points = [start];
  for (let i = 0, last = start; i < steps.length; i += dimensions) {
    last = [last[0] + steps[i], last[1] + steps[i + 1], dimensions === 3 ? last[2] + steps[i + 2] : last[2]];
    points.push(last);
  }
  return points;
}

/** Gives a shape its `points`, `box` and `segments`. Measured points have no segments. */
function unpackShape(shape) {
  shape.points = unpackPoints(shape);
  shape.box = new Box(shape.points);
  shape.steps = null;
  shape.corners = new Set(shape.corners);
  let end = 0;
  shape.segments = (shape.degrees ?? []).map((degree, index) => {
    end += degree;
    return { points: shape.points.slice(end - degree, end + 1), weights: shape.weights?.[index] };
  });
}

/** Room for the highest degree that a reader lets through. */
const NET = new Float64Array(4 * 65);
/** How far inside a segment the direction of a retracted handle is read. */
const JUST_INSIDE = 1e-4;

/** The point, unit tangent and curvature vector at `t`, by de Casteljau's algorithm. */
function frameAt(segment, t) {
  const { points, weights } = segment;
  const degree = points.length - 1;
  const net = 4 * points.length <= NET.length ? NET : new Float64Array(4 * points.length);
  const origin = points[0];
  for (let i = 0; i <= degree; i++) {
    const weight = weights ? weights[i] : 1;
    for (let axis = 0; axis < 3; axis++) net[4 * i + axis] = (points[i][axis] - origin[axis]) * weight;
    net[4 * i + 3] = weight;
  }
  const [value, first, second] = [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]];
  for (let left = degree; left > 1; left--) {
    for (let i = 0; i < 4 && left === 2; i++) second[i] = degree * (degree - 1) * (net[i] - 2 * net[i + 4] + net[i + 8]);
    for (let i = 0; i < 4 * left; i++) net[i] += t * (net[i + 4] - net[i]);
  }
  for (let i = 0; i < 4; i++) {
    value[i] = net[i] + t * (net[i + 4] - net[i]);
    first[i] = degree * (net[i + 4] - net[i]);
  }
  const offset = times(value, 1 / value[3]);
  const point = add(origin, offset);
  const velocity = times(subtract(first, times(offset, first[3])), 1 / value[3]);
  const speed = norm(velocity);
  if (speed === 0) {
    const stalled = t === 0 || t === 1 ? frameAt(segment, Math.abs(t - JUST_INSIDE)) : null;
    return { point, tangent: stalled?.tangent ?? ZERO, curvature: stalled?.curvature ?? ZERO };
  }
  const pull = subtract(second, add(times(velocity, 2 * first[3]), times(offset, second[3])));
  const tangent = times(velocity, 1 / speed);
  const across = subtract(pull, times(tangent, dot(pull, tangent)));
  return { point, tangent, curvature: times(across, 1 / (value[3] * speed * speed)) };
}

/** The frame at `point` of the circle through it and its neighbours: all the curvature that a polyline has. */
function frameThrough(previous, point, next) {
  const [incoming, outgoing] = [normalized(subtract(point, previous)), normalized(subtract(next, point))];
  const chord = distance(previous, next);
  const usable = chord > 0 && norm(incoming) > 0 && norm(outgoing) > 0;
  const curvature = usable ? times(subtract(outgoing, incoming), norm(add(incoming, outgoing)) / chord) : ZERO;
  return { point, tangent: normalized(add(incoming, outgoing)), curvature };
}

/** The frame at one of a set's measured points; none at an end or a corner. */
function frameOfPoint({ points, closed, corners }, index) {
  const last = points.length - 1;
  if (last < 2 || corners.has(index) || (!closed && (index === 0 || index === last))) return null;
  return frameThrough(points.at(index - 1), points[index], points[index === last ? 0 : index + 1]);
}

/** The frame where segment `index` starts, if that is a facet of a polyline. */
function frameOfFacet({ segments, joints }, index) {
  if (joints[index] !== JOINT.facet) return null;
  const { points } = segments[index];
  return frameThrough(segments.at(index - 1).points[0], points[0], points.at(-1));
}

/** Enough points of a shape to find its extent. Control points would overstate it. */
function pointsAlong({ segments, points }) {
  const along = (segment) => Array.from({ length: 9 }, (_, i) => frameAt(segment, i / 8).point);
  return segments.length ? segments.flatMap(along) : points;
}

/** How many equal steps keep a segment's chords within about `flatness` of it. */
function flatteningSteps({ points }, flatness) {
  const degree = points.length - 1;
  let bow = 0;
  for (let i = 1; i < degree; i++) bow = Math.max(bow, distance(add(points[i - 1], points[i + 1]), times(points[i], 2)));
  return Math.ceil(Math.sqrt((degree * (degree - 1) * bow) / (8 * flatness))) || 1;
}

/** Finds the nearest point of some edges `{from, to}`, whose ends each have a `point`, through a tree of boxes. */
class Locator {
  constructor(edges) {
    const LEAF = 8;
    const build = (first, end) => {
      if (end - first <= LEAF) {
        const own = edges.slice(first, end);
        return { edges: own, box: new Box(own.flatMap(({ from, to }) => [from.point, to.point])) };
      }
      const halves = [build(first, (first + end) >> 1), build((first + end) >> 1, end)];
      return { halves, box: Box.around(halves.map((half) => half.box)) };
    };
    this.root = build(0, edges.length);
  }

  /** The nearest edge, how far along it the foot is, and the way from the foot to `point`. */
  nearest(point) {
    let best = { gap: Infinity };
    const visit = (node) => {
      for (const edge of node.edges ?? []) {
        const [along, toPoint] = [subtract(edge.to.point, edge.from.point), subtract(point, edge.from.point)];
        const share = clamp(dot(toPoint, along) / (dot(along, along) || 1), 0, 1);
        const offset = subtract(toPoint, times(along, share));
        if (norm(offset) < best.gap) best = { edge, share, offset, gap: norm(offset) };
      }
      if (!node.halves) return;
      const gaps = node.halves.map((half) => half.box.distance(point));
      for (const i of gaps[0] <= gaps[1] ? [0, 1] : [1, 0]) if (gaps[i] < best.gap) visit(node.halves[i]);
    };
    visit(this.root);
    return best;
  }
}
