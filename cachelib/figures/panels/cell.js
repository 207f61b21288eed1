// Draws the scene of cell.py, and turns dragging, keys and sliders into its state.
const RADIUS = 200; // of the cell, in the drawing's units
const FRAME = 48; // milliseconds that a scene may take while a user is dragged
const PAUSE = 400; // milliseconds without a move, after which the rates are spoken
const SLIDERS = {
  antennas: ["antennas L", (state) => state.antennas],
  t: ["cache", ({ t, bearings }) => `${t}/${bearings.length} (t = ${t})`],
  snr_db: ["SNR", (state) => `${state.snr_db} dB`],
  transmission: ["transmission", (_, scene) => `${scene.number} of ${scene.count}`],
};
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 10], ArrowDown: [0, -10] };
const clamp = (value, [low, high]) => Math.min(high, Math.max(low, Math.round(value)));
const point = (bearing, radius) => {
  const angle = (bearing * Math.PI) / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((x) => Number(x.toFixed(1)));
};
// Replacing what has not changed would cost a new layout at every move.
const fill = (element, html) => {
  if (element.filled !== html) element.innerHTML = element.filled = html;
};
let panels = 0;

// A box is its centre, half its width and half its height.
const overlap = ([x, y, w, h], [X, Y, W, H]) => Math.abs(x - X) < w + W + 2 && Math.abs(y - Y) < h + H + 2;
const crosses = ([x, y, w, h], bearing) => {
  const [sin, cos] = [Math.sin, Math.cos].map((f) => f((bearing * Math.PI) / 180));
  return Math.abs(x * cos + y * sin) < w * cos + h * Math.abs(sin) + 3;
};
const SHIFTS = Array.from({ length: 31 * 31 }, (_, i) => [i % 31, Math.floor(i / 31)].map((n) => 4 * n - 60))
  .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

// Finds a label the box nearest to a lobe's tip that is inside the drawing and covers nothing taken.
// It lies across a null's line only if every such box does.
function room([x, y], width, taken, lines) {
  const [w, h] = [Math.ceil(width / 2) + 3, 9];
  let fallback;
  for (const [dx, dy] of SHIFTS) {
    const box = [clamp(x + dx, [w - 192, 192 - w]), clamp(y + dy, [h - 218, 22 - h]), w, h];
    if (taken.some((other) => overlap(box, other))) continue;
    if (!lines.some((bearing) => crosses(box, bearing))) return box;
    fallback ??= box;
  }
  return fallback;
}

