// Runs the passes that reflection.json describes, on either back end.

/** @import { Backend, Dimension, Draw, Inputs, Pass, Shader, Texture } from "./types.js" */
/** @import { Feed } from "./media.js" */
import { openMedium } from "./media.js";
import { SAMPLE_RATE, channelOf, targetOf } from "./reflection.js";

/** @typedef {{pass: Pass, draw: (draw: Draw) => void}} Stage */

const KEYBOARD_SIZE = [256, 3, 1];
const UNDRAWN_CUBE_SIZE = [1024, 1024];
const { min, max, pow, abs, ceil, floor, round, sqrt } = Math;
/** What a formula may apply. @type {Record<string, (...operands: number[]) => number>} */
const OPERATIONS = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b,
  min, max, pow, abs, ceil, floor, round, sqrt,
};

export class Player {
  /**
   * @param {Backend} backend
   * @param {Shader} shader
   * @param {Blob[]} files
   */
  static async create(backend, shader, files) {
    const prepare = async (/** @type {Pass} */ pass) => ({ pass, draw: await backend.prepare(pass, shader) });
    const stages = await Promise.all(shader.reflection.passes.map(prepare));
    const feeds = await Promise.all(shader.media.map((medium) => openMedium(backend, medium, files)));
    return new Player(backend, shader, stages, feeds);
  }

  /**
   * @param {Backend} backend
   * @param {Shader} shader
   * @param {Stage[]} stages
   * @param {Feed[]} feeds
   */
  constructor(backend, shader, stages, feeds) {
    this.backend = backend;
    this.shader = shader;
    this.stages = stages;
    this.feeds = feeds;
    this.size = [1, 1];
    /** The value of each custom uniform, which the next frame takes. */
    this.uniforms = new Map(shader.knobs.map(({ name, value }) => [name, [...value]]));
    /** `iChannelTime` of each feed. @type {number[]} */
    this.times = [];
    /** The latest and the spare copy of each target. @type {Map<string, Texture[]>} */
    this.targets = new Map();
    /** @type {Map<string, Texture>} */
    this.blanks = new Map();
    this.keyboard = backend.texture({ format: "r8unorm", dimension: "2d", size: KEYBOARD_SIZE, mipmaps: false });
    this.releases = backend.texture({ ...this.keyboard, size: [256, 1, 1] });
    /** Where the pointer is before it has moved, as a share of the frame. */
    this.resting = stages.some(({ pass }) => pass.dialect === "glsl-sandbox") ? 0.5 : 0;
  }

  /**
   * The width and height of a target.
   * @param {string} name
   * @returns {number[]}
   */
  extent(name) {
    const output = this.stages.find(({ pass }) => targetOf(pass) === name)?.pass.output;
    if (!output) return name === "cube_a" ? UNDRAWN_CUBE_SIZE : this.size;
    /** @type {(formula: any) => number} */
    const value = (formula) => {
      if (Array.isArray(formula)) return OPERATIONS[formula[0]](...formula.slice(1).map(value));
      if (formula.uniform) return this.uniforms.get(formula.uniform)?.[0] ?? 0;
      return typeof formula === "number" ? formula : this.size[Number(formula === "height")];
    };
    const sides = output.size ?? output.formulas?.map(value) ?? this.size.map((side) => round(side * (output.scale ?? 1)));
    return sides.map((side) => min(this.backend.largestSide, max(1, floor(side) || 1)));
  }

  /**
   * The two copies of a pass's target, at the size that is due. They keep their texels, counted from
   * the bottom left.
   * @param {Pass} pass
   */
  copies(pass) {
    const [name, { format, layers, mipmaps }] = [targetOf(pass), pass.output];
    const [old, size] = [this.targets.get(name), [...this.extent(name), layers]];
    if (old && String(old[0].size) === String(size)) return old;
    const copies = [0, 1].map(() => this.backend.texture({ format, size, mipmaps, dimension: layers > 1 ? "cube" : "2d" }));
    old?.forEach((texture, index) => {
      this.backend.copy(texture, copies[index]);
      this.backend.free(texture);
    });
    this.targets.set(name, copies);
    return copies;
  }

  /** Clears the buffers. */
  rewind() {
    [...this.targets.values()].flat().forEach((texture) => this.backend.free(texture));
    this.targets.clear();
  }

  /**
   * Stops every video at `time`.
   * @param {number} time
   */
  seek(time) {
    return Promise.all(this.feeds.map((feed) => feed.seek?.(time)));
  }

  /**
   * Draws every pass but Sound.
   * @param {Inputs} inputs
   */
  step(inputs) {
    const drawn = this.stages.filter(({ pass }) => pass.name !== "sound");
    this.times = this.feeds.map((feed) => feed.show?.(Number(inputs.iTime)) ?? 0);
    for (const { pass } of drawn) {
      const copies = this.copies(pass);
      if (pass.output.lasts === false) copies.forEach((texture) => this.backend.clear(texture));
    }
    drawn.forEach((stage) => this.run(stage, inputs));
  }

