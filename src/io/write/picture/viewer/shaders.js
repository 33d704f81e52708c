// The one program that draws faces, the caps of cut cells, edges, and the numbers of cells for picking.

export const PASS = { faces: 0, caps: 1, edges: 2 };

/** The colours of a cochain, from its least value to its greatest. They get evenly lighter. */
export const RAMP = [[59, 42, 120], [52, 96, 168], [40, 148, 163], [88, 192, 130], [186, 219, 92], [253, 233, 110]];

export const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec4 centreAndCell;
layout(location = 2) in vec3 colour;
layout(location = 3) in float value;
uniform mat4 view;
uniform mat3 axes;
uniform float spread;
uniform vec4 cut;
uniform vec3 nudge;
out vec3 seen;
out float depth, share;
flat out vec3 paint;
flat out int cell;

void main() {
  gl_Position = view * vec4(point + spread * centreAndCell.xyz, 1.0) + vec4(nudge, 0.0);
  seen = axes * (point - centreAndCell.xyz);
  depth = cut.w - dot(cut.xyz, point);
  share = value;
  paint = colour;
  cell = int(centreAndCell.w);
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
precision highp int;
uniform int pass, selected;
uniform bool isPicking, isLit, hasValues;
uniform vec4 ink;
uniform vec3 ramp[${RAMP.length}];
in vec3 seen;
in float depth, share;
flat in vec3 paint;
flat in int cell;
out vec4 result;

void main() {
  vec3 normal = cross(normalize(dFdx(seen)), normalize(dFdy(seen)));
  float rim = depth / max(fwidth(depth), 1e-12);
  if (depth < 0.0) discard;
  if (isPicking) {
    result = vec4((ivec4(cell + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
    return;
  }
  vec4 colour = pass == ${PASS.edges} ? ink : vec4(paint, 1.0);
  if (hasValues && share > -0.5) {
    float place = clamp(share, 0.0, 0.9999) * ${RAMP.length - 1}.0;
    colour = vec4(mix(ramp[int(place)], ramp[int(place) + 1], fract(place)), 1.0);
  }
  if (pass == ${PASS.faces} && isLit) {
    float light = dot(normalize(normal), vec3(-0.36, 0.69, 0.63));
    colour.rgb *= mix(vec3(0.6, 0.62, 0.72), vec3(1.07, 1.06, 1.03), smoothstep(-0.45, 1.0, light));
  }
  if (pass != ${PASS.edges}) colour.rgb = mix(ink.rgb, colour.rgb, 0.3 + 0.7 * smoothstep(0.0, 1.3, rim));
  if (selected >= 0 && cell != selected) colour.rgb = mix(colour.rgb, vec3(0.95, 0.96, 0.97), 0.55);
  result = vec4(colour.rgb * colour.a, colour.a);
}`;
