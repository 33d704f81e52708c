// A parallel projection, which can be turned, moved and zoomed.

/** @import { Scene } from "./scene.js" */

/** At its most, exploding moves a cell by this many times its distance from the middle. */
export const SPREAD = 1.5;

/** The width that the controls take, in pixels, on a page that has room for them at the side. */
const SIDEBAR = 264;

export class Camera {
  /**
   * @param {Scene} scene
   * @param {HTMLElement} canvas
   */
  constructor(scene, canvas) {
    this.scene = scene;
    this.canvas = canvas;
    this.isYUp = false;
    this.explode = 0;
    /** How far the furthest cell is from the middle, along each axis and in all. */
    this.furthest = [0, 1, 2, 3].map((axis) =>
      scene.centres.reduce((most, at) => Math.max(most, Math.abs(at[axis] ?? Math.hypot(...at))), 0));
    this.yaw = this.pitch = this.zoom = 0;
    /** In pixels, rightwards and downwards. */
    this.shift = [0, 0];
    this.reset();
  }

  reset() {
    [this.yaw, this.pitch, this.zoom, this.shift] = [0.62, 0.42, 1, [0, 0]];
  }

  /** The directions that point right, up and at the viewer. */
  axes() {
    if (!this.scene.isSpace) return [[1, 0, 0], [0, this.scene.page.isYDown ? -1 : 1, 0], [0, 0, 1]];
    const [sin, cos, rise, level] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    const axes = [[cos, sin, 0], [-rise * sin, rise * cos, level], [level * sin, -level * cos, rise]];
    return this.isYUp ? axes.map(([x, y, z]) => [x, z, -y]) : axes;
  }

  /** The middle and the sides of the part of the page that the cells are fitted to. */
  frame() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const left = width < 700 ? 0 : SIDEBAR;
    return { middle: [(width + left) / 2, height / 2], sides: [width - left, height] };
  }

  /** The rows of the map from the model to the canvas, which runs from -1 to 1. */
  rows() {
    const { scene, furthest, canvas } = this;
    const { middle, sides } = this.frame();
    const spread = SPREAD * this.explode;
    const reach = (/** @type {number} */ axis) =>
      scene.isSpace ? scene.radius + spread * furthest[3] : scene.reach[axis] + spread * furthest[axis];
    const scale = 0.48 * this.zoom * Math.min(sides[0] / reach(0), sides[1] / reach(1), 1e9);
    const [right, up, near] = this.axes();
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    return [
      [...right.map((x) => (2 * scale * x) / width), (2 * (middle[0] + this.shift[0])) / width - 1],
      [...up.map((x) => (2 * scale * x) / height), 1 - (2 * (middle[1] + this.shift[1])) / height],
      [...near.map((x) => -x / (1 + spread)), 0],
      [0, 0, 0, 1],
    ];
  }

  /** @param {number[]} drag in pixels */
  orbit([right, down]) {
    this.yaw -= right / 160;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + down / 160));
  }

  /** @param {number[]} drag in pixels */
  pan(drag) {
    this.shift = this.shift.map((x, axis) => x + drag[axis]);
  }

  /**
   * @param {number} factor
   * @param {number[]} pixel what stays in place
   */
  magnify(factor, pixel) {
    const zoom = Math.max(0.1, Math.min(2e4, this.zoom * factor));
    const fixed = this.frame().middle.map((x, axis) => pixel[axis] - x);
    this.shift = this.shift.map((x, axis) => fixed[axis] + ((x - fixed[axis]) * zoom) / this.zoom);
    this.zoom = zoom;
  }
}
