// Shows the results of search.html?q=... The query and the passages only ever become text.
import { find } from "./find.js";

const SHOWN = 10;
const SNIPPET = 40; // words
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const status = document.querySelector("#search-status");
const results = document.querySelector("#search-results");
const field = document.querySelector(".bd-search-container input[name=q]");

/** Return where the snippet starts: at the first sentence from which it holds the most kinds of match. */
function bestStart(words, marks) {
  const kinds = (start) => {
    const seen = [...marks].filter((at) => at >= start && at < start + SNIPPET - 5);
    const soon = seen.some((at) => at < start + 20);
    return new Set(seen.map((at) => words[at]?.toLowerCase().replace(/^\W+/, "").slice(0, 3))).size + soon / 2;
  };
  const sentences = [...words.keys()].filter((at) => at === 0 || /[.?!·][”)]?$/.test(words[at - 1]));
  const fallbacks = [...marks].filter((at) => at > 8).map((at) => at - 8);
  return [...sentences, ...fallbacks].reduce((best, start) => (kinds(start) > kinds(best) ? start : best), 0);
}

/** Lower and raise what follows "_" and "^" in a formula, but not in a name such as max_min. */
function typeset(word) {
  const parts = word.split(/(?:(?<!\w\w)|(?=.\())([_^])(?:\(([^()]*)\)|([\p{Ll}\p{Lu}\d]+|[^(]))/u);
  const nodes = [parts[0]];
  for (let at = 1; at < parts.length; at += 4) {
    const [sign, several, one, after] = parts.slice(at, at + 4);
    const script = make(sign === "_" ? "sub" : "sup");
    script.append(...typeset(several ?? one));
    nodes.push(script, after);
  }
  return nodes;
}

function snippet({ words, marks }) {
  const start = bestStart(words, marks);
  const text = make("p", { className: "passage", textContent: start ? "… " : "" });
  words.slice(start, start + SNIPPET).forEach((word, at) => {
    const holder = marks.has(start + at) ? text.appendChild(make("mark")) : text;
    holder.append(...typeset(word));
    text.append(" ");
  });
  if (start + SNIPPET < words.length) text.append("…");
  return text;
}

function item(passage) {
  const entry = make("li");
  entry.append(make("a", { href: passage.address, textContent: passage.title }));
  if (passage.within) entry.append(make("p", { className: "within", textContent: passage.within }));
  entry.append(snippet(passage));
  return entry;
}

async function listing({ heading, items }) {
  const list = make("ul");
  const more = make("button", { textContent: "Show more" });
  let next = await items.next();
  if (next.done) return [];
  async function extend() {
    const added = [];
    more.disabled = true;
    for (; added.length < SHOWN && !next.done; next = await items.next()) added.push(item(next.value));
    list.append(...added);
    Object.assign(more, { disabled: false, hidden: next.done });
    return added;
  }
  more.onclick = () => extend().then(([first]) => first.querySelector("a").focus(), fail);
  await extend();
  return [make("h2", { textContent: heading }), list, more];
}

function fail() {
  status.textContent = "The search could not be loaded. Check the connection, and try again.";
}

async function show(query) {
  field.value = query;
  document.title = `${query} — ${document.title}`;
  status.textContent = "Searching…";
  const { notes, groups } = await find(query);
  results.append(...(await Promise.all(groups.map(listing))).flat());
  status.textContent = [`${results.children.length ? "Results" : "No results"} for “${query}”.`, ...notes].join(" ");
}

const query = new URLSearchParams(location.search).get("q")?.trim();
if (query) show(query).catch(fail);
else field.focus();
