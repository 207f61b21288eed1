// The page's one Python worker. It starts at the first request and reports "progress" and "failure".
window.livePython = new (class extends EventTarget {
  running = false;
  download = null; // while Python is on its way: the bytes that have arrived, and their total
  #folder = new URL("python/", document.currentScript.src).href;
  #worker = null;
  #waiting = new Map(); // by id: a request, and what resolves its promise
  #count = 0;

  constructor() {
    super();
    // A page that is kept for the Back button would keep its worker's hundreds of megabytes too.
    addEventListener("pagehide", () => this.#stop());
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) this.#waiting.forEach((_, id) => this.#send(id));
    });
  }

  get idle() {
    return this.#waiting.size === 0;
  }

  // Resolves to the answer, to {error, kind} if Python raised, or to null if it cannot start.
  ask(request) {
    return new Promise((resolve) => {
      this.#waiting.set(++this.#count, { request, resolve });
      this.#send(this.#count);
    });
  }

  // Resolves to the bytes that this page's Python takes, if none of it is stored.
  async size() {
    const { sizes } = await this.#manifest();
    return this.#needed.reduce((sum, name) => sum + sizes[name], 0);
  }

  // Resolves to an address for a script: the site's, or with no network the copy stored last time.
  async script(address) {
    const text = await this.#read(address);
    this.#keep(address, text);
    return URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  }

  get #needed() {
    const engine = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "pyodide-lock.json"];
    const draws = document.querySelector(".live-widget [data-source]");
    return [...engine, "python_stdlib.zip", "numpy", "cachelib", ...(draws ? ["matplotlib"] : [])];
  }

  // A private window or plain http has no store.
  async #withStore(use) {
    try {
      return await use(await caches.open(this.#folder));
    } catch {
      return null;
    }
  }

  #keep(address, text) {
    return this.#withStore((store) => store.put(address.split("?")[0], new Response(text)));
  }

  async #read(address, options) {
    const path = address.split("?")[0];
    const response = await fetch(address, options).catch(() => this.#withStore((store) => store.match(path)));
    if (!response?.ok) throw new Error(`${path.split("/").pop()} could not be downloaded`);
    return response.text();
  }

  // The manifest is the one file that is always checked, so an updated site is noticed.
  async #manifest() {
    if (location.protocol === "file:") {
      throw new Error("the page was opened from disk, and needs a web server (make serve)");
    }
    return JSON.parse(await this.#read(`${this.#folder}manifest.json`, { cache: "no-cache" }));
  }

  #send(id) {
    const { request } = this.#waiting.get(id);
    this.#worker ??= this.#start();
    this.#worker.then((worker) => worker.postMessage({ id, request }), () => {});
  }

  #start() {
    const starting = this.#launch();
    const fail = (reason) => starting === this.#worker && this.#fail(reason);
    starting.then(
      (worker) => {
        worker.onerror = (event) => fail(event.message ?? "its worker could not be loaded");
        worker.onmessage = ({ data }) => {
          if (data.failure) fail(data.failure);
          else if (starting === this.#worker) this.#receive(data);
        };
      },
      (error) => fail(error.message),
    );
    return starting;
  }

  async #launch() {
    if (!window.WebAssembly) throw new Error("this browser has no WebAssembly");
    const manifest = await this.#manifest();
    const worker = new Worker(await this.script(this.#folder + manifest.files.worker));
    this.#keep(`${this.#folder}manifest.json`, JSON.stringify(manifest));
    worker.postMessage({ manifest, folder: this.#folder, needed: this.#needed });
    return worker;
  }

  #receive({ id, reply, progress }) {
    if (progress) {
      this.download = progress.arrived < progress.total ? progress : null;
      return this.dispatchEvent(new Event("progress"));
    }
    this.running = true;
    this.#waiting.get(id)?.resolve(JSON.parse(reply));
    this.#waiting.delete(id);
  }

  #stop() {
    this.#worker?.then((worker) => worker.terminate(), () => {});
    this.#worker = this.download = null;
    this.running = false;
  }

  #fail(reason) {
    this.#stop();
    this.#waiting.forEach(({ resolve }) => resolve(null));
    this.#waiting.clear();
    this.dispatchEvent(new CustomEvent("failure", { detail: reason }));
  }
})();

