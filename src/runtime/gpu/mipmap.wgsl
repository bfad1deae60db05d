// Draws one mip level from the one above it.

@group(0) @binding(0) var bilinear: sampler;
@group(0) @binding(1) var above: texture_2d<f32>;
// OpenGL cannot sample one face of a cube as a flat texture.
@group(0) @binding(2) var cube_above: texture_cube<f32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) direction: vec3f,
}

// Vertices 3n to 3n + 2 cover face n.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let corner = index % 3u;
    let a = select(-1.0, 3.0, corner == 1u);
    let b = select(-1.0, 3.0, corner == 2u);
    var directions = array(
        vec3(1.0, -b, -a), vec3(-1.0, -b, a),
        vec3(a, 1.0, b), vec3(a, -1.0, -b),
        vec3(a, -b, 1.0), vec3(-a, -b, -1.0),
    );
    return Corner(vec4(a, -b, 0.0, 1.0), vec2(a, b) * 0.5 + 0.5, directions[index / 3u]);
}

@fragment
fn halve(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(above, bilinear, corner.uv, 0.0);
}

@fragment
fn halve_face(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(cube_above, bilinear, corner.direction, 0.0);
}
