// Curvature and deviation along one curve, as lists of `{along, value}` for the charts.

/** Samples along a curve: several to a pixel of a chart. */
const PROFILE_SAMPLES = 2400;
/** Bounds the time that one curve's charts take. Past it, samples are thinned. */
const MAX_SAMPLES = 40000;

/** Frames along some shapes, each with its distance `along` them. `starts` marks where a curve is not joined up. */
function sampleShapes(shapes, flatness) {
  const samples = [];
  const put = (frame, starts, joint) => {
    const last = samples.at(-1);
    const step = last && !starts ? distance(last.point, frame.point) : 0;
    samples.push({ ...frame, starts, joint, along: (last?.along ?? 0) + step });
  };
  for (const shape of shapes) {
    if (!shape.degrees) {
      shape.points.forEach((point, i) => put(frameOfPoint(shape, i) ?? { point, tangent: ZERO, curvature: null }, i === 0));
    }
    const reach = ({ points }) => points.reduce((sum, point, i) => sum + (i && distance(points[i - 1], point)), 0);
    const spacing = shape.segments.reduce((sum, segment) => sum + reach(segment), 0) / PROFILE_SAMPLES || 1;
    const most = Math.ceil(MAX_SAMPLES / shape.segments.length);
    shape.segments.forEach((segment, index) => {
      const steps = clamp(Math.max(reach(segment) / spacing, flatteningSteps(segment, flatness)), 1, most) | 0;
      const facet = frameOfFacet(shape, index);
      // A polyline's curvature is known only at its vertices.
      const faceted = facet || shape.joints[(index + 1) % shape.segments.length] === JOINT.facet;
      for (let i = 0; i <= steps; i++) {
        const frame = frameAt(segment, i / steps);
        if (faceted) frame.curvature = i === 0 ? (facet?.curvature ?? null) : null;
        put(frame, index === 0 && i === 0, i === 0 ? shape.joints[index] : undefined);
      }
    });
  }
  return samples;
}

const thinned = (samples) => samples.filter((_, i) => i % Math.ceil(samples.length / MAX_SAMPLES) === 0);
const locatorOf = (samples) => new Locator(samples.flatMap((to, i) => ({ from: to.starts ? to : samples[i - 1], to })));

/** The normal of a curve's plane, on the side from which it runs anticlockwise; none for a space curve. */
function planeNormal(samples) {
  const curved = samples.filter((sample) => sample.curvature);
  const turns = curved.map((sample, i) => times(cross(sample.tangent, sample.curvature), sample.along - (curved[i - 1] ?? sample).along));
  const sharpest = turns.reduce((a, b) => (norm(b) > norm(a) ? b : a), ZERO);
  const normal = norm(sharpest) > 0 ? normalized(sharpest) : AXES[2];
  const box = new Box(samples.map(({ point }) => point));
  if (samples.some(({ point }) => Math.abs(dot(subtract(point, samples[0].point), normal)) > 1e-4 * box.size)) return null;
  return dot(areaVector(samples.map(({ point }) => point)), normal) < 0 ? times(normal, -1) : normal;
}

/** Measures a curve along its result, or along its input if it has no result. Plane curves get signs. */
function profileOf(curve) {
  const flatness = Math.max((curve.deviation || Infinity) / 100, 1e-9 * curve.box.size);
  const side = curve.after.length ? "after" : "before";
  const path = sampleShapes(curve[side], flatness);
  const normal = planeNormal(path);
  const outwards = (tangent, vector) => (normal && dot(cross(tangent, vector), normal) > 0 ? -1 : 1);
  const bend = ({ curvature }, tangent) => norm(curvature) * (normal && norm(curvature) ? dot(cross(tangent, normalized(curvature)), normal) : 1);
  const reading = (sample, along, tangent) => ({ along, value: bend(sample, tangent), lifted: sample.starts || sample.joint === JOINT.corner });
  const ownCurvature = (samples, stretch) =>
    thinned(samples.filter((sample) => sample.curvature)).map((sample) => reading(sample, sample.along * stretch, sample.tangent));
  const profile = { path, length: path.at(-1).along, signed: Boolean(normal), before: [], after: [], deviation: [] };
  profile[side] = ownCurvature(path, 1);
  if (curve.deviation === undefined) return profile;

  const input = sampleShapes(curve.before, flatness);
  const onPath = locatorOf(path);
  const foot = (point) => {
    const { edge, share, offset, gap } = onPath.nearest(point);
    const { from, to } = edge;
    return { along: from.along + share * (to.along - from.along), tangent: to.tangent, value: gap * outwards(to.tangent, offset) };
  };
  // The input may start elsewhere or run the other way, so its values go where it is nearest to the result.
  // That means nothing once a stage has made it another shape.
  if (curve.deviation > 0.02 * curve.box.size) {
    profile.before = ownCurvature(input, profile.length / (input.at(-1).along || 1));
  } else if (!curve.unchanged) {
    let sense = 1;
    profile.before = thinned(input.filter((sample) => sample.curvature)).map((sample) => {
      const { along, tangent } = foot(sample.point);
      // At a corner the nearest edge may be the one beyond it, which heads elsewhere.
      if (Math.abs(dot(tangent, sample.tangent)) > 0.99 && sample.joint === undefined) sense = Math.sign(dot(tangent, sample.tangent));
      return reading(sample, along, times(sample.tangent, sense));
    });
  }
  profile.measured = curve.before.every((shape) => !shape.degrees);
  if (profile.measured) {
    profile.deviation = thinned(input).map(({ point }) => foot(point));
  } else {
    const onInput = locatorOf(input);
    profile.deviation = thinned(path).map(({ point, tangent, along }) => {
      const { offset, gap } = onInput.nearest(point);
      return { along, value: curve.deviation && gap * outwards(tangent, offset) };
    });
  }
  return profile;
}
