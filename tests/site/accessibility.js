// What axe finds seriously wrong under the given rules, or under all, as a list of complaints.
// It spends its time element by element, and a chapter has over ten thousand, so those that repeat
// another are left out. The page is of no use for other checks afterwards.
async ([rules, thinned]) => {
  const article = document.querySelector("article.bd-article");
  const repeats = (seen, kind) => seen.size === seen.add(kind).size;

  // A thinned page keeps only the blocks that bring a new kind of element.
  const elements = new Set();
  const shape = (node) => [node.tagName, node.className, ...node.getAttributeNames()].join();
  for (const block of thinned ? article.querySelectorAll("p, li, tbody tr, .cell, dl.py") : []) {
    if (!block.isConnected || block.matches(":only-child, dl.py *, .cell *")) continue;
    const place = shape(block.parentNode) + shape(block);
    const parts = [block, ...block.querySelectorAll(":not(mjx-container *)")];
    if (parts.map((part) => repeats(elements, place + shape(part))).every(Boolean)) block.remove();
  }

  // Of the formulas, all but the first keep only the room that they take.
  const formulas = [...article.querySelectorAll("mjx-math:not(:empty)")].slice(1);
  const sizes = formulas.map((formula) => formula.getBoundingClientRect());
  formulas.forEach((formula, i) => {
    const { width, height } = sizes[i];
    formula.replaceChildren();
    formula.style.cssText = `display: inline-block; width: ${width}px; height: ${height}px`;
    formula.parentNode.querySelector("mjx-assistive-mml")?.replaceChildren("formula");
  });

  // Contrast is judged once for each kind of text on each stack of backgrounds.
  function ground(node) {
    if (node === article) return "";
    const { backgroundColor, backgroundImage, opacity } = getComputedStyle(node);
    const layer = `${backgroundColor} ${backgroundImage} ${opacity}`;
    return ground(node.parentElement) + (layer === "rgba(0, 0, 0, 0) none 1" ? "" : layer);
  }
  const kinds = new Set();
  const hasText = (node) => [...node.childNodes].some(({ data }) => /[\p{L}\d]/u.test(data ?? ""));
  const judged = [...article.querySelectorAll("*")].filter((node) => {
    if (!hasText(node) || !node.checkVisibility()) return false;
    const { color, fontSize, fontWeight } = getComputedStyle(node);
    return !repeats(kinds, [node.tagName, color, fontSize, fontWeight, ground(node)].join());
  });
  judged.forEach((node) => node.toggleAttribute("data-judged", true));
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-judged]" }] });

  // Of the words of code, one of each class stays in each kind of block.
  const words = new Set();
  for (const word of article.querySelectorAll("pre span")) {
    const block = word.closest("pre").parentNode.parentNode;
    const kind = [block.className, block.checkVisibility(), word.className].join();
    if (repeats(words, kind) && !word.matches("[data-judged]")) {
      word.replaceWith(...word.childNodes);
    }
  }
  article.normalize();

  // A wide formula takes the keyboard's focus two frames after a change of width.
  for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
  // The theme gives it to wide code 300 ms after the last change, so its timer fires before this one.
  await new Promise((wake) => setTimeout(wake, 350));
  const options = { preload: false, resultTypes: ["violations"], ...(rules && { runOnly: rules }) };
  return (await axe.run(article, options)).violations
    .filter((rule) => ["serious", "critical"].includes(rule.impact))
    .flatMap((rule) => rule.nodes.slice(0, 3).map((node) =>
      `${rule.id}: ${node.html.slice(0, 120)} ${node.any[0]?.message ?? ""}`));
}
