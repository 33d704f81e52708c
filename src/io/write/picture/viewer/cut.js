// The caps that a plane leaves on the cells that it cuts.

/** @import { Corners, Scene } from "./scene.js" */
import { NOWHERE, emptyMesh } from "./scene.js";

/**
 * What is beyond a place on an axis, on one side, is cut away.
 * @typedef {{axis: number, side: number, place: number}} Cut
 */

/**
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} share
 */
function between(from, to, share) {
  return from.map((x, i) => x + share * (to[i] - x));
}

/**
 * @param {Scene} scene
 * @param {Cut} cut
 * @param {Float32Array | null} levels a number for each point, which becomes a fourth coordinate
 */
export function caps(scene, { axis, side, place }, levels) {
  const { boxes, users, frame: { points, triangles } } = scene;
  const mesh = emptyMesh();
  const normal = [0, 1, 2].map((other) => (other === axis ? side : 0));
  const height = (/** @type {number} */ point) => side * (points[3 * point + axis] - place);
  const lifted = (/** @type {number} */ point) => [...scene.at(point), levels?.[point] ?? 0];
  /** @type {Map<number, number[][][]>} The segments round the cap of each cell, all running one way. */
  const rims = new Map();
  for (let face = 0; scene.isSolid && face < scene.faceCount; face++) {
    if (boxes[6 * face + axis] > place || boxes[6 * face + 3 + axis] < place) continue;
    for (let first = triangles.starts[face]; first < triangles.starts[face + 1]; first += 3) {
      /** @type {number[][]} */
      const ends = [];
      for (let i = 0; i < 3; i++) {
        const [a, b] = [triangles.items[first + i], triangles.items[first + ((i + 1) % 3)]];
        if (height(a) < 0 === height(b) < 0) continue;
        // From the end that is kept, so that both triangles find the same point.
        const [kept, lost] = height(a) < 0 ? [a, b] : [b, a];
        ends[Number(kept === b)] = between(lifted(kept), lifted(lost), height(kept) / (height(kept) - height(lost)));
      }
      if (ends.length === 0) continue;
      const beside = [users[2 * face], users[2 * face + 1]];
      if (Math.max(...beside) < 0) ends.forEach((at) => mesh.dangling.add(at, -1, face, -1, NOWHERE));
      beside.forEach((cell, isBehind) => {
        if (cell < 0) return;
        if (!rims.has(cell)) rims.set(cell, []);
        rims.get(cell)?.push(isBehind ? [ends[1], ends[0]] : ends);
        ends.forEach((at) => mesh.lines.add(at, cell, face, -1, normal));
      });
    }
  }
  rims.forEach((rim, cell) => fill(mesh.triangles, cell, rim, (axis + 1) % 3, (axis + 2) % 3));
  return mesh;
}

/**
 * Covers what a rim encloses, as seen on two axes: by a fan from its middle if that will do, or else by trapezoids.
 * @param {Corners} triangles
 * @param {number} cell
 * @param {number[][][]} rim
 * @param {number} x
 * @param {number} y
 */
function fill(triangles, cell, rim, x, y) {
  const add = (/** @type {number[][]} */ corners) => corners.forEach((at) => triangles.add(at, cell, -1, -1, NOWHERE));
  const middle = [0, 1, 2, 3].map((i) => rim.reduce((sum, [from]) => sum + from[i], 0) / rim.length);
  const areas = rim.map(([a, b]) => (a[x] - middle[x]) * (b[y] - middle[y]) - (a[y] - middle[y]) * (b[x] - middle[x]));
  if (areas.every((area) => area >= 0) || areas.every((area) => area <= 0)) {
    return rim.forEach((ends) => add([middle, ...ends]));
  }
  const waiting = rim.map(([a, b]) => (a[y] < b[y] ? [a, b] : [b, a])).sort((a, b) => b[0][y] - a[0][y]);
  const stops = Float64Array.from(new Set(rim.map(([from]) => from[y]))).sort();
  /** @type {number[][][]} */
  let active = [];
  for (let i = 1; i < stops.length; i++) {
    while (waiting.length > 0 && waiting[waiting.length - 1][0][y] < stops[i]) active.push(...waiting.splice(-1));
    active = active.filter(([, top]) => top[y] >= stops[i]);
    const sides = active.map(([a, b]) => [i - 1, i].map((j) => between(a, b, (stops[j] - a[y]) / (b[y] - a[y]))));
    sides.sort((a, b) => a[0][x] + a[1][x] - b[0][x] - b[1][x]);
    for (let j = 1; j < sides.length; j += 2) add([...sides[j - 1], sides[j][0], sides[j - 1][1], ...sides[j]]);
  }
}
