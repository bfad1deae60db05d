// The WebGPU back end.

/** @import { Backend, Draw, Layout, Pass, Shader, Texture } from "./types.js" */
import { ATTRIBUTES, VERTEX_BYTES, levelsOf, samplingOf } from "./reflection.js";

/** @type {Record<string, GPUAddressMode>} */
const ADDRESS_MODES = { clamp: "clamp-to-edge", repeat: "repeat", mirror: "mirror-repeat" };

const STRETCH_WGSL = `
@group(0) @binding(0) var bilinear: sampler;
@group(0) @binding(1) var plane: texture_2d<f32>;
@group(0) @binding(2) var volume: texture_3d<f32>;
struct Corner { @builtin(position) position: vec4f, @location(0) at: vec3f }
@vertex fn cover(@builtin(vertex_index) index: u32, @builtin(instance_index) slice: u32) -> Corner {
    let corner = vec2f(vec2(index & 1u, index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4(corner, 0.0, 1.0), vec3(corner * vec2(0.5, -0.5) + 0.5, f32(slice)));
}
@fragment fn copy(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(plane, bilinear, corner.at.xy, 0.0);
}
@fragment fn flip(corner: Corner) -> @location(0) vec4f {
    return textureSampleLevel(plane, bilinear, vec2(corner.at.x, 1.0 - corner.at.y), 0.0);
}
@fragment fn halve(corner: Corner) -> @location(0) vec4f {
    let slices = f32(max(textureDimensions(volume).z / 2u, 1u));
    return textureSampleLevel(volume, bilinear, vec3(corner.at.xy, (corner.at.z + 0.5) / slices), 0.0);
}`;

/**
 * One level of one layer.
 * @param {Texture} texture
 * @returns {GPUTextureView}
 */
function plane({ raw, dimension }, layer = 0, baseMipLevel = 0) {
  const part = dimension === "3d" ? {} : { dimension: "2d", baseArrayLayer: layer, arrayLayerCount: 1 };
  return raw.createView({ ...part, baseMipLevel, mipLevelCount: 1 });
}

