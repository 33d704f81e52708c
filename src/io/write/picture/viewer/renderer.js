// Drawing with WebGL. Buffers are filled when what they show changes, so that a frame costs only a few calls.

/** @import { Corners, Mesh, Scene } from "./scene.js" */
/** @import { View } from "./view.js" */
import { AT, NORMAL, WIDTH } from "./scene.js";
import { FRAGMENT_SHADER, PASS, TABLE_WIDTH, UNKNOWN, VERTEX_SHADER } from "./shaders.js";

const INK = [0.13, 0.15, 0.22];
const WIRE_INK = [0.36, 0.38, 0.44];
const DANGLING_INK = [0.76, 0.15, 0.18];

/** WebGL lines are a pixel wide, so a bold one is drawn at each of these offsets. */
const BOLD = [[0.7, 0.7], [-0.7, 0.7], [0.7, -0.7], [-0.7, -0.7], [0, 0]];

const NO_CUT = [0, 0, 0, 1];

export class Renderer {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.program = gl.createProgram();
    for (const [kind, source] of new Map([[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.polygonOffset(1.6, 8);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    /** @type {Scene | undefined} That of the table. */
    this.scene = undefined;
    /** @type {Map<Corners, {array: WebGLVertexArrayObject, buffers: WebGLBuffer[], paint: unknown, isUsed: boolean}>} */
    this.loaded = new Map();
  }

  /** @param {string} name */
  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /**
   * For no cell, and then for each top cell: its centre and its origin; and its colour.
   * @param {Scene} scene
   */
  loadTable(scene) {
    const { gl } = this;
    const height = Math.ceil((2 * scene.cellCount + 2) / TABLE_WIDTH);
    const table = new Float32Array(4 * TABLE_WIDTH * height);
    table.set([0, 0, 0, -1, 0.84, 0.85, 0.88]);
    for (let cell = 0; cell < scene.cellCount; cell++) {
      const origin = scene.origin(cell);
      table[8 * cell + 11] = origin;
      for (let i = 0; i < 3; i++) {
        table[8 * cell + 8 + i] = scene.centres[3 * cell + i];
        table[8 * cell + 12 + i] = ((scene.page.colours[origin] >> (16 - 8 * i)) & 255) / 255;
      }
    }
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TABLE_WIDTH, height, 0, gl.RGBA, gl.FLOAT, table);
    this.scene = scene;
  }

  /**
   * Makes some corners the ones that are drawn, loading them if they or their values are new.
   * @param {Corners} corners
   * @param {((corner: number) => number[]) | null} values the value and the level of each
   * @param {unknown} paint what those depend on
   */
  bind(corners, values, paint) {
    const { gl } = this;
    const point = (/** @type {number} */ location, /** @type {number} */ stride, /** @type {number} */ first) => {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 4 * stride, 4 * first);
    };
    const own = this.loaded.get(corners) ?? { array: gl.createVertexArray(), buffers: [], paint: this, isUsed: true };
    this.loaded.set(corners, Object.assign(own, { isUsed: true }));
    gl.bindVertexArray(own.array);
    if (own.buffers.length === 0) {
      own.buffers = [gl.createBuffer(), gl.createBuffer()];
      gl.bindBuffer(gl.ARRAY_BUFFER, own.buffers[0]);
      gl.bufferData(gl.ARRAY_BUFFER, corners.numbers.subarray(0, WIDTH * corners.count), gl.STATIC_DRAW);
      point(0, WIDTH, AT);
      point(1, WIDTH, NORMAL);
    }
    if (own.paint === (values && paint)) return;
    own.paint = values && paint;
    const numbers = new Float32Array(3 * corners.count);
    for (let i = 0; i < corners.count; i++) {
      numbers[3 * i] = corners.owners[3 * i];
      values?.(i).forEach((x, j) => (numbers[3 * i + 1 + j] = Number.isNaN(x) ? UNKNOWN : x));
    }
    gl.bindBuffer(gl.ARRAY_BUFFER, own.buffers[1]);
    gl.bufferData(gl.ARRAY_BUFFER, numbers, gl.STATIC_DRAW);
    point(2, 3, 0);
  }

  /** @param {View} view */
  draw(view) {
    const { gl } = this;
    const { scene, camera, cut, scale } = view;
    if (this.scene !== scene) this.loadTable(scene);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.BLEND);
    const [[right, down, depth], [x, y]] = [camera.rows(), camera.middle()];
    const rows = [right.map((a, i) => a / x - Number(i === 3)), down.map((a, i) => Number(i === 3) - a / y), depth, [0, 0, 0, 1]];
    gl.uniformMatrix4fv(this.uniform("view"), true, rows.flat());
    gl.uniformMatrix3fv(this.uniform("axes"), true, camera.axes().flat());
    gl.uniform1f(this.uniform("spread"), camera.spread);
    gl.uniform1f(this.uniform("pixel"), 1 / Math.hypot(right[0], right[1], right[2]));
    gl.uniform1f(this.uniform("stroke"), 0.7 * devicePixelRatio);
    gl.uniform1i(this.uniform("isLit"), Number(scene.isSpace));
    gl.uniform1i(this.uniform("hasField"), Number(Boolean(scale)));
    // A field keeps its colours while it is probed.
    gl.uniform1i(this.uniform("selected"), scale && view.hit ? -1 : view.selected);
    gl.uniform2fv(this.uniform("contours"), scale && view.hasContours ? scale.contours() : [0, 0]);
    if (scale) {
      gl.uniform3fv(this.uniform("ramp"), scale.ramp.flat().map((byte) => byte / 255));
      gl.uniform1i(this.uniform("stops"), scale.ramp.length);
      gl.uniform1f(this.uniform("decades"), scale.decades);
      gl.uniform1f(this.uniform("pivot"), scale.pivot);
    }

    const plane = cut ? [...[0, 1, 2].map((axis) => (axis === cut.axis ? cut.side : 0)), cut.side * cut.place] : NO_CUT;
    // The edges of a fine mesh are faint, until it is magnified.
    const opacity = Math.max(0.12, Math.min(0.85, (100 * camera.zoom) / Math.sqrt(scene.frame.edges.length)));
    gl[scene.isSpace ? "enable" : "disable"](gl.DEPTH_TEST);
    this.drawFaces(view, view.mesh, plane);
    this.drawFaces(view, view.caps, NO_CUT);
    this.drawEdges(view, view.mesh, plane, view.hasEdges ? opacity : 0);
    this.drawEdges(view, view.caps, NO_CUT, view.hasEdges ? opacity : 0);
    if (view.wires) this.drawLines(view, view.wires, [...WIRE_INK, Math.max(0.08, Math.min(0.6, 12 / Math.sqrt(scene.page.counts[1])))]);

    // These are seen through all that is in front of them.
    gl.clear(gl.DEPTH_BUFFER_BIT);
    if (!view.hit) this.drawFaces(view, view.chosen, NO_CUT);
    if (!view.hit || scale) this.drawEdges(view, view.chosen, view.hit ? plane : NO_CUT, 0.85);
    gl.uniform4fv(this.uniform("cut"), plane);
    if (view.chain) this.drawLines(view, view.chain, [...INK, 1], 1);

    this.loaded.forEach((own, corners) => {
      if (own.isUsed) return (own.isUsed = false);
      own.buffers.forEach((buffer) => gl.deleteBuffer(buffer));
      gl.deleteVertexArray(own.array);
      this.loaded.delete(corners);
    });
  }

