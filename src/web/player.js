// Runs the passes that reflection.json describes.

/** @typedef {Record<string, number | number[]>} Inputs Values by the name of their member. */

/**
 * @typedef {object} Stage
 * @property {any} pass Its entry in reflection.json.
 * @property {GPURenderPipeline} pipeline
 * @property {GPUBindGroupLayout} layout
 * @property {GPUBuffer} block
 * @property {GPUSampler[]} samplers One for each of the pass's textures.
 */

const SAMPLE_RATE = 44100;
const KEYBOARD_SIZE = [256, 3, 1];
const UNDRAWN_CUBE_SIZE = [1024, 1024];
const { min, max, pow, abs, ceil, floor, round, sqrt } = Math;
/** What a formula may apply. @type {Record<string, (...operands: number[]) => number>} */
const OPERATIONS = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b,
  min, max, pow, abs, ceil, floor, round, sqrt,
};
const ADDRESS_MODES = { clamp: "clamp-to-edge", repeat: "repeat", mirror: "mirror-repeat" };
const MESH_LAYOUT = {
  arrayStride: 32,
  attributes: [
    { shaderLocation: 0, offset: 0, format: "float32x3" },
    { shaderLocation: 1, offset: 12, format: "float32x3" },
    { shaderLocation: 2, offset: 24, format: "float32x2" },
  ],
};

class Player {
  /**
   * @param {GPUDevice} device
   * @param {any} shader The page's JSON.
   * @returns {Promise<Player>}
   */
  static async create(device, shader) {
    const player = new Player(device, shader);
    const { textures } = player;
    player.media = await Promise.all(shader.media.map((medium) => textures.load(medium)));
    player.stages = await Promise.all(shader.reflection.passes.map((pass) => player.stage(pass)));
    return player;
  }

  /**
   * @param {GPUDevice} device
   * @param {any} shader
   */
  constructor(device, shader) {
    this.device = device;
    this.shader = shader;
    this.textures = new Textures(device);
    this.size = [1, 1];
    /** @type {Stage[]} */
    this.stages = [];
    /** @type {(GPUTexture | undefined)[]} */
    this.media = [];
    /** The latest and the spare copy of each pass's target. @type {Map<string, GPUTexture[]>} */
    this.targets = new Map();
    /** @type {GPUTexture | undefined} */
    this.depth = undefined;
    this.black = Object.fromEntries(["2d", "cube", "3d"].map((s) => [s, this.textures.black(s)]));
    const keys = [new Uint8Array(256 * 3)];
    this.keyboard = this.textures.upload({ format: "r8unorm", size: KEYBOARD_SIZE }, keys);

    const vertices = new Float32Array(shader.mesh.vertices);
    const usage = GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST;
    this.mesh = device.createBuffer({ size: vertices.byteLength, usage });
    device.queue.writeBuffer(this.mesh, 0, vertices);
  }

  /**
   * A device that cannot filter 32-bit floats gets buffers of 16.
   * @param {GPUTextureFormat} format
   * @returns {GPUTextureFormat}
   */
  usable(format) {
    const canFilter = this.device.features.has("float32-filterable");
    return format === "rgba32float" && !canFilter ? "rgba16float" : format;
  }

