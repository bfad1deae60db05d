//! The words that each language, or one of its compilers, has a use for.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::frontend::builtins;
use crate::frontend::types::Type;
use crate::print::Language;

/// GLSL ES 3.00 to 3.20 and GLSL 4.60, with the words that they keep for later.
const GLSL_KEYWORDS: &str = "
    active asm atomic_uint attribute break buffer case cast centroid class coherent common const
    continue default demote devicecoherent discard do double else enum extern external false filter
    fixed flat for goto half highp if in inline inout input interface invariant layout long lowp main
    mediump namespace noinline nonprivate noperspective out output packed partition patch precise
    precision public queuefamilycoherent readonly resource restrict return row_major sample sampler
    samplerShadow shadercallcoherent shared short sizeof smooth static struct subgroupcoherent
    subroutine superp switch template this true typedef uniform union unsigned using varying void
    volatile while workgroupcoherent writeonly defined VULKAN";

/// Functions beyond those of ES 3.00. glslang lets no global be named after one of an extension.
const GLSL_FUNCTIONS: &str = "
    absoluteDifference addSaturate allInvocations allInvocationsEqual anyInvocation atomicAdd
    atomicAnd atomicCompSwap atomicCounter atomicCounterDecrement atomicCounterIncrement
    atomicExchange atomicMax atomicMin atomicOr atomicXor average averageRounded barrier bitCount
    bitfieldExtract bitfieldInsert bitfieldReverse controlBarrier countLeadingZeros
    countTrailingZeros dFdxCoarse dFdxFine dFdyCoarse dFdyFine EmitVertex EndPrimitive findLSB
    findMSB fma frexp ftransform fwidthCoarse fwidthFine groupMemoryBarrier imageLoad imageSamples
    imageSize imageStore imulExtended interpolateAtCentroid interpolateAtOffset interpolateAtSample
    ldexp max3 memoryBarrier mid3 min3 multiply32x16 noise1 noise2 noise3 noise4 pack16 pack32 pack64
    packDouble2x32 packFloat2x16 packInt2x16 packInt2x32 packInt4x16 packSnorm4x8 packUint2x16
    packUint2x32 packUint4x16 packUnorm4x8 shadow1D shadow1DLod shadow1DProj shadow2D shadow2DLod
    shadow2DProj subtractSaturate textureGather textureGatherOffset textureGatherOffsets
    textureQueryLevels textureQueryLod textureSamples uaddCarry umulExtended unpack8 unpack16
    unpack32 unpackDouble2x32 unpackFloat2x16 unpackInt2x16 unpackInt2x32 unpackInt4x16
    unpackSnorm4x8 unpackUint2x16 unpackUint2x32 unpackUint4x16 unpackUnorm4x8 usubBorrow";

/// With those of C++, which DXC and FXC keep, and the functions that the printer calls unasked.
const HLSL_KEYWORDS: &str = "
    alignas alignof all any asfloat asm_fragment auto break case catch cbuffer centroid char class
    column_major compile compile_fragment const const_cast constexpr continue decltype default
    defined delete discard do dynamic_cast else enum explicit export extern false for friend
    fs_main fxgroup globallycoherent goto groupshared if in inline inout interface line lineadj
    linear long main mul mutable namespace new nointerpolation noperspective nullptr operator out
    packoffset point precise private protected public register reinterpret_cast reordercoherent
    return row_major sample sampler sampler_state shared short signed sizeof snorm stateblock
    stateblock_state static static_assert static_cast struct switch tbuffer technique10
    technique11 template this throw triangle triangleadj true try typedef typeid typename typeof
    uniform union unorm unsigned using virtual void volatile vs_main wchar_t while NULL
    AppendStructuredBuffer BlendState Buffer ByteAddressBuffer CompileShader ComputeShader
    ConstantBuffer ConsumeStructuredBuffer DepthStencilState DepthStencilView DomainShader
    GeometryShader HullShader Hullshader InputPatch LineStream OutputPatch PointStream
    RasterizerState RayDesc RayQuery RaytracingAccelerationStructure RenderTargetView
    ResourceDescriptorHeap RWBuffer RWByteAddressBuffer RWStructuredBuffer SamplerComparisonState
    SamplerDescriptorHeap SamplerState StructuredBuffer SubpassInput SubpassInputMS TextureBuffer
    TriangleStream";

/// FXC knows these in any mix of cases.
const HLSL_CASELESS: &str = "
    asm decl dword float matrix pass pixelfragment pixelshader string technique texture vector
    vertexfragment vertexshader";

/// With DXC's namespaces, which a local may hide too. Those that GLSL has are not repeated.
const HLSL_FUNCTIONS: &str = "
    dx hlsl std vk
    abort and asdouble asint asuint atan2 Barrier clip countbits ddx ddx_coarse ddx_fine ddy
    ddy_coarse ddy_fine dot2add dst errorf f16tof32 f32tof16 firstbithigh firstbitlow fma fmod frac
    frexp isfinite isnormal ldexp lerp lit log10 mad msad4 or printf rcp reversebits rsqrt saturate
    select sincos source_mark tex1D tex2D tex2Dbias tex2Dgrad tex2Dlod tex2Dproj tex3D texCUBE
    AcceptHitAndEndSearch CallShader IgnoreHit InstanceID InstanceIndex HitKind ObjectToWorld
    PrimitiveIndex RayFlags ReportHit TraceRay WorldRayDirection WorldRayOrigin WorldToObject";

/// The scalars of HLSL, each of which makes vectors and matrices with a size after it.
const HLSL_SCALARS: &str = "
    bool double dword float half int uint min10float min12int min16float min16int min16uint float16_t
    float32_t float64_t int16_t int32_t int64_t uint16_t uint32_t uint64_t";

