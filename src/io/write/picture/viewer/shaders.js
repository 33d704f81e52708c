// The one program that draws faces, the caps of cut cells, and edges.

import { MAX_STOPS } from "./scale.js";

export const PASS = { faces: 0, caps: 1, edges: 2 };

/** The value of a corner that has none. Any share of it is below all others. */
export const UNKNOWN = -3e38;

/** The table of the top cells has so many texels in a row, and two for each. */
export const TABLE_WIDTH = 2048;

export const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 cellValueAndLevel;
uniform highp sampler2D table;
uniform mat4 view;
uniform mat3 axes;
uniform float spread, pixel;
uniform vec4 cut;
uniform vec2 nudge;
out vec3 seen;
out float depth;
centroid out vec2 values;
flat out vec3 paint;
flat out int cell;

void main() {
  int texel = 2 * int(cellValueAndLevel.x) + 2;
  ivec2 place = ivec2(texel % ${TABLE_WIDTH}, texel / ${TABLE_WIDTH});
  vec4 centreAndOrigin = texelFetch(table, place, 0);
  gl_Position = view * vec4(point + spread * centreAndOrigin.xyz, 1.0) + vec4(nudge, 0.0, 0.0);
  // A face that is narrower than a pixel may be just behind another, so its edges give way.
  if (normal != vec3(0.0) && length(normal) < pixel) gl_Position.z += 12.0 * pixel / (1.0 + spread);
  // The edges of a face that looks away are hidden, however thin the body is.
  if ((axes * normal).z < 0.0) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
  seen = axes * (point - centreAndOrigin.xyz);
  depth = cut.w - dot(cut.xyz, point);
  values = cellValueAndLevel.yz;
  paint = texelFetch(table, place + ivec2(1, 0), 0).rgb;
  cell = int(centreAndOrigin.w);
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
precision highp int;
uniform int pass, selected, stops;
uniform bool isLit, hasField, hasValues;
uniform vec4 ink;
uniform vec3 ramp[${MAX_STOPS}];
uniform float decades, pivot, stroke;
uniform vec2 contours;
in vec3 seen;
in float depth;
centroid in vec2 values;
flat in vec3 paint;
flat in int cell;
out vec4 result;

float share(float value) {
  return decades > 0.0 ? 1.0 + log(max(abs(value), 1e-37)) / (log(10.0) * decades) : value;
}

void main() {
  vec3 normal = cross(normalize(dFdx(seen)), normalize(dFdy(seen)));
  float turns = (share(values.y) - contours.x) / max(contours.y, 1e-9);
  float slope = length(vec2(dFdx(turns), dFdy(turns)));
  if (depth < 1e-6) discard;
  vec4 colour = pass == ${PASS.edges} ? ink : vec4(hasField ? vec3(0.84, 0.85, 0.88) : paint, 1.0);
  if (hasValues && values.x > -1e32) {
    float along = clamp(share(values.x), 0.0, 1.0);
    float place = (along < pivot ? 0.5 * along / pivot : 1.0 - 0.5 * (1.0 - along) / (1.0 - pivot)) * 0.9999 * float(stops - 1);
    colour = vec4(mix(ramp[int(place)], ramp[int(place) + 1], fract(place)), 1.0);
  }
  if (pass == ${PASS.faces} && isLit) {
    float light = dot(normalize(normal), vec3(-0.36, 0.69, 0.63));
    colour.rgb *= mix(vec3(0.6, 0.62, 0.72), vec3(1.07, 1.06, 1.03), smoothstep(-0.45, 1.0, light));
  }
  if (pass != ${PASS.edges} && contours.y > 0.0 && slope > 1e-5 && values.y > -1e32 && abs(share(values.y) - 0.5) < 0.51) {
    float line = 1.0 - smoothstep(0.4 * stroke, stroke + 0.4, abs(turns - round(turns)) / slope);
    colour.rgb = mix(colour.rgb, dot(colour.rgb, vec3(0.3, 0.6, 0.1)) < 0.36 ? vec3(1.0) : vec3(0.0), 0.85 * line);
  }
  if (selected >= 0 && cell != selected) colour.rgb = mix(colour.rgb, vec3(0.95, 0.96, 0.97), 0.55);
  result = vec4(colour.rgb * colour.a, colour.a);
}`;
