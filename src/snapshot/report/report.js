"use strict";

/**
 * Ties a comparison's slider and zoom to its pictures. All of them zoom on the same point, which
 * starts at the largest change and follows the pointer.
 * @param {HTMLElement} comparison
 * @returns {void}
 */
function wire(comparison) {
  /** @type {(selector: string) => any} */
  const find = (selector) => comparison.querySelector(selector);
  /** @type {(name: string, value: string) => void} */
  const set = (name, value) => comparison.style.setProperty(name, value);
  /** @type {(x: number, y: number) => void} */
  const focus = (x, y) => set("--focus", `${100 * x}% ${100 * y}%`);

  const [split, zoom, stage, fresh] = [".split", ".zoom", ".stage", ".new img"].map(find);
  const [below, above] = stage.querySelectorAll("img");
  below.src = find(".old img").src;
  above.src = fresh.src;
  fresh.decode().then(() => {
    const { x, y } = comparison.dataset;
    focus((Number(x) + 0.5) / fresh.naturalWidth, 1 - (Number(y) + 0.5) / fresh.naturalHeight);
  });

  const show = () => {
    set("--split", `${split.value}%`);
    set("--zoom", zoom.value);
    find("output").textContent = `${zoom.value}×`;
  };
  comparison.addEventListener("input", show);
  show();

  /** @type {(event: PointerEvent) => void} */
  const follow = (event) => {
    const lens = /** @type {HTMLElement} */ (event.target).closest(".stage, figure .lens");
    if (!lens) return;
    const box = lens.getBoundingClientRect();
    const x = (event.clientX - box.left) / box.width;
    if (lens === stage && event.buttons) {
      split.value = String(100 * x);
      show();
    } else if (zoom.value !== "1") {
      focus(x, (event.clientY - box.top) / box.height);
    }
  };
  comparison.addEventListener("pointermove", follow);
  comparison.addEventListener("pointerdown", follow);
}

document.querySelectorAll(".comparison").forEach(wire);

const dialog = document.querySelector("dialog");
dialog.addEventListener("click", () => dialog.close());
for (const button of document.querySelectorAll(".grid button")) {
  button.addEventListener("click", () => {
    const picture = button.querySelector("img");
    dialog.querySelector("img").src = picture.src;
    dialog.querySelector("p").textContent = picture.alt;
    dialog.showModal();
  });
}
