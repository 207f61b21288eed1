// Shows each panel of cachelib.figures.panels, giving its script the model that anywidget would.
document.querySelectorAll(".live-widget [data-panel]").forEach(async (el) => {
  const { module, script, addressed, ...start } = JSON.parse(el.dataset.panel);
  const widget = el.closest(".live-widget");
  const values = { ...start };
  let events = new EventTarget();
  const call = (name, argument) => livePython.ask({ module, function: name, argument });
  const note = widget.querySelector(".live-note");
  let timer, view;

  const model = {
    get: (name) => values[name],
    set(name, value) {
      values[name] = value;
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (name, listener) => events.addEventListener(name, listener),
    save_changes: () => update(),
  };

  // A new view, so that its menu, its task and its folds go back to the start with the state.
  function reset() {
    events = new EventTarget();
    Object.assign(values, start);
    view?.render({ model, el });
  }

  // One request is under way at a time. Moves made meanwhile collapse into the last of them.
  async function update(first = () => {}) {
    if (status.state === "busy") return;
    status.show("busy");
    await first();
    if (status.state === "failed") return;
    let asked, answer;
    const ask = () => asked !== values.state && call("scene", (asked = values.state));
    for (let next = ask(); next; ) {
      if (!(answer = await next)) return;
      next = ask();
      await null; // The next request leaves first, so that Python works while this scene is drawn.
      if (answer.value) model.set("scene", answer.value);
    }
    if (answer.kind) return status.show("error", `${answer.kind}: ${answer.error}`);
    status.show("live");
    if (!addressed) return;
    clearTimeout(timer); // Browsers limit how often the address may change.
    const query = values.scene.address === start.scene.address ? "" : `?${values.scene.address}`;
    timer = setTimeout(() => history.replaceState(null, "", location.pathname + query + location.hash), 250);
  }

  async function followAddress() {
    const answer = await call("from_address", location.search);
    if (answer?.value && values.state === start.state) model.set("state", answer.value);
    if (answer?.kind) note.textContent = `This link could not be read, so the default is shown: ${answer.error}`;
  }

  const status = new LiveStatus(widget, reset);
  try {
    view = (await import(await livePython.script(new URL(script, location).href))).default;
    reset();
    widget.classList.add("live-drawn");
  } catch {
    status.button.hidden = true;
    return status.show("failed", "This is a still figure: the live one needs a web server (make serve).");
  }
  status.button.addEventListener("click", () => {
    note.textContent = "";
    reset();
    update();
  });
  if (addressed && Object.keys(start.state).some((key) => new URLSearchParams(location.search).has(key))) {
    update(followAddress);
  }
  liveStart.when(() => call("scene", start.state));
});
