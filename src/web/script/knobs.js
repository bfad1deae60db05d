// A control for each custom uniform.

/** @import { Knob, Shader } from "./types.js" */

/** A uniform with more components than this is a table, and gets no control. */
const MOST_COMPONENTS = 16;

/**
 * @param {string} label For those who cannot see it.
 * @param {Record<string, string | boolean | undefined>} properties
 * @param {(input: HTMLInputElement) => void} onInput
 */
function input(label, properties, onInput) {
  const element = document.createElement("input");
  Object.assign(element, properties, { ariaLabel: label });
  element.addEventListener("input", () => onInput(element));
  return element;
}

/**
 * @param {string} name
 * @param {number[]} value
 */
function colourInput(name, value) {
  const byte = (/** @type {number} */ level) => Math.round(Math.min(1, Math.max(0, level)) * 255).toString(16).padStart(2, "0");
  return input(name, { type: "color", value: `#${value.slice(0, 3).map(byte).join("")}` }, (picker) => {
    for (const index of [0, 1, 2]) value[index] = parseInt(picker.value.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
  });
}

/**
 * @param {string} label
 * @param {[number, string][]} options
 * @param {number[]} value
 */
function menu(label, options, value) {
  const element = Object.assign(document.createElement("select"), { ariaLabel: label });
  element.append(...options.map(([number, text]) => new Option(text, "", false, number === value[0])));
  element.addEventListener("input", () => ([value[0]] = options[element.selectedIndex]));
  return element;
}

/**
 * @param {Knob} knob
 * @param {number[]} value
 * @param {number} index
 * @returns {HTMLInputElement[]}
 */
function componentInputs({ name, kind, range }, value, index) {
  const [label, start] = [value.length > 1 ? `${name} ${index}` : name, value[index]];
  if (kind === "switch") return [input(label, { type: "checkbox", checked: start !== 0 }, (box) => (value[index] = Number(box.checked)))];
  if (kind === "colour") range = [0, 1, null];
  const [least, most, step] = range ?? [Math.min(0, 2 * start), Math.max(kind === "whole" ? 10 : 1, 2 * Math.abs(start)), null];
  const steps = { step: String(step ?? (kind === "whole" ? 1 : "any")), value: String(start) };
  // The slider has a range, and the field beside it takes any number.
  const pair = [{ type: "range", min: String(least), max: String(most) }, { type: "number" }].map((own, side) =>
    input(label, { ...own, ...steps }, (changed) => {
      if (Number.isFinite(changed.valueAsNumber)) pair[1 - side].valueAsNumber = value[index] = changed.valueAsNumber;
    }),
  );
  return pair;
}

/**
 * @param {Shader} shader
 * @param {Map<string, number[]>} values What the controls change.
 * @returns {HTMLElement[]}
 */
export function knobRows({ knobs, reflection }, values) {
  const members = reflection.passes.flatMap((pass) => pass.uniforms.members);
  return knobs.flatMap((knob) => {
    const value = values.get(knob.name);
    if (value?.length !== knob.value.length || value.length > MOST_COMPONENTS) return [];
    const row = document.createElement("fieldset");
    const { label = knob.name, options } = members.find(({ name }) => name === knob.name) ?? {};
    row.append(Object.assign(document.createElement("legend"), { textContent: label }));
    if (options) {
      row.append(menu(label, options, value));
      return [row];
    }
    if (knob.kind === "colour") row.append(colourInput(knob.name, value));
    const first = knob.kind === "colour" ? 3 : 0;
    for (let index = first; index < value.length; index++) row.append(...componentInputs(knob, value, index));
    return [row];
  });
}
