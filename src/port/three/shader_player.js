// Plays a shader that was translated by shadeport, in three.js's WebGLRenderer.

import * as THREE from "three";

/**
 * @typedef {object} Channel What a sampler reads: a target, some files, or the keyboard.
 * @property {string} [target]
 * @property {string[]} [files] A picture, the six faces of a cube, or a volume.
 * @property {boolean} [isKeyboard]
 * @property {keyof typeof FILTERS} filter
 * @property {keyof typeof WRAPS} wrap
 * @property {boolean} [flip]
 *
 * @typedef {object} TargetShape
 * @property {string} name
 * @property {keyof typeof FORMATS} format
 * @property {[number, number]} [size]
 * @property {number} [scale] Its size, as a share of the picture's.
 * @property {boolean} [isCube]
 *
 * @typedef {object} Pass
 * @property {string} code
 * @property {TargetShape} [target] The last pass has none, and becomes the material.
 * @property {Record<string, Channel>} [channels]
 * @property {boolean} [keepsAlpha]
 *
 * @typedef {Record<string, THREE.IUniform>} Uniforms
 */

const FILTERS = { nearest: THREE.NearestFilter, linear: THREE.LinearFilter, mipmap: THREE.LinearMipmapLinearFilter };
const WRAPS = { clamp: THREE.ClampToEdgeWrapping, repeat: THREE.RepeatWrapping, mirror: THREE.MirroredRepeatWrapping };
const FORMATS = { rgba8unorm: THREE.UnsignedByteType, rgba16float: THREE.HalfFloatType, rgba32float: THREE.FloatType };

const VERTEX_CODE = /* glsl */ `
uniform mat4 projectionMatrix, modelViewMatrix;
uniform vec2 pictureSize;
in vec3 position;
in vec2 uv;
out vec2 vPlace;

void main() {
    vPlace = uv * pictureSize;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}
`;

const COPY_CODE = /* glsl */ `
uniform highp sampler2D source;
out highp vec4 outColor;

void main() {
    outColor = texelFetch(source, ivec2(gl_FragCoord.xy), 0);
}
`;

/** @param {string} fragmentShader @param {Uniforms} uniforms */
function rawMaterial(fragmentShader, uniforms) {
  return new THREE.RawShaderMaterial({ glslVersion: THREE.GLSL3, vertexShader: VERTEX_CODE, fragmentShader, uniforms });
}

/** The settings of a texture that is read as `channel` says. @param {Pick<Channel, "filter" | "wrap">} channel */
function sampling({ filter, wrap }) {
  const magFilter = filter === "nearest" ? THREE.NearestFilter : THREE.LinearFilter;
  const [wrapS, wrapT, wrapR] = [WRAPS[wrap], WRAPS[wrap], WRAPS[wrap]];
  return { minFilter: FILTERS[filter], magFilter, wrapS, wrapT, wrapR, generateMipmaps: filter === "mipmap" };
}

/** @param {Channel} channel @param {string} base @returns {Promise<THREE.Texture>} */
async function load(channel, base) {
  const urls = (channel.files ?? []).map((file) => new URL(file, base).href);
  let texture;
  if (urls.length === 6) {
    texture = await new THREE.CubeTextureLoader().loadAsync(urls);
  } else if (urls[0].endsWith(".bin")) {
    const response = await fetch(urls[0]);
    if (!response.ok) throw new Error(`cannot load ${urls[0]}`);
    const bytes = await response.arrayBuffer();
    const [width, height, depth] = new Uint32Array(bytes, 4, 3);
    texture = new THREE.Data3DTexture(new Uint8Array(bytes, 20), width, height, depth);
  } else {
    texture = await new THREE.TextureLoader().loadAsync(urls[0]);
  }
  // The site reads a picture's bytes as they are.
  return Object.assign(texture, sampling(channel), { flipY: !!channel.flip, colorSpace: THREE.NoColorSpace, needsUpdate: true });
}

