// The state behind `iMouse` and the keyboard texture. A finger counts as the mouse.

/** @import { Inputs } from "./types.js" */

/** The seconds for which a jump of the pointer is seen before the next. */
const HOP_REST = 0.2;

export class Controls {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    /** Absent until it has been anywhere. @type {number[] | undefined} */
    this.pointer = undefined;
    /** The pointer's way as jumps, which is how a terminal's cursor moves: from, to, and when. */
    this.hop = { places: [0, 0, 0, 0], time: 0 };
    this.mouse = [0, 0, 0, 0];
    /** The pointer that holds the button. @type {number | undefined} */
    this.holder = undefined;
    /** Rows of keys that are held, have just gone down, and are toggled. */
    this.keys = new Uint8Array(256 * 3);
    /** The keys that have just gone up. */
    this.releases = new Uint8Array(256);
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    addEventListener("pointermove", (event) => this.move(event));
    addEventListener("pointerup", (event) => this.release(event));
    addEventListener("pointercancel", (event) => this.release(event));
    addEventListener("keydown", (event) => event.target instanceof HTMLInputElement || this.key(event.keyCode, true));
    addEventListener("keyup", (event) => this.key(event.keyCode, false));
  }

  /** @param {PointerEvent} event */
  move(event) {
    if (this.holder !== undefined && this.holder !== event.pointerId) return;
    const { left, bottom, width, height } = this.canvas.getBoundingClientRect();
    const [x, y] = [(event.clientX - left) / width, (bottom - event.clientY) / height];
    this.pointer = [Math.floor(x * this.canvas.width), Math.floor(y * this.canvas.height)];
    if (this.holder !== undefined) this.mouse.splice(0, 2, ...this.pointer);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (this.holder !== undefined) return;
    this.holder = event.pointerId;
    // Only a real pointer can be captured, so that a drag goes on outside an embedded page.
    if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
    this.move(event);
    this.mouse.splice(2, 2, ...this.mouse.slice(0, 2));
  }

  /** @param {PointerEvent} event */
  release(event) {
    if (this.holder !== event.pointerId) return;
    this.holder = undefined;
    this.mouse[2] = -Math.abs(this.mouse[2]);
  }

  /**
   * @param {number} code
   * @param {boolean} isDown
   */
  key(code, isDown) {
    if (code > 255 || Boolean(this.keys[code]) === isDown) return;
    this.keys[code] = this.keys[256 + code] = isDown ? 255 : 0;
    if (isDown) this.keys[512 + code] ^= 255;
    else this.releases[code] = 255;
  }

  /**
   * The inputs of a frame at `time`.
   * @param {number} time
   * @returns {Inputs}
   */
  beginFrame(time) {
    const [from, to, rested] = [this.hop.places.slice(2), this.pointer, time - this.hop.time];
    const isFirst = String(from) === "0,0";
    if (to && String(to) !== String(from) && (isFirst || rested < 0 || rested >= HOP_REST)) {
      this.hop = { places: [...(isFirst ? to : from), ...to], time };
    }
    return { iMouse: this.mouse, "pointer-hop": this.hop.places, "pointer-hop-time": this.hop.time, ...(to && { pointer: to }) };
  }

  endFrame() {
    this.mouse[3] = -Math.abs(this.mouse[3]);
    this.keys.fill(0, 256, 512);
    this.releases.fill(0);
  }
}
