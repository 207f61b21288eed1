// The page's one Python worker. It starts at the first request and reports "progress" and "failure".
window.livePython = new (class extends EventTarget {
  #url = new URL("worker.js", document.currentScript.src);
  #worker = null;
  #waiting = new Map();
  #count = 0;

  // Resolves to {png, text}, to {error} if the cell raised, or to null if Python cannot start.
  draw(request) {
    return new Promise((resolve) => {
      const id = ++this.#count;
      this.#waiting.set(id, resolve);
      try {
        this.#worker ??= this.#start();
        this.#worker.postMessage({ id, request });
      } catch (error) {
        this.#fail(error.message);
      }
    });
  }

  #start() {
    if (location.protocol === "file:") {
      throw new Error("the page was opened from disk, and needs a web server (make serve)");
    }
    if (!window.WebAssembly) throw new Error("this browser has no WebAssembly");
    const worker = new Worker(this.#url, { type: "module" });
    worker.onerror = (event) => this.#fail(event.message ?? "worker.js could not be loaded");
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if (data.failure) return this.#fail(data.failure);
      if (data.step) return this.dispatchEvent(new CustomEvent("progress", { detail: data }));
      this.#waiting.get(data.id)(data);
      this.#waiting.delete(data.id);
    };
    return worker;
  }

  #fail(reason) {
    this.#worker?.terminate();
    this.#worker = null;
    this.#waiting.forEach((resolve) => resolve(null));
    this.#waiting.clear();
    this.dispatchEvent(new CustomEvent("failure", { detail: reason }));
  }
})();
