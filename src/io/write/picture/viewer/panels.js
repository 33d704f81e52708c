// The words on the page. Names from users' files only ever become text nodes.

/** @import { Field, Scene } from "./scene.js" */
import { range } from "./scene.js";
import { RAMP } from "./shaders.js";

const CELL_NAMES = ["Vertices", "Edges", "Faces", "Volumes", "4-cells"];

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
 * @param {number | null} value
 * @param {number} digits
 */
function format(value, digits) {
  if (value === null) return "none";
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9) ? rounded.toExponential() : String(rounded);
}

/** @param {string} text */
export function showNotice(text) {
  Object.assign(element("notice"), { hidden: false, textContent: text });
}

/** @param {Scene} scene */
export function showScene({ page, data, isSpace }) {
  const { counts, dimension, frames } = page;
  const rows = counts.map((count, p) => [CELL_NAMES[p], count.toLocaleString("en")]);
  const measure = ["Area", "Volume", "Hypervolume"][dimension - 2];
  rows.push([`Total ${measure.toLowerCase()}`, format(page.measure, 7)]);
  Object.assign(element("section"), { max: frames.length - 1, value: frames.length >> 1 });
  document.body.classList.toggle("whole", dimension < 4);
  element("counts").append(...rows.flatMap(([name, value]) => [make("dt", name), make("dd", value)]));
  element("measure-name").textContent = measure;
  element("colour").append(...data.fields.map((field, i) => new Option(`by ${field.name}`, String(i))));
  element("ramp").style.background = `linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;
  const drag = isSpace ? "Drag to orbit, shift-drag to pan" : "Drag to pan";
  element("hint").textContent = `${drag}, scroll to zoom, double-click to reset. Click a cell to inspect it.`;
  document.body.classList.toggle("plane", !isSpace);
  if (counts[0] === 0) showNotice("There are no cells to show.");
}

/** @param {Scene} scene */
export function showLevel({ page, data }) {
  element("level").textContent = `w = ${format(Math.abs(data.level) < 1e-9 * Math.abs(page.frames[0].level) ? 0 : data.level, 4)}`;
}

/**
 * @param {Scene} scene
 * @param {Field | undefined} field
 */
export function showLegend(scene, field) {
  element("legend").hidden = !field;
  if (field) [element("least").textContent, element("greatest").textContent] = range(scene, field).map((x) => format(x, 4));
}

/**
 * @param {Scene} scene
 * @param {number} cell or -1
 * @param {Field | undefined} field
 * @param {(cell: number) => void} onSelect
 */
export function showCell(scene, cell, field, onSelect) {
  const { ids, measures, colours, operands, fields } = scene.data;
  element("card").hidden = cell < 0;
  if (cell < 0) return;
  element("cell").textContent = `Cell ${ids[cell]}`;
  element("swatch").hidden = Boolean(field);
  element("swatch").style.background = `rgb(${colours.slice(3 * cell, 3 * cell + 3)})`;
  element("measure").textContent = format(measures[cell], 9);
  // The first field is the measure.
  const hasValue = field?.degree === scene.top && field !== fields[0];
  element("value-name").textContent = hasValue ? field.name : "";
  element("value").textContent = hasValue ? format(field.values[cell], 9) : "";
  element("operands").textContent = operands[cell].map((operand) => scene.page.names[operand]).join(", ") || "none";

  const neighbours = scene.neighbours(cell);
  const link = (/** @type {number} */ other) =>
    other < 0 ? "outside" : Object.assign(make("button", String(ids[other])), { onclick: () => onSelect(other) });
  const more = neighbours.length > MAX_LISTED ? ` and ${neighbours.length - MAX_LISTED} more` : "";
  element("neighbours").replaceChildren(...neighbours.slice(0, MAX_LISTED).flatMap((other) => [link(other), " "]), more);
}
