// The WebGL2 back end, for browsers without WebGPU.

/** @import { Backend, Draw, Layout, Pass, Shader, Texture } from "./types.js" */
import { ATTRIBUTES, VERTEX_BYTES, levelsOf, samplingOf } from "./reflection.js";

/** @implements {Backend} */
export class WebGl {
  name = "WebGL2";

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(error: unknown) => void} fail Hears of errors that come later.
   */
  static async open(canvas, fail) {
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false, preserveDrawingBuffer: true });
    canvas.addEventListener("webglcontextlost", () => fail("The browser took the graphics device away."));
    return gl ? new WebGl(gl) : undefined;
  }

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    /** @type {number} */
    this.largestSide = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    const drawsFloats = gl.getExtension("EXT_color_buffer_float");
    this.hasFullFloats = Boolean(drawsFloats && gl.getExtension("OES_texture_float_linear"));
    this.hasHalfFloats = Boolean(drawsFloats ?? gl.getExtension("EXT_color_buffer_half_float"));
    this.kinds = { "2d": gl.TEXTURE_2D, cube: gl.TEXTURE_CUBE_MAP, "3d": gl.TEXTURE_3D };
    /** @type {Record<number, WebGLFramebuffer>} */
    this.frames = { [gl.READ_FRAMEBUFFER]: gl.createFramebuffer(), [gl.DRAW_FRAMEBUFFER]: gl.createFramebuffer() };
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    gl.disable(gl.DITHER);
  }

  /**
   * @param {Texture} texture
   * @returns {number} What it is bound to.
   */
  bind({ raw, dimension }) {
    this.gl.bindTexture(this.kinds[dimension], raw);
    return this.kinds[dimension];
  }

  /**
   * @param {Texture} texture
   * @param {number} layer
   */
  face({ dimension }, layer) {
    return dimension === "cube" ? this.gl.TEXTURE_CUBE_MAP_POSITIVE_X + layer : this.gl.TEXTURE_2D;
  }

  /**
   * @param {number} role Reading or drawing.
   * @param {Texture} texture
   */
  attach(role, texture, layer = 0) {
    const { gl } = this;
    gl.bindFramebuffer(role, this.frames[role]);
    gl.framebufferTexture2D(role, gl.COLOR_ATTACHMENT0, this.face(texture, layer), texture.raw, 0);
  }

  /**
   * @param {Layout} layout
   * @returns {Texture}
   */
  texture(layout) {
    const { gl } = this;
    const format = layout.format === "rgba32float" && !this.hasFullFloats ? "rgba16float" : layout.format;
    const stored = { r8unorm: gl.R8, rgba8unorm: gl.RGBA8, rgba16float: gl.RGBA16F, rgba32float: gl.RGBA32F }[format];
    const texture = { ...layout, format, raw: gl.createTexture() };
    const [width, height, depth] = layout.size;
    if (layout.dimension === "3d") gl.texStorage3D(this.bind(texture), levelsOf(layout), stored, width, height, depth);
    else gl.texStorage2D(this.bind(texture), levelsOf(layout), stored, width, height);
    return texture;
  }

  /** @param {Texture} texture */
  free({ raw }) {
    this.gl.deleteTexture(raw);
  }

  /** @type {Backend["write"]} */
  write(texture, texels) {
    const { gl } = this;
    const [kind, [width, height, layers]] = [this.bind(texture), texture.size];
    const components = texture.format === "r8unorm" ? gl.RED : gl.RGBA;
    const type = texels instanceof Float32Array ? gl.FLOAT : texels instanceof Uint16Array ? gl.HALF_FLOAT : gl.UNSIGNED_BYTE;
    if (texture.dimension === "3d") return gl.texSubImage3D(kind, 0, 0, 0, 0, width, height, layers, components, type, texels);
    for (let layer = 0; layer < layers; layer++) {
      const start = (layer * texels.length) / layers;
      gl.texSubImage2D(this.face(texture, layer), 0, 0, 0, width, height, components, type, texels, start);
    }
  }

  /** @type {Backend["paint"]} */
  paint(texture, layer, picture, flip) {
    const { gl } = this;
    const components = texture.format === "r8unorm" ? gl.RED : gl.RGBA;
    this.bind(texture);
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, flip);
    gl.texSubImage2D(this.face(texture, layer), 0, 0, 0, components, gl.UNSIGNED_BYTE, picture);
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, false);
  }

  /** @param {Texture} texture */
  buildMipmaps(texture) {
    if (texture.mipmaps) this.gl.generateMipmap(this.bind(texture));
  }

  /** @type {Backend["copy"]} */
  copy(from, to) {
    const { gl } = this;
    const [width, height] = [0, 1].map((axis) => Math.min(from.size[axis], to.size[axis]));
    this.attach(gl.READ_FRAMEBUFFER, from);
    this.attach(gl.DRAW_FRAMEBUFFER, to);
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
  }

  /** @param {Texture} texture */
  clear(texture) {
    this.attach(this.gl.DRAW_FRAMEBUFFER, texture);
    this.gl.clearBufferfv(this.gl.COLOR, 0, [0, 0, 0, 0]);
  }

  /**
   * @param {Pass} pass
   * @param {Shader} shader
   */
  async prepare(pass, shader) {
    const { gl } = this;
    if (pass.output.format !== "rgba8unorm" && !this.hasHalfFloats) {
      throw new Error("This browser's WebGL2 cannot draw into float textures, which the shader's buffers need.");
    }
    const program = this.link(pass, shader);
    const samplers = samplingOf(pass).map((sampling) => this.sampler(sampling));
    const [buffer, depth, vertices] = [gl.createBuffer(), gl.createRenderbuffer(), gl.createVertexArray()];
    if (pass.mesh) {
      gl.bindVertexArray(vertices);
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(shader.mesh.vertices), gl.STATIC_DRAW);
      ATTRIBUTES.forEach(([offset, count], location) => {
        gl.enableVertexAttribArray(location);
        gl.vertexAttribPointer(location, count, gl.FLOAT, false, VERTEX_BYTES, offset);
      });
    }

    return (/** @type {Draw} */ { block, textures, target, layer }) => {
      const [width, height] = target.size;
      gl.useProgram(program);
      gl.bindVertexArray(vertices);
      gl.bindBufferBase(gl.UNIFORM_BUFFER, pass.uniforms.slots.glsl.binding, buffer);
      gl.bufferData(gl.UNIFORM_BUFFER, block, gl.DYNAMIC_DRAW);
      pass.textures.forEach(({ slots: { glsl } }, index) => {
        gl.activeTexture(gl.TEXTURE0 + glsl.unit);
        gl.bindSampler(glsl.unit, samplers[index]);
        this.bind(textures[index]);
      });
      this.attach(gl.DRAW_FRAMEBUFFER, target, layer);
      gl.viewport(0, 0, width, height);
      gl.frontFace(shader.reflection.origin === "top-left" ? gl.CW : gl.CCW);
      if (!pass.mesh) return gl.drawArrays(gl.TRIANGLES, 0, 3);

      gl.bindRenderbuffer(gl.RENDERBUFFER, depth);
      gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT24, width, height);
      gl.framebufferRenderbuffer(gl.DRAW_FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, depth);
      gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 1]);
      gl.clearBufferfv(gl.DEPTH, 0, [1]);
      const tests = pass.mesh === "cube" ? [gl.DEPTH_TEST, gl.CULL_FACE] : [gl.DEPTH_TEST];
      tests.forEach((test) => gl.enable(test));
      gl.depthFunc(gl.LEQUAL);
      gl.drawArrays(gl.TRIANGLES, 0, (shader.mesh.vertices.length * 4) / VERTEX_BYTES);
      tests.forEach((test) => gl.disable(test));
      gl.framebufferRenderbuffer(gl.DRAW_FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, null);
    };
  }

  /**
   * @param {Pass} pass
   * @param {Shader} shader
   */
  link(pass, shader) {
    const { gl } = this;
    const program = gl.createProgram();
    const stages = Object.entries({ vertex: gl.VERTEX_SHADER, fragment: gl.FRAGMENT_SHADER }).map(([name, kind]) => {
      const stage = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(stage, shader.code[pass.stages.glsl[name].file]);
      gl.compileShader(stage);
      gl.attachShader(program, stage);
      return stage;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error([...stages.map((stage) => gl.getShaderInfoLog(stage)), gl.getProgramInfoLog(program)].join("\n"));
    }
    gl.useProgram(program);
    const { block, binding } = pass.uniforms.slots.glsl;
    const index = gl.getUniformBlockIndex(program, block);
    if (index !== gl.INVALID_INDEX) gl.uniformBlockBinding(program, index, binding);
    for (const { slots: { glsl } } of pass.textures) gl.uniform1i(gl.getUniformLocation(program, glsl.uniform), glsl.unit);
    return program;
  }

  /** @param {ReturnType<typeof samplingOf>[number]} sampling */
  sampler({ filter, wrap }) {
    const { gl } = this;
    const sampler = gl.createSampler();
    const shrinking = { nearest: gl.NEAREST, linear: gl.LINEAR, mipmap: gl.LINEAR_MIPMAP_LINEAR }[filter];
    const mode = { clamp: gl.CLAMP_TO_EDGE, repeat: gl.REPEAT, mirror: gl.MIRRORED_REPEAT }[wrap];
    gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, shrinking);
    gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, filter === "nearest" ? gl.NEAREST : gl.LINEAR);
    for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R]) gl.samplerParameteri(sampler, axis, mode);
    return sampler;
  }

  /** @type {Backend["show"]} */
  show(texture, isUpright) {
    const { gl } = this;
    const [[width, height], screen] = [texture.size, gl.drawingBufferHeight];
    const [bottom, top] = isUpright ? [screen, 0] : [0, screen];
    this.attach(gl.READ_FRAMEBUFFER, texture);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, null);
    gl.blitFramebuffer(0, 0, width, height, 0, bottom, gl.drawingBufferWidth, top, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    // Chromium loses track of two different bindings when it reads or resizes the canvas.
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  }

  /** @param {Texture} texture */
  async read(texture) {
    const { gl } = this;
    const [width, height] = texture.size;
    const bytes = new Uint8Array(width * height * 4);
    this.attach(gl.READ_FRAMEBUFFER, texture);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    return bytes;
  }
}
