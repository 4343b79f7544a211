// Elements and numbers. Everything that a user named reaches the page as a text node, never as markup.

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Fills a description list from `[term, ...value]` rows, and passes over those that are not there. */
function describe(list, rows) {
  const entry = ([term, ...value]) => element("div", "", element("dt", "", term), element("dd", "", ...value));
  list.replaceChildren(...rows.filter(Boolean).map(entry));
}

const COUNTS = new Intl.NumberFormat("en");
const count = (n) => COUNTS.format(n);
const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

/** Sizes under `smallestPlain` get an exponent. */
function number(value, digits = 4, smallestPlain = 1e-5) {
  if (!Number.isFinite(value)) return "∞";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= smallestPlain && size < 1e7);
  return (plain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replace(/^-/, "−");
}

/** Several numbers, each rounded in proportion to `size`, so that noise beside a large one reads as zero. */
function numbers(values, size, digits) {
  const step = 10 ** (Math.ceil(Math.log10(size || 1)) - digits);
  return values.map((value) => number(Math.round(value / step) * step, 12)).join(", ");
}

/** The file's unit of length to the given power, with a space in front; nothing if it has none. */
function unit(file, power = 1) {
  if (!file.units) return "";
  const name = /^\d/.test(file.units) ? `(${file.units})` : file.units;
  return ` ${name}${["", "", "²", "³", "⁴", "⁵"][power]}`;
}

/** A point as its file gives it. */
const place = (file, point, size, digits = 4) => numbers(file.hasDepth ? point : point.slice(0, 2), size, digits);

const degrees = (radians) => `${number((radians * 180) / Math.PI, 3)}°`;
const percent = (share) => `${number(100 * share, share < 0.1 ? 2 : share < 1 ? 3 : 4)}%`;

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((multiple) => multiple * power <= limit) ?? 1);
}
