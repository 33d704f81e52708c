// The controls, and the address that mirrors them.

/** @import { Page } from "./data.js" */
import { HOME } from "./camera.js";
import { partsOf } from "./field.js";
import { element } from "./panels.js";

/** In the order in which they are set, as the choices of some depend on `colour`. */
const CONTROLS = [
  "colour", "step", "part", "as", "scale", "range", "min", "max", "arrows", "contours",
  "section", "wires", "cut", "axis", "flip", "explode", "edges", "up",
];

/** @param {string} id */
function control(id) {
  return /** @type {HTMLInputElement} */ (element(id));
}

export class Settings {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    /** As the camera has it. */
    this.pose = HOME;
    element("colour").append(...page.fields.map((field, i) => new Option(field.name, String(i))));
    if (page.dimension < 3) element("axis").lastElementChild?.remove();
    control("section").max = String(page.frames.length - 1);
    /** @type {Record<string, string>} What each is unless the address says otherwise. */
    this.usual = Object.fromEntries(CONTROLS.map((id) => [id, this.text(id)]));
    // The last field that was added is shown first. The first is the measure.
    this.usual.colour = String(page.fields.length > 1 ? page.fields.length - 1 : -1);
    this.usual.section = String(page.frames.length >> 1);
  }

  /** @param {string} id */
  text(id) {
    const { type, checked, value } = control(id);
    return type === "checkbox" ? (checked ? "on" : "off") : value;
  }

  /**
   * NaN if it is blank.
   * @param {string} id
   */
  number(id) {
    return Number(this.text(id) || NaN);
  }

  /**
   * Sets a control, to what is usual if a value makes no sense.
   * @param {string} id
   * @param {string | null} value
   */
  set(id, value) {
    const input = control(id);
    const x = Number(value?.trim() || NaN);
    const isSound = input instanceof HTMLSelectElement ? [...input.options].some((option) => option.value === value)
      : input.type === "checkbox" ? value === "on" || value === "off"
      : input.type === "range" ? x >= 0 && x <= Number(input.max) && (input.step !== "1" || Number.isInteger(x))
      : Number.isFinite(x);
    const sound = isSound && value !== null ? value : this.usual[id];
    if (input.type === "checkbox") input.checked = sound === "on";
    else input.value = isSound && input.tagName === "INPUT" ? String(x) : sound;
    if (id === "colour") this.offerField();
  }

  /** Fits the controls to the field that is chosen. */
  offerField() {
    const field = this.page.fields[this.number("colour")];
    const parts = field ? partsOf(this.page, field) : [];
    element("part").replaceChildren(...parts.map(([value, words]) => new Option(words, value)));
    this.usual.part = this.text("part");
    control("step").max = String((field?.steps.length ?? 1) - 1);
    for (const id of ["min", "max"]) control(id).value = "";
  }

  /** Takes them all from the address, whatever the browser has restored. */
  read() {
    const given = new URLSearchParams(location.hash.slice(1));
    const named = this.page.fields.findIndex(({ name }) => name === given.get("colour"));
    if (named >= 0 || given.get("colour") === "cell") given.set("colour", String(named));
    CONTROLS.forEach((id) => this.set(id, given.get(id)));
    this.pose = given.get("view")?.split(",").map((x) => Number(x || NaN)) ?? HOME;
  }

  /** Puts those that are not as usual in the address. */
  write() {
    const { fields } = this.page;
    const given = new URLSearchParams(CONTROLS.filter((id) => this.text(id) !== this.usual[id]).map((id) => [id, this.text(id)]));
    const name = fields[this.number("colour")]?.name ?? "cell";
    if (given.has("colour") && fields.findIndex((field) => field.name === name) === this.number("colour")) given.set("colour", name);
    if (this.pose.some((x, i) => x !== HOME[i])) given.set("view", this.pose.map((x) => Number(x.toPrecision(7))).join());
    const hash = given.toString().replaceAll("%2C", ",");
    try {
      if (hash !== location.hash.slice(1)) history.replaceState(null, "", `#${hash}`);
    } catch {
      // A page in a notebook has no address of its own.
    }
  }
}
