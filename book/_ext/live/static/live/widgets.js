// Joins each @interact widget's controls to the Python worker, and draws ahead while it is idle.
(() => {
  const MOST_FRAMES = 200;
  const PAUSE = 200; // milliseconds without a move, after which less likely frames are drawn

  // A picture is kept as a file, since WebKit holds on to each that is shown from a data: address.
  async function draw(request) {
    const frame = await livePython.ask(request);
    if (!frame?.png) return frame;
    const text = atob(frame.png);
    const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    return { ...frame, png: new Blob([bytes], { type: "image/png" }) };
  }

  class Widget {
    frames = new Map(); // by positions, oldest first: the promise of a frame
    expected = null; // where the controls will be if the reader makes the last move again
    moved = 0;

    constructor(form) {
      this.form = form;
      this.box = form.closest(".live-widget");
      this.source = JSON.parse(form.dataset.source);
      this.controls = [...form.querySelectorAll("input, select")];
      this.shown = this.positions();
      const still = [this.box.querySelector("img").src, this.box.querySelector(".live-results").innerHTML];
      this.status = new LiveStatus(this.box, () => {
        form.reset();
        this.label();
        this.frames.clear();
        this.display(...still);
      });
      form.addEventListener("input", () => this.update());
      form.addEventListener("submit", (event) => event.preventDefault());
      this.status.button.addEventListener("click", () => {
        form.reset();
        this.update();
      });
      this.label();
    }

    positions() {
      return this.controls.map((c) => Number(c.type === "checkbox" ? c.checked : c.value));
    }

    exists(positions) {
      const last = (c) => (c.type === "range" ? Number(c.max) : (c.length ?? 2) - 1);
      return positions.every((place, i) => place >= 0 && place <= last(this.controls[i]));
    }

    // The frames that are one step away and not yet drawn. The likeliest comes first.
    wanted(all) {
      const here = this.positions();
      const steps = here.flatMap((place, i) => [1, -1].map((step) => here.with(i, place + step)));
      const near = [...(this.expected ? [this.expected] : []), ...(all ? [...steps, here] : [])];
      return near.filter((positions) => this.exists(positions) && !this.frames.has(`${positions}`));
    }

    frame(positions) {
      const key = `${positions}`;
      const frame = this.frames.get(key) ?? draw({ ...this.source, positions });
      this.frames.delete(key);
      this.frames.set(key, frame);
      if (this.frames.size > MOST_FRAMES) this.frames.delete(this.frames.keys().next().value);
      return frame;
    }

    label() {
      for (const slider of this.controls.filter((control) => control.type === "range")) {
        const value = JSON.parse(slider.dataset.labels)[slider.value];
        slider.setAttribute("aria-valuetext", value);
        slider.nextElementSibling.textContent = value;
      }
    }

    display(source, html) {
      const image = this.box.querySelector("img");
      const results = this.box.querySelector(".live-results");
      image.style.visibility = source ? "" : "hidden";
      if (source) {
        URL.revokeObjectURL(image.src);
        image.src = source;
      }
      equations.forget(results);
      results.innerHTML = html;
      equations.typeset(results);
    }

    // One request is under way at a time. Moves made meanwhile collapse into the last of them.
    async update() {
      this.label();
      this.moved = performance.now();
      if (this.status.state === "busy") return;
      this.status.show("busy");
      let frame;
      do {
        const asked = this.positions();
        if (!(frame = await this.frame(asked))) return;
        this.expected = asked.map((place, i) => place + Math.sign(place - this.shown[i]));
        this.shown = asked;
        if (frame.kind) continue;
        this.display(frame.png && URL.createObjectURL(frame.png), frame.results);
      } while (`${this.shown}` !== `${this.positions()}`);
      const error = `Nothing was drawn for these values. ${frame.kind}: ${frame.error}`;
      this.status.show(...(frame.kind ? ["error", error] : ["live"]));
      drawAhead();
    }
  }

  const widgets = [...document.querySelectorAll(".live-widget [data-source]")].map(
    (form) => new Widget(form),
  );
  const distance = ({ box }) => Math.abs(box.getBoundingClientRect().top);
  let timer;

  // A drawing cannot be interrupted, so only one is begun at a time, and none while a reader waits.
  async function drawAhead() {
    clearTimeout(timer);
    if (document.hidden || widgets.some(({ status }) => status.state === "failed")) return;
    const [last] = widgets.toSorted((a, b) => b.moved - a.moved);
    const calm = !last.moved || performance.now() - last.moved > PAUSE;
    const next = (calm ? widgets.toSorted((a, b) => distance(a) - distance(b)) : [last]).find(
      (widget) => widget.wanted(calm).length,
    );
    if (next && livePython.idle) {
      if (await next.frame(next.wanted(calm)[0])) timer = setTimeout(drawAhead);
    } else if (next || !calm) {
      timer = setTimeout(drawAhead, PAUSE / 4);
    }
  }

  if (!widgets.length) return;
  liveStart.when(() => {
    document.addEventListener("visibilitychange", drawAhead);
    // Back on a page whose Python was ended, the frames nearby are known, but the next one is not.
    if (widgets[0].frames.size) livePython.ask({ ...widgets[0].source, positions: widgets[0].shown });
    drawAhead();
  });
})();
