// The lookup, as fishtargets.lookup works it out. The tests hold the two together.
// `weights` has an entry a question: null if unknown, or else its levels' weights, summing to 1.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const NAMES = DATA.inputs.map((input) => input.name);
const [CELL_AXES, SHARE_AXIS] = [5, 4];
const sum = (values) => values.reduce((a, b) => a + b, 0);
const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer;

// Visit every combination of levels, the last axis fastest.
function eachCombination(sizes, visit) {
  const levels = sizes.map(() => 0);
  for (let index = 0, axis = 0; axis >= 0; index++) {
    visit(index, levels);
    for (axis = sizes.length - 1; axis >= 0 && ++levels[axis] === sizes[axis]; axis--) levels[axis] = 0;
  }
}

function flatIndex(sizes, axes, levels) {
  let index = 0;
  for (const axis of axes) index = index * sizes[axis] + levels[axis];
  return index;
}

function unpacked(network, model) {
  const own = network.models[model];
  if (!own.joint) {
    const { inputs, sizes, parents } = network;
    own.joint = new Float64Array(sizes.reduce((a, b) => a * b)).fill(1);
    for (const name of inputs) {
      const table = new Float32Array(bytes(own.tables[name]));
      const axes = [...parents[name], name].map((node) => inputs.indexOf(node));
      eachCombination(sizes, (index, levels) => (own.joint[index] *= table[flatIndex(sizes, axes, levels)]));
    }
    const Numbers = network.outcomes.length > 1 ? Uint16Array : Float32Array;
    own.outcomes = network.outcomes.map((name) => new Numbers(bytes(own.tables[name])));
    own.stocks = new Float32Array(bytes(own.counts));
  }
  return own;
}

// The network that answers, and the weights on its own inputs.
function question(weights) {
  const given = (name) => weights[NAMES.indexOf(name)] ?? null;
  const { report, realistic } = DATA.networks;
  const share = given("revenue_share");
  const wanted = DATA.plainInputs.some(given) || share?.[6] === 1;
  const network = realistic && (wanted || !report) ? realistic : report;
  const evidence = network.inputs.map(given);
  const top = network.sizes[SHARE_AXIS] - 1;
  if (share) evidence[SHARE_AXIS] = [...share.slice(0, top), sum(share.slice(top))];
  const unused = DATA.inputs.filter(({ name }) => given(name) && !network.inputs.includes(name));
  return { network, evidence, unused, dominant: network === report && share?.length > 4 && !sum(share.slice(0, 4)) };
}

function posterior(network, model, evidence) {
  const [{ joint, outcomes, stocks: counts }, { sizes }] = [unpacked(network, model), network];
  const known = [...evidence.keys()].filter((axis) => evidence[axis]);
  // Thinness is judged by the cell alone once that is known, as the other inputs then add nothing.
  const counted = evidence.slice(0, CELL_AXES).every(Boolean) ? known.slice(0, CELL_AXES) : known;
  const size = known.reduce((total, axis) => total * sizes[axis], 1);
  const [prior, stocks, belief, counting] = [0, 0, 0, 0].map(() => new Float64Array(size));
  const keys = new Uint32Array(joint.length);
  eachCombination(sizes, (index, levels) => {
    const key = flatIndex(sizes, known, levels);
    keys[index] = key;
    if (!prior[key]) belief[key] = known.reduce((w, axis) => w * evidence[axis][levels[axis]], 1);
    prior[key] += joint[index];
    stocks[flatIndex(sizes, counted, levels)] += counts[index];
  });

  const cells = new Float64Array(sizes.slice(0, CELL_AXES).reduce((a, b) => a * b));
  const beliefs = sizes.map((levels) => new Array(levels).fill(0));
  eachCombination(sizes, (index, levels) => {
    const weight = (belief[keys[index]] * joint[index]) / prior[keys[index]];
    if (!weight) return;
    cells[Math.floor((index * cells.length) / joint.length)] += weight;
    counting[flatIndex(sizes, counted, levels)] += weight;
    levels.forEach((level, axis) => (beliefs[axis][level] += weight));
  });
  const distributions = outcomes.map((table) => {
    const bins = table.length / cells.length;
    const found = new Array(bins).fill(0);
    cells.forEach((weight, cell) => {
      const row = weight ? table.subarray(cell * bins, (cell + 1) * bins) : [];
      const total = sum(row);
      row.forEach((chance, bin) => (found[bin] += (weight * chance) / total));
    });
    return found;
  });
  const thinWeight = counting.reduce((total, w, key) => total + (stocks[key] < DATA.thinCell ? w : 0), 0);
  return { distributions, beliefs, thin: thinWeight >= DATA.thinWeight - 1e-9 };
}

// Rounds a half to the even side, as Python does, so that the words match.
function percent(share) {
  const scaled = 100 * share;
  return `${scaled % 2 === 0.5 ? Math.floor(scaled) : Math.round(scaled)}%`;
}

