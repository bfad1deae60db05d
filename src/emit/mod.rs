//! naga IR as SPIR-V, WGSL, MSL, HLSL and GLSL, with reflection.
