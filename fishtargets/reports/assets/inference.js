// The lookup, as fishtargets.lookup works it out. The tests hold the two together.
// `weights` has an entry a question: null if unknown, or else its levels' weights, summing to 1.

const DATA = JSON.parse(document.getElementById("data").textContent);
const NAMES = DATA.inputs.map((input) => input.name);
const [CELL_AXES, SHARE_AXIS] = [5, 4];
const sum = (values) => values.reduce((a, b) => a + b, 0);
function bytes(base64) {
  const text = atob(base64);
  const found = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) found[at] = text.charCodeAt(at);
  return found.buffer;
}

const normalised = (values) => {
  const total = sum(values);
  return values.map((value) => value / total);
};
const MOST_REMEMBERED = 2000;

function unpacked(network, model) {
  const own = network.models[model];
  const factor = (axes, values) => ({ axes, sizes: axes.map((axis) => network.states[axis]), values });
  if (!own.factors) {
    own.factors = {};
    for (const [node, parents] of Object.entries(network.parents)) {
      const Numbers = network.inSteps.includes(node) ? Uint16Array : Float32Array;
      const [values, states] = [new Float64Array(new Numbers(bytes(own.tables[node]))), network.states[node]];
      for (let row = 0; row < values.length; row += states)
        values.set(normalised(values.subarray(row, row + states)), row);
      own.factors[node] = factor([...parents, node], values);
    }
    own.stocks = factor(own.countedInputs, new Float64Array(new Float32Array(bytes(own.counts))));
    own.allStocks = sum(own.stocks.values);
    own.remembered = new Map();
  }
  return own;
}

// The network that answers, and the weights on its own inputs.
function question(model, weights) {
  const stated = Object.fromEntries(NAMES.map((name, axis) => [name, weights[axis]]));
  const { report, realistic } = DATA.networks;
  const share = stated.revenue_share;
  const wanted = DATA.realisticOnly.some((name) => stated[name]) || share?.[6] === 1;
  const network = realistic && (wanted || !report) ? realistic : report;
  const top = network.states.revenue_share - 1;
  if (share) stated.revenue_share = [...share.slice(0, top), sum(share.slice(top))];
  // A network with no node for life span takes it as a guide to growth.
  const age = network.inputs.includes("max_age") ? null : stated.max_age;
  const ageUnused = Boolean(age && stated.growth);
  if (age && !ageUnused) stated.growth = growthFromAge(network.models[model], age);
  const unused = DATA.inputs.filter(({ name }) => stated[name] && name !== "max_age" && !network.inputs.includes(name));
  const levelsOf = (name) => stated[name]?.filter(Boolean).length ?? 1;
  const tooMany = [];
  while (product(network.inputs.map(levelsOf)) > DATA.mostCombinations) {
    tooMany.unshift(DATA.inputs.findLast(({ name }) => network.inputs.includes(name) && levelsOf(name) > 1));
    stated[tooMany[0].name] = null;
  }
  const evidence = network.inputs.map((name) => stated[name] ?? null);
  const dominant = network === report && share?.length > 4 && !sum(share.slice(0, 4));
  return { network, evidence, unused, ageUnused, tooMany, dominant };
}

function growthFromAge({ growthByAge }, age) {
  const chances = growthByAge[0].map((_, level) => sum(age.map((weight, at) => weight * growthByAge[at][level])));
  return normalised(chances.map((chance) => (chance > DATA.negligibleGrowth ? chance : 0)));
}

// Weights are the adviser's own probabilities, so an answer is that mixture of the answers for single
// levels. One more factor makes it so: each combination's weight over its chance in the network.
function mixture(network, model, evidence) {
  const own = unpacked(network, model);
  const known = network.inputs.filter((_, axis) => evidence[axis]);
  const weightsOf = (name) => evidence[network.inputs.indexOf(name)];
  const levels = Object.fromEntries(known.map((name) => [name, weightsOf(name).flatMap((w, at) => (w ? [at] : []))]));
  const sizeOf = (node) => levels[node]?.length ?? network.states[node];
  const weighed = known.filter((name) => sizeOf(name) > 1);
  const cut = {};
  // Only the tables of these nodes and their ancestors bear on them.
  function tables(nodes) {
    const needed = new Set(nodes);
    for (const node of needed) for (const parent of network.parents[node]) needed.add(parent);
    return [...needed].map((node) => (cut[node] ??= restricted(own.factors[node], levels)));
  }
  // For each combination of levels, the product of a figure for each known input.
  const combined = (figuresOf) =>
    known.reduce((found, name) => found.flatMap((part) => levels[name].map((at) => part * figuresOf(name)[at])), [1]);
  const [weights, together] = [combined(weightsOf), eliminated(tables(known), weighed, sizeOf)];
  const mixing = { axes: weighed, sizes: weighed.map(sizeOf), values: together.map((p, at) => weights[at] / p) };

  function thinWeight() {
    const stocks = eliminated([restricted(own.stocks, levels)], weighed, sizeOf);
    const allCounted = known.every((name) => own.countedInputs.includes(name));
    const apart = combined((name) => own.priors[name]);
    // The network's shape lends strength to rare answers, unless they also disagree.
    const rare = (at) => together[at] < DATA.disagreeing * apart[at] && together[at] * own.allStocks < DATA.thinCell;
    return sum(weights.filter((_, at) => stocks[at] < DATA.thinCell || (!allCounted && rare(at))));
  }
  // A node with no children follows from its parents' joint distribution, which others may share.
  const joints = [];
  function chances(node) {
    if (weightsOf(node)) return weightsOf(node);
    const last = Object.values(network.parents).flat().includes(node) ? null : tables([node])[0];
    const axes = last ? last.axes.slice(0, -1) : [node];
    let joint = joints.find((each) => axes.every((axis) => each.axes.includes(axis)));
    if (!joint) {
      const values = eliminated([...tables([...known, ...axes]), mixing], axes, sizeOf);
      joint = { axes, sizes: axes.map(sizeOf), values };
      joints.push(joint);
    }
    return [...eliminated([joint, last ?? UNIT], [node], sizeOf)];
  }
  return { chances, thinWeight };
}

