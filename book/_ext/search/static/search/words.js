// Turns what a reader typed into the ways in which the book may have written it.
const FILLER = new Set(
  `a about an and are as at be by can define definition do does explain explained for from how i if in is it
  many me meaning much my of on or per s should that the there this to versus vs we what when where which who why
  with work works`.split(/\s+/),
);
// British and American spellings, and two names for one thing. Each pair is tried both ways.
const SPELLINGS = [
  [/(?<stem>\w{2}[iy])s(?=e|ing|a[tb])/, "$<stem>z", /(?<stem>\w{2}[iy])z/, "$<stem>s"],
  [/(?<stem>\w{3})our/, "$<stem>or", /(?<stem>\w{3})or/, "$<stem>our"],
  [/(?<stem>[tb])re(?=s?$)/, "$<stem>er", /(?<stem>[tb])er(?=s?$)/, "$<stem>re"],
  [/tred$/, "tered", /tered$/, "tred"],
  [/(?<stem>\w{2}[ae])ll(?=ed|ing|er)/, "$<stem>l", /(?<stem>\w{2}[ae])l(?=ed|ing|er)/, "$<stem>ll"],
  [/(?<stem>\w{3})ence/, "$<stem>ense", /(?<stem>\w{3})ense/, "$<stem>ence"],
  [/(?<stem>\w{3})ogue/, "$<stem>og", /(?<stem>\w{3})og\b/, "$<stem>ogue"],
  [/^grey/, "gray", /^gray/, "grey"],
];
const SAME = [
  ["dof", "dofs", "degrees of freedom", "degree of freedom"],
  ["zf", "zero forcing"],
  ["snr", "signal to noise ratio"],
  ["mac", "multiple access"],
  ["csi", "csit", "channel state information", "channel estimation", "channel knowledge"],
  ["sdr", "sdp", "semidefinite"],
  ["sic", "successive interference cancellation", "successive cancellation"],
  ["pda", "placement delivery array", "delivery array"],
  ["ber", "bit error rate"],
  ["db", "decibel", "decibels"],
  ["precoder", "precoding", "beamformer", "beamforming", "beam"],
  ["confidence interval", "error bar"],
  ["integer", "whole number"],
  ["errata", "erratum", "notes on the paper"],
  ["citation", "citing", "cite"],
];
const MOST_READINGS = 12;

export const split = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").match(/[\p{L}\p{N}]+/gu) ?? [];
export const root = (word) => word.replace(/(?<stem>.{3}?)(ations?|ing|ed|es|e|s|ly)$/, "$<stem>");

function spellings(word) {
  const forms = new Set([word]);
  for (const [british, toAmerican, american, toBritish] of SPELLINGS) {
    for (const form of [...forms]) forms.add(form.replace(british, toAmerican)).add(form.replace(american, toBritish));
  }
  return [...forms];
}

function oneSlipApart(typed, word) {
  let at = 0;
  while (at < typed.length && typed[at] === word[at]) at++;
  const [a, b] = [typed.slice(at), word.slice(at)];
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || a[1] + a[0] + a.slice(2) === b;
}

/**
 * Return `readings`, each a list of words that a passage must all have, and `notes` for the reader.
 * `words` are the book's, commonest first. Pagefind would match any other by its first letters.
 */
export function readWords(query, words) {
  const vocabulary = split(words.join(" "));
  const roots = new Set(vocabulary.map(root));
  const known = (word) => roots.has(root(word)) || vocabulary.some((whole) => whole.startsWith(word));
  const notes = new Set();

  function forms(word) {
    const found = spellings(word).filter(known);
    if (found.length || SAME.flat().join(" ").split(" ").includes(word)) return found.length ? found : [null];
    const meant = word.length > 4 && vocabulary.find((whole) => spellings(word).some((form) => oneSlipApart(form, whole)));
    notes.add(meant ? `“${word}” is read as “${meant}”.` : `The book does not use the word “${word}”.`);
    return meant ? spellings(meant).filter(known) : [];
  }

  // "beam forming" may be one word in the book.
  const typed = split(query).slice(0, MOST_READINGS);
  const phrases = new Set([typed.join(" ")]);
  for (let at = 1; at < typed.length; at++) {
    const whole = typed[at - 1] + typed[at];
    if (FILLER.has(typed[at - 1]) || FILLER.has(typed[at]) || !spellings(whole).some(known)) continue;
    phrases.add([...typed.slice(0, at - 1), whole, ...typed.slice(at + 1)].join(" "));
  }
  for (const names of SAME) {
    for (const phrase of [...phrases]) {
      const used = names.find((name) => ` ${phrase} `.includes(` ${name} `));
      for (const name of used ? names : []) phrases.add(` ${phrase} `.replace(` ${used} `, ` ${name} `).trim());
    }
  }

  const readings = [...phrases].flatMap((phrase) => {
    const words = split(phrase);
    const weighty = words.filter((word) => !FILLER.has(word));
    const choices = (weighty.length ? weighty : words).map(forms).filter((found) => found.length);
    return choices.reduce((lists, found) => lists.flatMap((list) => found.map((form) => [...list, form])), [[]]);
  });
  const usable = readings.filter((words) => words.length && !words.includes(null));
  const distinct = new Map(usable.map((words) => [words.map(root).join(" "), words]));
  return { readings: [...distinct.values()].slice(0, MOST_READINGS), notes: [...notes] };
}
