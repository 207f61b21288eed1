// Joins each widget's controls to the Python worker. data-state is still, busy, live, error or failed.
document.querySelectorAll(".live-widget").forEach((widget) => {
  const [form, button, status, progress, image, text] = [
    "form", "button", "[role=status]", "progress", "img", "pre",
  ].map((selector) => widget.querySelector(selector));
  const controls = [...form.querySelectorAll("input, select")];
  const source = JSON.parse(form.dataset.source);
  const positions = () => controls.map((c) => Number(c.type === "checkbox" ? c.checked : c.value));
  let started = false;

  function show(state, message) {
    widget.dataset.state = state;
    if (status.textContent !== message) status.textContent = message;
    progress.hidden = started || state !== "busy";
    controls.forEach((control) => (control.disabled = state === "failed"));
    button.textContent = started ? "Reset" : state === "failed" ? "Try again" : "Run live";
  }

  function label() {
    for (const slider of controls.filter((control) => control.type === "range")) {
      const value = JSON.parse(slider.dataset.labels)[slider.value];
      slider.setAttribute("aria-valuetext", value);
      slider.nextElementSibling.textContent = value;
    }
  }

  // One request is under way at a time. Moves made meanwhile collapse into the last of them.
  async function update() {
    label();
    if (widget.dataset.state === "busy") return;
    const live = "Live: Python is running in your browser.";
    show("busy", started ? live : "Starting Python…");
    let asked, answer;
    do {
      asked = positions();
      answer = await livePython.draw({ ...source, positions: asked });
      if (!answer) return;
      started = true;
      if (answer.error) continue;
      image.style.visibility = answer.png ? "" : "hidden";
      if (answer.png) image.src = `data:image/png;base64,${answer.png}`;
      text.textContent = answer.text;
    } while (String(asked) !== String(positions()));
    if (answer.error) show("error", `Nothing was drawn for these values. ${answer.error}`);
    else show("live", live);
  }

  livePython.addEventListener("progress", ({ detail }) => {
    if (widget.dataset.state !== "busy") return;
    progress.value = detail.done;
    show("busy", detail.step);
  });
  livePython.addEventListener("failure", ({ detail }) => {
    form.reset();
    label();
    show("failed", `Python could not start: ${detail}. The figure shows the starting values.`);
  });
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  button.addEventListener("click", () => {
    if (started) form.reset();
    update();
  });
  button.disabled = false;
  label();
  show("still", "Move a control to start Python in your browser (a download of about 30 MB).");
});
