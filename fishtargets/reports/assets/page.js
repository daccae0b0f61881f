// The controls, the address, the chart and the list. Users' text only ever goes into textContent.

// Typed as inputs, which have the most properties of the elements that are looked up.
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const one = (root, selector) => /** @type {HTMLElement} */ (root.querySelector(selector));
const all = (root, selector) => [...root.querySelectorAll(selector)];
const two = (value) => value.toFixed(2);
const chance = (p) => (p > 0 && p < 0.005 ? "<1%" : p >= 0.995 && p < 1 ? ">99%" : percent(p));
const change = (multiple) => {
  const points = Math.round(100 * (multiple - 1));
  return `${points < 0 ? "−" : points > 0 ? "+" : ""}${Math.abs(points)}%`;
};
const titles = (inputs) => inputs.map(({ title }) => title.toLowerCase()).join(", ");
const state = { model: DATA.model, limit: DATA.limit, weights: [], stocks: [], faults: [] };

// Weights as a cell of a sheet, and back.
function toCell(axis, weights) {
  const terms = DATA.inputs[axis].levels.map((level, index) => [level.token, weights?.[index]]).filter(([, w]) => w);
  return terms.map(([token, w]) => (terms.length > 1 ? `${token}:${+w.toFixed(6)}` : token)).join(" ");
}

function fromCell(axis, cell) {
  if (!cell?.trim()) return null;
  const weights = DATA.inputs[axis].levels.map(() => 0);
  for (const term of cell.trim().split(/\s+/)) {
    const [token, weight = 1] = term.split(":");
    const index = DATA.inputs[axis].levels.findIndex((level) => level.token === token);
    if (token === "high" && index < 0 && NAMES[axis] === "revenue_share" && weight >= 0) {
      highShare(state.model).forEach((part, above) => (weights[3 + above] += part * weight));
    } else weights[Math.max(index, 0)] += index >= 0 && weight >= 0 ? +weight : NaN;
  }
  const total = weights.reduce((a, b) => a + b);
  if (Math.abs(total - 1) <= 0.0201) return weights.map((weight) => weight / total);
  state.faults.push(
    `The address gives ${NAMES[axis]} as "${cell.slice(0, 60)}", which is not a level or weights that sum to 1. It was left unknown.`,
  );
  return null;
}

const toQuery = (weights) =>
  new URLSearchParams(NAMES.map((name, axis) => [name, toCell(axis, weights[axis])]).filter(([, cell]) => cell));
const fromQuery = (query) => NAMES.map((name, axis) => fromCell(axis, query.get(name)));

function readAddress() {
  const query = new URLSearchParams(location.hash.slice(1));
  const [model, limit] = [query.get("model") ?? DATA.model, Number(query.get("limit") || DATA.limit)];
  state.model = DATA.models.includes(model) ? model : DATA.model;
  state.faults = [];
  state.weights = fromQuery(query);
  state.stocks = query
    .getAll("stock")
    .slice(0, 500)
    .map((text) => {
      const saved = new URLSearchParams(text);
      return { name: saved.get("name") || "unnamed", weights: fromQuery(saved) };
    });
  state.limit = limit >= 0 && limit <= 0.99 ? limit : DATA.limit;
  const strays = [...query.keys()].filter((key) => ![...NAMES, "model", "limit", "stock"].includes(key));
  if (state.model !== model) strays.push("model");
  if (state.limit !== limit) strays.push("limit");
  if (strays.length)
    state.faults.push(`Not understood in the address, and not used: ${strays.join(", ").slice(0, 200)}.`);
  setControls();
  show();
  showList();
}

function writeAddress() {
  const query = toQuery(state.weights);
  query.set("model", state.model);
  if (state.limit !== DATA.limit) query.set("limit", state.limit);
  for (const { name, weights } of state.stocks) {
    query.append("stock", new URLSearchParams([["name", name], ...toQuery(weights)]).toString());
  }
  try {
    history.replaceState(null, "", `#${query}`);
  } catch {
    // Some browsers refuse rapid updates, as while a slider moves. The next one catches up.
  }
}

