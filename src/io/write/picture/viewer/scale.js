// From numbers to colours.

/** The colours of a field, from its least value to its greatest. They get evenly lighter. */
const SEQUENTIAL = [[59, 42, 120], [52, 96, 168], [40, 148, 163], [88, 192, 130], [186, 219, 92], [253, 233, 110]];

/** Those of a signed one. Zero is in the middle. */
const DIVERGING = [[36, 78, 160], [122, 168, 218], [242, 240, 236], [232, 146, 112], [168, 32, 44]];

export const MAX_STOPS = SEQUENTIAL.length;

/** The spread of the values is judged without this share of them at each end, and from a sample of about so many. */
const TAIL = 0.01;
const SAMPLE = 100_000;

/** An outlier is further than this many spreads from the rest. */
const FENCE = 1.5;

/** A field is signed if its lesser side is at least this share of its greater. */
const LESSER_SIDE = 0.05;

/** Values that differ by no more than this share are one, but for round-off. */
const ROUND_OFF = 1e-6;

/** By itself, a logarithmic scale spans no more than this ratio. */
const DEPTH = 1e-12;

/**
 * The least and the greatest of some values, and the same without their outliers.
 * @typedef {{whole: number[], typical: number[]}} Extent
 */

/**
 * @param {Float64Array[]} steps
 * @param {boolean} isLog whether it is of the logarithms of their sizes
 * @returns {Extent}
 */
export function extentOf(steps, isLog) {
  const [whole, typical] = [[Infinity, -Infinity], [Infinity, -Infinity]];
  for (const given of steps) {
    const values = (isLog ? given.map((x) => Math.log10(Math.abs(x))) : given).filter(Number.isFinite);
    const stride = Math.ceil((values.length * steps.length) / SAMPLE) | 1;
    const sample = values.filter((_, i) => i % stride === 0).sort();
    const tail = sample.length < 8 ? 0 : Math.ceil(TAIL * sample.length);
    const [low, high] = [sample[tail], sample[sample.length - 1 - tail]];
    const fence = high - low > ROUND_OFF * Math.abs(high) ? FENCE * (high - low) : Infinity;
    for (const x of values) {
      whole[0] = Math.min(whole[0], x);
      whole[1] = Math.max(whole[1], x);
      if (x < low - fence || x > high + fence) continue;
      typical[0] = Math.min(typical[0], x);
      typical[1] = Math.max(typical[1], x);
    }
  }
  const plain = (/** @type {number[]} */ ends) => (ends[0] > ends[1] ? [0, 0] : ends).map((x) => (isLog ? 10 ** x : x));
  return { whole: plain(whole), typical: plain(typical) };
}

export class Scale {
  /**
   * @param {Extent} extent
   * @param {string} kind "auto", "linear", "diverging" or "log"
   * @param {boolean} hasOutliers whether the range takes them in
   * @param {number[]} given its ends, or NaN to have one chosen
   */
  constructor(extent, kind, hasOutliers, given) {
    let [low, high] = hasOutliers ? extent.whole : extent.typical;
    const size = Math.max(-low, high);
    const isSigned = Math.min(-low, high) > LESSER_SIDE * size;
    this.whole = extent.whole;
    this.isLog = kind === "log";
    this.isDiverging = kind === "diverging" || (kind === "auto" && isSigned);
    this.ramp = this.isDiverging ? DIVERGING : SEQUENTIAL;
    if (this.isDiverging) [low, high] = [-size, size];
    if (this.isLog) low = Math.max(low, DEPTH * high);
    const [least, most] = given.map((x, end) => (Number.isFinite(x) && (x > 0 || !this.isLog) ? x : [low, high][end]));
    if (least < most) [low, high] = [least, most];
    else if (high - low <= 1e-12 * size) [low, high] = this.isLog ? [low / 2, 2 * high] : [low - (size || 1), high + (size || 1)];
    this.low = low;
    this.high = high;
    /** How far along it the middle of the ramp is. */
    this.pivot = this.isDiverging && low < 0 && high > 0 ? -low / (high - low) : 0.5;
    this.decades = this.isLog ? Math.log10(high) - Math.log10(low) : 0;
    /** The round number between ticks; on a logarithmic scale, in decades. */
    this.interval = roundUp(this.isLog ? Math.max(1, this.decades / 5) : (high - low) / 7);
  }

  /**
   * A value as a number that `f32` holds, and that is linear in it.
   * @param {number} value
   */
  packed(value) {
    return Math.max(-1e30, Math.min(1e30, this.isLog ? value / this.high : (value - this.low) / (this.high - this.low)));
  }

  /**
   * How far along it a value is.
   * @param {number} value
   */
  share(value) {
    return this.isLog ? 1 + Math.log10(Math.abs(value) / this.high) / this.decades : this.packed(value);
  }

  /** Round values within it. */
  ticks() {
    const { low, interval, isLog } = this;
    const first = Math.ceil((isLog ? Math.log10(low) : low) / interval - 1e-9);
    const steps = Array.from({ length: 8 }, (_, i) => (first + i) * interval);
    const digits = this.decades < 1 ? [1, 1.5, 2, 3, 5, 7] : this.decades < 2 ? [1, 2, 5] : [1];
    const values = isLog ? [steps[0] - interval, ...steps].flatMap((power) => digits.map((digit) => digit * 10 ** power)) : steps;
    return values.filter((value) => Math.abs(this.share(value) - 0.5) <= 0.5 + 1e-9);
  }

  /** The share at which there is a contour, and that between two. There is one at each tick, and some between. */
  contours() {
    const { low, high, interval, isLog, decades } = this;
    if (isLog) return [this.share(10 ** Math.ceil(Math.log10(low))), (decades < 3 ? 0.25 : decades < 8 ? 0.5 : 1) / decades];
    return [this.share(Math.ceil(low / interval) * interval), interval / 2 / (high - low)];
  }
}

/**
 * To 1, 2 or 5 times a power of ten.
 * @param {number} x
 */
function roundUp(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  return power * ([1, 2, 5].find((digit) => digit * power >= x * (1 - 1e-9)) ?? 10);
}
