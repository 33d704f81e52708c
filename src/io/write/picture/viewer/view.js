// All that is shown, worked out from the settings. Each part is kept until what it depends on changes.

/** @import { Cut } from "./cut.js" */
/** @import { Page } from "./data.js" */
/** @import { Hit } from "./probe.js" */
/** @import { Settings } from "./settings.js" */
import { Camera, SPREAD } from "./camera.js";
import { caps } from "./cut.js";
import { AXES, Reading, isChain } from "./field.js";
import { probe } from "./probe.js";
import { Scale, extentOf } from "./scale.js";
import { AT, Corners, LEVEL, NOWHERE, Scene, WIDTH, emptyMesh } from "./scene.js";

export class View {
  /**
   * @param {Page} page
   * @param {HTMLCanvasElement} canvas
   */
  constructor(page, canvas) {
    this.page = page;
    /** @type {Map<string, {inputs: unknown[], value: unknown}>} */
    this.kept = new Map();
    this.scene = this.sceneOf(page.frames.length >> 1);
    this.camera = new Camera(this.scene, canvas);
    this.mesh = this.caps = this.chosen = emptyMesh();
    /** @type {Cut | null} */
    this.cut = null;
    /** @type {Reading | null} */
    this.reading = null;
    /** @type {Scale | null} */
    this.scale = null;
    /** @type {Float32Array | null} The packed value at each point, if the colours or the contours need it. */
    this.levels = null;
    /** @type {Corners | null} In four dimensions, the projected edges. */
    this.wires = null;
    /** @type {Corners | null} The edges of a field that is a chain. */
    this.chain = null;
    /** It is replaced when the colours change. */
    this.paint = {};
    this.hasEdges = this.hasContours = false;
    /** The top cell of the page that is selected, or -1. */
    this.selected = -1;
    /** @type {Hit | null} Where it was clicked, if it was. */
    this.hit = null;
    /** The pixels between arrows, and the length of a vector whose arrow fills those; or 0. */
    this.spacing = this.fullLength = 0;
  }

  /**
   * @template T
   * @param {string} name
   * @param {unknown[]} inputs
   * @param {() => T} make
   * @returns {T}
   */
  keep(name, inputs, make) {
    if (!this.kept.get(name)?.inputs.every((input, i) => Object.is(input, inputs[i]))) this.kept.set(name, { inputs, value: make() });
    return /** @type {T} */ (this.kept.get(name)?.value);
  }

  /** @param {number} section */
  sceneOf(section) {
    return this.keep("scene", [section], () => new Scene(this.page, this.page.frames[section]));
  }

  /**
   * The side of an axis that faces the viewer at first. The cut comes in from there.
   * @param {number} axis
   */
  front(axis) {
    return axis === 1 && this.scene.isSpace && !this.camera.isYUp ? -1 : 1;
  }

  /** @param {Settings} settings */
  update(settings) {
    const { page, camera } = this;
    const scene = (this.scene = this.sceneOf(settings.number("section")));
    Object.assign(camera, { isYUp: settings.text("up") === "y", spread: SPREAD * settings.number("explode") });
    this.mesh = scene.mesh(camera.spread > 0);
    this.hasEdges = settings.text("edges") === "on";
    this.read(settings);

    const [axis, share] = [AXES.indexOf(settings.text("axis")), settings.number("cut")];
    const side = this.front(axis) * (settings.text("flip") === "on" ? -1 : 1);
    const place = Math.fround((this.front(axis) * (0.5 - share) * page.sides[axis]) / page.size / scene.frame.shrinkage);
    const cut = (this.cut = this.keep("cut", [axis, side, place], () => (share > 0 ? { axis, side, place } : null)));
    this.caps = this.keep("caps", [scene, cut, this.levels], () => (cut ? caps(scene, cut, this.levels) : emptyMesh()));
    // A click is of one place on what was shown then.
    this.keep("hit", [scene, cut], () => (this.hit = null));
    this.chosen = this.keep("chosen", [scene, this.selected], () => scene.meshOf(this.selected));
    const wires = this.keep("wires", [], () => {
      const ends = new Corners();
      for (let i = 0; i < page.wires.length; i += 3) ends.add(page.wires.subarray(i, i + 3), -1, -1, -1, NOWHERE);
      return ends;
    });
    this.wires = settings.text("wires") === "projected" ? wires : null;
  }

