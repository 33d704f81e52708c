// What is seen at some pixels: a depth buffer as coarse as they are.

/** @import { Camera } from "./camera.js" */
/** @import { Cut } from "./cut.js" */
/** @import { Corners, Scene } from "./scene.js" */
import { AT, WIDTH } from "./scene.js";

/**
 * A pixel; the point of the frame that is seen there, with its top cell and its face, which may be -1; and the points of
 * its triangle, each with its weight. On a cap those are -1.
 * @typedef {object} Hit
 * @property {number[]} pixel
 * @property {number[]} at
 * @property {number} depth
 * @property {number} cell
 * @property {number} face
 * @property {number[]} points
 * @property {number[]} weights
 * @property {number} corner the first of that triangle
 */

/**
 * @param {Scene} scene
 * @param {Camera} camera
 * @param {[Corners, Cut | null][]} layers triangles, each with what cuts them
 * @param {{first: number[], spacing: number, counts: number[]}} lattice of pixels
 * @returns {Hit[]}
 */
export function probe({ centres }, camera, layers, { first, spacing, counts: [columns, rows] }) {
  const { spread } = camera;
  // To the columns and rows of the lattice.
  const map = camera.rows().map((row, i) => (i < 2 ? row.map((x, j) => (x - (j === 3 ? first[i] : 0)) / spacing) : row));
  /** @type {Hit[]} */
  const hits = [];
  const seen = new Float64Array(9);
  for (const [{ count, numbers, owners }, cut] of layers) {
    for (let corner = 0; corner < count; corner += 3) {
      const cell = owners[3 * corner];
      for (let k = 0; k < 9; k++) {
        const [row, at] = [map[k % 3], WIDTH * (corner + ((k / 3) | 0)) + AT];
        let sum = row[3];
        for (let axis = 0; axis < 3; axis++) sum += row[axis] * (numbers[at + axis] + (cell < 0 ? 0 : spread * centres[3 * cell + axis]));
        seen[k] = sum;
      }
      const [ax, ay, bx, by, cx, cy] = [seen[0], seen[1], seen[3], seen[4], seen[6], seen[7]];
      const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
      for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y < rows && y <= Math.max(ay, by, cy); y++) {
        for (let x = Math.max(0, Math.ceil(Math.min(ax, bx, cx))); x < columns && x <= Math.max(ax, bx, cx); x++) {
          const [b, c] = [((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area, ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area];
          const weights = [1 - b - c, b, c];
          const depth = weights[0] * seen[2] + b * seen[5] + c * seen[8];
          if (!(Math.min(...weights) >= -1e-9) || depth > (hits[y * columns + x]?.depth ?? Infinity)) continue;
          const mean = (/** @type {number} */ place) => weights.reduce((sum, weight, i) => sum + weight * numbers[WIDTH * (corner + i) + place], 0);
          const at = [0, 1, 2].map((axis) => mean(AT + axis));
          if (cut && cut.side * (at[cut.axis] - cut.place) > -1e-6) continue;
          const [pixel, points] = [[first[0] + x * spacing, first[1] + y * spacing], [0, 1, 2].map((i) => owners[3 * (corner + i) + 2])];
          hits[y * columns + x] = { pixel, at, depth, cell, face: owners[3 * corner + 1], points, weights, corner };
        }
      }
    }
  }
  return hits.filter(Boolean);
}
