// Draws surfaces with a small rasteriser of its own, so that they look the same with or without WebGL.
// Normals are exact at the vertices and interpolated for each pixel, as zebra stripes need.

/** Quadrilaterals in the meshes of one file: enough for smooth stripes, and few enough to turn freely. */
const MESH_BUDGET = 60000;
const MAX_PATCH_STEPS = 64;
/** Pixels from one stripe to the next, where a surface is typically curved. */
const STRIPE_PITCH = 18;

/** The Bernstein polynomials of a degree at `t`, and their derivatives. */
function bernstein(degree, t) {
  let [values, lower] = [[1], []];
  for (let n = 1; n <= degree; n++) {
    lower = values;
    values = Array.from({ length: n + 1 }, (_, i) => (1 - t) * (lower[i] ?? 0) + t * (lower[i - 1] ?? 0));
  }
  return { values, slopes: values.map((_, i) => degree * ((lower[i - 1] ?? 0) - (lower[i] ?? 0))) };
}

/** A square grid of points and unit normals on a patch, u fastest. */
function meshPatch({ points, weights, degrees: [degreeU, degreeV] }, steps, basis) {
  const vertices = [];
  const sum = (alongU, alongV) => {
    const total = [0, 0, 0, 0];
    for (let j = 0, index = 0; j <= degreeV; j++) {
      for (let i = 0; i <= degreeU; i++, index++) {
        const share = alongU[i] * alongV[j] * (weights ? weights[index] : 1);
        for (let axis = 0; axis < 3; axis++) total[axis] += share * (points[index][axis] - points[0][axis]);
        total[3] += share;
      }
    }
    return total;
  };
  for (const v of basis(degreeV)) {
    for (const u of basis(degreeU)) {
      const value = sum(u.values, v.values);
      const offset = times(value, 1 / value[3]);
      const [du, dv] = [sum(u.slopes, v.values), sum(u.values, v.slopes)].map((d) => subtract(d, times(offset, d[3])));
      vertices.push({ point: add(points[0], offset), normal: normalized(cross(du, dv)) });
    }
  }
  return { vertices, steps };
}

function meshSurfaces(file) {
  const steps = clamp(Math.floor(Math.sqrt(MESH_BUDGET / file.parts[0].tally.patches)), 2, MAX_PATCH_STEPS);
  const tables = new Map();
  const basis = (degree) => {
    // The edges are read just inside, where even a collapsed one has a normal.
    const at = (_, i) => bernstein(degree, clamp(i / steps, 1e-6, 1 - 1e-6));
    if (!tables.has(degree)) tables.set(degree, Array.from({ length: steps + 1 }, at));
    return tables.get(degree);
  };
  for (const surface of file.surfaces) surface.meshes ??= surface.patches.map((patch) => meshPatch(patch, steps, basis));
}

class SurfacePainter {
  canvas = document.createElement("canvas");

  /** Finds the nearest surface's depth and normal at each sample, of which there are `density` to a pixel. */
  rasterise(surfaces, camera, density) {
    const [width, height] = [camera.width, camera.height].map((side) => Math.max(1, Math.ceil(side * density)));
    if (width !== this.width || height !== this.height) {
      Object.assign(this.canvas, { width, height });
      Object.assign(this, { width, height, image: new ImageData(width, height) });
      [this.depths, this.phases, this.normals] = [1, 1, 3].map((size) => new Float32Array(size * width * height));
    }
    Object.assign(this, { camera, density });
    this.depths.fill(-Infinity);
    for (const { vertices, steps } of surfaces.flatMap((surface) => surface.meshes)) {
      const seen = vertices.map(({ point, normal }) => {
        const [x, y, z] = camera.project(point);
        return [x * density, y * density, z * density, dot(normal, camera.right), dot(normal, camera.up), dot(normal, camera.toward)];
      });
      for (let row = 0; row < steps; row++) {
        for (let i = row * (steps + 1), end = i + steps; i < end; i++) {
          this.triangle(seen[i], seen[i + 1], seen[i + steps + 2]);
          this.triangle(seen[i], seen[i + steps + 2], seen[i + steps + 1]);
        }
      }
    }
  }

