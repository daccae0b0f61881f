// The app holds one case, keeps it in the browser, and asks the server for every figure.
import { comparison } from "./compare.js";
import { element, Grid, rectangular } from "./grid.js";

// Typed as inputs, which have the most properties of the elements that are looked up.
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const all = (selector) => [...document.querySelectorAll(selector)];
const settings = JSON.parse(byId("settings").textContent);
const STORE = "fishtargets.app.1";
const ANSWERS = ["lead", "rest", "plot", "detail", "compared"];
const GRID_HELP = byId("cell-help").textContent;
const NEEDS_MORE = {
  network:
    "These are rough targets, a stock at a time. Enter the costs to advise on the stocks together. With their biomass, F and catch, you get catch limits too.",
  fishery:
    "For catch limits and rebuilding times, the sheet needs each assessed stock's biomass and F, as ratios or with their reference points, and its catch.",
};

const blankCase = () => ({
  grid: rectangular([
    ["stock", "current_depletion", "current_f_fmsy", "f_msy", "catch (t)", "price", "max_age"],
    [],
    [],
    [],
  ]),
  decimal: "",
  remarks: [],
  title: "",
  author: "",
  costs_from: "share",
  current_cost_share: "",
  survey: {},
  survey_remarks: [],
  variable_costs_only: false,
  fleets: null,
  history: null,
  safety: settings.safety,
  effort: null,
  limit: "",
  rebuild_years: null,
  yearly_change: "",
  model: "fox",
});
const exampleState = () => ({
  case: { ...blankCase(), ...structuredClone(settings.example) },
  source: "This is an example. Open your own files in its place.",
  isExample: true,
  edited: false,
  tested: false,
  reading: {},
});

