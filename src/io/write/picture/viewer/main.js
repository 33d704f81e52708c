// What each event changes.

/** @import { Page } from "./data.js" */
/** @import { Hit } from "./probe.js" */
import { decode } from "./data.js";
import { AXES } from "./field.js";
import { follow } from "./gestures.js";
import { drawOverlay } from "./overlay.js";
import { element, showCell, showNotice, showPage, showView } from "./panels.js";
import { Renderer } from "./renderer.js";
import { Settings } from "./settings.js";
import { View } from "./view.js";

/** Browsers limit how often the address may change, so it follows a drag after so many milliseconds of rest. */
const REST = 200;

/**
 * @param {Page} page
 * @param {HTMLCanvasElement} canvas
 * @param {WebGL2RenderingContext} gl
 */
function start(page, canvas, gl) {
  const [settings, view] = [new Settings(page), new View(page, canvas)];
  const pen = /** @type {CanvasRenderingContext2D} */ (/** @type {HTMLCanvasElement} */ (element("overlay")).getContext("2d"));
  let renderer = new Renderer(gl);
  let [isDrawPending, timer] = [false, 0];

  function redraw() {
    if (isDrawPending) return;
    isDrawPending = true;
    requestAnimationFrame(() => {
      isDrawPending = false;
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((x) => Math.round(x * devicePixelRatio));
      for (const own of [canvas, pen.canvas]) if (own.width !== width || own.height !== height) Object.assign(own, { width, height });
      renderer.draw(view);
      drawOverlay(pen, view);
    });
  }

  function remember() {
    settings.pose = view.camera.pose;
    clearTimeout(timer);
    timer = setTimeout(() => settings.write(), REST);
    redraw();
  }

  function update() {
    view.update(settings);
    showView(view);
    showCell(view, choose);
    remember();
  }

  /**
   * @param {number} cell
   * @param {Hit | null} hit
   */
  function select(cell, hit) {
    Object.assign(view, { selected: cell, hit });
    update();
  }

  /**
   * Selects a cell that may be anywhere, and goes to a section that has it.
   * @param {number} cell
   */
  function choose(cell) {
    const sections = page.frames.flatMap(({ origins }, i) => (origins[3]?.includes(cell) ? [i] : []));
    if (sections.length > 0 && !sections.includes(settings.number("section"))) settings.set("section", String(sections[sections.length >> 1]));
    select(cell, null);
  }

  function restore() {
    settings.read();
    view.camera.pose = settings.pose;
    update();
  }

  /** @param {Event} event */
  function change({ target }) {
    if (target === element("colour")) settings.offerField();
    if (target === element("place")) {
      const axis = AXES.indexOf(settings.text("axis"));
      const share = 0.5 - (view.front(axis) * (settings.number("place") - page.middle[axis])) / page.sides[axis];
      if (share > 0 && share <= 1) settings.set("cut", String(share));
    }
    update();
  }

  element("settings").addEventListener("input", change);
  element("settings").addEventListener("change", () => settings.write());
  element("settings").addEventListener("submit", (event) => event.preventDefault());
  element("close").addEventListener("click", () => select(-1, null));
  addEventListener("keydown", (event) => event.key === "Escape" && select(-1, null));
  addEventListener("hashchange", restore);
  addEventListener("pageshow", (event) => event.persisted && restore());
  addEventListener("pagehide", () => settings.write());
  new ResizeObserver(redraw).observe(canvas);
  for (const event of ["focus", "blur"]) canvas.addEventListener(event, redraw);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    renderer = new Renderer(gl);
    redraw();
  });
  const click = (/** @type {number[]} */ pixel) => {
    const [hit = null] = view.probe(pixel);
    select(view.scene.origin(hit?.cell ?? -1), hit);
  };
  const { length } = page.ids;
  follow(view.camera, remember, click, (step) => length > 0 && choose((Math.max(view.selected, -Math.max(0, step)) + step + length) % length));
  restore();
}

async function main() {
  const canvas = /** @type {HTMLCanvasElement} */ (element("view"));
  const gl = canvas.getContext("webgl2");
  element("fold").toggleAttribute("open", !matchMedia("(width < 700px), (height < 440px)").matches);
  const page = await decode(element("data").textContent ?? "", element("arrays").textContent ?? "");
  if (gl) start(page, canvas, gl);
  showPage(page);
  if (!gl) showNotice("This page needs WebGL 2, which this browser has turned off.");
}

await main();
