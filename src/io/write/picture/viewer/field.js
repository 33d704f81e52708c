// A field as it is shown: one step of it, and one number at each place.

/** @import { Field, Page } from "./data.js" */
/** @import { Scene } from "./scene.js" */
import { listed } from "./data.js";

export const AXES = "xyzw";

/**
 * The sets of so many axes, in lexicographic order.
 * @param {number} dimension
 * @param {number} size
 * @returns {number[][]}
 */
function axisSets(dimension, size, first = 0) {
  if (size === 0) return [[]];
  const firsts = Array.from({ length: dimension - first }, (_, i) => first + i);
  return firsts.flatMap((axis) => axisSets(dimension, size - 1, axis + 1).map((rest) => [axis, ...rest]));
}

/**
 * @param {Page} page
 * @param {Field} field
 */
export function isScalar(page, { degree, isVectors }) {
  return !isVectors && (degree === 0 || degree === page.counts.length - 1);
}

/**
 * Whether it looks like a chain: a few cells with whole coefficients.
 * @param {Field} field
 */
export function isChain({ steps: [{ values }] }) {
  return values.every(Number.isInteger) && 4 * values.filter((x) => x !== 0).length < values.length;
}

/**
 * What of a field may be shown: for each, its name in the address, and in the menu.
 * @param {Page} page
 * @param {Field} field
 */
export function partsOf(page, field) {
  if (isScalar(page, field)) return [];
  const size = page.dimension === 4 && field.degree === 2 ? 2 : 1;
  const names = axisSets(page.dimension, size).map((axes) => axes.map((axis) => AXES[axis]).join(""));
  const parts = [["length", "its length"], ...names.map((name) => [name, `its ${name} component`])];
  if (field.isVectors || (page.dimension === 4 && field.degree === 1)) return parts;
  const own = ["own", `its values on ${["edges", "faces", "3-cells"][field.degree - 1]}`];
  return isChain(field) ? [own, ...parts] : [...parts, own];
}

export class Reading {
  /**
   * @param {Scene} scene
   * @param {Field} field
   * @param {number} step
   * @param {string} part
   * @param {boolean} isFlux how a 1-cochain in the plane is taken
   */
  constructor(scene, field, step, part, isFlux) {
    const { dimension } = scene.page;
    const degree = field.isVectors ? 1 : field.degree;
    this.scene = scene;
    this.field = field;
    this.step = field.steps[step];
    this.part = part;
    this.isScalar = isScalar(scene.page, field);
    this.isFlux = !field.isVectors && degree === dimension - 1 && (dimension > 2 || isFlux);
    this.hasArrows = !this.isScalar && part !== "own" && (degree === 1 || this.isFlux);
    /** The dimension of the cells of the frame whose own values are shown, or -1. */
    this.ownDegree = part === "own" ? degree - Number(dimension === 4) : -1;
    const [sets, above] = [degree, degree + 1].map((size) => axisSets(dimension, size));
    this.names = axisSets(dimension, this.isFlux ? 1 : degree).map((axes) => axes.map((axis) => AXES[axis]).join(""));
    this.component = this.names.indexOf(part);
    this.derivativeWidth = field.isVectors ? 0 : above.length;
    /** For each coefficient: each other axis, the coefficient of the derivative that has both, and its weight. */
    this.slopes = sets.map((axes) =>
      above.flatMap((more, i) => {
        const place = more.findIndex((axis) => !axes.includes(axis));
        const isAbove = axes.every((axis) => more.includes(axis)) && !field.isVectors;
        return isAbove ? [[more[place], i, (place % 2 ? -1 : 1) / (degree + 1)]] : [];
      }));
    /** @type {Float64Array | undefined} */
    this.nodal = undefined;
  }