/** @implements {Backend} */
export class WebGpu {
  name = "WebGPU";

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(error: unknown) => void} fail Hears of errors that come later.
   */
  static async open(canvas, fail) {
    const adapter = await navigator.gpu?.requestAdapter();
    if (!adapter) return undefined;
    const requiredFeatures = adapter.features.has("float32-filterable") ? ["float32-filterable"] : [];
    const device = await adapter.requestDevice({ requiredFeatures: /** @type {GPUFeatureName[]} */ (requiredFeatures) });
    return new WebGpu(canvas, device, fail);
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {GPUDevice} device
   * @param {(error: unknown) => void} fail
   */
  constructor(canvas, device, fail) {
    this.canvas = canvas;
    this.device = device;
    this.fail = fail;
    this.largestSide = device.limits.maxTextureDimension2D;
    this.module = device.createShaderModule({ code: STRETCH_WGSL });
    this.bilinear = device.createSampler({ magFilter: "linear", minFilter: "linear" });
    /** @type {Map<string, GPURenderPipeline>} */
    this.stretchers = new Map();
    /** @type {GPUCanvasContext | undefined} */
    this.context = undefined;
  }

  /** @param {Layout["format"]} format */
  usable(format) {
    return format === "rgba32float" && !this.device.features.has("float32-filterable") ? "rgba16float" : format;
  }

  /** @param {(encoder: GPUCommandEncoder) => void} record */
  submit(record) {
    const encoder = this.device.createCommandEncoder();
    record(encoder);
    this.device.queue.submit([encoder.finish()]);
  }

  /**
   * @param {Layout} layout
   * @returns {Texture}
   */
  texture(layout) {
    const { TEXTURE_BINDING, RENDER_ATTACHMENT, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const format = this.usable(layout.format);
    const raw = this.device.createTexture({
      format,
      size: layout.size,
      dimension: layout.dimension === "3d" ? "3d" : "2d",
      mipLevelCount: levelsOf(layout),
      usage: TEXTURE_BINDING | RENDER_ATTACHMENT | COPY_SRC | COPY_DST,
    });
    return { ...layout, format, raw };
  }

  /** @param {Texture} texture */
  free({ raw }) {
    raw.destroy();
  }

  /** @type {Backend["write"]} */
  write({ raw, size, format }, texels) {
    const data = texels instanceof Float32Array && format === "rgba16float" ? new Float16Array(texels) : texels;
    const rows = { bytesPerRow: data.byteLength / size[1] / size[2], rowsPerImage: size[1] };
    this.device.queue.writeTexture({ texture: raw }, /** @type {BufferSource} */ (data), rows, size);
  }

  /** @type {Backend["paint"]} */
  paint({ raw, size }, layer, source, flipY) {
    const place = { texture: raw, origin: [0, 0, layer] };
    this.device.queue.copyExternalImageToTexture({ source, flipY }, place, size.slice(0, 2));
  }

  /** @param {Texture} texture */
  buildMipmaps(texture) {
    const isVolume = texture.dimension === "3d";
    this.submit((encoder) => {
      for (let level = 1; level < levelsOf(texture); level++) {
        const layers = isVolume ? Math.max(1, texture.size[2] >> level) : texture.size[2];
        for (let layer = 0; layer < layers; layer++) {
          const to = { view: plane(texture, layer, level), depthSlice: isVolume ? layer : undefined };
          this.stretch(encoder, isVolume ? "halve" : "copy", plane(texture, layer, level - 1), to, texture.format);
        }
      }
    });
  }

  /** @type {Backend["copy"]} */
  copy(from, to) {
    const shared = [0, 1].map((axis) => Math.min(from.size[axis], to.size[axis]));
    this.submit((encoder) => encoder.copyTextureToTexture({ texture: from.raw }, { texture: to.raw }, shared));
  }

  /** @param {Texture} texture */
  clear(texture) {
    this.submit((encoder) =>
      encoder.beginRenderPass({ colorAttachments: [{ view: plane(texture), loadOp: "clear", storeOp: "store" }] }).end(),
    );
  }

  /**
   * @param {Pass} pass
   * @param {Shader} shader
   */
  async prepare(pass, shader) {
    const { device } = this;
    const [binding, visibility] = [pass.uniforms.slots.wgsl.binding, GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT];
    const slots = pass.textures.flatMap(({ slots: { wgsl }, dimension }) => [
      { binding: wgsl.texture, visibility, texture: { viewDimension: dimension } },
      { binding: wgsl.sampler, visibility, sampler: {} },
    ]);
    const layout = device.createBindGroupLayout({ entries: [{ binding, visibility, buffer: {} }, ...slots] });
    const pipeline = await this.pipeline(pass, shader, layout);

    const samplings = samplingOf(pass);
    const samplers = samplings.map(({ filter, wrap }) => {
      const blend = filter === "nearest" ? "nearest" : "linear";
      const mode = ADDRESS_MODES[wrap];
      return device.createSampler({
        magFilter: blend, minFilter: blend, mipmapFilter: blend,
        addressModeU: mode, addressModeV: mode, addressModeW: mode,
      });
    });
    const { UNIFORM, VERTEX, COPY_DST } = GPUBufferUsage;
    const buffer = device.createBuffer({ size: pass.uniforms.size, usage: UNIFORM | COPY_DST });
    const vertices = new Float32Array(shader.mesh.vertices);
    const mesh = device.createBuffer({ size: vertices.byteLength, usage: VERTEX | COPY_DST });
    device.queue.writeBuffer(mesh, 0, vertices);
    /** @type {GPUTexture | undefined} */
    let depth;

    return (/** @type {Draw} */ { block, textures, target, layer }) => {
      device.queue.writeBuffer(buffer, 0, block);
      const bound = pass.textures.flatMap(({ slots: { wgsl }, dimension }, index) => {
        const mipLevelCount = samplings[index].filter === "mipmap" ? undefined : 1;
        const view = textures[index].raw.createView({ dimension, mipLevelCount });
        return [{ binding: wgsl.texture, resource: view }, { binding: wgsl.sampler, resource: samplers[index] }];
      });
      const [width, height] = target.size;
      if (pass.mesh && (depth?.width !== width || depth.height !== height)) {
        const usage = GPUTextureUsage.RENDER_ATTACHMENT;
        depth = device.createTexture({ format: "depth24plus", size: [width, height], usage });
      }
      this.submit((encoder) => {
        const [view, clearValue] = [plane(target, layer), [0, 0, 0, 1]];
        const draw = encoder.beginRenderPass({
          colorAttachments: [{ view, loadOp: pass.mesh ? "clear" : "load", clearValue, storeOp: "store" }],
          depthStencilAttachment: depth && {
            view: depth.createView(), depthClearValue: 1, depthLoadOp: "clear", depthStoreOp: "discard",
          },
        });
        draw.setPipeline(pipeline);
        draw.setBindGroup(0, device.createBindGroup({ layout, entries: [{ binding, resource: { buffer } }, ...bound] }));
        if (pass.mesh) draw.setVertexBuffer(0, mesh);
        draw.draw(pass.mesh ? mesh.size / VERTEX_BYTES : 3);
        draw.end();
      });
    };
  }

  /**
   * @param {Pass} pass
   * @param {Shader} shader
   * @param {GPUBindGroupLayout} bindings
   */
  pipeline(pass, shader, bindings) {
    const { vertex, fragment } = pass.stages.wgsl;
    const module = this.device.createShaderModule({ label: pass.name, code: shader.code[vertex.file] });
    const attributes = ATTRIBUTES.map(([offset, count], shaderLocation) => (
      { shaderLocation, offset, format: /** @type {GPUVertexFormat} */ (`float32x${count}`) }
    ));
    return this.device.createRenderPipelineAsync({
      layout: this.device.createPipelineLayout({ bindGroupLayouts: [bindings] }),
      vertex: { module, entryPoint: vertex.entry_point, buffers: pass.mesh ? [{ arrayStride: VERTEX_BYTES, attributes }] : [] },
      fragment: { module, entryPoint: fragment.entry_point, targets: [{ format: this.usable(pass.output.format) }] },
      primitive: {
        frontFace: shader.reflection.origin === "top-left" ? "ccw" : "cw",
        cullMode: pass.mesh === "cube" ? "back" : "none",
      },
      depthStencil: pass.mesh ? { format: "depth24plus", depthWriteEnabled: true, depthCompare: "less-equal" } : undefined,
    });
  }

  /** @type {Backend["show"]} */
  show(texture, isUpright) {
    const format = navigator.gpu.getPreferredCanvasFormat();
    // A canvas keeps its first kind of context, so it is left free for WebGL2 until all has worked.
    if (!this.context) {
      this.context = /** @type {GPUCanvasContext} */ (this.canvas.getContext("webgpu"));
      this.context.configure({ device: this.device, format, alphaMode: "opaque" });
      this.device.addEventListener("uncapturederror", (event) => this.fail(event.error));
      this.device.lost.then(this.fail);
    }
    const view = this.context.getCurrentTexture().createView();
    this.submit((encoder) => this.stretch(encoder, isUpright ? "copy" : "flip", plane(texture), { view }, format));
  }

  /** @param {Texture} texture */
  async read({ raw, size: [width, height] }) {
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
    const buffer = this.device.createBuffer({ size: width * height * 4, usage });
    this.submit((encoder) => encoder.copyTextureToBuffer({ texture: raw }, { buffer, bytesPerRow: width * 4 }, [width, height]));
    await buffer.mapAsync(GPUMapMode.READ);
    const bytes = new Uint8Array(buffer.getMappedRange().slice(0));
    buffer.destroy();
    return bytes;
  }

  /**
   * Draws `source` over the whole of `to`.
   * @param {GPUCommandEncoder} encoder
   * @param {"copy" | "flip" | "halve"} entryPoint
   * @param {GPUTextureView} source
   * @param {{view: GPUTextureView, depthSlice?: number}} to
   * @param {GPUTextureFormat} format
   */
  stretch(encoder, entryPoint, source, to, format) {
    const { device, module } = this;
    const key = `${format} ${entryPoint}`;
    const pipeline = this.stretchers.get(key) ?? device.createRenderPipeline({
      layout: "auto", vertex: { module }, fragment: { module, entryPoint, targets: [{ format }] },
    });
    this.stretchers.set(key, pipeline);
    const entries = [{ binding: 0, resource: this.bilinear }, { binding: entryPoint === "halve" ? 2 : 1, resource: source }];
    const pass = encoder.beginRenderPass({ colorAttachments: [{ ...to, loadOp: "clear", storeOp: "store" }] });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3, 1, 0, to.depthSlice ?? 0);
    pass.end();
  }
}
