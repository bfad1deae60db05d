// Shows a pass in the window. Its row 0 is the bottom one, and its values are not converted.

struct Look {
    // Takes a texel to the colour that is shown.
    mix: mat4x4f,
    // 1 if the surface encodes sRGB, which is then undone beforehand.
    decodes: u32,
}

@group(0) @binding(0) var<uniform> look: Look;
@group(0) @binding(1) var texels: sampler;
@group(0) @binding(2) var flat_pass: texture_2d<f32>;
@group(0) @binding(3) var cube_pass: texture_cube<f32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4(uv * 2.0 - 1.0, 0.0, 1.0), uv);
}

// Selecting, unlike multiplying by zero, keeps a NaN in one component out of the others.
fn mixed(texel: vec4f, weights: vec4f) -> f32 {
    return dot(select(vec4(0.0), texel, weights != vec4(0.0)), weights);
}

fn shown(texel: vec4f) -> vec4f {
    let colour = saturate(vec3(
        mixed(texel, look.mix[0]), mixed(texel, look.mix[1]), mixed(texel, look.mix[2]),
    ));
    let linear = select(pow((colour + 0.055) / 1.055, vec3(2.4)), colour / 12.92, colour <= vec3(0.04045));
    return vec4(select(colour, linear, look.decodes == 1u), 1.0);
}

// The usual case, which a software driver draws much faster than the general one.
@fragment
fn show_plain(corner: Corner) -> @location(0) vec4f {
    return vec4(textureSampleLevel(flat_pass, texels, corner.uv, 0.0).rgb, 1.0);
}

@fragment
fn show_flat(corner: Corner) -> @location(0) vec4f {
    return shown(textureSampleLevel(flat_pass, texels, corner.uv, 0.0));
}

// The faces lie in two rows: +X -X +Y, then -Y +Z -Z.
@fragment
fn show_cube(corner: Corner) -> @location(0) vec4f {
    let cell = corner.uv * vec2(3.0, 2.0);
    let a = fract(cell.x) * 2.0 - 1.0;
    let b = fract(cell.y) * 2.0 - 1.0;
    var directions = array(
        vec3(-a, -b, -1.0), vec3(a, -b, 1.0), vec3(a, -1.0, -b),
        vec3(a, 1.0, b), vec3(-1.0, -b, a), vec3(1.0, -b, -a),
    );
    let from_last = u32(cell.y) * 3u + 2u - u32(cell.x);
    return shown(textureSampleLevel(cube_pass, texels, directions[from_last], 0.0));
}
