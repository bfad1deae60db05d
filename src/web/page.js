// The page: its clock, mouse, keyboard, sound and buttons.
//
// With `#frames=N` in its address, and optionally `size=WxH`, `time=T` and `fps=F`, it draws what
// `shadeport render` draws for those flags, and stops.

const SOUND_SECONDS = 180;

const shader = JSON.parse(document.getElementById("shader").textContent);
const canvas = document.querySelector("canvas");

/** @param {{message?: string}} error */
function fail(error) {
  const panel = document.getElementById("error");
  panel.textContent ||= `This shader cannot run here.\n\n${error.message ?? error}`;
  panel.hidden = false;
}

/** @returns {Promise<GPUDevice>} */
async function openDevice() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error("It needs WebGPU, in a page from a file, from localhost or over HTTPS.");
  const requiredFeatures = ["float32-filterable"].filter((name) => adapter.features.has(name));
  const device = await adapter.requestDevice({ requiredFeatures });
  device.addEventListener("uncapturederror", (event) => fail(event.error));
  device.lost.then(fail);
  return device;
}

/** The state behind `iMouse` and the keyboard texture. */
class Controls {
  constructor() {
    this.pointer = [0, 0];
    this.mouse = [0, 0, 0, 0];
    /** Rows of keys that are held, have just gone down, and are toggled. */
    this.keys = new Uint8Array(256 * 3);
    canvas.addEventListener("pointermove", (event) => this.move(event));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.move(event);
      this.mouse = [...this.pointer, ...this.pointer];
    });
    canvas.addEventListener("lostpointercapture", () => (this.mouse[2] = -Math.abs(this.mouse[2])));
    addEventListener("keydown", (event) => this.key(event.keyCode, true));
    addEventListener("keyup", (event) => this.key(event.keyCode, false));
  }

  /** @param {PointerEvent} event */
  move(event) {
    const [x, y] = [event.offsetX / canvas.clientWidth, 1 - event.offsetY / canvas.clientHeight];
    this.pointer = [Math.floor(x * canvas.width), Math.floor(y * canvas.height)];
    if (canvas.hasPointerCapture(event.pointerId)) this.mouse.splice(0, 2, ...this.pointer);
  }

  /**
   * @param {number} code
   * @param {boolean} isDown
   */
  key(code, isDown) {
    if (code > 255 || Boolean(this.keys[code]) === isDown) return;
    this.keys[code] = this.keys[256 + code] = isDown ? 255 : 0;
    if (isDown) this.keys[512 + code] ^= 255;
  }

  endFrame() {
    this.mouse[3] = -Math.abs(this.mouse[3]);
    this.keys.fill(0, 256, 512);
  }
}

/** Plays the Sound pass, drawing each block shortly before it is due. */
class Speaker {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    /** @type {AudioContext | undefined} */
    this.context = undefined;
  }

  /** @param {number} time Where in the shader to start, in seconds. */
  async start(time) {
    this.stop();
    const context = (this.context = new AudioContext({ sampleRate: SAMPLE_RATE }));
    const [width, height] = shader.reflection.passes[0].output.size;
    const seconds = (width * height) / SAMPLE_RATE;
    const zero = context.currentTime - time;
    for (let index = Math.floor(time / seconds); index * seconds < SOUND_SECONDS; index++) {
      const sides = await this.player.sound(index, { iDate: today() });
      if (this.context !== context) return;
      const buffer = context.createBuffer(2, width * height, SAMPLE_RATE);
      sides.forEach((samples, side) => buffer.copyToChannel(samples, side));
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(context.destination);
      const due = zero + index * seconds;
      const wait = due - context.currentTime;
      source.start(Math.max(0, due), Math.max(0, -wait));
      await new Promise((resolve) => setTimeout(resolve, 1000 * wait));
    }
  }

  stop() {
    this.context?.close();
    this.context = undefined;
  }
}

/** @returns {number[]} The value of `iDate`. */
function today() {
  const now = new Date();
  const seconds = now.getHours() * 3600 + now.getMinutes() * 60 + now.getSeconds();
  return [now.getFullYear(), now.getMonth(), now.getDate(), seconds + now.getMilliseconds() / 1000];
}

