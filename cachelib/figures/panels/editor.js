// Draws the scene of editor.py, and turns what the reader types into its state.
const SLIDERS = { antennas: ["antennas L", ""], snr_db: ["SNR", " dB"] };
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const RESIZE = {
  "Add a piece": (table) => [...table, table[0].map(() => "")],
  "Remove a piece": (table) => table.slice(0, -1),
  "Add a user": (table) => table.map((row) => [...row, ""]),
  "Remove a user": (table) => table.map((row) => row.slice(0, -1)),
};
const within = (value, [low, high]) => low <= value && value <= high;
const named = (users) => `user${users.length > 1 ? "s" : ""} ${users.map((k) => k + 1).join(", ")}`;

function render({ model, el }) {
  const { limits, examples } = model.get("scene");
  const buttons = (titles) => titles.map((title) => `<button type="button">${title}</button>`).join("");
  el.innerHTML = `<div class="panel panel-editor">
    <div class="panel-choice"><select aria-label="Example" autocomplete="off">
      ${examples.map(([title]) => `<option>${title}</option>`).join("")}</select>
      <div class="panel-buttons">${buttons(["Undo my edits"])}</div></div>
    <div class="panel-pair">
      <div><table class="panel-grid"></table><p class="panel-task" aria-live="polite"></p></div>
      <div aria-live="polite"><p class="panel-verdict"></p><ul></ul><div class="panel-rates"></div></div>
    </div>
    <div class="panel-sliders">${Object.entries(SLIDERS).map(([key, [label]]) =>
      `<label><span>${label}</span><input type="range" name="${key}" min="${limits[key][0]}"
        max="${limits[key][1]}"><span></span></label>`).join("")}</div>
    <div class="panel-buttons" role="group" aria-label="Size">${buttons(Object.keys(RESIZE))}</div></div>`;
  const one = (selector) => el.querySelector(selector);
  const all = (selector) => [...el.querySelectorAll(selector)];
  const grid = one("table");
  const box = (row, user) => grid.rows[row + 1]?.cells[user + 1]?.querySelector("input");
  let focus = null; // the row and the user of the cell that was entered last
  let fresh = false; // whether nothing has been typed there since

  function change(changes) {
    model.set("state", { ...model.get("state"), ...changes });
    model.save_changes();
  }

  function build(table) {
    grid.innerHTML = `<tr><th>user</th>${table[0].map((_, k) => `<th>${k + 1}</th>`).join("")}</tr>
      ${table.map((entries, row) => `<tr><th scope="row">piece ${row + 1}</th>${entries.map((_, k) =>
        `<td><input inputmode="tel" maxlength="2" autocomplete="off"
          aria-label="Piece ${row + 1} of user ${k + 1}"></td>`).join("")}</tr>`).join("")}`;
    focus = null;
    table.forEach((entries, row) => entries.forEach((_, user) => {
      const input = box(row, user);
      input.onfocus = input.onclick = () => ((focus = [row, user]), (fresh = true), input.select(), showSlot());
      // WebKit would put its caret where the button went down, after the entry has been selected.
      input.onmousedown = input.onmouseup = (event) => (event.preventDefault(), input.focus());
      input.oninput = ({ data }) => {
        // The first key replaces the entry wherever a finger left the caret. A star never shares its cell.
        if (data && (fresh || input.value.includes("*"))) input.value = data.slice(0, input.maxLength);
        fresh = false;
        const { table } = model.get("state");
        change({ table: table.with(row, table[row].with(user, input.value)) });
      };
      input.onkeydown = (event) => {
        if (!(event.key in STEPS)) return;
        box(row + STEPS[event.key][0], user + STEPS[event.key][1])?.focus();
        event.preventDefault();
        event.stopPropagation(); // The page and the notebook have their own uses for these keys.
      };
    }));
  }

  function showState() {
    const state = model.get("state");
    const { table } = state;
    if (grid.rows.length !== table.length + 1 || grid.rows[0].cells.length !== table[0].length + 1) build(table);
    table.forEach((entries, row) => entries.forEach((entry, user) => {
      if (box(row, user).value !== entry) box(row, user).value = entry;
      box(row, user).classList.toggle("star", entry.trim() === "*");
    }));
    for (const slider of all("[type=range]")) {
      slider.value = state[slider.name];
      slider.nextElementSibling.textContent = slider.value + SLIDERS[slider.name][1];
    }
    for (const button of all("[aria-label=Size] button")) {
      const next = RESIZE[button.textContent](table);
      button.disabled = !within(next.length, limits.pieces) || !within(next[0].length, limits.users);
    }
  }

  // Light up the slot of the cell in focus, and say what becomes of that cell's beam.
  function showSlot() {
    const { cells } = model.get("scene");
    const own = cells.find(({ row, user }) => `${[row, user]}` === `${focus}`);
    const slot = cells.filter((cell) => cell.slot === own?.slot);
    const number = (input) => parseInt(input?.value, 10);
    const chosen = number(focus && box(...focus));
    all(".panel-grid input").forEach((input) => input.classList.toggle("slot", number(input) === chosen));
    const cancel = slot.map(({ user }) => user).filter((k) => k !== own.user && !own.nulled.includes(k));
    const task = !own ? "Type * for a cached piece, or the slot in which it is sent."
      : `Slot ${own.slot} sends piece ${own.row + 1} to user ${own.user + 1}.` +
        (own.nulled.length ? ` Nulled at ${named(own.nulled)}.` : "") +
        (cancel.length ? ` Cancelled by ${named(cancel)}.` : "");
    if (one(".panel-task").textContent !== task) one(".panel-task").textContent = task;
  }

  function showScene() {
    const { faults, messages, verdict, results } = model.get("scene");
    showState();
    model.get("state").table.forEach((entries, row) => entries.forEach((_, user) => {
      const broken = faults.some(([r, k]) => k === user && (r === row || r === null));
      box(row, user).setAttribute("aria-invalid", broken);
    }));
    one(".panel-verdict").textContent = verdict;
    const more = messages.length > 4 ? [`And ${messages.length - 3} more.`] : messages.slice(3);
    one("ul").innerHTML = [...messages.slice(0, 3), ...more].map((text) => `<li>${text}</li>`).join("");
    const longest = Math.max(...results.map(({ rate }) => rate));
    one(".panel-rates").innerHTML = results.map(({ label, color, rate, counts }) => `<div><span>${label}</span>
      <span class="bar"><i style="background:${color};width:${(100 * rate) / longest}%"></i></span>
      <b>${rate.toFixed(2)}</b><small>${counts}</small></div>`).join("") +
      (results.length ? "<small>Mean rates, in bits per channel use</small>" : "");
    showSlot();
  }

  one("select").onchange = one(".panel-choice button").onclick = () =>
    change(examples[one("select").selectedIndex][1]);
  for (const button of all("[aria-label=Size] button")) {
    button.onclick = () => change({ table: RESIZE[button.textContent](model.get("state").table) });
  }
  for (const slider of all("[type=range]")) {
    slider.oninput = () => change({ [slider.name]: Number(slider.value) });
  }
  model.on("change:state", showState);
  model.on("change:scene", showScene);
  showScene();
}

export default { render };