/** A buffer, twice over, so that a pass can read what it drew in the frame before. */
class Target {
  /** @param {TargetShape} shape @param {Channel[]} readers */
  constructor(shape, readers) {
    this.shape = shape;
    // three.js fixes the filter and the wrap of a target, so each further way to read it takes a copy.
    const ways = [...new Map(readers.map((reader) => [reader.filter + reader.wrap, reader]))];
    ways.sort(([, a], [, b]) => Number(b.filter === "mipmap") - Number(a.filter === "mipmap"));
    const make = (/** @type {Pick<Channel, "filter" | "wrap">} */ way) => {
      const options = { ...sampling(way), type: FORMATS[shape.format], depthBuffer: false };
      return shape.isCube ? new THREE.WebGLCubeRenderTarget(shape.size?.[0], options) : new THREE.WebGLRenderTarget(1, 1, options);
    };
    const first = ways[0]?.[1] ?? { filter: "linear", wrap: "clamp" };
    this.latest = make(first);
    this.next = make(first);
    this.copies = new Map(shape.isCube ? [] : ways.slice(1).map(([key, way]) => [key, make(way)]));
  }

  get all() {
    return [this.latest, this.next, ...this.copies.values()];
  }

  /** @param {number} width @param {number} height */
  setSize(width, height) {
    const scaled = [width, height].map((side) => Math.max(1, Math.round(side * (this.shape.scale ?? 1))));
    const [ownWidth, ownHeight] = this.shape.size ?? scaled;
    if (!this.shape.isCube) this.all.forEach((target) => target.setSize(ownWidth, ownHeight));
  }

  /** @param {Channel} reader */
  textureFor(reader) {
    return (this.copies.get(reader.filter + reader.wrap) ?? this.latest).texture;
  }
}

export class ShaderPlayer {
  /** `iMouse`: where the mouse is dragged, then where it went down, in pixels from the bottom left. */
  mouse = new THREE.Vector4(0, 0, 0, 0);
  /** Where the pointer is, pressed or not. */
  pointer = new THREE.Vector2();
  /** What `iDate` is when the time is 0. */
  startDate = new Date();
  /** The number of the next frame. */
  frame = 0;

  #size = new THREE.Vector2(1, 1);
  #lastTime = NaN;
  #keys = new Uint8Array(3 * 256);
  #keyboard = new THREE.DataTexture(this.#keys, 256, 3, THREE.RedFormat);
  #camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
  #copier = rawMaterial(COPY_CODE, { source: { value: null } });
  #quad = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), this.#copier);
  /** @type {THREE.Texture[]} */
  #pictures = [];
  #stages;

  /** @param {Pass[]} passes @param {Uniforms} parameters @param {string} base Where the pictures are. */
  constructor(passes, parameters, base) {
    /** The uniforms that the shader exposes. Each has its `value`, and what an editor needs to show it. */
    this.parameters = structuredClone(parameters);
    const channels = passes.flatMap((pass) => Object.values(pass.channels ?? {}));
    /** @type {Promise<unknown>[]} */
    const loading = [];
    this.#stages = passes.map((pass) => {
      const inputs = ["pictureSize", "iResolution", "iTime", "iTimeDelta", "iFrameRate", "iFrame", "iMouse", "iDate", "pointer", "cubeFace"];
      const names = [...inputs, ...Object.keys(pass.channels ?? {})];
      /** @type {Uniforms} */
      const uniforms = { ...Object.fromEntries(names.map((name) => [name, { value: null }])), ...this.parameters };
      for (const [name, channel] of Object.entries(pass.channels ?? {})) {
        if (channel.isKeyboard) uniforms[name].value = this.#keyboard;
        if (channel.files) loading.push(load(channel, base).then((it) => this.#pictures.push((uniforms[name].value ??= it))));
      }
      const shape = pass.target;
      const target = shape && new Target(shape, channels.filter((channel) => channel.target === shape.name));
      return { pass, target, material: rawMaterial(pass.code, uniforms) };
    });
    /** The material of the picture. To use a texture of your own, set it in `material.uniforms`. */
    this.material = this.#stages[passes.length - 1].material;
    this.material.transparent = !!passes[passes.length - 1].keepsAlpha;
    /** Settles once the pictures have arrived. */
    this.ready = Promise.all(loading);
    this.#keyboard.needsUpdate = true;
    this.setSize(800, 450);
  }

