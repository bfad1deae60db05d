// The shapes that the page's scripts share. This file is not part of the page.

/** @typedef {"r8unorm" | "rgba8unorm" | "rgba16float" | "rgba32float"} Format */
/** @typedef {"2d" | "cube" | "3d"} Dimension */
/** @typedef {Record<string, number | number[]>} Inputs Values by the name of their member. */

/**
 * @typedef {object} Layout
 * @property {Format} format
 * @property {Dimension} dimension
 * @property {number[]} size Width, height and layers.
 * @property {boolean} mipmaps
 */

/** @typedef {Layout & {raw: any}} Texture `raw` is the back end's own object. */

/**
 * @typedef {object} Draw
 * @property {ArrayBuffer} block
 * @property {Texture[]} textures One for each of the pass's.
 * @property {Texture} target
 * @property {number} layer
 */

/**
 * What a player needs of WebGPU or WebGL2. Row 0 of every texture is the bottom of the picture.
 * @typedef {object} Backend
 * @property {string} name
 * @property {number} largestSide
 * @property {(layout: Layout) => Texture} texture Makes one of zeros, in the nearest format that works.
 * @property {(texture: Texture) => void} free
 * @property {(texture: Texture, texels: Uint8Array | Uint16Array | Float32Array) => void} write
 * @property {(texture: Texture, layer: number, picture: ImageBitmap | HTMLVideoElement, flip: boolean) => void} paint
 * @property {(texture: Texture) => void} buildMipmaps
 * @property {(from: Texture, to: Texture) => void} copy Where the two overlap.
 * @property {(texture: Texture) => void} clear
 * @property {(pass: Pass, shader: Shader) => Promise<(draw: Draw) => void>} prepare
 * @property {(texture: Texture, isUpright: boolean) => void} show
 * @property {(texture: Texture) => Promise<Uint8Array>} read For RGBA8 with rows of 256 bytes or a multiple.
 */

/**
 * @typedef {object} Channel
 * @property {string} name
 * @property {string} kind
 * @property {"nearest" | "linear" | "mipmap"} filter
 * @property {"clamp" | "repeat" | "mirror"} wrap
 * @property {string} [pass]
 * @property {string} [target]
 */

/**
 * An entry of reflection.json.
 * @typedef {object} Pass
 * @property {string} name
 * @property {string} dialect
 * @property {string} [role]
 * @property {"quad" | "cube" | null} mesh
 * @property {{format: Format, size: number[] | null, layers: number, mipmaps: boolean, target?: string,
 *   scale?: number, formulas?: unknown[], lasts?: boolean}} output
 * @property {Record<string, Record<string, {file: string, entry_point: string}>>} stages
 * @property {{size: number, slots: any, members: Member[]}} uniforms
 * @property {{name: string, index: number, dimension: Dimension, slots: any}[]} textures
 * @property {Channel[]} channels
 */

/**
 * @typedef {{name: string, offset: number, component: string, rows: number, value?: number[],
 *   camera?: string, label?: string, options?: [number, string][]}} Member
 */

/**
 * @typedef {object} Medium
 * @property {"unread" | "texels" | "picture" | "video" | "music" | "signal"} kind
 * @property {Layout} layout
 * @property {number[]} resolution The value of `iChannelResolution`.
 * @property {boolean} flip
 * @property {number[]} files Indices into the shader's files.
 */

/**
 * A custom uniform.
 * @typedef {object} Knob
 * @property {string} name
 * @property {"colour" | "switch" | "whole" | "number"} kind
 * @property {number[]} value
 * @property {[number, number, number | null] | null} range The least, the most and the step.
 */

/**
 * The page's JSON.
 * @typedef {object} Shader
 * @property {string} title
 * @property {string} author
 * @property {string} licence
 * @property {{origin: string, passes: Pass[]}} reflection
 * @property {Record<string, string>} code By file name.
 * @property {{vertices: number[], camera: Record<string, number[]>}} mesh
 * @property {Knob[]} knobs
 * @property {Medium[]} media
 * @property {string[]} files In base 64.
 * @property {Record<string, Record<string, number>>} wiring For each pass and sampler, its medium.
 */

export {};