  /**
   * @param {any} pass
   * @returns {Promise<Stage>}
   */
  async stage(pass) {
    const { device } = this;
    const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
    const entries = [{ binding: pass.uniforms.slots.wgsl.binding, visibility, buffer: {} }];
    for (const { slots, dimension } of pass.textures) {
      entries.push({ binding: slots.wgsl.texture, visibility, texture: { viewDimension: dimension } });
      entries.push({ binding: slots.wgsl.sampler, visibility, sampler: {} });
    }
    const layout = device.createBindGroupLayout({ entries });

    const { vertex, fragment } = pass.stages.wgsl;
    const module = device.createShaderModule({ label: pass.name, code: this.shader.code[vertex.file] });
    const targets = [{ format: this.usable(pass.output.format) }];
    const depthStencil = { format: "depth24plus", depthWriteEnabled: true, depthCompare: "less-equal" };
    const pipeline = await device.createRenderPipelineAsync({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      vertex: { module, entryPoint: vertex.entry_point, buffers: pass.mesh ? [MESH_LAYOUT] : [] },
      fragment: { module, entryPoint: fragment.entry_point, targets },
      primitive: {
        frontFace: this.shader.reflection.origin === "top-left" ? "ccw" : "cw",
        cullMode: pass.mesh === "cube" ? "back" : "none",
      },
      depthStencil: pass.mesh ? depthStencil : undefined,
    });

    const samplers = pass.textures.map(({ name }) => {
      const { filter = "nearest", wrap = "clamp" } = channelOf(pass, name) ?? {};
      const [blend, mode] = [filter === "nearest" ? "nearest" : "linear", ADDRESS_MODES[wrap]];
      return device.createSampler({
        magFilter: blend, minFilter: blend, mipmapFilter: blend,
        addressModeU: mode, addressModeV: mode, addressModeW: mode,
      });
    });
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    const block = device.createBuffer({ size: pass.uniforms.size, usage });
    return { pass, pipeline, layout, block, samplers };
  }

  /**
   * Gives the frame a size. Buffers keep their texels, counted from the bottom left.
   * @param {number[]} size
   */
  resize(size) {
    this.size = size;
    const encoder = this.device.createCommandEncoder();
    const outputs = new Map(this.stages.map(({ pass }) => [targetOf(pass), pass.output]));
    for (const [name, output] of outputs) {
      const old = this.targets.get(name);
      if (old && output.size) continue;
      const [width, height] = this.extent(name);
      const extent = [width, height, output.layers];
      const copies = [0, 1].map(() => this.textures.target(this.usable(output.format), extent, output.mipmaps));
      old?.forEach((texture, index) => {
        const shared = [Math.min(texture.width, width), Math.min(texture.height, height)];
        encoder.copyTextureToTexture({ texture }, { texture: copies[index] }, shared);
      });
      this.targets.set(name, copies);
    }
    if (this.stages.some(({ pass }) => pass.mesh)) {
      const usage = GPUTextureUsage.RENDER_ATTACHMENT;
      this.depth = this.device.createTexture({ format: "depth24plus", size, usage });
    }
    this.device.queue.submit([encoder.finish()]);
  }

  /**
   * The width and height of a target.
   * @param {string} name
   * @returns {number[]}
   */
  extent(name) {
    const { passes } = this.shader.reflection;
    const output = passes.find((pass) => targetOf(pass) === name)?.output;
    if (!output) return name === "cube_a" ? UNDRAWN_CUBE_SIZE : this.size;
    const members = passes.flatMap((pass) => pass.uniforms.members);
    const value = (/** @type {any} */ formula) => {
      if (Array.isArray(formula)) return OPERATIONS[formula[0]](...formula.slice(1).map(value));
      if (formula.uniform) return members.find(({ name }) => name === formula.uniform)?.value?.[0] ?? 0;
      return { width: this.size[0], height: this.size[1] }[formula] ?? formula;
    };
    const scaled = () => this.size.map((side) => Math.round(side * (output.scale ?? 1)));
    const sides = output.size ?? output.formulas?.map(value) ?? scaled();
    return sides.map((/** @type {number} */ side) => Math.max(1, Math.floor(side) || 1));
  }

  /** Clears the buffers. */
  rewind() {
    this.targets.clear();
    this.resize(this.size);
  }

  /**
   * Draws every pass but Sound.
   * @param {Inputs} inputs
   */
  step(inputs) {
    const encoder = this.device.createCommandEncoder();
    const fleeting = this.stages.filter(({ pass }) => pass.output.lasts === false);
    for (const texture of fleeting.flatMap(({ pass }) => this.targets.get(targetOf(pass)))) {
      encoder.beginRenderPass({ colorAttachments: [{ view: plane(texture), loadOp: "clear", storeOp: "store" }] }).end();
    }
    this.device.queue.submit([encoder.finish()]);
    for (const stage of this.stages.filter(({ pass }) => pass.name !== "sound")) {
      this.run(stage, inputs);
    }
  }

