// What is drawn flat over the cells: arrows, the axes, and the place of a click.

/** @import { View } from "./view.js" */
import { AXES } from "./field.js";

const AXIS_COLOURS = ["#c2272d", "#22803c", "#2c55c0"];
const ARROW_INK = "#14161f";

/** A vector is drawn as a dot or a cross if less than this share of it lies along the page. */
const HEAD_ON = 0.25;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {View} view
 */
export function drawOverlay(pen, view) {
  const [width, height] = view.camera.middle().map((x) => 2 * x);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "600 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const marks = view.spacing > 0 ? arrows(view, [width, height]) : new Path2D();
  if (view.hit) {
    const [x, y] = view.pixelOf(view.hit);
    marks.moveTo(x + 6, y);
    marks.arc(x, y, 6, 0, 2 * Math.PI);
  }
  // The keyboard selects what is under this.
  if (view.camera.canvas.matches(":focus-visible")) marks.addPath(new Path2D(`M${width / 2 - 8} ${height / 2}h16m-8 -8v16`));
  Object.assign(pen, { strokeStyle: "#ffffffb0", lineWidth: 3.2 }).stroke(marks);
  Object.assign(pen, { strokeStyle: ARROW_INK, lineWidth: 1.4 }).stroke(marks);

  const [right, up] = view.camera.axes();
  for (let axis = 0; axis < (view.scene.isSpace ? 3 : 2); axis++) {
    const [x, y] = [right[axis], -up[axis]];
    Object.assign(pen, { strokeStyle: AXIS_COLOURS[axis], fillStyle: AXIS_COLOURS[axis], lineWidth: 2 });
    pen.stroke(new Path2D(`M44 ${height - 44}l${26 * x} ${26 * y}`));
    pen.fillText(AXES[axis], 44 + 35 * x, height - 44 + 35 * y);
  }
}

/**
 * One for what is seen at each point of a lattice on the page, so they are even at any zoom and on any cells.
 * @param {View} view
 * @param {number[]} sides
 */
function arrows(view, sides) {
  const { reading, scene, scale, spacing, camera } = view;
  const path = new Path2D();
  // The lattice moves with the model when that is panned.
  const first = camera.rows().slice(0, 2).map((row) => (((row[3] + spacing / 2) % spacing) + spacing) % spacing);
  const axes = camera.axes();
  for (const { pixel: [x, y], at, cell } of view.probe(first, spacing, sides.map((side) => Math.ceil(side / spacing)))) {
    if (!reading || !scale || cell < 0) continue;
    const vector = reading.vector(scene.origin(cell), scene.unprojected(at));
    const length = Math.hypot(...vector);
    const share = scale.isLog && reading.component < 0 ? scale.share(length) : length / view.fullLength;
    const [right, up, near] = axes.map((axis) => axis.reduce((sum, along, i) => sum + (along * (vector[i] ?? 0)) / length, 0));
    // A short one is drawn longer than it is, so that its direction shows.
    const size = 0.45 * spacing * Math.sqrt(Math.min(1, share));
    if (!(size * Math.hypot(right, up, near) > 1)) continue;
    const [dx, dy, radius] = [size * right, -size * up, 0.3 * size * Math.abs(near)];
    if (Math.hypot(right, up) > HEAD_ON * Math.abs(near)) {
      const head = Math.min(0.8, 6 / Math.hypot(dx, dy));
      path.moveTo(x - dx, y - dy);
      path.lineTo(x + dx, y + dy);
      path.moveTo(x + dx - head * (dx - dy / 2), y + dy - head * (dy + dx / 2));
      path.lineTo(x + dx, y + dy);
      path.lineTo(x + dx - head * (dx + dy / 2), y + dy - head * (dy - dx / 2));
    } else if (near > 0) {
      path.moveTo(x + radius, y);
      path.arc(x, y, radius, 0, 2 * Math.PI);
    } else {
      path.addPath(new Path2D(`M${x - radius} ${y - radius}l${2 * radius} ${2 * radius}m0 ${-2 * radius}l${-2 * radius} ${2 * radius}`));
    }
  }
  return path;
}
