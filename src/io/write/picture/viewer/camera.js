// A parallel projection, which can be turned, moved and zoomed.

/** @import { Scene } from "./scene.js" */

/** At its most, exploding moves a cell by this many times its distance from the middle. */
export const SPREAD = 1.5;

/** The yaw, the pitch and the zoom; and the shift in pixels, rightwards and downwards. */
export const HOME = [0.62, 0.42, 1, 0, 0];

const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 2e4];

export class Camera {
  /**
   * @param {Scene} scene
   * @param {HTMLElement} canvas
   */
  constructor(scene, canvas) {
    this.scene = scene;
    this.canvas = canvas;
    this.isYUp = false;
    /** By how many times its distance from the middle each cell is moved. */
    this.spread = 0;
    /** How far the furthest cell is from the middle, along each axis and in all. */
    this.furthest = [0, 0, 0, 0];
    for (let i = 0; i < scene.centres.length; i += 3) {
      const at = scene.centres.subarray(i, i + 3);
      for (let axis = 0; axis < 4; axis++) {
        this.furthest[axis] = Math.max(this.furthest[axis], Math.abs(at[axis] ?? Math.hypot(at[0], at[1], at[2])));
      }
    }
    this.yaw = this.pitch = this.zoom = 0;
    this.shift = [0, 0];
    this.pose = HOME;
  }

  get pose() {
    return [this.yaw, this.pitch, this.zoom, ...this.shift];
  }

  /** What makes no sense is taken as it is at home. */
  set pose(given) {
    const [yaw, pitch, zoom, ...shift] = HOME.map((usual, i) => (Math.abs(given[i]) < 1e9 ? given[i] : usual));
    [this.yaw, this.pitch, this.shift] = [yaw, Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pitch)), shift];
    this.zoom = zoom >= LEAST_ZOOM && zoom <= MOST_ZOOM ? zoom : 1;
  }

  /** The directions that point right, up and at the viewer. */
  axes() {
    if (!this.scene.isSpace) return [[1, 0, 0], [0, this.scene.page.isYDown ? -1 : 1, 0], [0, 0, 1]];
    const [sin, cos, rise, level] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    const axes = [[cos, sin, 0], [-rise * sin, rise * cos, level], [level * sin, -level * cos, rise]];
    return this.isYUp ? axes.map(([x, y, z]) => [x, z, -y]) : axes;
  }

  /** The pixel in the middle of the canvas. */
  middle() {
    return [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
  }

  /** The rows of the map from the model to pixels, rightwards and downwards, and to a depth from -1 to 1. */
  rows() {
    const { scene, furthest, spread, shift } = this;
    const middle = this.middle();
    const reach = (/** @type {number} */ axis) =>
      scene.isSpace ? scene.radius + spread * furthest[3] : scene.reach[axis] + spread * furthest[axis];
    const scale = 0.96 * this.zoom * Math.min(middle[0] / reach(0), middle[1] / reach(1), 1e9);
    const [right, up, near] = this.axes();
    return [
      [...right.map((x) => scale * x), middle[0] + shift[0]],
      [...up.map((x) => -scale * x), middle[1] + shift[1]],
      [...near.map((x) => -x / (1 + spread)), 0],
    ];
  }

  /** @param {number[]} drag in pixels */
  orbit([right, down]) {
    this.pose = [this.yaw - right / 160, this.pitch + down / 160, ...this.pose.slice(2)];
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
    const zoom = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, this.zoom * factor));
    const fixed = this.middle().map((x, axis) => pixel[axis] - x);
    this.shift = this.shift.map((x, axis) => fixed[axis] + ((x - fixed[axis]) * zoom) / this.zoom);
    this.zoom = zoom;
  }
}
