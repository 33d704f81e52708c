// The mouse and fingers.

/** @import { Camera } from "./camera.js" */

/** A press that travels fewer pixels than this is a click. */
const SLOP = 5;

/**
 * @param {Camera} camera
 * @param {() => void} onMove
 * @param {(pixel: number[]) => void} onClick
 */
export function follow(camera, onMove, onClick) {
  const { canvas } = camera;
  /** @type {Map<number, number[]>} Where each pointer that is down is. */
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    travelled = pointers.size > 1 || event.button > 0 ? SLOP : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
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
    if (pointers.delete(event.pointerId) && travelled < SLOP) onClick([event.clientX, event.clientY]);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", () => {
    camera.reset();
    onMove();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.magnify(Math.exp(-pixels / 500), [event.clientX, event.clientY]);
    onMove();
  }, { passive: false });
}
