// The complex, and the triangles and lines that show it.

/**
 * A cochain. A value that is not finite is null.
 * @typedef {{name: string, degree: number, values: (number | null)[]}} Field
 */

/**
 * @typedef {object} Page
 * @property {number} dimension
 * @property {number[]} counts
 * @property {number} measure
 * @property {string[]} names of the operands
 * @property {boolean} isYDown
 * @property {number[][]} ranges the least and the greatest value of each field
 * @property {number[]} wires in four dimensions, the projected ends of each edge
 * @property {Data[]} frames all the cells; or in four dimensions, each section
 */

/**
 * A use is twice the number of a cell, plus 1 if it is reversed.
 * @typedef {object} Data
 * @property {number} level the last coordinate of a section
 * @property {number[]} points three coordinates each, in a box of side 1 round the origin
 * @property {number[]} edges two points each
 * @property {number[][]} faces the uses of edges
 * @property {number[][]} triangles of each face, three points each
 * @property {number[][]} volumes the uses of faces
 * @property {number[]} ids for each top cell, the number in the arrangement of the one that it is, or is cut from
 * @property {number[]} measures of those
 * @property {number[]} colours three bytes for each top cell
 * @property {number[][]} operands for each top cell, places in `names`
 * @property {Field[]} fields
 */

/**
 * Corners, each with its point, the edge or face that it is part of, and its top cell or -1.
 * @typedef {{points: number[], parts: number[], cells: number[]}} Corners
 */

export class Scene {
  /**
   * @param {Page} page
   * @param {number} frame
   */
  constructor(page, frame) {
    const data = page.frames[frame];
    this.page = page;
    this.data = data;
    this.isSpace = page.dimension > 2;
    /** The dimension of the top cells that are shown. */
    this.top = this.isSpace ? 3 : 2;
    /** The uses of the facets of each top cell. */
    this.cells = this.isSpace ? data.volumes : data.faces;
    /** @type {number[][]} The top cells beside each facet. */
    this.users = Array.from({ length: this.isSpace ? data.faces.length : data.edges.length / 2 }, () => []);
    this.cells.forEach((facets, cell) => facets.forEach((facet) => this.users[facet >> 1].push(cell)));

    /** @type {Corners} */
    this.triangles = { points: [], parts: [], cells: [] };
    /** @type {Corners} */
    this.lines = { points: [], parts: [], cells: [] };
    /** Where each top cell goes when they are exploded. */
    this.centres = this.cells.map((facets, cell) => this.add(cell, this.isSpace ? facets : [2 * cell]));

    // Dangling facets come last. In space they are seen from both sides.
    this.closedCorners = this.triangles.points.length;
    this.closedEnds = this.lines.points.length;
    this.users.forEach((cells, facet) => {
      if (cells.length > 0) return;
      if (this.isSpace) this.add(-1, [2 * facet, 2 * facet + 1]);
      else this.addEdge(-1, facet);
    });

    // All the sections are fitted to one frame.
    const extent = page.wires.length > 0 ? page.wires : data.points;
    /** Half the sides of the box round the points. */
    this.reach = [0, 0, 0];
    extent.forEach((x, i) => (this.reach[i % 3] = Math.max(this.reach[i % 3], Math.abs(x))));
    this.radius = 0;
    for (let i = 0; i < extent.length; i += 3) {
      this.radius = Math.max(this.radius, Math.hypot(...extent.slice(i, i + 3)));
    }
  }

  /** @param {number} point */
  at(point) {
    return this.data.points.slice(3 * point, 3 * point + 3);
  }

  /**
   * Adds some faces, and returns the centre of their area.
   * @param {number} cell
   * @param {number[]} faces uses
   */
  add(cell, faces) {
    const { points, parts, cells } = this.triangles;
    const sum = [0, 0, 0];
    let total = 0;
    for (const face of faces) {
      const corners = this.data.triangles[face >> 1];
      for (let i = 0; i < corners.length; i += 3) {
        points.push(corners[i], corners[i + 1 + (face & 1)], corners[i + 2 - (face & 1)]);
        parts.push(face >> 1, face >> 1, face >> 1);
        cells.push(cell, cell, cell);
        const [a, b, c] = [this.at(corners[i]), this.at(corners[i + 1]), this.at(corners[i + 2])];
        const shadow = (/** @type {number} */ x, /** @type {number} */ y) =>
          (b[x] - a[x]) * (c[y] - a[y]) - (b[y] - a[y]) * (c[x] - a[x]);
        const area = Math.hypot(shadow(0, 1), shadow(1, 2), shadow(2, 0)) + 1e-30;
        for (let axis = 0; axis < 3; axis++) sum[axis] += (area * (a[axis] + b[axis] + c[axis])) / 3;
        total += area;
      }
    }
    new Set(faces.flatMap((face) => this.data.faces[face >> 1].map((edge) => edge >> 1)))
      .forEach((edge) => this.addEdge(cell, edge));
    return sum.map((x) => (total > 0 ? x / total : 0));
  }

  /**
   * @param {number} cell
   * @param {number} edge
   */
  addEdge(cell, edge) {
    this.lines.points.push(this.data.edges[2 * edge], this.data.edges[2 * edge + 1]);
    this.lines.parts.push(edge, edge);
    this.lines.cells.push(cell, cell);
  }

  /** The corners of the triangles, and those of the lines, that are not buried between cells in space. */
  exposed() {
    const isOuter = (/** @type {number} */ face) => !this.isSpace || this.users[face].length < 2;
    const edges = new Set(this.data.faces.flatMap((uses, face) => (isOuter(face) ? uses.map((edge) => edge >> 1) : [])));
    return [
      Uint32Array.from(this.triangles.parts.keys()).filter((i) => isOuter(this.triangles.parts[i])),
      Uint32Array.from(this.lines.parts.keys()).filter((i) => edges.has(this.lines.parts[i])),
    ];
  }

  /**
   * The top cells that share a facet with one, ascending, after -1 if the outside does.
   * @param {number} cell
   */
  neighbours(cell) {
    const across = this.cells[cell].map((facet) => this.users[facet >> 1].find((other) => other !== cell) ?? -1);
    return [...new Set(across)].sort((a, b) => a - b);
  }
}

/**
 * The least and the greatest value, in all the frames.
 * @param {Scene} scene
 * @param {Field} field
 */
export function range({ page, data }, field) {
  return page.ranges[data.fields.indexOf(field)];
}
