// The small picture of a part in the tree.

/** As in the style sheet. */
const THUMBNAIL_SIDE = 24;
/** More segments, points and patches than this make only a blot. */
const MAX_THUMBNAIL_PIECES = 1500;
/** The height of a tall letter, as a share of its frame. Smaller glyphs are not magnified to match it. */
const TALL_GLYPH = 0.7;

/** A mask in black, which the style sheet colours. It is drawn once, when its row first comes into sight. */
function thumbnailOf(part) {
  if (part.thumbnail) return part.thumbnail;
  const [width, height] = [0, 1].map(() => Math.round(THUMBNAIL_SIDE * devicePixelRatio));
  const canvas = (part.thumbnail = Object.assign(element("canvas", "thumbnail"), { width, height }));
  const { after, patches } = part.tally;
  if (after.segments + after.points + patches > MAX_THUMBNAIL_PIECES) return canvas;

  unpackFile(part.file);
  const leaves = (part) => (part.children.length ? part.children.flatMap(leaves) : [part]);
  const shapesOf = ({ curve, surface }) => (curve?.after.length ? curve.after : (curve?.before ?? surface?.patches.flatMap(patchEdges) ?? []));
  const shapes = leaves(part).flatMap(shapesOf);
  const camera = Object.assign(new Camera(), { width, height });
  camera.face(...(facingView(part) ?? part.file.view));
  camera.fit(shapes.flatMap(pointsAlong), 2 * devicePixelRatio);
  const [, bottom, , top] = part.glyph?.frame ?? [];
  if (top > bottom) camera.scale = Math.min(camera.scale, height / (TALL_GLYPH * (top - bottom)));
  const painter = new CurvePainter(canvas.getContext("2d"), camera, { ink: "black" });
  if (part.glyph) painter.fill(shapes, "ink", 1, "nonzero");
  for (const shape of part.glyph ? [] : shapes) {
    if (shape.segments.length) painter.outline(shape, "ink", devicePixelRatio * (patches > 8 ? 0.25 : 1));
    else painter.measuredPoints(shape, "ink", 0.3 * devicePixelRatio);
  }
  return canvas;
}
