// What helps to read the picture: the grid and a glyph's frame under it; the ruler, axes and pointers over it.

/** The ruler, and a square of the grid, are at most this many pixels long. */
const LONGEST_RULER = 110;

function drawGrid(painter) {
  const { context, camera } = painter;
  const pitch = roundStep(LONGEST_RULER / camera.scale) * camera.scale;
  const [left, top] = camera.project(ZERO).map((pixel) => (pixel % pitch) - pitch);
  context.beginPath();
  for (let x = left; x < camera.width; x += pitch) context.rect(Math.round(x), 0, 1, camera.height);
  for (let y = top; y < camera.height; y += pitch) context.rect(0, Math.round(y), camera.width, 1);
  Object.assign(context, { fillStyle: painter.colours.grid }).fill();
}

/** A glyph's baseline and side bearings. */
function drawFrame(painter, { glyph: { frame, offset } }) {
  if (!frame) return;
  const { context, camera } = painter;
  const [left, bottom, right, top] = frame;
  const pixel = (x, y) => camera.project(add([x, y, 0], offset)).map((value) => Math.round(value) + 0.5);
  context.beginPath();
  for (const [from, to] of [[[left, bottom], [left, top]], [[right, bottom], [right, top]], [[left, 0], [right, 0]]]) {
    context.moveTo(...pixel(...from));
    context.lineTo(...pixel(...to));
  }
  painter.stroke("faint", 1, 0.8);
}

function drawGuides(context, view, sides, panel) {
  const { camera, colours, file } = view;
  if (file.parts.length === 1) return;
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
  if (view.origin) drawArrow(context, view);
  if (view.spot) drawMarkers(context, colours, { colour: "fault", form: "ring", radius: 15 }, [camera.project(view.spot)]);
  if (view.probe) drawMarkers(context, colours, { colour: "after", form: "disc", radius: 5.5 }, [camera.project(view.probe)]);
  if (view.panels.length > 1) label(sides[0], panel ? "After" : "Before", 14, 22);
  if (panel > 0) return line("rule", [0.5, 0], [0.5, camera.height]);

  const length = roundStep(LONGEST_RULER / camera.scale);
  const [end, y] = [14 + length * camera.scale, Math.round(camera.height) - 16.5];
  line("muted", [14.5, y - 4], [14.5, y], [end, y], [end, y - 4]);
  label("muted", number(length) + unit(file), end + 7, y + 2);
  for (const [index, axis] of file.flat ? [] : AXES.entries()) {
    const at = (reach) => [46 + reach * dot(axis, camera.right), y - 52 - reach * dot(axis, camera.up)];
    line("muted", at(0), at(24));
    label("muted", "xyz"[index], at(32)[0] - 3, at(32)[1] + 4);
  }
}

/** Shows where the charts start, and which way they run. */
function drawArrow(context, { camera, colours, origin: { point, tangent } }) {
  context.save();
  context.translate(...camera.project(point).slice(0, 2));
  context.rotate(Math.atan2(-dot(tangent, camera.up), dot(tangent, camera.right)));
  drawMarkers(context, colours, CHART_START, [[12, 0]]);
  context.restore();
}
