// Paper is white, so a page is printed in the light theme.
(() => {
  const { dataset } = document.documentElement;
  const paper = matchMedia("print");
  const night = matchMedia("(prefers-color-scheme: dark)");
  function dress(printing) {
    const dark = dataset.mode === "auto" ? night.matches : dataset.mode === "dark";
    dataset.theme = dark && !printing ? "dark" : "light";
  }
  addEventListener("beforeprint", () => dress(true));
  addEventListener("afterprint", () => dress(false));
  paper.addEventListener("change", () => dress(paper.matches));
})();

// A button that prints a page's summary sheet, and nothing else.
(() => {
  const sheet = document.querySelector("#summary-sheet");
  if (!sheet) return;
  const button = Object.assign(document.createElement("button"), {
    className: "print-sheet",
    textContent: "Print this sheet",
  });
  const alone = (on) => document.body.classList.toggle("sheet-alone", on);
  button.addEventListener("click", () => {
    alone(true);
    print();
  });
  addEventListener("afterprint", () => alone(false));
  sheet.querySelector("h2").after(button);
})();