  /**
   * Draws a pass into its spare copy, which then becomes its latest.
   * @param {Stage} stage
   * @param {Inputs} inputs
   */
  run({ pass, draw }, inputs) {
    const [latest, spare] = this.copies(pass);
    // Where it discards, the Image keeps its last frame, and a buffer the one before that.
    if (pass.name === "image") this.backend.copy(latest, spare);
    const textures = pass.textures.map(({ name, dimension }) => {
      return this.source(pass, name).texture ?? this.blank(dimension, channelOf(pass, name)?.pass ? 0 : 255);
    });
    for (let layer = 0; layer < pass.output.layers; layer++) {
      draw({ block: this.pack(pass, { ...inputs, cubeFace: layer }), textures, target: spare, layer });
    }
    this.backend.buildMipmaps(spare);
    this.targets.set(targetOf(pass), [spare, latest]);
    return spare;
  }

  /**
   * A buffer that no pass writes is all zeros, and a sampler without a channel is opaque black.
   * @param {Dimension} dimension
   * @param {number} alpha
   */
  blank(dimension, alpha) {
    const [key, layers] = [`${dimension} ${alpha}`, dimension === "cube" ? 6 : 1];
    let texture = this.blanks.get(key);
    if (!texture) {
      texture = this.backend.texture({ format: "rgba8unorm", dimension, size: [1, 1, layers], mipmaps: false });
      this.backend.write(texture, new Uint8Array(4 * layers).map((_, index) => (index % 4 === 3 ? alpha : 0)));
      this.blanks.set(key, texture);
    }
    return texture;
  }

  /**
   * What a sampler reads, with its `iChannelResolution` and `iChannelTime`.
   * @param {Pass} pass
   * @param {string} name
   * @returns {{texture?: Texture, resolution: number[], time?: number}}
   */
  source(pass, name) {
    const channel = channelOf(pass, name);
    if (channel?.kind === "keyboard") return { texture: this.keyboard, resolution: KEYBOARD_SIZE };
    if (channel?.kind === "key-releases") return { texture: this.releases, resolution: [0, 0, 0] };
    if (channel?.pass) {
      const target = channel.target ?? channel.pass;
      return { texture: this.targets.get(target)?.[0], resolution: [...this.extent(target), 1] };
    }
    const index = this.shader.wiring[pass.name]?.[name];
    const feed = channel && this.feeds[index];
    return { texture: feed?.texture, resolution: feed?.resolution ?? [0, 0, 0], time: this.times[index] };
  }

  /**
   * The uniform block of one draw.
   * @param {Pass} pass
   * @param {Inputs} inputs
   */
  pack(pass, inputs) {
    const sources = [0, 1, 2, 3].map((index) =>
      this.source(pass, pass.textures.find((texture) => texture.index === index)?.name ?? `iChannel${index}`),
    );
    const size = this.extent(targetOf(pass));
    // A buffer of another size gets the mouse in its own pixels.
    const inOwnPixels = (/** @type {number | number[]} */ place = []) =>
      [place].flat().map((at, axis) => (pass.role === "buffer" ? at * (size[axis % 2] / this.size[axis % 2]) : at));
    /** @type {Inputs} */
    const values = {
      ...inputs,
      iMouse: inOwnPixels(inputs.iMouse),
      pointer: inOwnPixels(inputs.pointer ?? this.size.map((side) => side * this.resting)),
      iSampleRate: SAMPLE_RATE,
      iResolution: [...size, 1],
      iChannelResolution: sources.flatMap(({ resolution }) => resolution),
      iChannelTime: sources.map(({ time }) => time ?? 0),
    };
    const bytes = new ArrayBuffer(pass.uniforms.size);
    const [floats, integers] = [new Float32Array(bytes), new Uint32Array(bytes)];
    for (const { name, offset, component, rows, value, camera } of pass.uniforms.members) {
      const set = this.uniforms.get(name);
      const custom = set?.length === value?.length ? set : value;
      const numbers = custom ?? (camera && camera in this.shader.mesh.camera ? this.camera(camera, pass) : [values[camera ?? name] ?? 0].flat());
      numbers.forEach((number, index) => {
        (component === "float" ? floats : integers)[offset / 4 + floor(index / rows) * 4 + (index % rows)] = number;
      });
    }
    return bytes;
  }

  /**
   * @param {string} name
   * @param {Pass} pass
   */
  camera(name, pass) {
    const numbers = [...this.shader.mesh.camera[name]];
    if (name === "projection" && pass.mesh === "cube") {
      // The field of view spans the frame's shorter side.
      const shorter = min(...this.size);
      numbers[0] *= shorter / this.size[0];
      numbers[5] *= shorter / this.size[1];
    }
    return numbers;
  }

  /** Puts the Image on the canvas. */
  show() {
    const image = this.targets.get("image")?.[0];
    if (image) this.backend.show(image, this.shader.reflection.origin === "top-left");
  }

  /** The stage of the Sound pass, if there is one. */
  get score() {
    return this.stages.find(({ pass }) => pass.name === "sound");
  }

  /**
   * One block of the Sound pass, about six seconds, as its left and right samples.
   * @param {number} index
   * @param {Inputs} inputs
   */
  async sound(index, inputs) {
    if (!this.score) throw new Error("The shader has no Sound pass.");
    const length = this.extent("sound").reduce((width, height) => width * height);
    const iSampleOffset = index * length;
    const block = this.run(this.score, { ...inputs, iSampleOffset, iTimeOffset: iSampleOffset / SAMPLE_RATE });
    const levels = new Uint16Array((await this.backend.read(block)).buffer);
    return [0, 1].map((side) => Float32Array.from({ length }, (_, frame) => (2 * levels[2 * frame + side]) / 65535 - 1));
  }
}
