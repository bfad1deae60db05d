//! One self-contained page that plays a shader on WebGPU.
