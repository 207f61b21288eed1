// Shows every slide with all its steps, and returns what does not fit, overlaps or is too small to read.
() => {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const inside = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
  const screen = new DOMRect(0, 0, innerWidth, innerHeight);
  Reveal.getSlides().forEach((slide, index) => {
    Reveal.slide(index, 0, 99);
    const fault = (what, element) => faults.push(`slide ${index + 1}: ${what}: ${element.textContent.slice(0, 40)}`);
    const sheet = slide.querySelector(".sheet");
    const shown = (selector) => [...sheet.querySelectorAll(selector)].filter((element) => box(element).width);
    if (!inside(box(slide), screen)) fault("off the screen", slide);
    for (const part of shown("h1, h2, p, li, pre, table, img, mjx-math, .number, .live-bar, .panel")) {
      if (!inside(box(part), box(part.closest(".live-widget") ?? sheet))) fault("overflows", part);
    }
    for (const formula of shown(".math")) {
      if (!formula.querySelector("mjx-container") || formula.querySelector("mjx-merror, [style*='color: red']")) {
        fault("is not typeset", formula);
      }
    }
    for (const text of shown(":is(p, li, td, .math):not(.live-widget *)")) {
      if (parseFloat(getComputedStyle(text).fontSize) < 28) fault("has small type", text);
    }
    for (const image of shown("img")) {
      if (!image.naturalWidth || image.offsetHeight < 400) fault("has a missing or squeezed figure", slide);
    }
  });
  return faults;
};