// The line under a widget's controls. It sets data-state: still, busy, live, error or failed.
window.LiveStatus = class {
  constructor(widget, reset) {
    [this.button, this.text, this.progress] = ["button", "[role=status]", "progress"].map(
      (selector) => widget.querySelector(`.live-bar ${selector}`),
    );
    this.widget = widget;
    this.button.disabled = false;
    livePython.addEventListener("progress", () => {
      this.text.setAttribute("aria-live", "off"); // A screen reader would read out every step.
      if (this.state === "still") this.message = null;
      this.#write();
    });
    livePython.addEventListener("failure", ({ detail }) => {
      reset();
      this.show("failed", `Python could not start: ${detail}. The figure shows the starting values.`);
    });
    this.text.setAttribute("aria-live", "off");
    if (liveStart.savesData) this.#tellCost();
    else this.show("still");
  }

  get state() {
    return this.widget.dataset.state;
  }

  show(state, message) {
    if (state !== "still") this.text.removeAttribute("aria-live");
    this.widget.dataset.state = state;
    this.message = message;
    this.#write();
    this.button.textContent = { still: "Run live", failed: "Try again" }[state] ?? "Reset";
    for (const control of this.widget.querySelectorAll("[data-source] :is(input, select)")) {
      control.disabled = state === "failed";
    }
  }

  #write() {
    const { download, running } = livePython;
    const waiting = this.state === "busy" && !running;
    const usual = this.state === "still" ? "Move a control: Python runs in your browser."
      : waiting ? "Starting Python…" : "Live: Python is running in your browser.";
    let message = this.message ?? usual;
    if (download) {
      const [arrived, total] = [download.arrived, download.total].map((bytes) => (bytes / 1e6).toFixed(1));
      message = `Downloading Python: ${arrived} of ${total} MB`;
      this.progress.value = download.arrived / download.total;
    } else {
      this.progress.removeAttribute("value");
    }
    if (this.text.textContent !== message) this.text.textContent = message;
    this.progress.hidden = !waiting && !download;
  }

  async #tellCost() {
    this.show("still", "The first move downloads Python.");
    const bytes = await (LiveStatus.size ??= livePython.size().catch(() => NaN));
    const cost = `The first move downloads Python, up to ${Math.ceil(bytes / 1e6)} MB.`;
    if (bytes && this.message && this.state === "still") this.show("still", cost);
  }
};

// When Python may start without being asked: at once, or once the reader comes near a widget.
window.liveStart = (() => {
  const SLOW = 3000; // kilobits a second, at which Python takes half a minute
  const { saveData, effectiveType, type } = navigator.connection ?? {};
  const savesData = Boolean(saveData) || matchMedia("(prefers-reduced-data: reduce)").matches;

  // The speed at which this page's own files came, or NaN if too little came to tell it from latency.
  function speed() {
    const files = performance.getEntries().filter(({ transferSize }) => transferSize > 2000);
    let [bytes, time, end] = [0, 0, 0];
    for (const file of files.sort((a, b) => a.responseStart - b.responseStart)) {
      bytes += file.transferSize;
      time += Math.max(0, file.responseEnd - Math.max(end, file.responseStart));
      end = Math.max(end, file.responseEnd);
    }
    return bytes > 150_000 || time > 400 ? (8 * bytes) / time : NaN;
  }

  // Only Chromium describes the line. A later page comes mostly from the cache, so the tab remembers.
  function slowLine() {
    let measured = speed();
    try {
      if (Number.isNaN(measured)) measured = parseFloat(sessionStorage.liveSpeed);
      else sessionStorage.liveSpeed = measured;
    } catch {} // The reader has forbidden storage.
    return measured < SLOW || /[23]g/.test(effectiveType) || type === "cellular";
  }

  // The browser scrolls too, to an anchor or to an old place, but only while the page settles.
  function whenNear(start) {
    const widgets = document.querySelectorAll(".live-widget");
    const near = new IntersectionObserver(
      (changes) => changes.some(({ isIntersecting }) => isIntersecting) && start(),
      { rootMargin: "50% 0px" },
    );
    const on = (target, events, act) =>
      events.forEach((event) => target.addEventListener(event, act, { once: true, passive: true }));
    const watch = () => widgets.forEach((widget) => near.observe(widget));
    on(window, ["touchmove", "wheel", "keydown"], watch);
    on(window, ["load"], async () => {
      await window.equations?.ready;
      setTimeout(() => on(window, ["scroll"], watch), 2000);
    });
    widgets.forEach((widget) => on(widget, ["pointerdown", "focusin"], start));
  }

  const sparing = slowLine() || matchMedia("(pointer: coarse), (max-width: 540px)").matches;

  // Calls ``start`` when the time has come, and again if the Back button returns to the page.
  function when(start) {
    if (savesData) return;
    new Promise((resolve) => (sparing ? whenNear(resolve) : resolve())).then(() => {
      start();
      addEventListener("pageshow", ({ persisted }) => persisted && start());
    });
  }

  return { savesData, when };
})();