/// What GLSL's further vectors and matrices are called, without their sizes.
const GLSL_SIZED: &str = "
    dmat dvec f16mat f16vec f32mat f32vec f64mat f64vec fvec hvec i8vec i16vec i32vec i64vec u8vec
    u16vec u32vec u64vec";

/// What Godot 3 and 4 keep beside GLSL's words: keywords, hints, entry points and the built-ins of a
/// `canvas_item`.
const GODOT_KEYWORDS: &str = "
    global group_uniforms instance render_mode shader_type stencil_mode source_color color_conversion_disabled
    filter_linear filter_linear_mipmap filter_linear_mipmap_anisotropic filter_nearest
    filter_nearest_mipmap filter_nearest_mipmap_anisotropic repeat_disable repeat_enable
    fragment light vertex texture_sdf texture_sdf_normal screen_uv_to_sdf sdf_to_screen_uv
    AT_LIGHT_PASS CANVAS_MATRIX COLOR CUSTOM0 CUSTOM1 E EXTRA_MATRIX FRAGCOORD INSTANCE_CUSTOM INSTANCE_ID
    LIGHT LIGHT_COLOR LIGHT_DIRECTION LIGHT_ENERGY LIGHT_HEIGHT LIGHT_IS_DIRECTIONAL LIGHT_POSITION
    LIGHT_UV LIGHT_VEC LIGHT_VERTEX MODEL_MATRIX MODULATE NORMAL NORMALMAP NORMALMAP_DEPTH NORMAL_MAP
    NORMAL_MAP_DEPTH NORMAL_TEXTURE PI POINT_COORD POINT_SIZE PROJECTION_MATRIX REGION_RECT
    SCREEN_MATRIX SCREEN_PIXEL_SIZE SCREEN_TEXTURE SCREEN_UV SHADOW_COLOR SHADOW_MODULATE SHADOW_VEC
    SHADOW_VERTEX SPECULAR_SHININESS SPECULAR_SHININESS_TEXTURE TAU TEXTURE TEXTURE_PIXEL_SIZE TIME UV
    VERTEX VERTEX_ID WORLD_MATRIX DEPTH_TEXTURE NORMAL_ROUGHNESS_TEXTURE
    CURRENT_RENDERER RENDERER_COMPATIBILITY RENDERER_FORWARD_PLUS RENDERER_MOBILE";

struct Words {
    keywords: FxHashSet<&'static str>,
    functions: FxHashSet<&'static str>,
    sized: FxHashSet<&'static str>,
}

fn words(language: Language) -> &'static Words {
    fn read(lists: [&'static str; 3]) -> Words {
        let [keywords, functions, sized] = lists.map(|list| list.split_whitespace().collect());
        Words { keywords, functions, sized }
    }
    static GLSL: LazyLock<Words> =
        LazyLock::new(|| read([GLSL_KEYWORDS, GLSL_FUNCTIONS, GLSL_SIZED]));
    static HLSL: LazyLock<Words> =
        LazyLock::new(|| read([HLSL_KEYWORDS, HLSL_FUNCTIONS, HLSL_SCALARS]));
    if language == Language::Hlsl { &HLSL } else { &GLSL }
}

/// Whether nothing at all can be called `name`.
pub(super) fn is_keyword(language: Language, name: &str) -> bool {
    let Words { keywords, sized, .. } = words(language);
    let has_size = |stem: &str| match name.as_bytes()[stem.len()..] {
        [b'1'..=b'4'] | [b'1'..=b'4', b'x', b'1'..=b'4'] => true,
        _ => language == Language::Hlsl && name.len() == stem.len(),
    };
    let stems = [0, 1, 3].into_iter().filter_map(|cut| name.get(..name.len().checked_sub(cut)?));
    keywords.contains(name)
        || stems.into_iter().any(|stem| sized.contains(stem) && has_size(stem))
        || is_resource_type(name)
        || language.is_godot() && is_godots(language, name)
        || match language {
            Language::Hlsl => {
                name.starts_with(super::ARRAY_ALIAS)
                    || name.len() > 2
                        && HLSL_CASELESS.split_whitespace().any(|it| it.eq_ignore_ascii_case(name))
            }
            _ => {
                Type::named(name).is_some()
                    || name.ends_with("_t") && name.contains(char::is_numeric)
            }
        }
}

/// Godot lets nothing hide a built-in function either.
fn is_godots(language: Language, name: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| GODOT_KEYWORDS.split_whitespace().collect());
    let is_new = ["PI", "TAU", "E"].contains(&name);
    WORDS.contains(name) && !(is_new && language == Language::Godot3)
        || name.starts_with("hint_") && !name.ends_with('_')
        || is_function(language, name)
}

/// `isampler2DArray`, `RWTexture3D` and all their kin, with the retired lookups such as `texture2DLod`.
fn is_resource_type(name: &str) -> bool {
    if name.len() < 7 || name.ends_with('_') {
        return false;
    }
    let name = name.to_ascii_lowercase();
    let after =
        |kind| ["", "i", "u", "rw"].iter().find_map(|it| name.strip_prefix(it)?.strip_prefix(kind));
    let shapes = ["1d", "2d", "3d", "cube", "buffer", "external"];
    ["sampler", "image", "texture"]
        .into_iter()
        .filter_map(after)
        .any(|rest| shapes.iter().any(|shape| rest.starts_with(shape)) && !rest.contains('_'))
}

/// Whether the language has a function called `name`, which a local variable may hide.
pub(super) fn is_function(language: Language, name: &str) -> bool {
    // We print the library's own under these names, since HLSL has none.
    let is_free = language == Language::Hlsl && ["inverse", "mod", "texelFetch"].contains(&name);
    words(language).functions.contains(name) || !is_free && !builtins::named(name).is_empty()
}
