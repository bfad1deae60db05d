// Stretches one texture over another.

override flips: bool;
override is_opaque: bool;
// Set if the target encodes sRGB, which is then undone beforehand.
override decodes: bool;

@group(0) @binding(0) var texels: sampler;
@group(0) @binding(1) var source: texture_2d<f32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), uv);
}

@fragment
fn stretch(corner: Corner) -> @location(0) vec4f {
    let uv = vec2(corner.uv.x, select(corner.uv.y, 1.0 - corner.uv.y, flips));
    let texel = textureSampleLevel(source, texels, uv, 0.0);
    let shown = saturate(texel.rgb);
    let linear = select(pow((shown + 0.055) / 1.055, vec3(2.4)), shown / 12.92, shown <= vec3(0.04045));
    return vec4(select(texel.rgb, linear, decodes), select(texel.a, 1.0, is_opaque));
}
