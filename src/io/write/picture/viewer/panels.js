// The words on the page. Names from users' files only ever become text nodes.

/** @import { Page } from "./data.js" */
/** @import { View } from "./view.js" */
import { listed } from "./data.js";
import { AXES } from "./field.js";

const CELL_NAMES = ["Vertices", "Edges", "Faces", "Volumes", "4-cells"];
const MEASURE_NAMES = ["Area", "Volume", "Hypervolume"];

/** Longer lists of neighbours are cut short. */
const MAX_LISTED = 60;

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} text
 */
function make(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/**
 * @param {string} id
 * @param {string[][]} rows each a name and a value
 */
function tabulate(id, rows) {
  element(id).replaceChildren(...rows.flatMap(([name, value]) => [make("dt", name), make("dd", value)]));
}

/**
 * @param {number} value
 * @param {number} digits
 */
function format(value, digits) {
  if (Number.isNaN(value)) return "none";
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7) ? rounded.toExponential() : String(rounded);
}

/**
 * With the digits that are worth at least so much.
 * @param {number} value
 * @param {number} worth
 */
function formatTo(value, worth) {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(worth)) + 1;
  return digits < 1 ? "0" : format(value, Math.min(16, digits || 1));
}

/** @param {string} text or nothing */
export function showNotice(text) {
  Object.assign(element("notice"), { hidden: !text, textContent: text });
}

/** @param {Page} page */
export function showPage({ counts, dimension, measures, middle, sides, size }) {
  const measure = MEASURE_NAMES[counts.length - 3];
  const extent = (/** @type {number} */ x, /** @type {number} */ axis) =>
    [AXES[axis], [-0.5, 0.5].map((end) => formatTo(x + end * sides[axis], 1e-3 * (sides[axis] || size))).join(" to ")];
  tabulate("counts", [
    ...counts.map((count, p) => [CELL_NAMES[p], count.toLocaleString("en")]),
    [`Total ${measure.toLowerCase()}`, format(measures.reduce((sum, x) => sum + x, 0), 7)],
    ...(counts[0] > 0 ? middle.map(extent) : []),
  ]);
  element("brief").textContent = counts.map((count, p) => `${count.toLocaleString("en")}\u00a0${CELL_NAMES[p].toLowerCase()}`).join(", ");
  element("measure-name").textContent = measure;
  const [drag, arrows] = dimension > 2 ? ["orbit, shift-drag to pan", "orbit, and with shift pan"] : ["pan", "pan"];
  element("hint").textContent = `Drag to ${drag}, scroll to zoom, double-click to reset, click to inspect. On the picture, the arrow \
keys ${arrows}; + and - zoom, 0 resets, Enter inspects, and N and P step through the cells.`;
  document.body.classList.toggle("plane", dimension < 3);
  document.body.classList.toggle("whole", dimension < 4);
  showNotice(counts[0] === 0 ? "There are no cells to show." : "");
}

/** @param {View} view */
export function showView(view) {
  const { page, scene, reading, cut } = view;
  const { frame } = scene;
  const label = reading?.step.label ?? null;
  const kinds = {
    field: reading,
    series: label !== null,
    parts: reading && !reading.isScalar,
    either: page.dimension === 2 && reading?.hasArrows && !reading.field.isVectors,
    arrows: reading?.hasArrows,
    contours: reading && reading.ownDegree < 0,
    cut,
  };
  Object.entries(kinds).forEach(([kind, is]) => document.body.classList.toggle(`no-${kind}`, !is));
  element("step").setAttribute("aria-valuetext", label ?? "");
  const place = /** @type {HTMLInputElement} */ (element("place"));
  if (cut) element("place-name").textContent = `at ${AXES[cut.axis]} =`;
  if (cut && document.activeElement !== place) {
    place.value = formatTo(page.middle[cut.axis] + page.size * frame.shrinkage * cut.place, 1e-4 * page.sides[cut.axis]);
  }
  if (page.dimension === 4) {
    element("level").textContent = `w = ${formatTo(frame.level, 1e-4 * page.sides[3])}`;
    const counts = [frame.points.length / 3, frame.edges.length / 2, scene.faceCount, scene.cellCount];
    tabulate("section-counts", counts.map((count, p) => [CELL_NAMES[p], count.toLocaleString("en")]));
  }
  showLegend(view);
}

