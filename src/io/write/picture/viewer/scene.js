// One frame, and the triangles and lines that show it.

/** @import { Frame, Page } from "./data.js" */
import { listed } from "./data.js";

/** What a corner has: where it is, the way that its face looks, and the value of the field's contours there. */
export const [AT, NORMAL, LEVEL, WIDTH] = [0, 3, 6, 7];

/** The corners of some triangles, or the ends of some lines. */
export class Corners {
  constructor() {
    this.count = 0;
    this.numbers = new Float32Array(64 * WIDTH);
    /** Three for each: its top cell in the frame, its face or edge, and its point. Each may be -1. */
    this.owners = new Int32Array(64 * 3);
  }

  /**
   * @param {ArrayLike<number>} at
   * @param {number} cell
   * @param {number} part
   * @param {number} point
   * @param {ArrayLike<number>} normal of the face that a line lies on, as long as that is wide, if it is seen from one side only
   */
  add(at, cell, part, point, normal) {
    if (3 * this.count === this.owners.length) {
      const { numbers, owners } = this;
      (this.numbers = new Float32Array(2 * numbers.length)).set(numbers);
      (this.owners = new Int32Array(2 * owners.length)).set(owners);
    }
    const { numbers, owners } = this;
    const i = this.count++;
    for (let axis = 0; axis < 3; axis++) {
      numbers[WIDTH * i + AT + axis] = at[axis];
      numbers[WIDTH * i + NORMAL + axis] = normal[axis];
    }
    numbers[WIDTH * i + LEVEL] = at[3] ?? 0;
    owners[3 * i] = cell;
    owners[3 * i + 1] = part;
    owners[3 * i + 2] = point;
  }
}

/** @typedef {{triangles: Corners, lines: Corners, dangling: Corners}} Mesh */

export const NOWHERE = [0, 0, 0];

/** @returns {Mesh} */
export function emptyMesh() {
  return { triangles: new Corners(), lines: new Corners(), dangling: new Corners() };
}

/**
 * A component of the normal of a triangle, which is as long as twice its area.
 * @param {number} axis
 * @param {number[]} a
 * @param {number[]} b
 * @param {number[]} c
 */
function normalAlong(axis, a, b, c) {
  const [x, y] = [(axis + 1) % 3, (axis + 2) % 3];
  return (b[x] - a[x]) * (c[y] - a[y]) - (b[y] - a[y]) * (c[x] - a[x]);
}

export class Scene {
  /**
   * @param {Page} page
   * @param {Frame} frame
   */
  constructor(page, frame) {
    this.page = page;
    this.frame = frame;
    this.isSpace = page.dimension > 2;
    /** Whether the top cells are volumes, or else faces. */
    this.isSolid = page.counts.length > 3;
    this.faceCount = frame.faces.starts.length - 1;
    const cells = this.isSolid ? frame.volumes : frame.faces;
    this.cellCount = cells.starts.length - 1;
    /** For each facet, the top cell that it faces out of, and the one that it faces into, or -1. */
    this.users = new Int32Array(this.isSolid ? 2 * this.faceCount : frame.edges.length).fill(-1);
    for (let cell = 0; cell < this.cellCount; cell++) {
      for (let i = cells.starts[cell]; i < cells.starts[cell + 1]; i++) this.users[cells.items[i]] = cell;
    }

    // All the sections are fitted to one box.
    const extent = page.wires.length > 0 ? page.wires : frame.points;
    /** Half the sides of that box. */
    this.reach = [0, 0, 0];
    this.radius = 0;
    for (let i = 0; i < extent.length; i += 3) {
      for (let axis = 0; axis < 3; axis++) this.reach[axis] = Math.max(this.reach[axis], Math.abs(extent[i + axis]));
      this.radius = Math.max(this.radius, Math.hypot(extent[i], extent[i + 1], extent[i + 2]));
    }

    /** The centre of the surface of each top cell, which says where it goes when they are exploded. */
    this.centres = new Float32Array(3 * this.cellCount);
    /** The least and the greatest coordinates of each face. */
    this.boxes = new Float32Array(6 * this.faceCount);
    this.measure();
    /** @type {Map<boolean, Mesh>} */
    this.meshes = new Map();
  }

  measure() {
    const { boxes, frame: { triangles: { starts, items } } } = this;
    // For each face: its moments about the axes, and its area.
    const moments = new Float64Array(4 * this.faceCount);
    for (let face = 0; face < this.faceCount; face++) {
      boxes.fill(Infinity, 6 * face, 6 * face + 3).fill(-Infinity, 6 * face + 3, 6 * face + 6);
      for (let i = starts[face]; i < starts[face + 1]; i += 3) {
        const [a, b, c] = [this.at(items[i]), this.at(items[i + 1]), this.at(items[i + 2])];
        const area = Math.hypot(normalAlong(0, a, b, c), normalAlong(1, a, b, c), normalAlong(2, a, b, c));
        moments[4 * face + 3] += area;
        for (let axis = 0; axis < 3; axis++) {
          moments[4 * face + axis] += (area * (a[axis] + b[axis] + c[axis])) / 3;
          boxes[6 * face + axis] = Math.min(boxes[6 * face + axis], a[axis], b[axis], c[axis]);
          boxes[6 * face + 3 + axis] = Math.max(boxes[6 * face + 3 + axis], a[axis], b[axis], c[axis]);
        }
      }
    }
    for (let cell = 0; cell < this.cellCount; cell++) {
      const sums = [0, 0, 0, 0];
      for (const use of this.facesOf(cell)) for (let i = 0; i < 4; i++) sums[i] += moments[4 * (use >> 1) + i];
      for (let axis = 0; axis < 3; axis++) this.centres[3 * cell + axis] = sums[axis] / sums[3] || 0;
    }
  }

