// The controls, and what each of them changes.

import { Camera } from "./camera.js";
import { follow } from "./gestures.js";
import { element, showCell, showLegend, showLevel, showNotice, showScene } from "./panels.js";
import { Renderer } from "./renderer.js";
import { Scene } from "./scene.js";

/** @param {string} id */
function control(id) {
  return /** @type {HTMLInputElement | HTMLSelectElement} */ (element(id));
}

/**
 * @param {Scene} scene
 * @param {HTMLCanvasElement} canvas
 * @param {WebGL2RenderingContext} gl
 */
function start(scene, canvas, gl) {
  const camera = new Camera(scene, canvas);
  let renderer = new Renderer(gl, scene, camera);
  let isDrawPending = false;
  const field = () => scene.data.fields[Number(control("colour").value)];

  function redraw() {
    if (isDrawPending) return;
    isDrawPending = true;
    requestAnimationFrame(() => {
      isDrawPending = false;
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((x) => Math.round(x * devicePixelRatio));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      renderer.draw();
    });
  }

  /** @param {number} cell */
  function select(cell) {
    renderer.selected = cell;
    showCell(scene, cell, field(), select);
    redraw();
  }

  /** The cut takes away the side that faces the viewer. */
  function cut() {
    const [share, axis] = [Number(control("cut").value), "xyz".indexOf(control("axis").value)];
    const side = camera.axes()[2][axis] < 0 ? -1 : 1;
    const normal = [0, 1, 2].map((other) => (other === axis && share > 0 ? side : 0));
    // It is a little off, so as not to lie in the faces of a lattice.
    renderer.cut = [...normal, share > 0 ? scene.reach[axis] * (1.0003 - 2 * share) : 1];
  }

  /** @type {Record<string, () => void>} */
  const actions = {
    explode: () => (camera.explode = Number(control("explode").value)),
    up: () => (camera.isYUp = control("up").value === "y"),
    cut,
    axis: cut,
    wires: () => (renderer.hasWires = control("wires").value === "projected"),
    section: () => {
      if (scene.page.dimension < 4) return;
      const id = scene.data.ids[renderer.selected];
      scene = new Scene(scene.page, Number(control("section").value));
      renderer.load(scene);
      renderer.selected = scene.data.ids.indexOf(id);
      showLevel(scene);
      actions.colour();
    },
    colour: () => {
      renderer.paint(field());
      showLegend(scene, field());
      select(renderer.selected);
    },
  };

  // The last cochain that was added is shown first. The address may set any control, as in #explode=0.4.
  const presets = new URLSearchParams(location.hash.slice(1));
  if (scene.data.fields.length > 1) control("colour").value = String(scene.data.fields.length - 1);
  for (const [id, action] of Object.entries(actions)) {
    const [input, usual] = [control(id), control(id).value];
    input.value = presets.get(id) ?? usual;
    input.value ||= usual;
    input.addEventListener("input", () => {
      action();
      redraw();
    });
  }
  const applyAll = () => Object.values(actions).forEach((action) => action());
  applyAll();

  follow(camera, redraw, (pixel) => select(renderer.pick(pixel)));
  addEventListener("resize", redraw);
  addEventListener("keydown", (event) => event.key === "Escape" && select(-1));
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    renderer = new Renderer(gl, scene, camera);
    applyAll();
  });
}

function main() {
  const page = JSON.parse(element("data").textContent ?? "");
  const scene = new Scene(page, page.frames.length >> 1);
  const canvas = /** @type {HTMLCanvasElement} */ (element("view"));
  const gl = canvas.getContext("webgl2", { stencil: true });
  showScene(scene);
  if (gl) start(scene, canvas, gl);
  else showNotice("This page needs WebGL 2, which this browser has turned off.");
}

main();
