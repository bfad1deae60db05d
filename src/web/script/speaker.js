// Plays the music channels, and the Sound pass, whose blocks are drawn shortly before they are due.

/** @import { Player } from "./player.js" */
import { SAMPLE_RATE } from "./reflection.js";

const SOUND_SECONDS = 180;

/** @returns {number[]} The value of `iDate`. */
export function today() {
  const now = new Date();
  const seconds = now.getHours() * 3600 + now.getMinutes() * 60 + now.getSeconds();
  return [now.getFullYear(), now.getMonth(), now.getDate(), seconds + now.getMilliseconds() / 1000];
}

export class Speaker {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.tracks = player.feeds.flatMap(({ track }) => track ?? []);
    /** @type {AudioContext | undefined} */
    this.context = undefined;
  }

  get hasSound() {
    return this.tracks.length > 0 || this.player.score !== undefined;
  }

  /** @param {number} time Where in the shader to start, in seconds. */
  async start(time) {
    this.stop();
    const context = (this.context = new AudioContext({ sampleRate: SAMPLE_RATE }));
    const source = (/** @type {AudioBufferSourceOptions} */ options) => {
      const node = new AudioBufferSourceNode(context, options);
      node.connect(context.destination);
      return node;
    };
    for (const buffer of this.tracks) source({ buffer, loop: true }).start(0, time % buffer.duration);
    if (!this.player.score) return;

    const length = this.player.extent("sound").reduce((width, height) => width * height);
    const [seconds, zero] = [length / SAMPLE_RATE, context.currentTime - time];
    for (let index = Math.floor(time / seconds); index * seconds < SOUND_SECONDS; index++) {
      const sides = await this.player.sound(index, { iDate: today() });
      if (this.context !== context) return;
      const buffer = context.createBuffer(2, length, SAMPLE_RATE);
      sides.forEach((samples, side) => buffer.copyToChannel(samples, side));
      const due = zero + index * seconds;
      const wait = due - context.currentTime;
      source({ buffer }).start(Math.max(0, due), Math.max(0, -wait));
      await new Promise((resolve) => setTimeout(resolve, 1000 * wait));
    }
  }

  stop() {
    this.context?.close();
    this.context = undefined;
  }
}