function setControls() {
  all(document, "[name=model]").forEach((radio) => (radio.checked = radio.value === state.model));
  byId("limit").valueAsNumber = +(100 * state.limit).toFixed(6);
  state.weights.forEach((weights, axis) => setQuestion(axis, weights?.filter(Boolean).length > 1));
  for (const fold of all(byId("questions"), "details"))
    if (all(fold, ".question").some(({ id }) => state.weights[NAMES.indexOf(id)])) fold.open = true;
  if (state.limit !== DATA.limit) byId("more").setAttribute("open", "");
}

function setQuestion(axis, weighing) {
  const [box, weights] = [byId(NAMES[axis]), state.weights[axis]];
  one(box, ".choices").hidden = weighing;
  one(box, ".weights").hidden = !weighing;
  one(box, ".weigh").setAttribute("aria-pressed", String(weighing));
  all(box, "[type=radio]")[weights ? weights.indexOf(Math.max(...weights)) + 1 : 0].checked = true;
  all(box, "[type=range]").forEach((slider, level) => (slider.value = 100 * (weights?.[level] ?? 0)));
}

function readQuestion(axis) {
  const box = byId(NAMES[axis]);
  const values = one(box, ".weights").hidden
    ? all(box, "[type=radio]")
        .slice(1)
        .map((radio) => +radio.checked)
    : all(box, "[type=range]").map((slider) => +slider.value);
  const total = values.reduce((a, b) => a + b);
  state.weights[axis] = total ? values.map((value) => value / total) : null;
  changed();
}

function changed(faults = []) {
  state.faults = faults;
  show();
  writeAddress();
}