// The list of stocks asks the same questions at every change of the limit.
function remembered(network, model, key, work) {
  const { remembered: found } = unpacked(network, model);
  const text = JSON.stringify(key);
  if (found.size > MOST_REMEMBERED) found.clear();
  if (!found.has(text)) found.set(text, work());
  return found.get(text);
}

function posterior(network, model, evidence) {
  // Without hidden nodes, the other inputs act only through those of the cell.
  const cellAlone = !network.hasHidden && evidence.slice(0, CELL_AXES).every(Boolean);
  const telling = evidence.map((weights, axis) => (cellAlone && axis >= CELL_AXES ? null : weights));
  return remembered(network, model, telling, () => {
    const { chances, thinWeight } = mixture(network, model, telling);
    const outcomes = Object.fromEntries(network.outcomes.map((node) => [node, chances(node)]));
    return { outcomes, thin: thinWeight() >= DATA.thinWeight - 1e-9 };
  });
}

// The chance of each level of relative pressure, where only hints of it are given. Otherwise null.
function inferredPressure(network, model, evidence) {
  const hints = evidence.map((weights, axis) => (DATA.hintsOfPressure.includes(network.inputs[axis]) ? weights : null));
  if (network.name !== "realistic" || evidence[0] || !hints.slice(SHARE_AXIS + 1).some(Boolean)) return null;
  return remembered(network, model, { hints }, () => mixture(network, model, hints).chances("relative_pressure"));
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

// The same for F or effort, whose bins are on a logarithmic scale.
function logSummary(probabilities) {
  const value = (fraction) => 10 ** (DATA.logScale.least + DATA.logScale.span * fraction);
  const { lower, upper } = summary(probabilities, 0);
  const middle = (bin) => Math.max(bin - 0.5, 0) / (probabilities.length - 1);
  const mean = sum(probabilities.map((chance, bin) => chance * value(middle(bin))));
  return { mean, lower: value(lower), upper: value(upper) };
}

// Its figures are B/B0, and those under `ratio` B/B_MSY. Not every network gives `fRatio` and `effort`.
function lookup(model, weights, limit) {
  const asked = question(model, weights);
  const { outcomes, thin } = posterior(asked.network, model, asked.evidence);
  const own = asked.network.models[model];
  const probabilities = outcomes.depletion ?? outcomes.ratio;
  const [binned, found] = [outcomes.ratio, probabilities].map((each) => summary(each, limit));
  const ratio = Object.fromEntries(["mean", "lower", "upper"].map((key) => [key, binned[key] / own.ratioScale]));
  ratio.target = found.mean < limit ? Math.max(ratio.mean, limit / own.msyDepletion) : ratio.mean;
  const [fRatio, effort] = [outcomes.f_ratio, outcomes.effort].map((each) => (each ? logSummary(each) : null));
  const pressure = inferredPressure(asked.network, model, asked.evidence);
  const { reached, trees } = rulesReached(own, [pressure ?? asked.evidence[0], ...asked.evidence.slice(1)]);
  return {
    ...found,
    ...asked,
    probabilities,
    target: Math.max(found.mean, limit),
    scale: own.msyDepletion,
    ...ruleOfThumb(reached, limit, Boolean(pressure)),
    ratio,
    fRatio,
    effort,
    thin,
    reached,
    trees,
  };
}

// The same stock, in a fishery with typical real costs.
function typicalRatio(model, { network, evidence }) {
  const [growth, catchability, share] = ["growth", "catchability", "revenue_share"].map(
    (name) => evidence[network.inputs.indexOf(name)],
  );
  const known = {
    growth,
    catchability,
    revenue_share: share && [...share.slice(0, 3), ...highShare(model).map((w) => w * share[3])],
    current_cost_share: DATA.typicalCosts,
  };
  const { realistic } = DATA.networks;
  const { chances } = mixture(
    realistic,
    model,
    realistic.inputs.map((name) => known[name] ?? null),
  );
  return summary(chances("ratio"), 0).mean / realistic.models[model].ratioScale;
}

const highShare = (model) => DATA.networks.realistic.models[model].highShare;
