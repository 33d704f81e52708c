// What a page holds. `page.rs` writes it.

/**
 * List `i` is the items from `starts[i]` up to `starts[i + 1]`.
 * @typedef {{starts: Int32Array, items: Int32Array}} Lists
 */

/**
 * Points are moved by `middle` and divided by `size`, so that they are in a box of side 1 round the origin.
 * @typedef {object} Page
 * @property {number} dimension
 * @property {number[]} counts up to the top cells, which in space may be faces
 * @property {number[]} middle
 * @property {number[]} sides of the box round the vertices
 * @property {number} size
 * @property {string[]} names of the operands
 * @property {boolean} isYDown
 * @property {Int32Array} ids the number of each top cell in its arrangement
 * @property {Float64Array} measures of the top cells
 * @property {Int32Array} colours three bytes in one number, for each top cell
 * @property {Lists} operands of each top cell, as places in `names`
 * @property {Lists} neighbours of each top cell, ascending, after -1 if the outside is one
 * @property {Float32Array} centroids of the top cells, if a field needs them
 * @property {Float32Array} wires in four dimensions, the projected ends of each edge
 * @property {Field[]} fields
 * @property {Frame[]} frames all the cells; or in four dimensions, each section
 */

/**
 * A use is twice the number of a cell, plus 1 if it is reversed.
 * @typedef {object} Frame
 * @property {number} level the last coordinate of a section
 * @property {number} shrinkage what its points have been divided by, for perspective
 * @property {Float32Array} points three coordinates each
 * @property {Int32Array} edges two points each
 * @property {Lists} faces the uses of edges
 * @property {Lists} triangles of each face, three points each
 * @property {Lists} volumes the uses of faces
 * @property {Int32Array[]} origins for each degree of a section, the cell that each was cut from
 * @property {Int32Array} ends for each point of a section, the two vertices that it lies between
 * @property {Float32Array} shares how far it is from the first to the second
 */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {number} degree
 * @property {boolean} isVectors whether it is given as a vector for each top cell
 * @property {Step[]} steps
 */

/**
 * Between the least and the top degree, a cochain stands for an affine form in each top cell. Forms have a coefficient
 * for each set of axes, in lexicographic order.
 * @typedef {object} Step
 * @property {string | null} label if it is one of a series
 * @property {Float64Array} values of the cochain
 * @property {number} unit what the next two have been divided by
 * @property {Float32Array} means
 * @property {Float32Array} derivatives
 */

/**
 * An array is stored as the first bytes of all its numbers, then the second, and so on. Integers are differences.
 * @param {Uint8Array} bytes
 * @param {["i32" | "f32" | "f64", number, number]} place its type, where it starts, and its length
 */
function unpack(bytes, [type, start, length]) {
  const array = new { i32: Int32Array, f32: Float32Array, f64: Float64Array }[type](length);
  const [own, width] = [new Uint8Array(array.buffer), array.BYTES_PER_ELEMENT];
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < length; i++) own[width * i + byte] = bytes[start + byte * length + i];
  }
  if (type === "i32") for (let i = 1; i < length; i++) array[i] += array[i - 1];
  return array;
}

/**
 * @param {string} json in which each array is `{"packed": place}`
 * @param {string} packed all the arrays, deflated, in base 64
 * @returns {Promise<Page>}
 */
export async function decode(json, packed) {
  const text = atob(packed);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const reader = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(reader).arrayBuffer());
  return JSON.parse(json, (_, value) => (value?.packed ? unpack(bytes, value.packed) : value));
}

/**
 * @param {Lists} lists
 * @param {number} i
 */
export function listed({ starts, items }, i) {
  return items.subarray(starts[i], starts[i + 1]);
}