  /** @param {Settings} settings */
  read(settings) {
    const { scene } = this;
    const field = this.page.fields[settings.number("colour")];
    [this.reading, this.scale, this.levels, this.chain, this.spacing] = [null, null, null, null, 0];
    if (!field) return;
    const [step, part, isFlux] = [settings.number("step"), settings.text("part"), settings.text("as") === "flux"];
    const reading = (this.reading = this.keep("reading", [scene, field, step, part, isFlux], () => new Reading(scene, field, step, part, isFlux)));

    // The range is that of the whole series, so that its steps can be compared.
    const [kind, hasOutliers, least, most] = [settings.text("scale"), settings.text("range") === "whole", settings.number("min"), settings.number("max")];
    const extentBy = (/** @type {(vector: number[]) => number} */ measure, /** @type {boolean} */ isLog) =>
      extentOf(field.steps.map((own) => reading.numbers(own, measure)), isLog);
    const extent = this.keep("extent", [field, part, isFlux, kind === "log"], () => extentBy((vector) => reading.shown(vector), kind === "log"));
    const scale = (this.scale = this.keep("scale", [extent, kind, hasOutliers, least, most], () => new Scale(extent, kind, hasOutliers, [least, most])));

    this.hasContours = settings.text("contours") === "on" && reading.ownDegree < 0;
    if (field.degree === 0 || this.hasContours) {
      this.levels = this.keep("levels", [reading, scale], () => new Float32Array(reading.atPoints().map((x) => scale.packed(x))));
    }
    this.paint = this.keep("paint", [reading, scale, this.levels], () => ({}));
    if (reading.hasArrows && settings.number("arrows") > 0) {
      this.spacing = 16 * 4 ** (1 - settings.number("arrows"));
      this.fullLength = part === "length" ? Math.min(scale.high, scale.whole[1])
        : this.keep("length", [field], () => extentBy((vector) => Math.hypot(...vector), false).typical[1]);
    }
    this.chain = this.keep("chain", [reading], () => {
      if (reading.ownDegree !== 1 || !isChain(field)) return null;
      const lines = new Corners();
      for (let edge = 0; edge < scene.frame.edges.length / 2; edge++) if (reading.own(1, edge) !== 0) scene.addEdge(lines, -1, edge, NOWHERE);
      return lines;
    });
  }

  /**
   * What gives the packed value of each of some corners, and its level for the contours, if they have values.
   * @param {Corners} corners
   * @param {number} degree that of the cells that they are parts of
   * @returns {((corner: number) => number[]) | null}
   */
  painter({ numbers, owners }, degree) {
    const { reading, scale, levels } = this;
    if (!reading || !scale || (reading.ownDegree >= 0 && reading.ownDegree !== degree)) return null;
    return (i) => {
      const [cell, part, point] = [owners[3 * i], owners[3 * i + 1], owners[3 * i + 2]];
      if (reading.ownDegree >= 0) return [part < 0 ? NaN : scale.packed(reading.own(degree, part)), NaN];
      const level = point < 0 || !levels ? numbers[WIDTH * i + LEVEL] : levels[point];
      if (reading.field.degree === 0) return [level, level];
      const at = WIDTH * i + AT;
      return [scale.packed(reading.within(cell, [numbers[at], numbers[at + 1], numbers[at + 2]])), level];
    };
  }

  /**
   * What is seen at a lattice of pixels.
   * @param {number[]} first
   * @param {number} spacing
   * @param {number[]} counts
   */
  probe(first, spacing = 1, counts = [1, 1]) {
    return probe(this.scene, this.camera, [[this.mesh.triangles, this.cut], [this.caps.triangles, null]], { first, spacing, counts });
  }

  /** The value of a field at the vertices, where it was clicked. */
  valueAtHit() {
    const { hit, reading, scene, cut } = this;
    if (!hit || !reading) return NaN;
    const values = reading.atPoints();
    if (hit.points[0] >= 0 || !cut) return hit.points.reduce((sum, point, i) => sum + hit.weights[i] * values[point], 0);
    // The caps are made again, in units that lose nothing of this cell's values, whatever the range is.
    return this.keep("probed", [hit, reading], () => {
      const own = scene.meshOf(scene.origin(hit.cell)).triangles;
      const near = Array.from({ length: own.count }, (_, i) => values[own.owners[3 * i + 2]]);
      const unit = near.reduce((most, x) => Math.max(most, Math.abs(x - near[0])), 0) || 1;
      const { numbers } = caps(scene, cut, new Float32Array(values.map((x) => (x - near[0]) / unit))).triangles;
      return near[0] + unit * hit.weights.reduce((sum, weight, i) => sum + weight * numbers[WIDTH * (hit.corner + i) + LEVEL], 0);
    });
  }

  /**
   * Where a hit is on the canvas now.
   * @param {Hit} hit
   */
  pixelOf({ at, cell }) {
    const moved = at.map((x, axis) => x + (cell < 0 ? 0 : this.camera.spread * this.scene.centres[3 * cell + axis]));
    return this.camera.rows().slice(0, 2).map((row) => moved.reduce((sum, x, axis) => sum + row[axis] * x, row[3]));
  }
}