  /** @param {number} point */
  at(point) {
    const { points } = this.frame;
    return [points[3 * point], points[3 * point + 1], points[3 * point + 2]];
  }

  /**
   * The top cell of the page that one of the frame is, or is cut from.
   * @param {number} cell or -1
   */
  origin(cell) {
    return cell < 0 ? -1 : (this.frame.origins[3]?.[cell] ?? cell);
  }

  /**
   * The coordinates of a point of the frame, as the page has its centroids.
   * @param {number[]} at
   */
  unprojected(at) {
    const { page, frame } = this;
    const last = (frame.level - page.middle[3]) / page.size;
    return [at[0] * frame.shrinkage, at[1] * frame.shrinkage, at[2] * frame.shrinkage, last].slice(0, page.dimension);
  }

  /**
   * The uses of the faces of a top cell.
   * @param {number} cell
   */
  facesOf(cell) {
    return this.isSolid ? listed(this.frame.volumes, cell) : [2 * cell];
  }

  /**
   * Adds the use of a face, and its edges.
   * @param {Mesh} mesh
   * @param {number} cell
   * @param {number} use
   * @param {boolean} isWhole whether all the faces of the cell are added, so that each edge comes twice
   */
  addFace({ triangles, lines }, cell, use, isWhole) {
    const { frame } = this;
    const [face, corners] = [use >> 1, frame.triangles.items];
    const normal = [0, 0, 0];
    for (let i = frame.triangles.starts[face]; i < frame.triangles.starts[face + 1]; i += 3) {
      const [a, b, c] = [this.at(corners[i]), this.at(corners[i + 1]), this.at(corners[i + 2])];
      triangles.add(a, cell, face, corners[i], NOWHERE);
      triangles.add(b, cell, face, corners[i + 1], NOWHERE);
      triangles.add(c, cell, face, corners[i + 2], NOWHERE);
      for (let axis = 0; axis < 3 && this.isSolid && cell >= 0; axis++) {
        normal[axis] += normalAlong(axis, a, b, c) * (use & 1 ? -1 : 1);
      }
    }
    let perimeter = 0;
    for (let i = frame.faces.starts[face]; i < frame.faces.starts[face + 1]; i++) {
      const [a, b] = [this.at(frame.edges[frame.faces.items[i] & ~1]), this.at(frame.edges[frame.faces.items[i] | 1])];
      perimeter += Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }
    for (let axis = 0; axis < 3; axis++) normal[axis] /= perimeter || 1;
    for (let i = frame.faces.starts[face]; i < frame.faces.starts[face + 1]; i++) {
      const edge = frame.faces.items[i];
      if (!isWhole || !this.isSolid) this.addEdge(lines, cell, edge >> 1, normal);
      else if (((edge ^ use) & 1) === 0) this.addEdge(lines, cell, edge >> 1, NOWHERE);
    }
  }

  /**
   * @param {Corners} lines
   * @param {number} cell
   * @param {number} edge
   * @param {number[]} normal
   */
  addEdge(lines, cell, edge, normal) {
    const { edges } = this.frame;
    for (let i = 2 * edge; i < 2 * edge + 2; i++) lines.add(this.at(edges[i]), cell, edge, edges[i], normal);
  }

  /**
   * Each cell whole, if they are apart; or else only the faces that are not buried.
   * @param {boolean} areApart
   */
  mesh(areApart) {
    const { users, isSolid } = this;
    const isWhole = areApart || !isSolid;
    let mesh = this.meshes.get(isWhole);
    if (mesh) return mesh;
    this.meshes.set(isWhole, (mesh = emptyMesh()));
    for (let cell = 0; isWhole && cell < this.cellCount; cell++) {
      for (const use of this.facesOf(cell)) this.addFace(mesh, cell, use, true);
    }
    for (let use = 0; use < users.length; use += 2) {
      const [ahead, behind] = [users[use], users[use + 1]];
      if (ahead < 0 && behind < 0) {
        if (isSolid) this.addFace(mesh, -1, use, false);
        else this.addEdge(mesh.dangling, -1, use >> 1, NOWHERE);
      } else if (!isWhole && (ahead < 0 || behind < 0)) {
        this.addFace(mesh, Math.max(ahead, behind), use + Number(ahead < 0), false);
      }
    }
    return mesh;
  }

  /**
   * All that there is here of a top cell of the page.
   * @param {number} origin
   */
  meshOf(origin) {
    const mesh = emptyMesh();
    for (let cell = 0; origin >= 0 && cell < this.cellCount; cell++) {
      if (this.origin(cell) === origin) for (const use of this.facesOf(cell)) this.addFace(mesh, cell, use, false);
    }
    return mesh;
  }
}
