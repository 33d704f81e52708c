// Drawing with WebGL. The buffers are filled once for a scene, so that a frame costs only a few calls.

/** @import { Camera } from "./camera.js" */
/** @import { Corners, Field, Scene } from "./scene.js" */
import { SPREAD } from "./camera.js";
import { range } from "./scene.js";
import { FRAGMENT_SHADER, PASS, RAMP, VERTEX_SHADER } from "./shaders.js";

const GREY = [214, 217, 224];
const INK = [0.13, 0.15, 0.22];
const WIRE_INK = [0.36, 0.38, 0.44];
const DANGLING_INK = [0.76, 0.15, 0.18];

/** WebGL lines are a pixel wide, so a bold one is drawn at each of these offsets. */
const BOLD = [[0.7, 0.7], [-0.7, 0.7], [0.7, -0.7], [-0.7, -0.7], [0, 0]];

export class Renderer {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Scene} scene
   * @param {Camera} camera
   */
  constructor(gl, scene, camera) {
    this.gl = gl;
    this.scene = scene;
    this.camera = camera;
    /** What is beyond this plane is cut away: a normal, and a distance along it. */
    this.cut = [0, 0, 0, 1];
    this.selected = -1;
    /** That of the cochain that is shown, or -1. */
    this.degree = -1;

    this.program = gl.createProgram();
    for (const [kind, source] of new Map([[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.uniform3fv(this.uniform("ramp"), RAMP.flat().map((x) => x / 255));
    gl.uniform1i(this.uniform("isLit"), Number(scene.isSpace));
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    if (scene.isSpace) [gl.DEPTH_TEST, gl.STENCIL_TEST, gl.CULL_FACE].forEach((feature) => gl.enable(feature));

    const mesh = (/** @type {Corners} */ corners) =>
      ({ corners, buffers: [0, 1, 2, 3].map(() => gl.createBuffer()), order: gl.createBuffer(), exposed: 0, array: gl.createVertexArray() });
    this.meshes = [scene.triangles, scene.lines].map(mesh);
    const { wires } = scene.page;
    this.wires = mesh({ points: Array.from({ length: wires.length / 3 }, (_, i) => i), parts: [], cells: [] });
    this.fill(this.wires, 0, 3, (i, axis) => wires[3 * i + axis]);
    this.fill(this.wires, 1, 4, (_, axis) => (axis < 3 ? 0 : -1));
    this.hasWires = wires.length > 0;
    this.picker = { frame: gl.createFramebuffer(), colour: gl.createRenderbuffer(), depth: gl.createRenderbuffer() };
    this.load(scene);
  }

  /** @param {Scene} scene what to draw from now on, once it is painted */
  load(scene) {
    const { gl } = this;
    this.scene = scene;
    scene.exposed().forEach((exposed, kind) => {
      const corners = [scene.triangles, scene.lines][kind];
      const mesh = Object.assign(this.meshes[kind], { corners, exposed: exposed.length });
      this.fill(mesh, 0, 3, (i, axis) => scene.data.points[3 * corners.points[i] + axis]);
      this.fill(mesh, 1, 4, (i, axis) => (axis < 3 ? (scene.centres[corners.cells[i]]?.[axis] ?? 0) : corners.cells[i]));
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, mesh.order);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, exposed, gl.STATIC_DRAW);
    });
  }

  /** @param {string} name */
  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /**
   * Fills one attribute.
   * @param {{corners: Corners, array: WebGLVertexArrayObject, buffers: WebGLBuffer[]}} mesh
   * @param {number} location
   * @param {number} width
   * @param {(corner: number, component: number) => number} entry
   */
  fill({ corners, array, buffers }, location, width, entry) {
    const { gl } = this;
    const values = new Float32Array(width * corners.points.length);
    for (let i = 0; i < corners.points.length; i++) {
      for (let j = 0; j < width; j++) values[width * i + j] = entry(i, j);
    }
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffers[location]);
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, width, gl.FLOAT, false, 0, 0);
  }

  /** @param {Field | undefined} field what to colour by, if not by cell */
  paint(field) {
    const { colours } = this.scene.data;
    const [least, greatest] = field ? range(this.scene, field) : [0, 0];
    this.degree = field?.degree ?? -1;
    for (const mesh of this.meshes) {
      const { points, parts, cells } = mesh.corners;
      const owners = this.degree === 0 ? points : this.degree === this.scene.top ? cells : parts;
      this.fill(mesh, 2, 3, (i, channel) => (field || cells[i] < 0 ? GREY[channel] : colours[3 * cells[i] + channel]) / 255);
      this.fill(mesh, 3, 1, (i) => {
        const value = field?.values[owners[i]] ?? null;
        return value === null ? -1 : greatest > least ? (value - least) / (greatest - least) : 0.5;
      });
    }
  }

  /** Draws the faces. Through a cut, the inside of a cell is seen, and is drawn flat as its cap. */
  drawFaces() {
    const { gl, scene, camera } = this;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.uniformMatrix4fv(this.uniform("view"), true, camera.rows().flat());
    gl.uniformMatrix3fv(this.uniform("axes"), true, camera.axes().flat());
    gl.uniform1f(this.uniform("spread"), SPREAD * camera.explode);
    gl.uniform4fv(this.uniform("cut"), this.cut);
    gl.uniform1i(this.uniform("selected"), this.selected);
    this.begin(PASS.faces, this.degree >= 0 && this.degree !== 1, [...INK, 1]);
    gl.cullFace(gl.BACK);
    gl.polygonOffset(this.isCut() ? 0 : 1, 0);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
    this.drawSeen(gl.TRIANGLES, scene.triangles.points.length);
  }

  /**
   * Draws the first corners of a mesh or, if the cells are whole and together, only those that can be seen.
   * @param {number} mode
   * @param {number} count
   */
  drawSeen(mode, count) {
    const { gl } = this;
    if (!this.scene.isSpace || this.isCut() || this.camera.explode > 0) gl.drawArrays(mode, 0, count);
    else gl.drawElements(mode, this.meshes[Number(mode === gl.LINES)].exposed, gl.UNSIGNED_INT, 0);
  }

  isCut() {
    return this.cut.slice(0, 3).some((x) => x !== 0);
  }

  /** The inside of a cell is drawn over the faces of its neighbours, and the stencil keeps edges off it. */
  drawCaps() {
    const { gl, scene } = this;
    if (!scene.isSpace || !this.isCut()) return;
    this.begin(PASS.caps, this.degree === 3, [...INK, 1]);
    gl.cullFace(gl.FRONT);
    gl.polygonOffset(0, -16);
    gl.stencilFunc(gl.ALWAYS, 1, 1);
    gl.drawArrays(gl.TRIANGLES, 0, scene.closedCorners);
  }

  drawEdges() {
    const { gl, scene } = this;
    const ends = scene.lines.points.length;
    // The edges of a fine mesh are faint, until it is magnified.
    const opacity = Math.max(0.12, Math.min(0.85, (100 * this.camera.zoom) / Math.sqrt(scene.data.edges.length)));
    // Edges are brought forward by about two pixels, to be clear of their faces.
    const lift = (4 * scene.radius) / (gl.drawingBufferHeight * this.camera.zoom);
    const stroke = (/** @type {boolean} */ isBold, /** @type {() => void} */ draw) => {
      for (const [x, y] of isBold ? BOLD : [[0, 0]]) {
        gl.uniform3f(this.uniform("nudge"), (2 * x) / gl.drawingBufferWidth, (2 * y) / gl.drawingBufferHeight, -lift);
        draw();
      }
    };
    gl.enable(gl.BLEND);
    gl.stencilFunc(gl.EQUAL, 0, 1);
    this.begin(PASS.edges, this.degree === 1, [...INK, opacity]);
    stroke(this.degree === 1, () => this.drawSeen(gl.LINES, ends));
    if (!scene.isSpace) {
      gl.uniform4fv(this.uniform("ink"), [...DANGLING_INK, 0.6]);
      stroke(true, () => gl.drawArrays(gl.LINES, scene.closedEnds, ends - scene.closedEnds));
    }
    if (this.hasWires) {
      this.begin(PASS.edges, false, [...WIRE_INK, Math.max(0.08, Math.min(0.6, 12 / Math.sqrt(scene.page.counts[1])))]);
      gl.bindVertexArray(this.wires.array);
      stroke(false, () => gl.drawArrays(gl.LINES, 0, this.wires.corners.points.length));
    }
    gl.disable(gl.BLEND);
  }

  /**
   * @param {number} pass
   * @param {boolean} hasValues
   * @param {number[]} ink
   */
  begin(pass, hasValues, ink) {
    const { gl } = this;
    gl.bindVertexArray(this.meshes[Number(pass === PASS.edges)].array);
    gl.uniform3f(this.uniform("nudge"), 0, 0, 0);
    gl.uniform1i(this.uniform("pass"), pass);
    gl.uniform1i(this.uniform("hasValues"), Number(hasValues));
    gl.uniform4fv(this.uniform("ink"), ink);
  }

  draw() {
    this.drawFaces();
    this.drawCaps();
    this.drawEdges();
  }

  /**
   * The top cell that is seen at a pixel of the page, or -1.
   * @param {number[]} pixel
   */
  pick([x, y]) {
    const { gl, picker } = this;
    const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, picker.frame);
    for (const isDepth of [false, true]) {
      const buffer = isDepth ? picker.depth : picker.colour;
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, isDepth ? gl.DEPTH_COMPONENT24 : gl.RGBA8, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, isDepth ? gl.DEPTH_ATTACHMENT : gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, buffer);
    }
    gl.uniform1i(this.uniform("isPicking"), 1);
    this.drawFaces();
    this.drawCaps();
    const [bytes, density] = [new Uint8Array(4), width / this.camera.canvas.clientWidth];
    gl.readPixels(Math.floor(x * density), height - 1 - Math.floor(y * density), 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    gl.uniform1i(this.uniform("isPicking"), 0);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    return new DataView(bytes.buffer).getUint32(0, true) - 1;
  }
}
