// Appended to a report: works its controls, and leaves what it saw as the page's only text.
addEventListener("load", () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const slide = (selector, value) => {
    const input = document.querySelector(selector);
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  slide(".split", 25);
  slide(".zoom", 4);
  document.querySelector(".grid button").click();
  const seen = {
    headings: all("h3").map((heading) => heading.textContent),
    text: document.body.textContent,
    injected: all("u").length,
    roles: all(".comparison figcaption").map((caption) => caption.textContent),
    widths: [...new Set(all("main img").map((image) => image.naturalWidth))],
    tiles: all(".grid figure").length,
    clip: getComputedStyle(all(".stage .lens")[1]).clipPath,
    zoom: getComputedStyle(all(".difference img")[0]).transform,
    enlarged: document.querySelector("dialog").open,
    fetched: performance.getEntriesByType("resource").length,
  };
  document.body.textContent = JSON.stringify(seen).replace(/[<>&]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
});
