// The counts and the physical properties of the chosen part.

/** A moment under this share of the largest is left over from rounding. */
const NOISE = 1e-9;

/** `counted` says whether to list its counts, which the header has for a lone file. */
function showProperties(part, counted) {
  const { file, box } = part;
  const { length, area, volume, open, spread } = part.physical;
  const [density, massUnit] = (volume && file.density) || [];
  const row = (name, value, units) => [name, value, element("small", "", units)];
  const isSolid = part.tally.patches > 0;
  const moment = (value, axis) => {
    const name = element("span", "", "Second moment I", element("sub", "", "xyz"[axis].repeat(2)));
    const shown = Math.abs(value) < NOISE * greatest(spread.moments, Math.abs) ? "0" : number(value * (density ?? 1), 5);
    return row(name, shown, density ? massUnit && ` ${massUnit}${unit(file, 2)}` : unit(file, spread.power));
  };
  byId("part-name").textContent = fullName(part);
  describe(byId("properties"), [
    ...(counted ? part.tally.rows(file.compared) : []),
    part.curve?.locked && ["Left alone", part.curve.locked],
    length && row("Length", number(length, 6), unit(file)),
    area && row(isSolid ? "Surface area" : area < 0 ? "Area of hole" : "Area", number(Math.abs(area), 6), unit(file, 2)),
    volume && row("Volume", number(volume, 6), unit(file, 3)),
    open && !volume && ["Volume", "none: the surface is open"],
    density && row("Mass", number(volume * density, 6), ` ${massUnit}`),
    spread && row("Centroid", place(file, spread.centroid, box.size, 5), unit(file)),
    ...(spread?.moments.slice(0, file.hasDepth ? 3 : 2).map(moment) ?? []),
  ]);
}
