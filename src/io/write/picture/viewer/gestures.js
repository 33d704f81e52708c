// The mouse, fingers and the keyboard.

/** @import { Camera } from "./camera.js" */
import { HOME } from "./camera.js";

/** A press that travels fewer pixels than this is a click. */
const SLOP = 5;

/** What each arrow key drags by, in pixels; and what each of some others zooms by. */
const DRAGS = new Map([["ArrowLeft", [-24, 0]], ["ArrowRight", [24, 0]], ["ArrowUp", [0, -24]], ["ArrowDown", [0, 24]]]);
const ZOOMS = new Map([["+", 1.25], ["=", 1.25], ["-", 0.8], ["_", 0.8]]);

/**
 * @param {Camera} camera
 * @param {() => void} onMove
 * @param {(pixel: number[]) => void} onClick
 * @param {(step: number) => void} onStep to the next cell, or the one before
 */
export function follow(camera, onMove, onClick, onStep) {
  const { canvas } = camera;
  /** @type {Map<number, number[]>} Where each pointer that is down is. */
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    travelled = pointers.size > 1 || event.button > 0 ? SLOP : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), [event.offsetX, event.offsetY]];
    if (!from) return;
    const other = [...pointers.values()].find((at) => at !== from);
    const drag = [to[0] - from[0], to[1] - from[1]];
    pointers.set(event.pointerId, to);
    travelled += Math.hypot(...drag);
    if (other) {
      const gap = (/** @type {number[]} */ [x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
      camera.pan(drag.map((x) => x / 2));
      camera.magnify(gap(to) / gap(from), to.map((x, axis) => (x + other[axis]) / 2));
    } else if (camera.scene.isSpace && event.buttons === 1 && !event.shiftKey) {
      camera.orbit(drag);
    } else {
      camera.pan(drag);
    }
    onMove();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < SLOP) onClick([event.offsetX, event.offsetY]);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", () => {
    camera.pose = HOME;
    onMove();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.magnify(Math.exp(-pixels / 500), [event.offsetX, event.offsetY]);
    onMove();
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const [drag, zoom, key] = [DRAGS.get(event.key), ZOOMS.get(event.key), event.key.toLowerCase()];
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    if (drag) camera[camera.scene.isSpace && !event.shiftKey ? "orbit" : "pan"](drag);
    else if (zoom) camera.magnify(zoom, camera.middle());
    else if (key === "0" || key === "home") camera.pose = HOME;
    else if (key === "enter" || key === " ") onClick(camera.middle());
    else if (key === "n" || key === "p") onStep(key === "n" ? 1 : -1);
    else return;
    event.preventDefault();
    onMove();
  });
}