  /** Each corner is x, y, depth and the normal. */
  triangle(a, b, c) {
    if (a[1] > b[1]) [a, b] = [b, a];
    if (b[1] > c[1]) [b, c] = [c, b];
    if (a[1] > b[1]) [a, b] = [b, a];
    const { width, height, depths, normals } = this;
    const [bx, by, cx, cy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
    const area = bx * cy - cx * by;
    if (area === 0) return;
    for (let row = Math.max(0, Math.ceil(a[1] - 0.5)); row < height && row + 0.5 < c[1]; row++) {
      const y = row + 0.5 - a[1];
      const long = (cx * y) / cy;
      const short = y < by ? (bx * y) / by : bx + ((cx - bx) * (y - by)) / (cy - by);
      const end = Math.min(width, a[0] + Math.max(long, short) - 0.49);
      for (let column = Math.max(0, Math.ceil(a[0] + Math.min(long, short) - 0.51)); column < end; column++) {
        const x = column + 0.5 - a[0];
        const ofB = clamp((x * cy - cx * y) / area, 0, 1);
        const ofC = clamp((bx * y - x * by) / area, 0, 1 - ofB);
        const ofA = 1 - ofB - ofC;
        const depth = ofA * a[2] + ofB * b[2] + ofC * c[2];
        const sample = row * width + column;
        if (depth <= depths[sample]) continue;
        depths[sample] = depth;
        for (let axis = 0; axis < 3; axis++) normals[3 * sample + axis] = ofA * a[3 + axis] + ofB * b[3 + axis] + ofC * c[3 + axis];
      }
    }
  }

  /** The number of stripes that suits what was rasterised: fewer on a tube than on a wing. */
  fittingStripes() {
    const { width, depths, normals, density } = this;
    const normal = (sample) => normalized(normals.subarray(3 * sample, 3 * sample + 3));
    const turns = [];
    for (let sample = width; sample < depths.length; sample += 101) {
      if (depths[sample] > -Infinity && depths[sample - width] > -Infinity) turns.push(distance(normal(sample), normal(sample - width)));
    }
    const radiansPerPixel = density * (turns.sort((a, b) => a - b)[turns.length >> 1] ?? 0);
    return clamp(Math.PI / (2 * radiansPerPixel * STRIPE_PITCH), 5, 26);
  }

  /** Lights the samples, and mirrors `stripes` level bands of the surroundings in them, as seen from near `box`. */
  shade(box, stripes) {
    const { width, height, depths, normals, phases, camera, density } = this;
    const [DARK, PALE, PLAIN] = [[44, 78, 134], [246, 250, 255], [158, 190, 232]];
    // An eye at a finite distance sees stripes on flat faces too.
    const eye = times(camera.project(add(box.centre, times(camera.toward, 2 * box.size))), density);
    const pixels = this.image.data.fill(0);
    for (let row = 0, sample = 0; row < height; row++) {
      for (let column = 0; column < width; column++, sample++) {
        if (depths[sample] === -Infinity) continue;
        let nx = normals[3 * sample], ny = normals[3 * sample + 1], nz = normals[3 * sample + 2];
        const facing = (nz < 0 ? -1 : 1) / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1);
        nx *= facing, ny *= facing, nz *= facing;
        const lit = 0.42 + 0.2 * nz + 0.4 * Math.max(0, -0.4 * nx + 0.55 * ny + 0.73 * nz);
        let pale = 0;
        if (stripes) {
          const vx = eye[0] - column, vy = row - eye[1], vz = eye[2] - depths[sample];
          const rise = (2 * (nx * vx + ny * vy + nz * vz) * ny - vy) / Math.sqrt(vx * vx + vy * vy + vz * vz);
          const phase = (phases[sample] = (Math.asin(clamp(rise, -1, 1)) * stripes) / Math.PI);
          // Blurring each edge by the change from the neighbouring samples keeps it from looking jagged.
          const left = column > 0 && depths[sample - 1] > -Infinity ? Math.abs(phase - phases[sample - 1]) : 0;
          const above = row > 0 && depths[sample - width] > -Infinity ? Math.abs(phase - phases[sample - width]) : 0;
          pale = clamp(0.5 + (Math.abs(phase - Math.round(phase)) - 0.25) / (left + above + 1e-6), 0, 1);
        }
        for (let channel = 0; channel < 3; channel++) {
          const colour = stripes ? DARK[channel] + pale * (PALE[channel] - DARK[channel]) : PLAIN[channel];
          pixels[4 * sample + channel] = colour * (stripes ? 0.06 + 0.95 * lit : 1.08 * lit);
        }
        pixels[4 * sample + 3] = 255;
      }
    }
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }

  drawOn(context, alpha) {
    context.globalAlpha = alpha;
    context.drawImage(this.canvas, 0, 0, this.width / this.density, this.height / this.density);
    context.globalAlpha = 1;
  }

  /** Whether a projected point is behind the surfaces. One that lies on them is not, however steep they are. */
  hides([x, y, z], slack) {
    const { width, height, depths, density } = this;
    const [column, row] = [Math.floor(x * density), Math.floor(y * density)];
    if (column < 1 || row < 1 || column >= width - 1 || row >= height - 1) return false;
    return [-1, 1, -width, width].every((step) => depths[row * width + column + step] > (z + slack) * density);
  }
}

/** The four edges of a patch, as shapes. */
function patchEdges({ points, weights, degrees: [degreeU, degreeV] }) {
  const edge = (first, stride, degree) => {
    const pick = (values) => values && Array.from({ length: degree + 1 }, (_, i) => values[first + i * stride]);
    return { segments: [{ points: pick(points), weights: pick(weights) }] };
  };
  const row = degreeU + 1;
  return [edge(0, 1, degreeU), edge(row * degreeV, 1, degreeU), edge(0, row, degreeV), edge(degreeU, row, degreeV)];
}
