// Starts reveal.js, and keeps a clicker working while a widget has the keyboard.
window.MathJax = { chtml: { matchFontHeight: false, scale: 1.1 }, options: { enableMenu: false } };

// Shrinks each formula that is wider than its slide. A hidden slide has no widths, so it is shown for a moment.
function fitFormulas() {
  for (const formula of document.querySelectorAll(".sheet .formula")) {
    const slide = formula.closest("section");
    Object.assign(slide.style, { display: "block", width: "1280px" });
    const [math, number] = formula.children;
    const room = formula.clientWidth - (number ? number.offsetWidth + 40 : 0);
    if (math.offsetWidth > room) math.style.fontSize = `${Math.floor((99 * room) / math.offsetWidth)}%`;
    slide.removeAttribute("style");
  }
}

const liveScripts = JSON.parse(document.currentScript.dataset.live);
const load = (src) => new Promise((onload, onerror) => {
  document.head.append(Object.assign(document.createElement("script"), { src, async: false, onload, onerror }));
});

window.deckReady = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve)).then(async () => {
  const query = new URLSearchParams(location.search);
  await equations.ready;
  // Each font would be fetched when a slide first shows it, and the network may be gone by then.
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
  fitFormulas();
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    minScale: 0.1,
    maxScale: 5,
    center: false,
    transition: "none",
    controls: matchMedia("(pointer: coarse)").matches,
    controlsTutorial: false,
    hash: true,
    hashOneBasedIndex: true,
    fragmentInURL: false,
    defaultTiming: 60, // With this, the speaker's window shows whether the talk is on time.
    pdfSeparateFragments: false,
    pdfMaxPagesPerSlide: 1,
    keyboardCondition: (event) => !event.target?.closest?.(".live-widget"), // The speaker's keys have no target.
    plugins: [RevealNotes],
  });
  if (query.has("print-pdf")) {
    const button = Object.assign(document.createElement("button"), { textContent: "Print, or save as PDF" });
    button.className = "print";
    button.onclick = () => print();
    document.body.prepend(button);
  } else if (!query.has("receiver")) {
    await Promise.all(liveScripts.map((name) => load(`../_static/${name}`))); // A preview needs no Python.
  }
});

// Clickers send Page Down and Page Up, or else the arrows. The first pair always turns the slide.
// The arrows stay with a control only if it was reached by keyboard.
{
  let pointed = false;
  addEventListener("pointerdown", () => (pointed = true), true);
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") pointed = false;
    if (!event.target.closest?.(".live-widget")) return;
    const arrows = pointed ? { ArrowRight: "next", ArrowDown: "next", ArrowLeft: "prev", ArrowUp: "prev" } : {};
    const turn = { PageDown: "next", PageUp: "prev", ...arrows }[event.key];
    if (!turn) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.blur();
    Reveal[turn]();
  }, true);
  // A finger on a slider or a user must not swipe the slide away.
  addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".live-widget").forEach((box) => box.setAttribute("data-prevent-swipe", ""));
  });
}
