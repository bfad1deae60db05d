vec3 noise = vec3(snoise2D(vec2(1.3, -2.6)), snoise3D(vec3(1.3, -2.6, .4)), snoise4D(vec4(1.3, -2.6, .4, 7.9)));
bool turns = (rotate2D(PI / 2.) * vec2(1, 0)).y > .99 && (rotate3D(PI2 / 4., vec3(0, 0, 2)) * vec3(1, 0, 0)).y > .99;
if (turns && distance(noise, vec3(-.4982, -.4070, -.1548)) < 1e-3) o.rgb = hsv(1. / 3., 1., 1.);
