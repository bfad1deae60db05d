// The two rows of a music channel. They are worked out from the samples, and not taken from Web
// Audio, so that they move before the visitor has allowed any sound.

import { SAMPLE_RATE } from "./reflection.js";

const COLUMNS = 512;
const WINDOW = 2048;
/** The spectrum is smoothed this often in a second, and forgets a sound after so many ticks. */
const [TICKS, MEMORY] = [60, 48];
const TURN = 2 * Math.PI;

/**
 * The Fourier transform of samples whose number is a power of two.
 * @param {Float32Array} samples
 * @returns {Float32Array[]} The real and the imaginary parts.
 */
function transform(samples) {
  const [re, im] = [new Float32Array(WINDOW), new Float32Array(WINDOW)];
  for (let index = 0, reversed = 0; index < WINDOW; index++) {
    re[reversed] = samples[index];
    for (let bit = WINDOW >> 1; bit && !((reversed ^= bit) & bit); ) bit >>= 1;
  }
  for (let half = 1; half < WINDOW; half *= 2) {
    for (let step = 0; step < half; step++) {
      const [cos, sin] = [Math.cos((Math.PI * step) / half), -Math.sin((Math.PI * step) / half)];
      for (let even = step, odd = step + half; odd < WINDOW; even += 2 * half, odd += 2 * half) {
        const [x, y] = [re[odd] * cos - im[odd] * sin, re[odd] * sin + im[odd] * cos];
        [re[odd], im[odd]] = [re[even] - x, im[even] - y];
        [re[even], im[even]] = [re[even] + x, im[even] + y];
      }
    }
  }
  return [re, im];
}

/** @param {number[]} levels From 0 to 255. */
function asRows(levels) {
  return Uint8Array.from(levels, (level) => Math.min(255, Math.max(0, level)));
}

export class Analyser {
  /** @param {AudioBuffer} track At the sample rate of shaders. */
  constructor(track) {
    this.sides = [0, Math.min(1, track.numberOfChannels - 1)].map((side) => track.getChannelData(side));
    this.magnitudes = new Float32Array(COLUMNS);
    this.tick = 0;
  }

  /** @param {number} time The window ends here. */
  window(time) {
    const [[left, right], start] = [this.sides, Math.round(time * SAMPLE_RATE) - WINDOW];
    const at = (/** @type {number} */ frame) => (left[frame % left.length] + right[frame % left.length]) / 2;
    return Float32Array.from({ length: WINDOW }, (_, index) => (start + index < 0 ? 0 : at(start + index)));
  }

  /** @param {number} time How long the track has played, looping. */
  rows(time) {
    const now = Math.round(Math.max(0, time) * TICKS);
    if (this.tick > now || this.tick < now - MEMORY) {
      this.magnitudes.fill(0);
      this.tick = Math.max(0, now - MEMORY);
    }
    while (this.tick < now) {
      const blackman = (/** @type {number} */ share) => 0.42 - 0.5 * Math.cos(TURN * share) + 0.08 * Math.cos(2 * TURN * share);
      const [re, im] = transform(this.window(++this.tick / TICKS).map((sample, index) => sample * blackman(index / WINDOW)));
      this.magnitudes = this.magnitudes.map((old, bin) => 0.8 * old + (0.2 * Math.hypot(re[bin], im[bin])) / WINDOW);
    }
    const spectrum = Array.from(this.magnitudes, (magnitude) => ((20 * Math.log10(magnitude) + 100) * 255) / 70);
    return asRows([...spectrum, ...this.window(time).slice(0, COLUMNS).map((sample) => 128 * (1 + sample))]);
  }
}

/**
 * The rows that stand in for music that is not there.
 * @param {number} time
 */
export function signal(time) {
  const { sin, exp } = Math;
  const columns = [...Array(COLUMNS).keys()];
  const beat = (0.5 + 0.5 * sin(TURN * time)) ** 4;
  const spectrum = columns.map((j) => (j < 3 ? beat * (1 - j / 3) : (0.75 + 0.25 * sin(10 * j + 13 * time)) * exp((-3 * j) / COLUMNS)));
  const wave = columns.map((j) => 0.5 + 0.15 * sin(17 * time + (10 * TURN * j) / COLUMNS) * sin(23 * time + (1.9 * j) / COLUMNS));
  return asRows([...spectrum, ...wave].map((level) => 255 * level));
}
