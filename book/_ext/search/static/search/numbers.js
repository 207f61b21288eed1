// Reads a number in a query: "Theorem 1", "thm 2", "fig. 8.3", "(5.1)", "P.1".
const KINDS = {
  Theorem: /^(theorems?|thm|th)$/,
  Lemma: /^lem(mas?)?$/,
  Proposition: /^prop(ositions?)?$/,
  Corollary: /^cor(ollary)?$/,
  Definition: /^(definitions?|defn?)$/,
  Algorithm: /^(algorithms?|algo?)$/,
  Equation: /^(equations?|eq|eqn|formula)$/,
  Exercise: /^(exercises?|ex|exer|problem|question)$/,
  Example: /^(examples?|ex)$/,
  Figure: /^fig(ures?)?$/,
  Chapter: /^(chapters?|ch|chap)$/,
  Assignment: /^(assignments?|homework|hw)$/,
};
const NUMBER = /(?:\b([a-z]{2,})[.\s#:-]*)?(\(\s*)?(\b[pw]\.?\d+|(?<![\d.])\d+(?:\.\d+)?)(?!\.?\w)(\s*\))?/g;

/** Return the `names` that a query may mean, whether it `insists` on them, and its other words. */
export function readNumbers(query) {
  const names = [];
  let insists = false;
  const text = query.toLowerCase().replace(/([a-z]{2})\.(?=\d)/g, "$1 ").trim();
  const rest = text.replace(NUMBER, (all, word = "", opens, digits, closes) => {
    const bracket = opens && closes && (!/\w\(/.test(text) || digits.includes(".")); // f(1) is none
    const number = digits.toUpperCase().replace(/^([PW])\.?/, "$1.").replace(/^0+(?=\d)/, "");
    const named = Object.keys(KINDS).filter((kind) => KINDS[kind].test(word));
    const alone = !word && all === text;
    if (!named.length && !bracket && !alone && !/^[PW]/.test(number)) return all;
    const kinds = named.length ? named : bracket ? ["Equation"] : Object.keys(KINDS);
    if (alone && !bracket) kinds.unshift(number.includes(".") ? "Equation" : "Chapter");
    names.push(...kinds.map((kind) => `${kind} ${number}`));
    insists ||= named.length > 0 || Boolean(bracket && alone);
    return named.length ? " " : ` ${word} `;
  });
  return { names: [...new Set(names)], insists, rest };
}
