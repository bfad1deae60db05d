//! Machine code against the interpreter, and owed draws against whole ones.

use std::sync::Arc;

use super::{compile, digest, tunings};
use crate::media::{Format, Samples, Texels};
use crate::project::{Dimension, Filter, PassId, Wrap};
use crate::runtime::cpu::pipeline::Pipeline;
use crate::runtime::cpu::surface::Surface;
use crate::runtime::cpu::tuning::{Jit, Tuning};
use crate::runtime::cpu::{Cpu, DEFAULT_LOOP_BUDGET};
use crate::runtime::{Bound, Draw, Engine, Layout, Region};

/// Odd, and wider than a batch.
const SIZE: [u32; 2] = [37, 19];

/// `n` and `m` are a word for each pixel, `x` and `y` the same as floats, and `p` lies around 0..1.
const OPENING: &str = "
    uint scramble(uint n) { n = (n ^ n >> 15) * 0x2c1b3c6du; return n ^ n >> 13; }
    void mainImage(out vec4 c, vec2 at) {
        uint n = scramble(uint(at.x) * 977u + uint(at.y) * 7919u), m = scramble(n);
        const uint EDGES[8] = uint[](0u, 1u << 31, ~0u, 1u, 0x7f800000u, 0x477ff000u, 0x33000001u, 7u);
        if (at.y > 12.) n = EDGES[n % 8u];
        if (at.x > 24.) m = at.x > 30. ? EDGES[m % 8u] : m >> 20;
        float x = uintBitsToFloat(n), y = uintBitsToFloat(m);
        if (isnan(x)) x = .75;
        vec3 p = vec3(at * at / vec2(500, 150) - .4, at.x * at.y / 300. - .7);
        if (at.y > 16.) p.xz = vec2(x, y);";

fn pipeline(declarations: &str, body: &str) -> Arc<Pipeline> {
    let program = compile(&format!("{declarations}{OPENING}{body}}}"));
    Pipeline::new(program.pass(PassId::IMAGE).unwrap()).unwrap().into()
}

fn draw<'a>(pipeline: &'a Arc<Pipeline>, textures: Vec<Bound<'a, Cpu>>) -> Draw<'a, Cpu> {
    Draw { pipeline, block: Vec::new(), textures, mesh: None, mesh_shift: [0.0; 2] }
}

fn cpu(tuning: Tuning) -> Cpu {
    Cpu { tuning, ..Cpu::new(DEFAULT_LOOP_BUDGET) }
}

/// The words of a picture. NaNs count as one.
fn drawn(cpu: &Cpu, draw: &Draw<Cpu>, format: Format) -> Vec<u32> {
    let mut target = cpu.target(Layout::flat(SIZE, format)).unwrap();
    cpu.draw(draw, &mut target, 0).unwrap();
    let floats = cpu.read(&target, 0, Region::whole(SIZE)).unwrap().floats().into_owned();
    floats.iter().flatten().map(|it| if it.is_nan() { u32::MAX } else { it.to_bits() }).collect()
}

/// Asserts that every way to draw gives one picture, and that machine code is among them if it can be.
#[track_caller]
fn agreed(draw: &Draw<Cpu>, format: Format, what: &str) -> Vec<u32> {
    let expected = drawn(&cpu(tunings()[0]), draw, format);
    for tuning in tunings() {
        let cpu = cpu(tuning);
        let differs = drawn(&cpu, draw, format).iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(differs, None, "{what} with {tuning:?}");
        #[cfg(all(feature = "jit", target_arch = "x86_64"))]
        if tuning.jit == Jit::Always && tuning.level.as_avx2().is_some() {
            let Pipeline { native, fragment, .. } = &**draw.pipeline;
            let code = cpu
                .with_inputs(draw, SIZE, |it| native.get(tuning, &fragment.code, it.samplers, 0));
            assert!(code.is_some(), "{what} is not compiled with {tuning:?}");
        }
    }
    expected
}

fn texture(dimension: Dimension, format: Format, size: [u32; 3]) -> Texels {
    let mut samples = Samples::zeros(format, size);
    for (byte, at) in samples.bytes_mut().iter_mut().zip(1_u32..) {
        // The top byte of a float keeps it near one.
        let is_top = format.texel_bytes() > 4 && at % (format.texel_bytes() as u32 / 4) == 0;
        *byte =
            if is_top { 0x3d + at as u8 % 3 } else { (at.wrapping_mul(0x9e37_79b9) >> 24) as u8 };
    }
    Texels::new(dimension, size, samples)
}

#[test]
fn operations_and_arrays_are_the_same_in_machine_code() {
    for body in [
        "c = vec4(sin(x), cos(y), pow(x, p.y), atan(p.y, x));",
        "c = vec4(exp2(x), log2(y), min(x, p.y) + max(p.x, p.y), sqrt(x) + inversesqrt(p.y));",
        "c = vec4(ceil(x), trunc(y), round(p.x * 8.), float(n) + float(uint(x)) + float(int(y)));",
        "uvec4 q = uvec4(n / m, n % m, int(n) / int(m), int(n) % int(m)); c = vec4(q >> 16 ^ q & 65535u);",
        "c = vec4(n << m >> 8, n >> m, int(n) >> m, packHalf2x16(vec2(x, p.y)) % 99991u);",
        "c = vec4(unpackHalf2x16(n), fwidth(p.y), dFdy(p.x));",
        "for (int i = 0; i < 4; i++) c[i] = sin(exp2(float(i) * 13.)) + float(0x7fffffff / (i + 3));",
        "const int T[20] = int[](3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4);
        const int U[11] = int[](2, 7, 1, 8, 2, 8, 1, 8, 2, 8, 4);
        float a[10] = float[](p.x, 1., iTime, p.y, 2., at.x, 3., at.y, 4., 5.);
        c = vec4(T[n % 23u], U[m % 13u], a[n % 11u], 0);
        for (int i = 0; i < 10; i++) c.w += a[i] * float(T[i]);",
        "float a[5], b[30];
        for (int i = 0; i < 5; i++) { if (at.x > float(7 * i)) a[i] = p.y + float(i); b[m % 31u] += a[i]; }
        c = vec4(a[n % 6u], b[m % 31u], b[n % 30u], a[int(iTime)]);",
    ] {
        agreed(&draw(&pipeline("", body), Vec::new()), Format::Rgba32Float, body);
    }
}

#[test]
fn every_format_of_target_is_written_the_same_at_every_width() {
    let pipeline = pipeline("", "if (n % 29u == 0u) discard; c = vec4(p.y, x, at / 32.);");
    let floats = agreed(&draw(&pipeline, Vec::new()), Format::Rgba32Float, "floats");
    let halves = agreed(&draw(&pipeline, Vec::new()), Format::Rgba16Float, "halves");
    let rounded =
        floats.iter().map(|it| half::f16::from_f32(f32::from_bits(*it)).to_f32().to_bits());
    assert!(rounded.eq(halves));
    let bytes = agreed(&draw(&pipeline, Vec::new()), Format::Rgba8, "bytes");
    let unit = |bits| (f32::from_bits(bits).clamp(0.0, 1.0) * 255.0).round_ties_even() / 255.0;
    assert!(floats.into_iter().map(unit).eq(bytes.into_iter().map(f32::from_bits)));
}

#[test]
fn sampling_is_the_same_in_machine_code_and_pinned_to_the_version() {
    let flat = "c = texture(t, p.xy) + textureLodOffset(t, p.yx, p.z * 3., ivec2(-3, 2))
        + texelFetch(t, ivec2(at) / 3 - 2, int(n % 5u)) + vec4(textureSize(t, int(m % 3u)), 0, 0);
        for (int i = 0; i < 2; i++) c += textureLod(t, vec2(i) * .3, 0.) * texelFetch(t, ivec2(i), 0);";
    let deep = "c = texture(t, p) + textureLod(t, p.zxy, 0.);";
    let mut words = Vec::new();
    for (dimension, kind, body, sizes) in [
        (Dimension::Flat, "2D", flat, &[[16, 8, 1], [11, 5, 1], [300, 1, 1], [1, 1, 1]][..]),
        (Dimension::Cube, "Cube", deep, &[[6, 6, 6]]),
        (Dimension::Volume, "3D", deep, &[[4, 3, 5]]),
    ] {
        let pipeline = pipeline(&format!("uniform highp sampler{kind} t;"), body);
        let formats = [Format::R8, Format::Rgba8, Format::Rgba16Float, Format::Rgba32Float];
        let cases = sizes.iter().flat_map(|&size| formats.map(|format| (size, format)));
        for ((size, format), turn) in cases.zip(0..) {
            let mut texels = texture(dimension, format, size);
            texels.generate_mipmaps();
            let texture = &Surface::from(Arc::new(texels));
            for (filter, more) in
                [Filter::Nearest, Filter::Linear, Filter::Mipmap].into_iter().zip(0..)
            {
                let wrap = [Wrap::Clamp, Wrap::Repeat, Wrap::Mirror][(turn + more) % 3];
                let what = format!("{dimension:?} {size:?} {format:?} {filter:?} {wrap:?}");
                let draw = draw(&pipeline, vec![Bound { texture, filter, wrap }]);
                words.extend(agreed(&draw, Format::Rgba32Float, &what));
            }
        }
    }
    assert_eq!(
        digest(words),
        9_033_646_617_033_526_896,
        "pictures have changed: raise the version"
    );
}

/// A reader of a large target, whose draw does not end far from its corner.
fn read_owed(reading: &str, is_owed: bool, endless_from: u32) -> crate::Result<Vec<u32>> {
    let writer = pipeline("", &format!("c = vec4(at, p.yy); while (at.x > {endless_from}.) c++;"));
    let cpu = Cpu { loop_budget: 99, ..cpu(Tuning { jit: Jit::Always, ..Tuning::default() }) };
    let mut texture = cpu.target(Layout::flat([300, 70], Format::Rgba16Float))?;
    match is_owed {
        true => cpu.draw_later(&[draw(&writer, Vec::new())], &mut texture).unwrap()?,
        false => cpu.draw(&draw(&writer, Vec::new()), &mut texture, 0)?,
    }
    let reader = pipeline("uniform sampler2D t;", reading);
    let bound = Bound { texture: &texture, filter: Filter::Linear, wrap: Wrap::Clamp };
    let mut target = cpu.target(Layout::flat([8, 8], Format::Rgba32Float))?;
    cpu.draw(&draw(&reader, vec![bound]), &mut target, 0)?;
    Ok(bytemuck::cast_slice(cpu.read(&target, 0, Region::whole([8, 8]))?.bytes()).to_vec())
}

#[test]
fn an_owed_draw_is_done_only_where_it_is_read() {
    let (near, across) = ("c = texture(t, at * .015);", "c = texture(t, at * .13);");
    assert_eq!(read_owed(near, true, 200).unwrap(), read_owed(near, false, 999).unwrap());
    assert_eq!(read_owed(across, true, 999).unwrap(), read_owed(across, false, 999).unwrap());
    assert_eq!(read_owed(across, true, 200).unwrap_err().fault(), crate::Fault::Device);
}