/** @param {View} view */
function showLegend({ reading, scale }) {
  if (!reading || !scale) return;
  const { ramp, pivot, low, high, whole, isLog } = scale;
  const words = (/** @type {number} */ x) => (isLog ? format(x, 3) : formatTo(x, 1e-3 * (high - low)));
  const percent = (/** @type {number} */ share) => `${100 * share}%`;
  const label = reading.step.label === null ? "" : ` (${reading.step.label})`;
  element("legend-title").textContent = `${reading.title()}${label}${isLog ? ", by its size on a log scale" : ""}`;
  const stop = (/** @type {number[]} */ rgb, /** @type {number} */ i) => {
    const along = (2 * i) / (ramp.length - 1);
    return `rgb(${rgb}) ${percent(along < 1 ? along * pivot : 1 - (2 - along) * (1 - pivot))}`;
  };
  element("ramp").style.background = `linear-gradient(to right, ${ramp.map(stop)})`;
  element("ticks").replaceChildren(...scale.ticks().map((value) => {
    const tick = make("span", words(value));
    tick.style.left = percent(scale.share(value));
    return tick;
  }));
  const isClipped = [scale.share(whole[0]) < -1e-6, scale.share(whole[1]) > 1 + 1e-6];
  element("least").textContent = `${isClipped[0] ? "≤ " : ""}${words(low)}`;
  element("greatest").textContent = `${isClipped[1] ? "≥ " : ""}${words(high)}`;
  element("beyond").textContent = isClipped.includes(true) ? `; all from ${format(whole[0], 4)} to ${format(whole[1], 4)}` : "";
  element("min").setAttribute("placeholder", words(low));
  element("max").setAttribute("placeholder", words(high));
}

/**
 * The place of a click, and the field there; or else the field in the selected cell.
 * @param {View} view
 */
function valuesOf(view) {
  const { page, scene, reading, hit, selected } = view;
  const at = hit && scene.unprojected(hit.at);
  const rows = at ? [["At", at.map((x, axis) => formatTo(page.middle[axis] + page.size * x, 1e-4 * page.size)).join(", ")]] : [];
  // The first field is the measure.
  if (!reading || reading.field === page.fields[0]) return rows;
  const { name, degree } = reading.field;
  if (degree === 0) return hit ? [...rows, [name, format(view.valueAtHit(), 6)]] : rows;
  if (hit && hit.face >= 0 && reading.ownDegree === 2) rows.push([`${name}, on this face`, format(reading.own(2, hit.face), 9)]);
  if (selected < 0) return rows;
  if (reading.isScalar) return [...rows, [name, format(reading.step.values[selected], 9)]];
  const vector = reading.vector(selected, at);
  const length = Math.hypot(...vector);
  const components = vector.map((x, i) => [`\u2003${reading.names[i]}`, formatTo(x, 1e-5 * length)]);
  return [...rows, [`${name}, length${at ? "" : " of the mean"}`, format(length, 6)], ...components];
}

/**
 * @param {View} view
 * @param {(cell: number) => void} onSelect
 */
export function showCell(view, onSelect) {
  const { page, selected: cell } = view;
  element("card").hidden = cell < 0 && !view.hit;
  element("about").hidden = cell < 0;
  element("cell").textContent = cell < 0 ? "A dangling facet" : `Cell ${page.ids[cell]}`;
  element("swatch").hidden = Boolean(view.reading) || cell < 0;
  tabulate("values", valuesOf(view));
  if (cell < 0) return;
  element("swatch").style.background = `#${page.colours[cell].toString(16).padStart(6, "0")}`;
  element("measure").textContent = format(page.measures[cell], 9);
  element("operands").textContent = Array.from(listed(page.operands, cell), (operand) => page.names[operand]).join(", ") || "none";
  view.keep("neighbours", [cell], () => {
    const neighbours = [...listed(page.neighbours, cell)];
    const link = (/** @type {number} */ other) =>
      other < 0 ? "outside" : Object.assign(make("button", String(page.ids[other])), { onclick: () => onSelect(other) });
    const more = neighbours.length > MAX_LISTED ? ` and ${neighbours.length - MAX_LISTED} more` : "";
    // The button that has the focus is about to go.
    if (element("neighbours").contains(document.activeElement)) element("neighbours").focus();
    element("neighbours").replaceChildren(...neighbours.slice(0, MAX_LISTED).flatMap((other) => [link(other), " "]), more);
  });
}