  /** What is shown, in words. */
  title() {
    const { name, isVectors, degree } = this.field;
    if (this.isScalar) return name;
    if (this.part === "own") return `${name}, on ${["edges", "faces", "3-cells"][degree - 1]}`;
    const vector = isVectors ? "" : this.isFlux ? " of the flux density" : degree === 1 ? " of the vector field" : " of the form";
    return `${name}: ${this.component < 0 ? "length" : `${this.part} component`}${vector}`;
  }

  /**
   * Its components at a point of a top cell of the page, or their mean.
   * @param {number} cell
   * @param {number[] | null} at as the page has its centroids
   */
  vector(cell, at, { unit, means, derivatives } = this.step) {
    const { centroids, dimension } = this.scene.page;
    const form = this.slopes.map((slopes, i) => {
      let sum = means[this.slopes.length * cell + i];
      for (let j = 0; at && j < slopes.length; j++) {
        const [axis, place, weight] = slopes[j];
        sum += weight * derivatives[this.derivativeWidth * cell + place] * (at[axis] - centroids[dimension * cell + axis]);
      }
      return unit * sum;
    });
    return this.isFlux ? form.reverse().map((x, axis) => (axis % 2 ? -x : x)) : form;
  }

  /** @param {number[]} vector */
  shown(vector) {
    return this.component < 0 ? Math.hypot(...vector) : vector[this.component];
  }

  /**
   * The cochain's own value on a cell of the frame.
   * @param {number} degree
   * @param {number} cell
   */
  own(degree, cell) {
    return this.step.values[this.scene.frame.origins[degree]?.[cell] ?? cell];
  }

  /**
   * The number at a point of a top cell of the frame, for a field that is not at the vertices.
   * @param {number} cell
   * @param {number[] | null} at
   */
  within(cell, at) {
    const origin = this.scene.origin(cell);
    if (origin < 0) return NaN;
    return this.isScalar ? this.step.values[origin] : this.shown(this.vector(origin, at && this.scene.unprojected(at)));
  }

  /** A number for each point of the frame: its own, or else the mean of the cells round it. */
  atPoints() {
    const { scene, step: { values } } = this;
    const { ends, shares, points, triangles } = scene.frame;
    if (this.nodal) return this.nodal;
    if (this.field.degree === 0) {
      const along = (/** @type {number} */ share, /** @type {number} */ i) =>
        values[ends[2 * i]] + share * (values[ends[2 * i + 1]] - values[ends[2 * i]]);
      return (this.nodal = scene.page.dimension < 4 ? values : Float64Array.from(shares, along));
    }
    const [sums, counts] = [0, 0].map(() => new Float64Array(points.length / 3));
    const last = new Int32Array(sums.length).fill(-1);
    for (let cell = 0; cell < scene.cellCount; cell++) {
      const value = this.within(cell, null);
      for (const use of Number.isFinite(value) ? scene.facesOf(cell) : []) {
        for (const point of listed(triangles, use >> 1)) {
          if (last[point] !== cell) [last[point], sums[point], counts[point]] = [cell, sums[point] + value, counts[point] + 1];
        }
      }
    }
    return (this.nodal = sums.map((sum, point) => sum / counts[point]));
  }

  /**
   * The numbers that it takes in one of its steps.
   * @param {import("./data.js").Step} step
   * @param {(vector: number[]) => number} measure
   */
  numbers(step, measure) {
    if (this.isScalar || this.ownDegree >= 0) return step.values;
    const { scene } = this;
    const { length } = scene.page.ids;
    // A few large cells vary within themselves.
    /** @type {number[]} */
    const corners = [];
    for (let cell = 0; length < 1000 && scene.page.dimension < 4 && cell < length; cell++) {
      const points = new Set([...scene.facesOf(cell)].flatMap((use) => [...listed(scene.frame.triangles, use >> 1)]));
      points.forEach((point) => corners.push(measure(this.vector(cell, scene.at(point), step))));
    }
    return Float64Array.from({ length: length + corners.length }, (_, i) => corners[i - length] ?? measure(this.vector(i, null, step)));
  }
}