/**
 * @param {Player} player
 * @param {number[]} size
 */
function fit(player, size) {
  if (player.targets.size && String(size) === String(player.size)) return;
  [canvas.width, canvas.height] = size;
  player.resize(size);
}

/**
 * @param {Player} player
 * @param {GPUCanvasContext} context
 * @param {URLSearchParams} options
 */
function drawStill(player, context, options) {
  const number = (/** @type {string} */ name, /** @type {number} */ usual) =>
    Number(options.get(name) ?? usual);
  const [frames, start, fps] = [number("frames", 1), number("time", 0), number("fps", 60)];
  fit(player, (options.get("size") ?? "800x450").split("x").map(Number));
  canvas.style.width = canvas.style.height = "auto";
  for (let iFrame = 0; iFrame < frames; iFrame++) {
    const iTime = start + iFrame / fps;
    const iDate = [2024, 0, 1, 43200 + iTime];
    player.step({ iTime, iFrame, iDate, iTimeDelta: 1 / fps, iFrameRate: fps });
  }
  player.show(context);
}

/**
 * @param {Player} player
 * @param {GPUCanvasContext} context
 */
function play(player, context) {
  const [controls, speaker] = [new Controls(), new Speaker(player)];
  let [iTime, iFrame, iFrameRate, isPaused, isAudible] = [0, 0, 60, false, false];
  /** When the last frame was drawn, in milliseconds. @type {number | undefined} */
  let last;

  /**
   * @param {string} id
   * @param {(button: HTMLElement) => void} action
   */
  const onClick = (id, action) => {
    const button = document.getElementById(id);
    button.addEventListener("click", (event) => {
      action(button);
      last = undefined;
      if (isAudible && !isPaused) speaker.start(iTime).catch(fail);
      else speaker.stop();
      // After a click with the mouse, the space bar is the shader's again.
      if (event.detail) button.blur();
    });
  };
  onClick("pause", (button) => (button.textContent = (isPaused = !isPaused) ? "Play" : "Pause"));
  onClick("sound", (button) => (button.textContent = (isAudible = !isAudible) ? "Mute" : "Sound"));
  onClick("rewind", () => {
    [iTime, iFrame] = [0, 0];
    player.rewind();
  });
  document.getElementById("sound").hidden = shader.reflection.passes[0].name !== "sound";

  /** @param {number} now */
  const frame = (now) => {
    if (!isPaused || iFrame === 0) {
      const largest = player.device.limits.maxTextureDimension2D;
      const pixels = (/** @type {number} */ length) =>
        Math.min(largest, Math.max(1, Math.round(length * devicePixelRatio)));
      fit(player, [pixels(canvas.clientWidth), pixels(canvas.clientHeight)]);
      const elapsed = (now - (last ?? now)) / 1000;
      const iTimeDelta = elapsed || 1 / 60;
      [iTime, last] = [iTime + elapsed, now];
      iFrameRate += (1 / iTimeDelta - iFrameRate) * 0.05;
      player.textures.write(player.keyboard, controls.keys);
      const { mouse: iMouse, pointer } = controls;
      player.step({ iTime, iFrame, iTimeDelta, iFrameRate, iMouse, pointer, iDate: today() });
      player.show(context);
      controls.endFrame();
      iFrame++;
    }
    requestAnimationFrame(frame);
  };
  requestAnimationFrame(frame);
}

/** @returns {Promise<Player>} */
async function start() {
  document.title = shader.title;
  const credit = [shader.title + (shader.author && ` by ${shader.author}`), shader.licence];
  document.getElementById("credit").textContent = credit.filter(Boolean).join(" · ");

  const player = await Player.create(await openDevice(), shader);
  const context = canvas.getContext("webgpu");
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device: player.device, format, alphaMode: "opaque" });
  const options = new URLSearchParams(location.hash.slice(1));
  if (options.has("frames")) drawStill(player, context, options);
  else play(player, context);
  return player;
}

/** For a page that embeds this one: settles once the shader runs. */
window.player = start();
window.player.catch(fail);