function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function store(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

let state = stored(STORE)?.case?.grid ? stored(STORE) : { ...exampleState(), kept: null };
// The files last opened, to read again. They may be too large to keep over a reload.
let opened = stored(`${STORE}.files`) ?? { files: [], revenue: null };
let answer = null;
const history = [];

function keepFiles(files, revenue) {
  opened = { files, revenue };
  const small = JSON.stringify(opened).length < 2_000_000;
  store(`${STORE}.files`, small ? opened : null);
}

function save() {
  byId("unsaved").hidden = store(STORE, state);
}

function remember() {
  history.push({ state: structuredClone(state), opened });
  history.splice(0, history.length - 30);
  byId("undo").disabled = false;
}

// Gives the answer, or an object with `errors`.
async function ask(route, body) {
  try {
    const response = await fetch(`app/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });
    const isJson = response.headers.get("Content-Type")?.includes("json");
    if (response.ok) return isJson ? await response.json() : { blob: await response.blob() };
    if (!isJson)
      return { errors: [{ message: `The app failed on this (error ${response.status}). Your work is kept.` }] };
    const { errors } = await response.json();
    return {
      errors: errors.map((each) => (each.cells ? each : { ...each, message: `${each.field}: ${each.message}` })),
    };
  } catch {
    return { errors: [{ message: "The app is not running. Start it again and reload this page: your work is kept." }] };
  }
}

function showFaults(id, errors = []) {
  byId(id).replaceChildren(
    ...errors.map(({ message, cells }) => {
      const go = { className: "quiet", onclick: () => grid.focus(cells[0][0], cells[0][1] ?? 0) };
      return element("p", {}, message, ...(cells?.length ? [element("button", go, "Go to the cell")] : []));
    }),
  );
}

function showErrors(errors) {
  const field = ({ field: name }) => all("input[name]").find((input) => input.name === name);
  const ofCosts = (error) => field(error) || error.field === "survey";
  for (const input of all("input[name]")) input.removeAttribute("aria-invalid");
  for (const input of errors.map(field).filter(Boolean)) {
    input.ariaInvalid = "true";
    input.closest("details")?.setAttribute("open", "");
  }
  grid.mark(errors);
  showFaults("cost-faults", errors.filter(ofCosts));
  showFaults(
    "faults",
    errors.filter((error) => !ofCosts(error)),
  );
}

function showSliders() {
  const { safety, effort } = state.case;
  const shown = effort ?? answer?.advised_effort ?? null;
  byId("safety").valueAsNumber = Math.round(100 * safety);
  byId("safety-shown").value = `${Math.round(100 * safety)}%`;
  byId("effort").max = String(Math.max(200, Math.ceil(100 * (answer?.advised_effort ?? 0))));
  byId("effort").valueAsNumber = Math.round(100 * (shown ?? 1));
  byId("effort-shown").value =
    shown === null ? "not yet known" : `${Math.round(100 * shown)}% of today's${effort === null ? ", as advised" : ""}`;
  byId("effort").disabled = shown === null;
  byId("safety").disabled = answer?.method === "network";
  byId("follow").hidden = effort === null;
}

function showComparison() {
  byId("comparison").hidden = !state.kept;
  const now = answer && { case: state.case, compared: answer.compared };
  byId("compared").replaceChildren(...(state.kept && now ? comparison(state.kept, now) : []));
}

function showAnswer(found) {
  answer = found.errors ? null : found;
  showErrors(found.errors ?? []);
  // The server escapes all that it puts in these.
  for (const id of ["lead", "rest"]) byId(id).innerHTML = answer?.[id] ?? "";
  if (!answer) for (const id of ["plot", "detail"]) byId(id).replaceChildren();
  for (const id of ["lead", "rest", "compared"]) byId(id).classList.remove("stale");
  const needs = answer ? NEEDS_MORE[answer.method] : `No advice yet. ${found.errors[0].message}`;
  Object.assign(byId("needs"), { hidden: !needs, textContent: needs ?? "" });
  for (const button of all("[data-download], #keep, #simulate")) {
    button.disabled = !answer && button.dataset.download !== "stocks.xlsx";
  }
  const count = answer?.warnings;
  byId("state").textContent = count ? `Read the ${count === 1 ? "warning" : `${count} warnings`} below.` : "";
  showSliders();
  showComparison();
}

// One request at a time, and only the answer to the case as it now stands is shown as current.
let version = 0;
let asking = false;
let timer;

async function refresh() {
  if (asking) return;
  asking = true;
  let asked, found;
  do {
    asked = version;
    found = await ask("advice", state.case);
    if (asked !== version && !found.errors) byId("lead").innerHTML = found.lead;
  } while (asked !== version);
  asking = false;
  showAnswer(found);
  byId("advice").ariaBusy = "false";
  if (answer) timer = setTimeout(() => drawPlots(asked), 300);
}

async function drawPlots(asked) {
  const found = await ask("details", state.case);
  if (asked !== version) return;
  for (const id of ["plot", "detail"]) {
    byId(id).innerHTML = found[id] ?? "";
    byId(id).classList.remove("stale");
  }
  if (state.tested && byId("tested").hidden) simulate();
}

async function simulate() {
  const asked = version;
  state.tested = true;
  save();
  byId("tested").hidden = false;
  showFaults("simulation-faults");
  byId("simulation").textContent = "Simulating. This takes a few seconds.";
  const found = await ask("simulation", state.case);
  if (asked !== version) return;
  byId("simulation").innerHTML = found.simulation ?? "";
  showFaults("simulation-faults", found.errors);
}

function changed(wait = 0, keepTest = false) {
  version += 1;
  state.tested &&= keepTest;
  save();
  byId("tested").hidden = true;
  byId("keep").disabled = true;
  byId("advice").ariaBusy = "true";
  byId("state").textContent = "Working it out…";
  for (const id of ANSWERS) byId(id).classList.add("stale");
  showFaults("download-faults");
  clearTimeout(timer);
  timer = setTimeout(refresh, wait);
}

function showCosts() {
  for (const kind of ["share", "survey"]) byId(`by-${kind}`).hidden = state.case.costs_from !== kind;
  for (const kind of ["fleets", "history"]) {
    const file = state.case[kind];
    Object.assign(byId(`no-${kind}`), { hidden: !file, textContent: `Remove ${file?.name}` });
  }
}

function showCase() {
  const shown = state.case;
  grid.show(shown.grid);
  for (const input of all("main [name]")) {
    if (input.type === "radio") input.checked = input.value === shown[input.name];
    else if (input.type === "checkbox") input.checked = shown[input.name];
    else input.value = shown[input.name] ?? "";
  }
  for (const input of all("[data-line]")) input.value = shown.survey[input.dataset.line] ?? "";
  for (const input of all("[data-reading]")) input.value = state.reading[input.dataset.reading] ?? "";
  byId("source").textContent = state.source;
  byId("reread").disabled = !opened.files.length;
  showCosts();
  showSliders();
}

function replaceState(parts) {
  remember();
  state = { ...state, ...parts };
  showFaults("open-faults");
  showCase();
  changed();
}

// Another fishery must not inherit these costs and settings. The same one, read again, keeps them.
function newSheet(parts, source, sameFishery) {
  const hadStocks = state.case.grid.slice(1).some((row) => row.some(Boolean));
  const kept = !hadStocks || (sameFishery && !state.isExample);
  const made = { ...(kept ? state.case : { ...blankCase(), author: state.case.author }), effort: null, ...parts };
  replaceState({ case: { ...made, grid: rectangular(made.grid) }, source, isExample: false, edited: false });
}

let typingIn = null;
const grid = new Grid(byId("grid"), settings.columns, settings.most, {
  edit(row, column, text) {
    if (typingIn !== document.activeElement) remember();
    typingIn = document.activeElement;
    state.case.grid[row][column] = text;
    state.edited = true;
    changed(400);
  },
  replace(rows, whole) {
    if (!whole) return replaceState({ case: { ...state.case, grid: rows }, edited: true });
    newSheet({ grid: rows, decimal: "", remarks: [], title: "" }, "Pasted.", rows[1][0] === state.case.grid[1]?.[0]);
    keepFiles([], null);
  },
  refuse: (message) => showFaults("open-faults", [{ message }]),
  help(text) {
    byId("cell-help").textContent = text || GRID_HELP;
  },
});

async function uploads(files, faultsId = "open-faults") {
  if (files.reduce((sum, file) => sum + file.size, 0) > settings.most.bytes) {
    showFaults(faultsId, [{ message: `The app takes at most ${settings.most.bytes / 1e6} MB of files at once.` }]);
    return [];
  }
  const read = (file) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), { onerror: reject });
      reader.onload = () =>
        resolve({
          name: file.name,
          content: String(reader.result)
            .split("base64,")
            .at(-1)
            .replace(/^data:.*/, ""),
        });
      reader.readAsDataURL(file);
    });
  return Promise.all(files.map(read)).catch(() => {
    showFaults(faultsId, [{ message: "That could not be read. Open files, not a folder." }]);
    return [];
  });
}

