// The tree of each file's parts, and the counts that are summed up it.

class Tally {
  curves = 0;
  patches = 0;
  faultySeams = 0;
  facets = 0;
  before = { segments: 0, points: 0, faults: 0 };
  after = { segments: 0, points: 0, faults: 0 };
  /** The rows of the table of faults that lie in this part. */
  findings = 0;
  /** The curve that uses most of its tolerance, or, with no tolerance, that strays furthest. */
  furthest = null;

  addCurve(curve) {
    this.curves += 1;
    for (const side of ["before", "after"]) {
      for (const shape of curve[side]) {
        if (shape.degrees) this[side].segments += shape.degrees.length;
        else this[side].points += shape.steps.length / shape.dimensions + 1;
        for (const joint of shape.joints ?? "") {
          this[side].faults += isFault(joint);
          this.facets += side === "after" && joint === JOINT.facet;
        }
      }
    }
    this.consider(curve);
  }

  add(other) {
    for (const key of ["curves", "patches", "faultySeams", "facets", "findings"]) this[key] += other[key];
    for (const side of ["before", "after"]) for (const key in this[side]) this[side][key] += other[side][key];
    if (other.furthest) this.consider(other.furthest);
  }

  consider(curve) {
    const used = ({ deviation, tolerance }) => deviation / (tolerance || 1);
    if (curve.deviation !== undefined && (!this.furthest || used(curve) > used(this.furthest))) this.furthest = curve;
  }

  /** The counts, as rows for `describe`. */
  rows(compared) {
    const { before, after, furthest } = this;
    const change = (from, to) => (from ? [element("small", "", `${from} → `), to] : [to]);
    const input = [before.points && plural(before.points, "point"), before.segments && count(before.segments)];
    const verdict = (faults) => element("span", faults ? "fault" : "good", count(faults));
    return [
      this.curves > 1 && ["Curves", count(this.curves)],
      after.points > 0 && ["Points", count(after.points)],
      after.segments > 0 && ["Segments", ...change(input.filter(Boolean).join(" + "), count(after.segments))],
      this.patches > 0 && ["Patches", count(this.patches)],
      after.segments > 0 && (!this.patches || after.faults > 0) && ["Joints not G2", ...change(compared && before.faults && count(before.faults), verdict(after.faults))],
      this.patches > 1 && ["Seams not G2", verdict(this.faultySeams)],
      furthest && [
        "Deviation",
        element("span", furthest.strays ? "fault" : "", number(furthest.deviation, 3)),
        element("small", "", `${furthest.tolerance ? ` of ${number(furthest.tolerance, 3)}` : ""}${unit(furthest.part.file)}`),
      ],
    ];
  }
}

/** Moves the folders out of the files' names. Each keeps the `folder` below the one they share, which is returned. */
function takeCommonFolder(roots) {
  const parent = (path) => path.replace(/[^\\/]*[\\/]?$/, "");
  for (const root of roots) {
    // The inputs of one loft or sweep come as a list.
    const paths = root.name.split(/(?<=\.\w+), /);
    Object.assign(root, { folder: parent(paths[0]), name: paths.map((path) => path.slice(parent(path).length)).join(", ") });
  }
  let shared = roots[0].folder;
  while (!roots.every(({ folder }) => folder.startsWith(shared))) shared = parent(shared);
  for (const root of roots) root.folder = root.folder.slice(shared.length);
  return shared;
}

/** Turns a file's indices into references and fills in the tallies. A parent comes before its children. */
function linkParts(file) {
  for (const part of file.parts) {
    const parent = file.parts[part.parent];
    Object.assign(part, { file, parent, children: [], tally: new Tally(), depth: parent ? parent.depth + 1 : 0 });
    Object.assign(part, { cell: part.glyph ? part : parent?.cell, text: part.glyph?.text });
    part.offset = part.cell?.glyph.offset ?? ZERO;
    parent?.children.push(part);
    if (part.curve) part.tally.addCurve(Object.assign(part.curve, { part }));
    if (part.surface) part.tally.patches = Object.assign(part.surface, { part }).patches.length;
  }
  for (const fault of file.faults) {
    fault.part = file.parts[fault.part];
    fault.part.tally.findings += 1;
    if (fault.part.surface) fault.part.tally.faultySeams += 1;
  }
  for (const part of file.parts.slice().reverse()) part.parent?.tally.add(part.tally);
  file.curves = file.parts.flatMap((part) => part.curve ?? []);
  file.changed = file.compared && (file.built || file.curves.some((curve) => !curve.unchanged));
  file.glyphs = file.parts.filter((part) => part.glyph);
  file.surfaces = file.parts.flatMap((part) => part.surface ?? []);
  file.failed = file.messages.some((message) => message.severity === "error");
}

/** Unpacks a file's geometry, when it is first shown. */
function unpackFile(file) {
  if (file.box) return;
  for (const curve of file.curves) {
    curve.shapes = [...curve.before, ...curve.after];
    curve.shapes.forEach(unpackShape);
    curve.box = Box.around(curve.shapes.map((shape) => shape.box));
  }
  for (const surface of file.surfaces) {
    for (const patch of surface.patches) patch.points = unpackPoints(patch);
    surface.box = new Box(surface.patches.flatMap((patch) => patch.points));
  }
  for (const part of file.parts.slice().reverse()) {
    part.box = (part.curve ?? part.surface)?.box ?? Box.around(part.children.map((child) => child.box));
  }
  file.box = file.parts[0].box;
  file.glyphSize = file.glyphs.map(({ box }) => box.size).sort((a, b) => a - b)[file.glyphs.length >> 1];
}

function isWithin(part, ancestor) {
  while (part && part.depth > ancestor.depth) part = part.parent;
  return part === ancestor;
}

/** A part's name, after its group's where that tells it from others. */
function fullName(part) {
  const { parent } = part;
  if (!parent?.parent || part.children.length) return part.name;
  return parent.children.length === 1 && part.unnamed ? parent.name : `${parent.name} › ${part.name}`;
}

/** The curve of `curves` that says most: the largest of those that changed. */
function mostTelling(curves) {
  const rank = (curve) => (curve.deviation > 0 ? 2 : Math.sign(curve.after.length));
  const better = (a, b) => ((rank(b) - rank(a) || b.box.size - a.box.size) > 0 ? b : a);
  return curves.length ? curves.reduce(better) : null;
}