  /**
   * Draws a pass into its spare copy, which then becomes its latest.
   * @param {Stage} stage
   * @param {Inputs} inputs
   */
  run(stage, inputs) {
    const { device } = this;
    const { pass } = stage;
    const [latest, spare] = this.targets.get(targetOf(pass));
    const bindGroup = this.bindGroup(stage);
    for (let layer = 0; layer < pass.output.layers; layer++) {
      device.queue.writeBuffer(stage.block, 0, this.pack(pass, { ...inputs, cubeFace: layer }));
      const encoder = device.createCommandEncoder();
      // Where it discards, the Image keeps its last frame, and a buffer the one before that.
      if (pass.name === "image") {
        encoder.copyTextureToTexture({ texture: latest }, { texture: spare }, this.size);
      }
      const [loadOp, clearValue] = [pass.mesh ? "clear" : "load", [0, 0, 0, 1]];
      const depth = { depthClearValue: 1, depthLoadOp: "clear", depthStoreOp: "discard" };
      const draw = encoder.beginRenderPass({
        colorAttachments: [{ view: plane(spare, layer), loadOp, clearValue, storeOp: "store" }],
        depthStencilAttachment: pass.mesh ? { view: this.depth.createView(), ...depth } : undefined,
      });
      draw.setPipeline(stage.pipeline);
      draw.setBindGroup(0, bindGroup);
      if (pass.mesh) draw.setVertexBuffer(0, this.mesh);
      draw.draw(pass.mesh ? this.mesh.size / MESH_LAYOUT.arrayStride : 3);
      draw.end();
      if (layer + 1 === pass.output.layers) this.textures.buildMipmaps(encoder, spare);
      device.queue.submit([encoder.finish()]);
    }
    this.targets.set(targetOf(pass), [spare, latest]);
  }

  /**
   * @param {Stage} stage
   * @returns {GPUBindGroup}
   */
  bindGroup({ pass, layout, block, samplers }) {
    const entries = [{ binding: pass.uniforms.slots.wgsl.binding, resource: { buffer: block } }];
    pass.textures.forEach(({ name, dimension, slots }, index) => {
      const channel = channelOf(pass, name);
      const texture = this.source(pass, name).texture ?? this.unwritten(channel, dimension);
      const mipLevelCount = channel?.filter === "mipmap" ? undefined : 1;
      const resource = texture.createView({ dimension, mipLevelCount });
      entries.push({ binding: slots.wgsl.texture, resource });
      entries.push({ binding: slots.wgsl.sampler, resource: samplers[index] });
    });
    return this.device.createBindGroup({ layout, entries });
  }

  /**
   * A buffer that no pass writes is all zeros, and a sampler without a channel is opaque black.
   * @param {any} channel
   * @param {GPUTextureViewDimension} dimension
   * @returns {GPUTexture}
   */
  unwritten(channel, dimension) {
    if (!channel?.pass) return this.black[dimension];
    const size = dimension === "cube" ? [1, 1, 6] : this.size;
    this.targets.set(channel.target ?? channel.pass, [this.textures.target("rgba8unorm", size, false)]);
    return this.targets.get(channel.target ?? channel.pass)[0];
  }

  /**
   * What a sampler reads, and its `iChannelResolution`.
   * @param {any} pass
   * @param {string} name
   * @returns {{texture?: GPUTexture, resolution: number[]}}
   */
  source(pass, name) {
    const channel = channelOf(pass, name);
    if (channel?.kind === "keyboard") return { texture: this.keyboard, resolution: KEYBOARD_SIZE };
    if (channel?.pass) {
      const target = channel.target ?? channel.pass;
      return { texture: this.targets.get(target)?.[0], resolution: [...this.extent(target), 1] };
    }
    const index = channel && this.shader.wiring[pass.name]?.[name];
    return { texture: this.media[index], resolution: this.shader.media[index]?.resolution ?? [0, 0, 0] };
  }

