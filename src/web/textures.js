// Textures: media, targets, and the copy that makes mipmaps and shows the picture.

/**
 * @typedef {object} Medium
 * @property {GPUTextureFormat} format
 * @property {GPUTextureDimension} dimension
 * @property {number[]} size
 * @property {number[]} resolution
 * @property {string[]} levels Deflated, in base 64.
 */

const TEXEL_BYTES = { r8unorm: 1, rgba8unorm: 4, rgba16float: 8, rgba32float: 16 };

const COPY_WGSL = `
@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;
override flip: f32;

struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }

@vertex fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let corner = vec2f(vec2(index & 1u, index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4(corner, 0.0, 1.0), corner * vec2(0.5, flip - 0.5) + 0.5);
}

@fragment fn copy(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(source, bilinear, corner.uv, 0.0);
}`;

/** Makes and fills the textures of one device. */
class Textures {
  /** @param {GPUDevice} device */
  constructor(device) {
    this.device = device;
    this.module = device.createShaderModule({ code: COPY_WGSL });
    this.bilinear = device.createSampler({ magFilter: "linear", minFilter: "linear" });
    /** @type {Map<string, GPURenderPipeline>} */
    this.copiers = new Map();
  }

  /**
   * @param {{format: GPUTextureFormat, size: number[], dimension?: GPUTextureDimension}} layout
   * @param {Uint8Array[]} levels
   * @returns {GPUTexture}
   */
  upload({ format, size, dimension = "2d" }, levels) {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const mipLevelCount = levels.length;
    const texture = this.device.createTexture({ format, size, dimension, usage, mipLevelCount });
    levels.forEach((bytes, level) => this.write(texture, bytes, level));
    return texture;
  }

  /**
   * @param {GPUTexture} texture
   * @param {Uint8Array} bytes
   * @param {number} mipLevel
   */
  write(texture, bytes, mipLevel = 0) {
    const [width, height] = [texture.width, texture.height].map((n) => Math.max(1, n >> mipLevel));
    const bytesPerRow = width * TEXEL_BYTES[texture.format];
    const size = [width, height, bytes.length / bytesPerRow / height];
    const layout = { bytesPerRow, rowsPerImage: height };
    this.device.queue.writeTexture({ texture, mipLevel }, bytes, layout, size);
  }

  /**
   * @param {Medium} medium
   * @returns {Promise<GPUTexture | undefined>} Nothing for a medium that no pass samples.
   */
  async load(medium) {
    const inflate = async (/** @type {string} */ text) => {
      const packed = new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]);
      const stream = packed.stream().pipeThrough(new DecompressionStream("deflate-raw"));
      return new Uint8Array(await new Response(stream).arrayBuffer());
    };
    const levels = await Promise.all(medium.levels.map(inflate));
    return levels.length ? this.upload(medium, levels) : undefined;
  }

  /**
   * What an unbound sampler reads.
   * @param {GPUTextureViewDimension} shape
   * @returns {GPUTexture}
   */
  black(shape) {
    const layers = shape === "cube" ? 6 : 1;
    const texels = new Uint8Array(4 * layers).map((_, i) => (i % 4 === 3 ? 255 : 0));
    const dimension = shape === "3d" ? "3d" : "2d";
    return this.upload({ format: "rgba8unorm", size: [1, 1, layers], dimension }, [texels]);
  }

  /**
   * @param {GPUTextureFormat} format
   * @param {number[]} size
   * @param {boolean} hasMipmaps
   * @returns {GPUTexture}
   */
  target(format, size, hasMipmaps) {
    const { TEXTURE_BINDING, RENDER_ATTACHMENT, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const usage = TEXTURE_BINDING | RENDER_ATTACHMENT | COPY_SRC | COPY_DST;
    const mipLevelCount = hasMipmaps ? 32 - Math.clz32(Math.max(size[0], size[1])) : 1;
    return this.device.createTexture({ format, size, usage, mipLevelCount });
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {GPUTexture} texture
   */
  buildMipmaps(encoder, texture) {
    for (let layer = 0; layer < texture.depthOrArrayLayers; layer++) {
      for (let level = 1; level < texture.mipLevelCount; level++) {
        const [from, to] = [plane(texture, layer, level - 1), plane(texture, layer, level)];
        this.stretch(encoder, from, to, texture.format, false);
      }
    }
  }

  /**
   * Draws `source` over the whole of `view`.
   * @param {GPUCommandEncoder} encoder
   * @param {GPUTextureView} source
   * @param {GPUTextureView} view
   * @param {GPUTextureFormat} format
   * @param {boolean} flip
   */
  stretch(encoder, source, view, format, flip) {
    const { device, module } = this;
    const key = `${format} ${flip}`;
    if (!this.copiers.has(key)) {
      const vertex = { module, constants: { flip: Number(flip) } };
      const fragment = { module, targets: [{ format }] };
      this.copiers.set(key, device.createRenderPipeline({ layout: "auto", vertex, fragment }));
    }
    const pipeline = this.copiers.get(key);
    const entries = [source, this.bilinear].map((resource, binding) => ({ binding, resource }));
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3);
    pass.end();
  }
}

/**
 * One level of one layer.
 * @param {GPUTexture} texture
 * @param {number} baseArrayLayer
 * @param {number} baseMipLevel
 * @returns {GPUTextureView}
 */
function plane(texture, baseArrayLayer = 0, baseMipLevel = 0) {
  return texture.createView({
    dimension: "2d", baseArrayLayer, arrayLayerCount: 1, baseMipLevel, mipLevelCount: 1,
  });
}
