// The point of the face that is being drawn, for `p` from -1 to 1, in OpenGL's cube layout.
vec3 shadeport_towards(vec2 p) {
    float side = (shadeport_cubeFace & 1) == 0 ? 1.0 : -1.0;
    return shadeport_cubeFace < 2 ? vec3(side, -p.y, -side * p.x)
         : shadeport_cubeFace < 4 ? vec3(p.x, side, side * p.y)
         : vec3(side * p.x, -p.y, side);
}

vec3 shadeport_ray(vec2 fragCoord) {
    return normalize(shadeport_towards(2.0 * fragCoord / iResolution.xy - 1.0));
}
