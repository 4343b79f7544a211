// An orthographic camera. Pixels are measured from the top left of one panel of the view.

class Camera {
  centre = ZERO;
  /** Pixels to a unit of length. */
  scale = 1;
  width = 1;
  height = 1;

  face(right, up) {
    this.right = normalized(right);
    this.toward = normalized(cross(right, up));
    this.up = cross(this.toward, this.right);
  }

  /** Across and down the panel, and towards the viewer, all in pixels. */
  project(point) {
    const offset = subtract(point, this.centre);
    return [
      this.width / 2 + this.scale * dot(offset, this.right),
      this.height / 2 - this.scale * dot(offset, this.up),
      this.scale * dot(offset, this.toward),
    ];
  }

  unproject([x, y, z]) {
    const across = add(times(this.right, x - this.width / 2), times(this.up, this.height / 2 - y));
    return add(this.centre, times(add(across, times(this.toward, z)), 1 / this.scale));
  }

  /** Whether any of `box` may come within `margin` pixels of the panel. */
  sees(box, margin) {
    const [x, y] = this.project(box.centre);
    const reach = (this.scale * box.size) / 2 + margin;
    return this.holds(x, y, reach);
  }

  holds(x, y, margin) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  pan(across, down) {
    this.centre = add(this.centre, times(subtract(times(this.up, down), times(this.right, across)), 1 / this.scale));
  }

  /** Zooms by `factor`, and keeps what is at the pixel in place. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale *= factor;
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Turns the model as a ball under the pointer would turn. */
  turn(across, down) {
    const RADIANS_PER_PIXEL = 0.008;
    const swing = (axis, toward, pixels) =>
      add(times(axis, Math.cos(pixels * RADIANS_PER_PIXEL)), times(toward, Math.sin(pixels * RADIANS_PER_PIXEL)));
    this.face(swing(this.right, this.toward, across), this.up);
    this.face(this.right, swing(this.up, this.toward, -down));
  }

  /** Fills the panel with `points`, less a border in pixels. */
  fit(points, border) {
    const seen = new Box(points.map((point) => [dot(point, this.right), dot(point, this.up), dot(point, this.toward)]));
    const [x, y, z] = seen.centre;
    this.centre = add(add(times(this.right, x), times(this.up, y)), times(this.toward, z));
    const room = (side) => Math.max(side - 2 * border, side / 2);
    const scale = Math.min(room(this.width) / seen.extent[0], room(this.height) / seen.extent[1]);
    this.scale = Number.isFinite(scale) ? scale : 1;
  }
}

/** A curve that is thinner than this share of its size is best seen face on. */
const THICKEST_SECTION = 0.1;

/** The axes of the view that faces a part, if that is a nearly plane curve in space. */
function facingView({ file, curve }) {
  if (file.flat || !curve) return null;
  const { points, box } = curve.shapes.at(-1);
  const area = areaVector(points);
  const normal = normalized(area);
  const thickness = greatest(points, (point) => Math.abs(dot(subtract(point, box.centre), normal)));
  if (norm(area) < 1e-6 * box.size ** 2 || thickness > THICKEST_SECTION * box.size) return null;
  const inPlane = (axis) => subtract(axis, times(normal, dot(axis, normal)));
  const across = normal.map(Math.abs).indexOf(greatest(normal, Math.abs));
  return AXES.filter((_, index) => index !== across).map(inPlane);
}
