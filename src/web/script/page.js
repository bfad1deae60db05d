// The page: its choice of back end, its clock and its buttons.
//
// Its address takes options after `#` or `?`. `controls=0` hides every control, and `renderer=webgl2`
// does without WebGPU. With `frames=N`, and optionally `size=WxH`, `time=T` and `fps=F`, it draws what
// `shadeport render` draws for those flags, and stops.

/** @import { Shader } from "./types.js" */
import { Controls } from "./controls.js";
import { knobRows } from "./knobs.js";
import { Player } from "./player.js";
import { Speaker, today } from "./speaker.js";
import { WebGl } from "./webgl.js";
import { WebGpu } from "./webgpu.js";

/** Phones have more pixels than their GPUs can shade, or eyes tell apart. */
const HIGHEST_DENSITY = 2;

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (element("picture"));
const options = new URLSearchParams(`${location.hash.slice(1)}&${location.search.slice(1)}`);
/** @type {Shader} */
const shader = JSON.parse(element("shader").textContent);

/** @param {any} error */
function fail(error) {
  element("error").textContent ||= `This shader cannot run here.\n\n${error?.message ?? error}`;
  element("error").hidden = false;
}

/** A player on the first back end that there is, and that takes the shader. */
async function openPlayer() {
  const files = shader.files.map((text) => {
    const letters = atob(text);
    return new Blob([new Uint8Array(letters.length).map((_, index) => letters.charCodeAt(index))]);
  });
  /** @type {unknown} */
  let fault = new Error("It needs WebGPU or WebGL2, and this browser has neither, or has them turned off.");
  for (const kind of options.get("renderer") === "webgl2" ? [WebGl] : [WebGpu, WebGl]) {
    try {
      const backend = await kind.open(canvas, fail);
      if (backend) return await Player.create(backend, shader, files);
    } catch (error) {
      fault = error;
    }
  }
  throw fault;
}

/**
 * @param {Player} player
 * @param {number[]} size
 */
function fit(player, size) {
  if (String(size) !== String([canvas.width, canvas.height])) [canvas.width, canvas.height] = size;
  player.size = size;
}

/** @param {Player} player */
async function drawStill(player) {
  const number = (/** @type {string} */ name, /** @type {number} */ usual) => Number(options.get(name) ?? usual);
  const [frames, start, fps] = [number("frames", 1), number("time", 0), number("fps", 60)];
  fit(player, (options.get("size") ?? "800x450").split("x").map(Number));
  canvas.style.width = canvas.style.height = "auto";
  for (let iFrame = 0; iFrame < frames; iFrame++) {
    const iTime = start + iFrame / fps;
    await player.seek(iTime);
    player.step({ iTime, iFrame, iDate: [2024, 0, 1, 43200 + iTime], iTimeDelta: 1 / fps, iFrameRate: fps });
  }
  player.show();
}

/** Plays in real time, for as long as it is wanted and can be seen. */
class Show {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.controls = new Controls(canvas);
    this.speaker = new Speaker(player);
    this.clock = { iTime: 0, iFrame: 0, iFrameRate: 60 };
    /** When the last frame was drawn, in milliseconds. @type {number | undefined} */
    this.last = undefined;
    this.request = 0;
    this.isPaused = false;
    this.isAudible = false;
    this.isInView = true;
  }

  get isRunning() {
    return !this.isPaused && this.isInView && !document.hidden;
  }

  /** Follows the buttons, the viewport and the visitor's wish for less motion. */
  listen() {
    /** @type {(id: string, action: () => void) => void} */
    const onClick = (id, action) =>
      element(id).addEventListener("click", (event) => {
        action();
        // After a click with the mouse, the space bar is the shader's again.
        if (event.detail) element(id).blur();
      });
    onClick("pause", () => this.change({ isPaused: !this.isPaused }));
    onClick("sound", () => this.change({ isAudible: !this.isAudible }));
    onClick("rewind", () => {
      Object.assign(this.clock, { iTime: 0, iFrame: 0 });
      this.player.rewind();
      this.change({});
    });
    onClick("settings", () => (element("settings").ariaExpanded = String(!element("knobs").toggleAttribute("hidden"))));
    element("knobs").append(...knobRows(shader, this.player.uniforms));
    element("knobs").addEventListener("input", () => this.redraw());
    element("settings").hidden = element("knobs").childElementCount === 0;
    element("sound").hidden = !this.speaker.hasSound;

    new ResizeObserver(() => this.redraw()).observe(canvas);
    new IntersectionObserver((entries) => {
      const isInView = entries[entries.length - 1].isIntersecting;
      if (isInView !== this.isInView) this.change({ isInView });
    }).observe(canvas);
    document.addEventListener("visibilitychange", () => this.change({}));
    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => this.change({ isPaused: calm.matches }));
    this.change({ isPaused: calm.matches });
  }

  /** @param {{isPaused?: boolean, isAudible?: boolean, isInView?: boolean}} state */
  change(state) {
    Object.assign(this, state, { last: undefined });
    element("pause").textContent = this.isPaused ? "Play" : "Pause";
    element("sound").textContent = this.isAudible ? "Mute" : "Sound";
    if (this.isAudible && this.isRunning) this.speaker.start(this.clock.iTime).catch(fail);
    else this.speaker.stop();
    if (!this.isRunning) this.player.seek(this.clock.iTime).catch(fail);
    if (this.isRunning || this.clock.iFrame === 0) this.redraw();
    else this.cancel();
  }

  cancel() {
    cancelAnimationFrame(this.request);
    this.request = 0;
  }

  redraw() {
    this.request ||= requestAnimationFrame((now) => {
      this.request = 0;
      try {
        this.frame(now);
        if (this.isRunning) this.redraw();
      } catch (error) {
        fail(error);
      }
    });
  }

  /** @param {number} now */
  frame(now) {
    const { player, controls, clock } = this;
    const density = Math.min(devicePixelRatio, HIGHEST_DENSITY);
    const pixels = (/** @type {number} */ length) => Math.min(player.backend.largestSide, Math.max(1, Math.round(length * density)));
    fit(player, [canvas.clientWidth, canvas.clientHeight].map(pixels));
    const elapsed = (now - (this.last ?? now)) / 1000;
    const iTimeDelta = elapsed || 1 / 60;
    this.last = this.isRunning ? now : undefined;
    clock.iTime += elapsed;
    clock.iFrameRate += (1 / iTimeDelta - clock.iFrameRate) * 0.05;
    player.backend.write(player.keyboard, controls.keys);
    player.backend.write(player.releases, controls.releases);
    player.step({ ...clock, ...controls.beginFrame(clock.iTime), iTimeDelta, iDate: today() });
    player.show();
    controls.endFrame();
    clock.iFrame++;
  }
}

async function start() {
  document.title = canvas.ariaLabel = shader.title;
  const credit = [shader.title + (shader.author && ` by ${shader.author}`), shader.licence];
  element("credit").textContent = credit.filter(Boolean).join(" · ");
  document.body.classList.toggle("bare", options.get("controls") === "0");
  const player = await openPlayer();
  if (options.has("frames")) await drawStill(player);
  else new Show(player).listen();
  return player;
}

/** For a page that embeds this one: settles once the shader runs. */
Object.assign(window, { player: start() }).player.catch(fail);