function readingOptions() {
  const { where = "", column = "", average_years: years, ...rest } = state.reading;
  const listed = (text) =>
    text
      .split(";")
      .map((each) => each.trim())
      .filter(Boolean);
  return { ...rest, where: listed(where), column: listed(column), average_years: Number(years || 1) };
}

async function openFiles(files, revenue = null) {
  if (!files.length) return;
  const names = [...files, ...(revenue ? [revenue] : [])].map((file) => file.name).join(", ");
  byId("source").textContent = `Reading ${names}`;
  const found = await ask("open", { files, revenue, ...readingOptions() });
  if (found.errors) {
    // They are kept, so that they can be read again in another way.
    if (!revenue) keepFiles(files, null);
    state.edited ||= !revenue;
    showCase();
    if (found.errors.some((error) => error.in_reading)) byId("reading").setAttribute("open", "");
    return showFaults("open-faults", [
      ...found.errors,
      { message: "Nothing was opened, so the sheet and advice are as before." },
    ]);
  }
  const stem = files[0].name
    .replace(/\.\w+$/, "")
    .replace(/[_ ]+/g, " ")
    .replace(/ stocks$/, "");
  const again = files[0].name === opened.files[0]?.name && state.source.includes(files[0].name);
  const title = again ? state.case.title : stem.charAt(0).toUpperCase() + stem.slice(1);
  newSheet({ ...found, title }, `As understood from ${names}. Check it, and add what is missing.`, again);
  keepFiles(files, revenue);
  byId("reread").disabled = false;
}

async function addRevenue([revenue]) {
  // An export knows its stocks by several names, and so matches more than the sheet can.
  if (opened.files.length && !state.edited) return openFiles(opened.files, revenue);
  const { decimal, encoding } = readingOptions();
  const found = await ask("open", { case: state.case, revenue, decimal, encoding });
  if (found.errors) return showFaults("open-faults", found.errors);
  replaceState({
    case: { ...state.case, ...found },
    source: `${state.source} Revenues are from ${revenue.name}.`,
    edited: true,
  });
}

async function openSurvey([survey]) {
  const { decimal, encoding, where, column } = readingOptions();
  const own = (texts) => texts.filter((text) => /^costs:/.test(text));
  const found = await ask("open", { survey, decimal, encoding, where: own(where), column: own(column) });
  if (found.errors) return showFaults("cost-faults", found.errors);
  replaceState({ case: { ...state.case, ...found } });
}

