// Turns the files in the page into textures, and keeps those that move up to date.

/** @import { Backend, Medium, Texture } from "./types.js" */
import { Analyser, signal } from "./analyser.js";
import { SAMPLE_RATE } from "./reflection.js";

/** A playing video is sought once it is this many seconds out of step. */
const MOST_DRIFT = 0.5;
/** Keeps a time that is just on a frame from showing the one before. */
const FRAME_MARGIN = 1e-3;
const TEXEL_BYTES = { r8unorm: 1, rgba8unorm: 4, rgba16float: 8, rgba32float: 16 };

/**
 * @typedef {object} Feed
 * @property {Texture} [texture]
 * @property {number[]} resolution
 * @property {(time: number) => number} [show] Moves to `time`, and gives `iChannelTime`.
 * @property {(time: number) => Promise<unknown>} [seek] Stops at `time`, and waits until it is there.
 * @property {AudioBuffer} [track]
 */

/**
 * Undoes the packing of texels: deflated planes, one for each byte of a texel, of differences.
 * @param {Blob} file
 * @param {Texture["format"]} format
 */
async function unpack(file, format) {
  const planes = new Uint8Array(await new Response(file.stream().pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer());
  const [bytes, stride] = [new Uint8Array(planes.length), TEXEL_BYTES[format]];
  for (let plane = 0, next = 0; plane < stride; plane++) {
    for (let place = plane, last = 0; place < bytes.length; place += stride) {
      last = bytes[place] = (last + planes[next++]) & 255;
    }
  }
  return stride === 16 ? new Float32Array(bytes.buffer) : stride === 8 ? new Uint16Array(bytes.buffer) : bytes;
}

/**
 * A picture's stored values, upright as its EXIF data says, and then upside down if `flip`.
 * @param {Blob} file
 * @param {boolean} flip
 */
async function decode(file, flip) {
  /** @type {ImageBitmapOptions} */
  const plain = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
  const upright = await createImageBitmap(file, plain);
  return flip ? createImageBitmap(upright, { ...plain, imageOrientation: "flipY" }) : upright;
}

/**
 * @param {HTMLVideoElement} video
 * @param {string} event
 */
function once(video, event) {
  return new Promise((resolve, reject) => {
    video.addEventListener(event, resolve, { once: true });
    video.addEventListener("error", () => reject(new Error("This browser cannot play the shader's video.")));
  });
}

/**
 * @param {Backend} backend
 * @param {Medium} medium
 * @param {Blob} file
 * @returns {Promise<Feed>}
 */
async function openVideo(backend, { layout, flip }, file) {
  const video = Object.assign(document.createElement("video"), { muted: true, loop: true, playsInline: true, preload: "auto" });
  video.src = URL.createObjectURL(file);
  await once(video, "loadeddata");
  const size = [video.videoWidth, video.videoHeight, 1];
  const texture = backend.texture({ ...layout, size });
  const position = (/** @type {number} */ time) => (Math.max(0, time) + FRAME_MARGIN) % video.duration;
  /** The time at which it was stopped, while it is. @type {number | undefined} */
  let stopped;
  return {
    texture,
    resolution: size,
    seek(time) {
      video.pause();
      [stopped, video.currentTime] = [time, position(time)];
      return once(video, "seeked");
    },
    show(time) {
      if (time !== stopped) {
        // A browser that refuses to play leaves it to the seeking.
        if (stopped !== undefined || video.paused) video.play().catch(() => {});
        stopped = undefined;
        const drift = Math.abs(video.currentTime - position(time));
        if (Math.min(drift, video.duration - drift) > MOST_DRIFT && !video.seeking) video.currentTime = position(time);
      }
      if (video.readyState >= video.HAVE_CURRENT_DATA) {
        backend.paint(texture, 0, video, flip);
        backend.buildMipmaps(texture);
      }
      return video.currentTime;
    },
  };
}

/**
 * @param {Backend} backend
 * @param {Medium} medium
 * @param {Blob[]} all The page's files.
 * @returns {Promise<Feed>}
 */
export async function openMedium(backend, medium, all) {
  const { kind, layout, resolution, flip } = medium;
  const files = medium.files.map((index) => all[index]);
  if (kind === "unread") return { resolution };
  if (kind === "video") return openVideo(backend, medium, files[0]);
  const texture = backend.texture(layout);
  if (kind === "signal") {
    const show = (/** @type {number} */ time) => {
      backend.write(texture, signal(time));
      return time + 10;
    };
    return { texture, resolution, show };
  }
  if (kind === "music") {
    const track = await new OfflineAudioContext(2, 1, SAMPLE_RATE).decodeAudioData(await files[0].arrayBuffer());
    const analyser = new Analyser(track);
    const show = (/** @type {number} */ time) => {
      backend.write(texture, analyser.rows(time));
      return Math.max(0, time) % track.duration;
    };
    return { texture, resolution, track, show };
  }
  if (kind === "texels") backend.write(texture, await unpack(files[0], layout.format));
  else for (const [layer, file] of files.entries()) backend.paint(texture, layer, await decode(file, flip), false);
  backend.buildMipmaps(texture);
  return { texture, resolution };
}