  /**
   * The uniform block of one draw.
   * @param {any} pass
   * @param {Inputs} inputs
   * @returns {ArrayBuffer}
   */
  pack(pass, inputs) {
    const samplerOf = (/** @type {number} */ index) =>
      pass.textures.find((texture) => texture.index === index)?.name ?? `iChannel${index}`;
    const size = this.extent(targetOf(pass));
    // A buffer of another size gets the mouse in its own pixels.
    const inOwnPixels = (/** @type {any} */ place = []) =>
      pass.role === "buffer" ? place.map((at, i) => at * (size[i % 2] / this.size[i % 2])) : place;
    const values = {
      ...inputs,
      iMouse: inOwnPixels(inputs.iMouse),
      pointer: inOwnPixels(inputs.pointer),
      iSampleRate: SAMPLE_RATE,
      iResolution: [...size, 1],
      iChannelResolution: [0, 1, 2, 3].flatMap((i) => this.source(pass, samplerOf(i)).resolution),
    };
    const bytes = new ArrayBuffer(pass.uniforms.size);
    const [floats, integers] = [new Float32Array(bytes), new Uint32Array(bytes)];
    for (const { name, offset, component, rows, value, camera } of pass.uniforms.members) {
      const numbers = value ?? (camera ? this.camera(camera, pass) : [values[name] ?? 0].flat());
      numbers.forEach((/** @type {number} */ number, /** @type {number} */ i) => {
        const place = offset / 4 + Math.floor(i / rows) * 4 + (i % rows);
        (component === "float" ? floats : integers)[place] = number;
      });
    }
    return bytes;
  }

  /**
   * @param {string} name
   * @param {any} pass
   * @returns {number[]}
   */
  camera(name, pass) {
    const numbers = [...this.shader.mesh.camera[name]];
    if (name === "projection" && pass.mesh === "cube") {
      // The field of view spans the frame's shorter side.
      const shorter = Math.min(...this.size);
      numbers[0] *= shorter / this.size[0];
      numbers[5] *= shorter / this.size[1];
    }
    return numbers;
  }

  /**
   * Puts the Image on the canvas, upright.
   * @param {GPUCanvasContext} context
   */
  show(context) {
    const [canvas, image] = [context.getCurrentTexture(), this.targets.get("image")?.[0]];
    if (!image) return;
    const encoder = this.device.createCommandEncoder();
    const flip = this.shader.reflection.origin === "bottom-left";
    this.textures.stretch(encoder, plane(image), canvas.createView(), canvas.format, flip);
    this.device.queue.submit([encoder.finish()]);
  }

  /**
   * One block of the Sound pass, about six seconds, as its left and right samples.
   * @param {number} index
   * @param {Inputs} inputs
   * @returns {Promise<Float32Array[]>}
   */
  async sound(index, inputs) {
    const { device } = this;
    const stage = this.stages.find(({ pass }) => pass.name === "sound");
    const [width, height] = stage.pass.output.size;
    const iSampleOffset = index * width * height;
    this.run(stage, { ...inputs, iSampleOffset, iTimeOffset: iSampleOffset / SAMPLE_RATE });

    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
    const buffer = device.createBuffer({ size: width * height * 4, usage });
    const encoder = device.createCommandEncoder();
    const texture = this.targets.get("sound")[0];
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: width * 4 }, [width, height]);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    const levels = new Uint16Array(buffer.getMappedRange());
    const sides = [0, 1].map((side) =>
      Float32Array.from({ length: width * height }, (_, i) => (2 * levels[2 * i + side]) / 65535 - 1),
    );
    buffer.destroy();
    return sides;
  }
}

/**
 * @param {any} pass
 * @param {string} name A sampler's.
 * @returns {any} Its entry in reflection.json, if anything is bound to it.
 */
function channelOf(pass, name) {
  return pass.channels.find((channel) => channel.name === name);
}

/**
 * @param {any} pass
 * @returns {string} The name of what it draws into.
 */
function targetOf(pass) {
  return pass.output.target ?? pass.name;
}