/** @type {Record<string, (files: any) => unknown>} */
const CHOOSERS = {
  files: openFiles,
  revenue: addRevenue,
  survey: openSurvey,
  fleets: ([fleets]) => replaceState({ case: { ...state.case, fleets } }),
  history: ([history]) => replaceState({ case: { ...state.case, history } }),
};
for (const [id, use] of Object.entries(CHOOSERS)) {
  byId(id).onchange = async () => {
    const target = byId(id);
    const files = await uploads([...target.files], ["survey", "fleets"].includes(id) ? "cost-faults" : "open-faults");
    target.value = "";
    if (files.length) use(files);
  };
}

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
document.ondragover = (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = async (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  openFiles(await uploads([...event.dataTransfer.files]));
};

for (const input of all("main [name]")) {
  input.oninput = () => {
    const asNumber = input.value === "" ? null : Number(input.value);
    state.case[input.name] =
      { checkbox: input.checked, number: asNumber }[input.type] ?? (input.type === "number" ? null : input.value);
    showCosts();
    if (["title", "author"].includes(input.name)) save();
    else changed(input.type === "text" ? 500 : 0);
  };
}
for (const input of all("[data-line]")) {
  input.oninput = () => {
    state.case.survey[input.dataset.line] = input.value;
    changed(500);
  };
}
for (const input of all("[data-reading]")) {
  input.oninput = () => {
    state.reading[input.dataset.reading] = input.value;
    save();
  };
}
for (const name of ["safety", "effort"]) {
  byId(name).oninput = () => {
    state.case[name] = byId(name).valueAsNumber / 100;
    showSliders();
    changed();
  };
}
for (const button of all("[data-download]")) {
  button.onclick = async () => {
    const name = button.dataset.download;
    const found = await ask(name, state.case);
    showFaults("download-faults", found.errors);
    if (found.errors) return;
    const href = URL.createObjectURL(found.blob);
    element("a", { href, download: `${state.case.title} ${name}`.trim() }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}

function extend(rows, row, column) {
  if (rows.length > settings.most.rows + 1 || rows[0].length > settings.most.columns)
    return grid.on.refuse("The sheet is full.");
  grid.on.replace(rectangular(rows));
  grid.focus(row, column);
}

const ACTIONS = {
  "add-row": () => extend([...state.case.grid, []], state.case.grid.length, 0),
  "add-column"() {
    const [headers, ...rows] = state.case.grid;
    const name = byId("new-column").value;
    const at = headers.findIndex((header) => header.replace(/\s*\(.*/, "") === name);
    if (at >= 0) grid.focus(1, at);
    else extend([[...headers, name], ...rows], 1, headers.length);
  },
  undo() {
    const before = history.pop();
    state = { ...before.state, kept: state.kept };
    keepFiles(before.opened.files, before.opened.revenue);
    byId("undo").disabled = !history.length;
    showCase();
    changed();
  },
  blank() {
    replaceState({ case: blankCase(), source: "", isExample: false, reading: {} });
    keepFiles([], null);
    grid.focus(1, 0);
  },
  example() {
    replaceState(exampleState());
    keepFiles([], null);
  },
  reread: () => openFiles(opened.files, opened.revenue),
  "no-fleets": () => replaceState({ case: { ...state.case, fleets: null } }),
  "no-history": () => replaceState({ case: { ...state.case, history: null } }),
  follow() {
    state.case.effort = null;
    changed();
    byId("effort").focus();
  },
  keep() {
    const { source, isExample } = state;
    state.kept = structuredClone({ case: state.case, compared: answer.compared, source, isExample });
    save();
    showComparison();
  },
  swap() {
    if (!answer || byId("advice").ariaBusy === "true") return;
    const { case: other, source, isExample } = state.kept;
    const kept = { case: state.case, compared: answer.compared, source: state.source, isExample: state.isExample };
    replaceState({ case: other, source, isExample, kept, edited: true });
  },
  forget() {
    state.kept = null;
    save();
    showComparison();
  },
  simulate,
};
for (const [id, act] of Object.entries(ACTIONS)) byId(id).onclick = act;

byId("new-column").append(
  ...Object.entries(settings.columns)
    .filter(([name]) => name !== "stock")
    .map(([value, { label }]) =>
      element("option", { value }, label && label !== value ? `${label} (${value})` : value),
    ),
);
showCase();
changed(0, true);
