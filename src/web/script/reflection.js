// Questions about reflection.json that the player and both back ends ask.

/** @import { Channel, Layout, Pass } from "./types.js" */

export const SAMPLE_RATE = 44100;
export const VERTEX_BYTES = 32;
/** The offset and the components of a vertex's position, normal and uv. */
export const ATTRIBUTES = [[0, 3], [12, 3], [24, 2]];

/**
 * @param {Pass} pass
 * @param {string} name A sampler's.
 * @returns {Channel | undefined}
 */
export function channelOf(pass, name) {
  return pass.channels.find((channel) => channel.name === name);
}

/**
 * @param {Pass} pass
 * @returns {Pick<Channel, "filter" | "wrap">[]} How each of its textures is sampled.
 */
export function samplingOf(pass) {
  return pass.textures.map(({ name }) => channelOf(pass, name) ?? { filter: "nearest", wrap: "clamp" });
}

/**
 * @param {Pass} pass
 * @returns {string} The name of what it draws into.
 */
export function targetOf(pass) {
  return pass.output.target ?? pass.name;
}

/**
 * @param {Layout} layout
 * @returns {number}
 */
export function levelsOf({ size, dimension, mipmaps }) {
  return mipmaps ? 32 - Math.clz32(Math.max(...size.slice(0, dimension === "3d" ? 3 : 2))) : 1;
}