  /** Sets the picture's size in pixels, and starts its buffers afresh. @param {number} width @param {number} height */
  setSize(width, height) {
    this.#size.set(width, height);
    this.#stages.forEach(({ target }) => target?.setSize(width, height));
    this.frame = 0;
  }

  /** Tells the shader of a key, by its `keyCode`. @param {number} code @param {boolean} isDown */
  setKey(code, isDown) {
    if (code > 255 || isDown === this.#keys[code] > 0) return;
    this.#keys[code] = this.#keys[256 + code] = isDown ? 255 : 0;
    if (isDown) this.#keys[512 + code] ^= 255;
    this.#keyboard.needsUpdate = true;
  }

  /**
   * Draws the buffers, and makes the material ready for a frame.
   * @param {THREE.WebGLRenderer} renderer @param {number} time In seconds. @param {number} [delta] Since the last frame.
   */
  update(renderer, time, delta = time - this.#lastTime || 1 / 60) {
    const now = new Date(this.startDate.getTime() + 1000 * time);
    const seconds = (now.getTime() - new Date(now).setHours(0, 0, 0, 0)) / 1000;
    const clock = { iTime: time, iTimeDelta: delta, iFrameRate: 1 / delta, iFrame: this.frame };
    const iDate = [now.getFullYear(), now.getMonth(), now.getDate(), seconds];
    const [before, autoClear] = [renderer.getRenderTarget(), renderer.autoClear];
    renderer.autoClear = false;
    for (const { pass, target, material } of this.#stages) {
      const [width, height] = target ? [target.next.width, target.next.height] : this.#size.toArray();
      // A buffer of another size gets the mouse in its own pixels.
      const scale = target?.shape.isCube ? [1, 1] : [width / this.#size.x, height / this.#size.y];
      const [iMouse, pointer] = [this.mouse, this.pointer].map((it) => it.toArray().map((n, axis) => n * scale[axis % 2]));
      const inputs = { ...clock, iDate, iMouse, pointer, pictureSize: [width, height], iResolution: [width, height, 1] };
      for (const [name, value] of Object.entries(inputs)) if (!(name in this.parameters)) material.uniforms[name].value = value;
      for (const [name, channel] of Object.entries(pass.channels ?? {})) {
        const read = this.#stages.find((stage) => channel.target && stage.target?.shape.name === channel.target)?.target;
        if (read) material.uniforms[name].value = read.textureFor(channel);
      }
      if (target) this.#draw(renderer, material, target);
    }
    renderer.setRenderTarget(before);
    renderer.autoClear = autoClear;
    [this.#lastTime, this.frame] = [time, this.frame + 1];
    // A press lasts for one frame, which is drawn after this call.
    queueMicrotask(() => this.#endPresses());
  }

  #endPresses() {
    this.mouse.w = -Math.abs(this.mouse.w);
    if (this.#keys.subarray(256, 512).some(Boolean)) this.#keyboard.needsUpdate = !!this.#keys.fill(0, 256, 512);
  }

  /** @param {THREE.WebGLRenderer} renderer @param {THREE.RawShaderMaterial} material @param {Target} target */
  #draw(renderer, material, target) {
    this.#quad.material = material;
    for (let face = 0; face < (target.shape.isCube ? 6 : 1); face++) {
      material.uniforms.cubeFace.value = face;
      renderer.setRenderTarget(target.next, face);
      renderer.render(this.#quad, this.#camera);
    }
    [target.latest, target.next] = [target.next, target.latest];
    this.#quad.material = this.#copier;
    this.#copier.uniforms.source.value = target.latest.texture;
    for (const copy of target.copies.values()) {
      renderer.setRenderTarget(copy);
      renderer.render(this.#quad, this.#camera);
    }
  }

  /** Frees what it holds on the GPU. */
  dispose() {
    const own = this.#stages.flatMap(({ material, target }) => [material, ...(target?.all ?? [])]);
    [...own, ...this.#pictures, this.#keyboard, this.#copier, this.#quad.geometry].forEach((it) => it.dispose());
  }
}
