// Finds and orders the results: numbered things, then sections, then the API reference.
import { readNumbers } from "./numbers.js";
import { readWords, root, split } from "./words.js";

const BATCH = 30;
const PAPERS_NUMBERS = {
  address: "book/paper-map.html",
  title: "From the paper to the book",
  text: "An equation or figure whose number has no dot is the paper’s. This page says where the book has each.",
};
const indexed = (file) => new URL(`index/${file}`, import.meta.url).href;
let loading;

function load() {
  const catalogue = fetch(indexed("catalogue.json"), { cache: "no-cache" }).then((answer) => answer.json());
  const engine = import(indexed("pagefind.js")).then(async (pagefind) => {
    await pagefind.options({ basePath: indexed(""), ranking: { pageLength: 0.4, metaWeights: { title: 0.5, teaches: 0.5 } } });
    return pagefind;
  });
  return Promise.all([catalogue, engine]);
}

/** Return Pagefind's results for any of the readings, best first. */
async function matches(pagefind, readings, kind) {
  const found = new Map();
  for (const words of readings) {
    const { results } = await pagefind.search(words.join(" "), { filters: { kind } });
    for (const result of results) {
      const earlier = found.get(result.id);
      const places = [...result.words, ...(earlier?.places ?? [])];
      found.set(result.id, { ...result, places, score: Math.max(result.score / words.length, earlier?.score ?? 0) });
    }
  }
  return [...found.values()].sort((a, b) => b.score - a.score);
}

/** Pagefind weighs each word alone. This rewards the words side by side, and where they stand. */
function emphasis({ address, title, within, words, teaches }, readings) {
  const line = (text) => ` ${split(text).filter((word) => word !== "of").map(root).join(" ")} `;
  const sought = readings.map((reading) => line(reading.join(" ")));
  const has = (text) => sought.some((phrase) => line(text).includes(phrase));
  const is = (text) => text.split(/[(,;]/).some((name) => sought.includes(line(name)));
  const factors = [
    [has(words.join(" ")), 1.5],
    [has(title), within ? 2 : 3],
    [has(within), 1.5],
    [address.includes("#term-"), is(title) ? 4 : 0.7],
    [has(teaches), is(teaches) ? 10 : 2],
    [/^(Exercise|Summary|Further reading|All works cited)/.test(title), 0.6],
  ];
  return factors.reduce((product, [holds, factor]) => (holds ? product * factor : product), 1);
}

/** Yield the matches as passages, less those already `shown`, fetching a batch at a time. */
async function* passages(found, readings, catalogue, shown) {
  for (let start = 0; start < found.length; start += BATCH) {
    const batch = found.slice(start, start + BATCH).map(async ({ data, places, score }) => {
      const { raw_url, content, meta } = await data();
      const [address, title, within] = catalogue.passages[raw_url.match(/(\d+)\.html$/)[1]];
      const skipped = title.split(" ").length;
      const marks = new Set(places.map((place) => place - skipped));
      const passage = { address, title, within, marks, words: content.split(/\s+/).slice(skipped) };
      return { ...passage, score: score * emphasis({ ...passage, teaches: meta.teaches ?? "" }, readings) };
    });
    const fresh = (await Promise.all(batch)).filter(({ address }) => !shown.some((other) => other.address === address));
    yield* fresh.sort((a, b) => b.score - a.score);
  }
}

/** Return the entries whose dotted name ends as the query does, if that is a name from the code. */
function named(query, catalogue) {
  const name = query.trim().replace(/^`|`$/g, "").replace(/\(.*\)$/, "");
  const code = /^[\w.]+$/.test(name) && (/_|[a-z]\.[a-z]|\(|`/i.test(query) || catalogue.names.includes(name));
  if (!code) return [];
  const ending = (end) => catalogue.entries.filter(({ title }) => `.cachelib.${title}`.endsWith(`.${end}`));
  const containing = catalogue.entries.filter(({ title }) => /[_.]/.test(name) && title.toLowerCase().includes(name.toLowerCase()));
  const member = ending(name.split(".").at(-1)); // as in net.cache_size
  return [ending(name), containing, member].find((entries) => entries.length) ?? [];
}

const unmarked = ({ text, ...passage }) => ({ ...passage, words: text.split(" "), marks: new Set() });

/** Return the sections that match a reading and, if they are few, those that lack one word of it. */
async function nearest(pagefind, readings) {
  const found = await matches(pagefind, readings, "text");
  if (found.length >= 3) return found;
  const shorter = readings.flatMap((words) => (words.length > 1 ? words.map((_, at) => words.filter((_, i) => i !== at)) : []));
  const more = (await matches(pagefind, shorter, "text")).filter(({ id }) => !found.some((match) => match.id === id));
  return [...found, ...more.map((match) => ({ ...match, score: match.score / 10 }))];
}

/** Return the things that a query numbers, and the `readings` of its words, with `notes` on both. */
function read(query, catalogue) {
  const { names, insists, rest } = readNumbers(query);
  const numbered = names.map((name) => catalogue.numbered[name]).filter(Boolean);
  const { readings, notes } = readWords(numbered.length || insists ? rest : query, catalogue.words);
  const quoted = query.match(/^["“]([^"“”]*\w[^"“”]*)["”]$/);
  if (!insists) return { numbered, notes, readings: quoted && !notes.length ? [[`"${quoted[1]}"`]] : readings };

  const name = names.find((name) => catalogue.numbered[name]) ?? names[0];
  if (!numbered.length) {
    notes.unshift(`Nothing in the book is numbered ${names.join(" or ")}.`);
    if (/^(Equation|Figure) \d+$/.test(name)) numbered.push(PAPERS_NUMBERS);
  }
  return { numbered, notes, readings: readings.length ? readings.map((words) => [...words, name]) : [[`"${name}"`]] };
}

/** Return `notes` for the reader, and `groups` of results, each with a `heading` and its `items`. */
export async function find(query) {
  const [catalogue, pagefind] = await (loading ??= load());
  const { numbered, readings, notes } = read(query, catalogue);
  const entries = named(query, catalogue);
  const listed = (list) => list.map(unmarked).values();
  const ranked = (found) => passages(found, readings, catalogue, numbered);
  const groups = [
    { heading: "By number", items: listed(numbered) },
    { heading: "By name", items: listed(entries) },
    { heading: "In the book", items: ranked(await nearest(pagefind, readings)) },
    { heading: "In the API reference", items: ranked(entries.length ? [] : await matches(pagefind, readings, "api")) },
  ];
  return { notes, groups };
}