function render({ model, el }) {
  const { limits, experiments, rates, colors } = model.get("scene");
  const [left, right] = limits.bearings;
  const scale = RADIUS / limits.distances[1];
  const arc = (r) => `${point(left, r)} A${r},${r} 0 0 1 ${point(right, r)}`;
  const group = `scheme-${++panels}-${Date.now()}`;
  const bar = ({ name, label, color }) => `<label>
    <input type="radio" name="${group}" value="${name}"><span>${label}</span>
    <span class="bar"><i style="background:${color}"></i><small></small></span><b></b></label>`;
  el.innerHTML = `<div class="panel panel-cell">
    <div class="panel-choice"><select aria-label="Experiment" autocomplete="off"><option hidden>Pick an experiment…</option>
      ${experiments.map(([title]) => `<option>${title}</option>`).join("")}</select>
      <p class="panel-task" aria-live="polite">Or just drag a user.</p></div>
    <div class="panel-pair">
      <svg viewBox="-194 -220 388 244" role="group" aria-label="The cell, seen from above">
        <path class="sector" d="M0,0 L${arc(RADIUS)} Z"/>
        <path class="ring" d="M${arc(limits.ring * scale)}"/>
        <g class="beams"></g><g class="station"></g><g class="users"></g>
      </svg>
      <fieldset class="panel-rates"><legend>Rate, in bits per channel use</legend>
        ${rates.filter(({ first }) => first).map(bar).join("")}
        <details><summary>Past the paper</summary>
          ${rates.filter(({ first }) => !first).map(bar).join("")}
          <div class="panel-bound"><span></span><span>bound</span><span class="bar"><i></i></span>
            <strong></strong><small></small></div></details></fieldset>
    </div>
    <div class="panel-sliders">${Object.entries(SLIDERS).map(([key, [label]]) =>
      `<label><span>${label}</span><input type="range" name="${key}"><span></span></label>`,
    ).join("")}</div>
    <div class="panel-buttons"><button type="button" name="add">Add a user</button>
      <button type="button" name="remove"></button></div>
    <div class="panel-scroll" tabindex="0" role="group" aria-label="What each user hears">
      <table class="panel-heard"></table></div>
    <p class="panel-spoken" aria-live="polite"></p></div>`;
  const one = (selector) => el.querySelector(selector);
  const all = (selector) => [...el.querySelectorAll(selector)];
  const [svg, users] = [one("svg"), one(".users")];
  const ruler = document.createElement("canvas").getContext("2d"); // measures text with no layout
  ruler.font = "700 13px system-ui, sans-serif";
  let chosen = Infinity; // the user who was touched last

  let [spare, drawn, lastRates] = [0, 0, rates]; // scenes that may still hurry; the last scene
  let resting, speaking;

  function change(changes) {
    const hurry = Boolean(changes.moving) && spare > 0;
    const state = { ...model.get("state"), moving: false, hurry, ...changes };
    model.set("state", { ...state, t: Math.min(state.t, state.bearings.length - 1) });
    model.save_changes();
  }

  function place(k, bearing, distance, moving) {
    const { bearings, distances } = model.get("state");
    change({
      bearings: bearings.with(k, clamp(bearing, limits.bearings)),
      distances: distances.with(k, clamp(distance, limits.distances)),
      moving,
    });
  }

  function remove() {
    const { bearings, distances } = model.get("state");
    if (bearings.length <= limits.users[0]) return;
    change({ bearings: bearings.toSpliced(chosen, 1), distances: distances.toSpliced(chosen, 1) });
  }

  // A new user stands in the middle of the widest gap.
  function add() {
    const { bearings, distances } = model.get("state");
    const posts = [left, ...bearings, right].sort((a, b) => a - b);
    const gaps = posts.slice(1).map((post, i) => [post - posts[i], (post + posts[i]) / 2]);
    const [[, middle]] = gaps.sort((a, b) => b[0] - a[0]);
    chosen = bearings.length;
    change({ bearings: [...bearings, Math.round(middle)], distances: [...distances, limits.ring] });
  }

  // Where a pointer is in the drawing. In WebKit, getScreenCTM overlooks a CSS transform, as on a slide.
  function pointed({ clientX, clientY }) {
    const [box, view] = [svg.getBoundingClientRect(), svg.viewBox.baseVal];
    const zoom = Math.min(box.width / view.width, box.height / view.height);
    return [
      view.x + view.width / 2 + (clientX - box.x - box.width / 2) / zoom,
      view.y + view.height / 2 + (clientY - box.y - box.height / 2) / zoom,
    ];
  }

  function addHandle(k) {
    users.insertAdjacentHTML("beforeend", `<g class="user" tabindex="0" role="application"
      aria-roledescription="movable user" style="--user:${colors[k]}"><circle class="reach" r="26"/>
      <circle r="11"/><text>${k + 1}</text></g>`);
    const user = users.lastElementChild;
    const drag = (event, moving) => {
      if (!user.hasPointerCapture(event.pointerId)) return;
      const [x, y] = pointed(event);
      const [across, up] = [x - user.grip[0], user.grip[1] - y];
      place(k, (Math.atan2(across, up) * 180) / Math.PI, Math.hypot(across, up) / scale, moving);
    };
    user.onpointerdown = (event) => {
      const { bearings, distances } = model.get("state");
      const centre = point(bearings[k], distances[k] * scale);
      user.grip = pointed(event).map((x, i) => x - centre[i]); // so that it does not jump
      user.setPointerCapture(event.pointerId);
      user.focus({ preventScroll: true });
    };
    user.onpointermove = (event) => drag(event, true);
    user.onlostpointercapture = () => change({});
    // A finger on a user drags it, and anywhere else scrolls. touch-action cannot say so in SVG.
    user.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    user.addEventListener("focus", () => ((chosen = k), showState()));
    user.onkeydown = (event) => {
      const { bearings, distances } = model.get("state");
      const [turn, out] = (ARROWS[event.key] ?? []).map((step) => step * (event.shiftKey ? 5 : 1));
      if (event.key in ARROWS) place(k, bearings[k] + turn, distances[k] + out, false);
      else if (event.key === "Delete") remove(), users.children[chosen].focus();
      else return;
      event.preventDefault();
      event.stopPropagation(); // The page and the notebook have their own uses for these keys.
    };
  }

  function showState() {
    const [state, scene] = [model.get("state"), model.get("scene")];
    const K = state.bearings.length;
    chosen = Math.min(chosen, K - 1);
    while (users.children.length < K) addHandle(users.children.length);
    while (users.children.length > K) users.lastElementChild.remove();
    [...users.children].forEach((user, k) => {
      const [bearing, distance] = [state.bearings[k], state.distances[k]];
      user.setAttribute("transform", `translate(${point(bearing, distance * scale)})`);
      user.setAttribute("aria-label", `User ${k + 1}, at ${bearing}° and ${distance} m. Use the arrow keys.`);
    });
    const masts = Array.from({ length: state.antennas }, (_, i) => 9 * i - 4.5 * (state.antennas - 1));
    fill(one(".station"), `<path d="${masts.map((x) => `M${x},-7 v12`).join(" ")}
      M${masts[0] - 3},5 H${3 - masts[0]}"/><text y="16">base station</text>`);
    const ranges = { ...limits, t: [0, K - 1], transmission: [1, scene.count] };
    for (const slider of all("[type=range]")) {
      const text = SLIDERS[slider.name][1](state, scene);
      [slider.min, slider.max, slider.value] = [...ranges[slider.name], state[slider.name]];
      slider.setAttribute("aria-valuetext", text);
      fill(slider.nextElementSibling, text);
    }
    for (const radio of all("[type=radio]")) radio.checked = radio.value === state.scheme;
    if (one("details :checked")) one("details").open = true;
    one("[name=add]").disabled = K >= limits.users[1];
    one("[name=remove]").disabled = K <= limits.users[0];
    fill(one("[name=remove]"), `Remove user ${chosen + 1}`);
  }

  // On a device too slow for the search at every move, that one rate is held for two scenes in three.
  function showRates({ rates: given, bound, longest }) {
    const hurried = given.some(({ held }) => held);
    spare = hurried ? spare - 1 : performance.now() - drawn > FRAME ? 2 : 0;
    drawn = performance.now();
    clearTimeout(resting); // A user who is held still gets the true rate too.
    if (hurried) resting = setTimeout(() => change({}), 3 * FRAME);
    const rates = (lastRates = given.map((row, i) => (row.held ? lastRates[i] : row)));
    const shown = rates.find(({ name }) => name === model.get("state").scheme);
    one(".panel-bound i").style.width = `${(100 * bound) / longest}%`;
    one(".panel-bound strong").textContent = bound.toFixed(2);
    one(".panel-bound small").textContent =
      "rate" in shown ? `${shown.label} reaches ${Math.round((100 * shown.rate) / bound)}% of it` : "\u00a0";
    all(".panel-rates label").forEach((label, i) => {
      const { rate, note = "" } = rates[i];
      label.querySelector("i").style.width = `${(100 * (rate ?? 0)) / longest}%`;
      fill(label.querySelector("small"), note);
      label.querySelector("b").textContent = rate?.toFixed(2) ?? "";
    });
  }

  function showBeams({ beams, bearings }) {
    const state = model.get("state");
    const nulled = ({ heard }) => bearings.filter((_, k) => heard[k].role === "null");
    const lines = [...new Set(beams.flatMap(nulled))];
    const taken = state.bearings.map((bearing, k) => [...point(bearing, state.distances[k] * scale), 12, 12]);
    taken.push([0, 8, 44, 16]); // the base station
    const words = lines.map((bearing) => {
      const box = [...point(bearing, RADIUS + 12), 14, 7];
      if (taken.some((other) => overlap(box, other))) return "";
      taken.push(box);
      return `<text x="${box[0]}" y="${box[1]}">null</text>`;
    });
    const labels = [];
    const lobes = beams.map((beam, i) => {
      const { carries, color, lobe } = beam;
      const outline = lobe.map((size, step) => point(left + step, 0.97 * RADIUS * size));
      const tip = outline[lobe.indexOf(Math.max(...lobe))];
      // Many labels or long ones would hide the beams, and the table names them anyway.
      const { width } = ruler.measureText(carries);
      const box = beams.length <= 6 && width < RADIUS && room(tip, width, taken, lines);
      if (box) {
        const [x, y, w, h] = box;
        taken.push(box);
        labels.push(`<g class="carries" style="--beam:${color}" transform="translate(${x},${y})">
          <rect x="${-w}" y="${-h}" width="${2 * w}" height="${2 * h}" rx="3"/><text>${carries}</text></g>`);
      }
      const nulls = nulled(beam).map((bearing) =>
        `<path class="null" stroke-dashoffset="${4 * i}" d="M0,0 L${point(bearing, RADIUS)}"/>`);
      return `<g style="--beam:${color}"><polygon points="0,0 ${outline.join(" ")}"/>${nulls.join("")}</g>`;
    });
    one(".beams").innerHTML = [...lobes, ...words, ...labels].join("");
  }

  function showTable({ beams, bearings, in_turn }) {
    const cell = ({ role, db }) => {
      const level = role === "null" || role === "idle" ? "" : `<br>${db ?? "−∞"} dB`.replace("-", "−");
      return `<td class="${role}">${role}${level}</td>`;
    };
    const heading = ({ carries, color }) => `<th scope="col" style="--beam:${color}">${carries}</th>`;
    const row = (_, k) => `<tr><th scope="row" style="--user:${colors[k]}">User ${k + 1}</th>
      ${beams.map(({ heard }) => cell(heard[k])).join("")}</tr>`;
    const sent = in_turn ? "one after another" : "together";
    fill(one("table"), !beams.length ? "<caption>This scheme does not fit this network.</caption>"
      : `<caption>These beams go ${sent}. Levels are above the noise.</caption>
      <tr><th>Beam</th>${beams.map(heading).join("")}</tr>${bearings.map(row).join("")}`);
  }

  function showScene() {
    [showRates, showBeams, showTable, showState].forEach((show) => show(model.get("scene")));
  }

  // A screen reader hears the rates that are on show, the chosen one first, when the moves pause.
  function speak() {
    const { scheme } = model.get("state");
    const words = lastRates
      .filter(({ name, first }) => first || name === scheme || one("details").open)
      .sort((a, b) => (b.name === scheme) - (a.name === scheme))
      .map(({ label, rate, note }) => `${label} ${rate?.toFixed(2) ?? note}`);
    fill(one(".panel-spoken"), `Rates: ${words.join(", ")}.`);
  }

  one("select").onchange = ({ target }) => {
    const [, start, task] = experiments[target.selectedIndex - 1];
    one(".panel-task").textContent = task;
    change(start);
  };
  for (const slider of all("[type=range]")) {
    slider.oninput = () => change({ [slider.name]: Number(slider.value) });
  }
  for (const radio of all("[type=radio]")) {
    radio.onchange = () => change({ scheme: radio.value, transmission: 1 });
  }
  one("[name=add]").onclick = add;
  one("[name=remove]").onclick = remove;
  model.on("change:state", showState);
  model.on("change:scene", () => {
    showScene();
    clearTimeout(speaking);
    speaking = setTimeout(speak, PAUSE);
  });
  showScene();
}

export default { render };