// The trees that were used, and the nodes that they end in, with their weights.
function rulesReached({ tree, shareTrees }, evidence) {
  const reached = [];
  function descend(node, weight) {
    const belief = evidence[node.axis];
    if (!weight) return;
    if (!node.branches.length || !belief) return reached.push({ node, weight });
    const [first, last] = node.box[node.axis];
    const parts = [belief.slice(first, node.lastLeft + 1), belief.slice(node.lastLeft + 1, last + 1)].map(sum);
    node.branches.forEach((branch, side) => descend(branch, (weight * parts[side]) / sum(parts)));
  }
  const share = evidence[SHARE_AXIS];
  if (share) shareTrees.forEach((root, group) => descend(root, share[group]));
  else descend(tree, 1);
  return { reached, trees: share ? shareTrees.filter((_, group) => share[group]) : [tree] };
}

function ruleTarget({ ratio, depletion }, limit) {
  const flag = depletion < limit ? ", which is below the limit" : "";
  return `${ratio.toFixed(1)} B_MSY (${depletion.toFixed(2)} B0)${flag}`;
}

// Its words, and the targets that they quote.
function ruleOfThumb(reached, limit, inferred) {
  const sentence = (node) => `${node.words} ${ruleTarget(node, limit)}.`;
  if (reached.length === 1) return { rule: sentence(reached[0].node), quoted: [reached[0].node] };
  reached.sort((a, b) => b.weight.toFixed(9) - a.weight.toFixed(9) || `${a.node.box}`.localeCompare(`${b.node.box}`));
  const words = reached.slice(0, 4).map(({ node, weight }) => `(${percent(weight)}) ${sentence(node)}`);
  if (reached.length > 4) words.push(`(${percent(sum(reached.slice(4).map((rule) => rule.weight)))}) Other rules.`);
  const [ratio, depletion] = ["ratio", "depletion"].map((key) =>
    sum(reached.map(({ node, weight }) => node[key] * weight)),
  );
  const about = `About ${ruleTarget({ ratio, depletion }, limit)}`;
  const rule = inferred
    ? `${about}, the mean of the rules for the relative pressures that such a stock may have.`
    : [`${about}, from ${reached.length} rules.`, ...words].join(" ");
  return { rule, quoted: [{ depletion }, ...reached.slice(0, inferred ? 0 : 4).map(({ node }) => node)] };
}

// The first bin is exactly zero; the others divide 0 to 1 evenly.
function summary(probabilities, limit) {
  const steps = probabilities.length - 1;
  const clamp = (value) => Math.min(Math.max(value, 0), 1);
  let [mean, below, running] = [0, limit > 0 ? probabilities[0] : 0, probabilities[0]];
  const ends = [0, 0];
  probabilities.slice(1).forEach((chance, step) => {
    mean += (chance * (step + 0.5)) / steps;
    below += chance * clamp(limit * steps - step);
    DATA.interval.forEach((wanted, end) => (ends[end] += clamp((wanted - running) / (chance + 1e-300)) / steps));
    running += chance;
  });
  return { mean, lower: ends[0], upper: ends[1], below: clamp(below) };
}

// Its figures are B/B0, and those under `ratio` B/B_MSY.
function lookup(model, weights, limit) {
  const asked = question(weights);
  const { distributions, beliefs, thin } = posterior(asked.network, model, asked.evidence);
  const own = asked.network.models[model];
  const [binned, found] = [distributions[0], distributions.at(-1)].map((each) => summary(each, limit));
  const ratio = Object.fromEntries(["mean", "lower", "upper"].map((key) => [key, binned[key] / own.ratioScale]));
  ratio.target = found.mean < limit ? Math.max(ratio.mean, limit / own.msyDepletion) : ratio.mean;
  const forRules = [...asked.evidence];
  const inferred = asked.network.name === "realistic" && !forRules[0] && forRules.slice(CELL_AXES).some(Boolean);
  if (inferred)
    forRules[0] = posterior(
      asked.network,
      model,
      forRules.map((w, axis) => (axis < SHARE_AXIS ? null : w)),
    ).beliefs[0];
  const { reached, trees } = rulesReached(own, forRules);
  return {
    ...found,
    ...asked,
    probabilities: distributions.at(-1),
    target: Math.max(found.mean, limit),
    scale: own.msyDepletion,
    ...ruleOfThumb(reached, limit, inferred),
    ratio,
    beliefs,
    thin,
    reached,
    trees,
  };
}

// The same stock, in a fishery with typical real costs.
function typicalRatio(model, weights, report) {
  const changed = NAMES.map((name, axis) => (["growth", "catchability"].includes(name) ? weights[axis] : null));
  const share = report.evidence[SHARE_AXIS];
  changed[NAMES.indexOf("revenue_share")] = share && [
    ...share.slice(0, 3),
    ...highShare(model).map((w) => w * share[3]),
  ];
  changed[NAMES.indexOf("current_cost_share")] = DATA.typicalCosts;
  return lookup(model, changed, 0).ratio.mean;
}

const highShare = (model) => DATA.networks.realistic.models[model].highShare;