function element(tag, text, attributes = {}, space = "http://www.w3.org/1999/xhtml") {
  const made = /** @type {HTMLElement} */ (document.createElementNS(space, tag));
  made.textContent = text;
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function show() {
  const answer = lookup(state.model, state.weights, state.limit);
  const ratio = (key) => two(answer.ratio[key]);
  const raised = answer.mean < state.limit ? `; raised to the limit from ${two(answer.mean)} B0` : "";
  const texts = {
    target: `${two(answer.target)} B0`,
    "target-detail": `${ratio("target")} B_MSY${raised}`,
    interval: `${two(answer.lower)}–${two(answer.upper)}`,
    "interval-detail": `${ratio("lower")}–${ratio("upper")} B_MSY`,
    risk: chance(answer.below),
    "risk-detail": `chance; the limit is ${two(state.limit)} B0`,
    rule: answer.rule,
    glance: `Target ${two(answer.target)} B0 · optimum below the limit: ${chance(answer.below)}`,
  };
  const { fRatio, effort } = answer;
  byId("fishing").hidden = !effort;
  if (effort)
    Object.assign(texts, {
      f: `${two(fRatio.mean)} F_MSY`,
      "f-detail": `90% interval ${two(fRatio.lower)}–${two(fRatio.upper)}`,
      effort: change(effort.mean),
      "effort-detail": `90% interval ${change(effort.lower)} to ${change(effort.upper)}; takes no account of limits`,
    });
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("risk-box").classList.toggle("risky", answer.below >= 0.1);
  const warnings = [...state.faults];
  if (!state.weights.some(Boolean))
    warnings.push("Nothing is chosen yet, so this is the answer for any stock. Start with the first question.");
  else if (answer.network.name === "report" && DATA.networks.realistic) {
    const typical = two(typicalRatio(state.model, answer));
    warnings.push(
      `This assumes costs of about 20% of net revenue. At a typical real ${percent(DATA.typicalCostShare)} the optimum is ${typical} B_MSY. Say what costs take.`,
    );
  }
  if (
    answer.network.name === "realistic" &&
    answer.mean < state.limit &&
    answer.quoted.every(({ depletion }) => depletion >= state.limit)
  )
    warnings.push(
      "The rule of thumb is too coarse here: it is above the limit, and the optimum is below it. Do not quote it.",
    );
  if (answer.dominant)
    warnings.push(
      "The report's network is wrong for a stock that dominates its fishery. Answer any of the first four questions.",
    );
  if (answer.unused.length) warnings.push(`Not used beside your other answers: ${titles(answer.unused)}.`);
  if (answer.ageUnused) warnings.push(DATA.ageBesideGrowth);
  if (answer.tooMany.length)
    warnings.push(`These weights make too many combinations of levels, so this leaves out: ${titles(answer.tooMany)}.`);
  if (answer.thin)
    warnings.push(
      "Thin evidence: few simulated stocks were like this, so the answer borrows from neighbouring levels. Check the inputs.",
    );
  if (answer.network.name === "report" && answer.evidence.at(-1)?.[0]) warnings.push(DATA.smallFishery);
  byId("warnings").replaceChildren(...warnings.map((text) => element("p", text, { class: "warning" })));
  state.weights.forEach((weights, axis) => {
    all(byId(NAMES[axis]), ".weights b").forEach(
      (shown, level) => (shown.textContent = percent(weights?.[level] ?? 0)),
    );
  });
  drawChart(answer);
  showBeliefs(answer, state.model);
  showTrees(answer, state.limit);
}

function drawChart(answer) {
  const chart = byId("chart");
  const { width, height } = chart.getBoundingClientRect();
  const line = 1.35 * parseFloat(getComputedStyle(chart).fontSize);
  const [left, right, top, floor] = [4 * line, width - 0.7 * line, 2.6 * line, height - 2.4 * line];
  const x = (depletion) => left + depletion * (right - left);
  const parts = [];
  const add = (tag, attributes, text = "") => parts.push(element(tag, text, attributes, chart.namespaceURI));

  add("rect", { class: "unsafe", x: left, y: top, width: x(state.limit) - left, height: floor - top });
  const [lost, ...bars] = answer.probabilities;
  bars[0] += lost;
  const tallest = 1.05 * Math.max(...bars);
  bars.forEach((share, step) => {
    const middle = (step + 0.5) / bars.length;
    const tall = (share / tallest) * (floor - top);
    const kind = middle >= answer.lower && middle <= answer.upper ? "inside" : "outside";
    add("rect", {
      class: kind,
      x: x(step / bars.length) + 0.5,
      y: floor - tall,
      width: (right - left) / bars.length - 1,
      height: tall,
    });
  });
  for (const [kind, at, words, row] of [
    ["limit", state.limit, "Limit", 2.1],
    ["default", DATA.defaultRatio * answer.scale, width < 450 ? "Default" : `Default ${DATA.defaultRatio} B_MSY`, 2.1],
    ["target", answer.target, "Target", 1],
  ]) {
    add("line", { class: kind, x1: x(at), x2: x(at), y1: (row + 0.25) * line, y2: floor });
    add("text", { class: kind, x: x(at), y: row * line }, words);
  }
  add("line", { x1: left, x2: right, y1: floor, y2: floor });
  // Where stocks' shapes differ, a depletion is not one ratio.
  for (const [unit, scale, row] of [
    ["B/B0", 1, 1.1],
    ["B/B_MSY", answer.scale, 2.1],
  ].slice(0, answer.network.name === "report" ? 2 : 1)) {
    add("text", { class: "unit", x: left - 0.9 * line, y: floor + row * line }, unit);
    for (let tick = 0; tick <= 5; tick++)
      add("text", { x: x(tick / 5), y: floor + row * line }, (tick / 5 / scale).toFixed(1));
  }
  chart.replaceChildren(...parts);
  chart.setAttribute(
    "aria-label",
    `Distribution of the optimum: mean ${two(answer.mean)} B0, 90% between ${two(answer.lower)} and ${two(answer.upper)}.`,
  );
}

function showList() {
  byId("list").hidden = !state.stocks.length;
  byId("command").textContent = `fishtargets advise stocks.csv --method network --model ${state.model}`;
  const rows = state.stocks.map((stock) => {
    const answer = lookup(state.model, stock.weights, state.limit);
    const target = two(answer.target) + (answer.mean < state.limit ? " (raised)" : "") + (answer.thin ? " (thin)" : "");
    const figures = [
      target,
      two(answer.ratio.target),
      `${two(answer.lower)}–${two(answer.upper)}`,
      chance(answer.below),
      ...(byId("list-effort")
        ? [answer.fRatio ? two(answer.fRatio.mean) : "", answer.effort ? change(answer.effort.mean) : ""]
        : []),
    ];
    const [edit, remove] = ["Edit", "Remove"].map((word) =>
      element("button", word, { "aria-label": `${word} ${stock.name}` }),
    );
    edit.onclick = () => {
      state.weights = [...stock.weights];
      byId("name").value = stock.name;
      setControls();
      changed();
      byId("name").focus();
    };
    remove.onclick = () => {
      state.stocks = state.stocks.filter((other) => other !== stock);
      showList();
      writeAddress();
      byId(state.stocks.length ? "download" : "name").focus();
    };
    const [row, actions] = [element("tr", ""), element("td", "")];
    actions.append(edit, remove);
    row.append(
      element("th", stock.name, { scope: "row" }),
      ...figures.map((text) => element("td", text, { class: "number" })),
      actions,
    );
    return row;
  });
  byId("list")
    .querySelector("tbody")
    .replaceChildren(...rows);
}

function download() {
  // The apostrophe stops a spreadsheet from running a name as a formula.
  const quoted = (text) => `"${(/^\s*[=+\-@]/.test(text) ? "'" : "") + text.replaceAll('"', '""')}"`;
  const rows = state.stocks.map(({ name, weights }) => [
    quoted(name),
    ...weights.map((w, axis) => toCell(axis, w)),
    state.limit,
  ]);
  const text = [["stock", ...NAMES, "limit"], ...rows].map((row) => `${row.join(",")}\r\n`).join("");
  const address = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", "", { href: address, download: "stocks.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

NAMES.forEach((name, axis) => {
  byId(name).oninput = () => readQuestion(axis);
  one(byId(name), ".weigh").onclick = () => {
    setQuestion(axis, one(byId(name), ".weights").hidden);
    readQuestion(axis);
  };
});
one(document, ".models").oninput = (event) => {
  state.model = /** @type {HTMLInputElement} */ (event.target).value;
  changed();
  showList();
};
byId("limit").oninput = () => {
  const { valueAsNumber: typed, validity } = byId("limit");
  const valid = validity.valid && (typed === 0 || typed >= 1);
  if (valid) state.limit = +(typed / 100).toFixed(8);
  changed(
    valid
      ? []
      : [`The limit is a percentage: 0, or 1 to 99. For 0.2 B0, type 20. It is still ${percent(state.limit)}.`],
  );
  showList();
};
byId("questions").onsubmit = (event) => event.preventDefault();
byId("add").onsubmit = (event) => {
  event.preventDefault();
  const name = byId("name").value.trim();
  if (!name) return;
  const at = state.stocks.findIndex((stock) => stock.name.toLowerCase() === name.toLowerCase());
  state.stocks[at < 0 ? state.stocks.length : at] = { name, weights: [...state.weights] };
  byId("added").textContent = `${at < 0 ? "Added" : "Updated"}: ${state.stocks.length} in the list below.`;
  byId("name").value = "";
  showList();
  writeAddress();
};
byId("download").onclick = download;
byId("show-beliefs").ontoggle = show;
addEventListener("hashchange", readAddress);
addEventListener("resize", show);
readAddress();