  /**
   * @param {View} view
   * @param {Mesh} mesh
   * @param {number[]} plane
   */
  drawFaces(view, { triangles }, plane) {
    const { gl } = this;
    const values = view.painter(triangles, 2);
    this.bind(triangles, values, view.paint);
    gl.uniform4fv(this.uniform("cut"), plane);
    gl.uniform2f(this.uniform("nudge"), 0, 0);
    gl.uniform1i(this.uniform("pass"), triangles === view.caps.triangles ? PASS.caps : PASS.faces);
    gl.uniform1i(this.uniform("hasValues"), Number(Boolean(values)));
    // Only for now, as SwiftShader offsets lines too, and at random.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.drawArrays(gl.TRIANGLES, 0, triangles.count);
    gl.disable(gl.POLYGON_OFFSET_FILL);
  }

  /**
   * @param {View} view
   * @param {Mesh} mesh
   * @param {number[]} plane
   * @param {number} opacity
   */
  drawEdges(view, mesh, plane, opacity) {
    // The lines of a cap are cut from faces.
    const degree = mesh === view.caps ? 2 : 1;
    const hasValues = view.reading?.ownDegree === degree && !view.chain;
    this.gl.uniform4fv(this.uniform("cut"), plane);
    if (hasValues || opacity > 0) this.drawLines(view, mesh.lines, [...INK, opacity], hasValues ? degree : 0);
    this.drawLines(view, mesh.dangling, [...DANGLING_INK, 0.6], 0, true);
  }

  /**
   * @param {View} view
   * @param {Corners} lines
   * @param {number[]} ink
   * @param {number} degree that of the cells whose values they show, or 0
   */
  drawLines(view, lines, ink, degree = 0, isBold = degree > 0) {
    const { gl } = this;
    this.bind(lines, degree > 0 ? view.painter(lines, degree) : null, view.paint);
    gl.uniform1i(this.uniform("pass"), PASS.edges);
    gl.uniform1i(this.uniform("hasValues"), Number(degree > 0));
    gl.uniform4fv(this.uniform("ink"), ink);
    for (const [x, y] of isBold ? BOLD : [[0, 0]]) {
      gl.uniform2f(this.uniform("nudge"), (2 * x) / gl.drawingBufferWidth, (2 * y) / gl.drawingBufferHeight);
      gl.drawArrays(gl.LINES, 0, lines.count);
    }
  }
}
