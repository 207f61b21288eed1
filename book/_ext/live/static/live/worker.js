// Starts Pyodide and answers each request for a drawing with runner.py.
const home = new URL("../../lite/static/pyodide/", import.meta.url).href;
const fail = (reason) => postMessage({ failure: String(reason?.message ?? reason) });

// Pyodide waits for ever on a missing or unusable file, so its downloads and warnings are watched.
const download = self.fetch;
self.fetch = async (url, options) => {
  const response = await download(url, options).catch(() => null);
  if (response?.ok) return response;
  const error = new Error(`${String(url).split("/").pop()} could not be downloaded`);
  fail(error);
  throw error;
};
const warn = console.warn;
console.warn = (...words) =>
  /wasm instantiation failed/.test(words[0])
    ? fail("this browser could not load pyodide.asm.wasm")
    : warn(...words);

async function start() {
  postMessage({ step: "Downloading Python…", done: 0.1 });
  const { loadPyodide } = await import(`${home}pyodide.mjs`);
  const python = await loadPyodide();
  postMessage({ step: "Downloading numpy and matplotlib…", done: 0.35 });
  await python.loadPackage(["matplotlib", "ipywidgets", "tqdm"], {
    messageCallback() {},
    errorCallback: fail,
  });
  postMessage({ step: "Starting Python…", done: 0.7 });
  // Unpacked directly, because loading cachelib by name would also download scipy.
  python.unpackArchive(await (await fetch(`${home}cachelib.zip`)).arrayBuffer(), "zip");
  python.FS.writeFile("runner.py", await (await fetch("runner.py")).text());
  return python.pyimport("runner").answer;
}

const started = start();
started.catch(fail);

onmessage = async ({ data: { id, request } }) => {
  const answer = await started.catch(() => null);
  if (!answer) return;
  try {
    postMessage({ id, ...JSON.parse(answer(JSON.stringify(request))) });
  } catch (error) {
    postMessage({ id, error: error.message.trim().split("\n").pop() });
  }
};
