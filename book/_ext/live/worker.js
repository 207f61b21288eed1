// Starts Pyodide from the files that bundles.py packed, and answers requests with runner/answers.py.
const download = self.fetch.bind(self);
const fail = (reason) => postMessage({ failure: String(reason?.message ?? reason) });

// Files are named by their content, so one that is stored never needs to be asked for again.
async function openStore(folder, current) {
  try {
    const store = await caches.open(folder);
    for (const { url } of await store.keys()) {
      if (/\.\w{16}\.(bin|js)$/.test(url) && !current.includes(url)) store.delete(url);
    }
    return store;
  } catch {
    return null; // A private window or plain http has no store; the browser's cache must do.
  }
}

// Returns a file unpacked. If it has to be downloaded, ``count`` is told of the bytes as they come.
async function read({ name, url, stored }, store, count) {
  try {
    const response = stored ?? (await download(url, { priority: "low" }));
    const chunks = [];
    const counter = new TransformStream({
      transform(chunk, next) {
        if (!stored) chunks.push(chunk), count(chunk.length);
        next.enqueue(chunk);
      },
    });
    const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
    const bytes = new Uint8Array(await new Response(unpacked).arrayBuffer());
    // Only now is it known to be whole.
    if (!stored) await store?.put(url, new Response(new Blob(chunks.splice(0)))).catch(() => {});
    return bytes;
  } catch {
    await store?.delete(url);
    throw new Error(`${name} could not be downloaded`);
  }
}

// Returns the promise of each file by its name, and reports the progress of the download.
async function readAll(names, { files, sizes }, folder) {
  const store = await openStore(folder, Object.values(files).map((file) => folder + file));
  const wanted = await Promise.all(names.map(async (name) => {
    const url = folder + files[name];
    return { name, url, stored: await store?.match(url).catch(() => null) };
  }));
  const total = wanted.reduce((sum, { name, stored }) => sum + (stored ? 0 : sizes[name]), 0);
  let [arrived, told] = [0, -Infinity];
  function count(bytes) {
    arrived += bytes;
    if (arrived < Math.min(told + 100_000, total)) return;
    postMessage({ progress: { arrived: (told = arrived), total } });
  }
  count(0);
  return Object.fromEntries(wanted.map((file) => [file.name, read(file, store, count)]));
}

function unpack({ FS }, bytes, folder) {
  let at = bytes.indexOf(10) + 1;
  const made = new Set();
  for (const [name, size] of JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)))) {
    const path = `${folder}/${name}`;
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!made.has(parent)) FS.mkdirTree(parent);
    made.add(parent);
    FS.writeFile(path, bytes.subarray(at, (at += size)), { canOwn: true });
  }
}

// Pyodide waits for ever on WebAssembly that it cannot use, and only warns of it.
const warn = console.warn;
console.warn = (...words) =>
  /wasm instantiation failed/.test(words[0])
    ? fail("this browser could not load pyodide.asm.wasm")
    : warn(...words);

async function start({ manifest, folder, needed }) {
  if (!self.DecompressionStream) throw new Error("this browser is too old to unpack it");
  const home = new URL("../../../lite/static/pyodide/", folder).href;
  const files = await readAll(needed.filter((name) => name in manifest.files), manifest, folder);
  Object.values(files).forEach((file) => file.catch(fail));

  self.fetch = async (url, options) => {
    const file = files[String(url).replace(home, "")];
    const headers = { "Content-Type": "application/wasm" }; // the one type that is checked
    return file ? new Response(await file, { headers }) : download(url, options);
  };
  for (const name of ["pyodide.js", "pyodide.asm.js"]) {
    importScripts(URL.createObjectURL(new Blob([await files[name]], { type: "text/javascript" })));
  }
  const python = await loadPyodide({ indexURL: home, stderr() {}, env: { MPLBACKEND: "agg" } });
  const site = python.runPython("import gc, site; gc.disable(); site.getsitepackages()[0]");
  const packages = needed.filter((name) => !name.startsWith("py"));
  for (const name of packages) if (name in files) unpack(python, await files[name], site);
  const rest = packages.filter((name) => !(name in files));
  if (rest.length) await python.loadPackage(rest, { messageCallback() {}, errorCallback: fail });
  self.fetch = download; // which lets go of the engine's files
  return { answer: python.pyimport("runner.answers").answer, collect: python.pyimport("gc").collect };
}

// A drawing leaves over half a megabyte of garbage that WebKit does not count, and so does not
// collect. It does count this buffer, which is given back at once.
function promptCollector() {
  const size = 8_000_000;
  new ArrayBuffer(size, { maxByteLength: size }).resize?.(0);
}

let started;
onmessage = async ({ data }) => {
  if (data.manifest) return (started = start(data)).catch(fail);
  const python = await started.catch(() => null);
  if (!python) return;
  try {
    postMessage({ id: data.id, reply: python.answer(JSON.stringify(data.request)) });
    python.collect(); // between requests, where the reader does not wait for it
    promptCollector();
  } catch (error) {
    fail(error); // Python itself has crashed, as when memory runs out.
  }
};
