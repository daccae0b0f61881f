// Variable elimination, for any network. A factor has named `axes`, their `sizes`, and `values`
// with the last axis varying fastest.
"use strict";

const product = (values) => values.reduce((a, b) => a * b, 1);
const UNIT = { axes: [], sizes: [], values: Float64Array.of(1) };

// How far a step along each of `axes` moves in a factor's values: 0 for an axis that it lacks.
function strides(factor, axes) {
  return axes.map((axis) =>
    factor.axes.includes(axis) ? product(factor.sizes.slice(factor.axes.indexOf(axis) + 1)) : 0,
  );
}

// Only the listed `levels` of each known node. An axis that is left with one level is dropped.
function restricted(factor, levels) {
  return factor.axes.reduce(({ axes, sizes, values }, axis) => {
    const [kept, at] = [levels[axis], axes.indexOf(axis)];
    if (!kept) return { axes, sizes, values };
    const [outer, inner] = [product(sizes.slice(0, at)), product(sizes.slice(at + 1))];
    const found = new Float64Array(outer * kept.length * inner);
    for (let block = 0, to = 0; block < outer; block++)
      for (const level of kept)
        for (let step = 0, from = (block * sizes[at] + level) * inner; step < inner; step++)
          found[to++] = values[from++];
    const stays = (_, index) => index !== at || kept.length > 1;
    const shrunk = sizes.map((size, index) => (index === at ? kept.length : size));
    return { axes: axes.filter(stays), sizes: shrunk.filter(stays), values: found };
  }, factor);
}

// The product of two factors, summed over every axis that is not in `keep`.
function multiplied(a, b, keep, sizeOf) {
  const found = { axes: keep, sizes: keep.map(sizeOf), values: new Float64Array(product(keep.map(sizeOf))) };
  // The longest axis is the inner loop.
  const axes = [...new Set([...a.axes, ...b.axes, ...keep])].sort((x, y) => sizeOf(y) - sizeOf(x));
  const [sizes, counters] = [axes.map(sizeOf), axes.map(() => 0)];
  const [byA, byB, byOut] = [a, b, found].map((factor) => strides(factor, axes));
  const [length, stepA, stepB, stepOut] = [sizes[0] ?? 1, byA[0] ?? 0, byB[0] ?? 0, byOut[0] ?? 0];
  const [left, right, out] = [a.values, b.values, found.values];
  for (let i = 0, j = 0, k = 0, axis = 0; axis < Math.max(axes.length, 1); ) {
    for (let step = 0; step < length; step++)
      out[k + step * stepOut] += left[i + step * stepA] * right[j + step * stepB];
    for (axis = 1; axis < axes.length; axis++) {
      const move = ++counters[axis] < sizes[axis] ? 1 : 1 - sizes[axis];
      i += move * byA[axis];
      j += move * byB[axis];
      k += move * byOut[axis];
      if (move > 0) break;
      counters[axis] = 0;
    }
  }
  return found;
}

// Which two factors to multiply at each step, and the axes that are left. Each step takes the pair
// with a common axis whose `score` is least.
function planned(families, keep, sizeOf, score) {
  const size = (axes) => product(axes.map(sizeOf));
  const [live, steps] = [[...families], []];
  let work = 0;
  while (live.length > 1) {
    const uses = {};
    for (const axis of [...live.flat(), ...keep]) uses[axis] = (uses[axis] ?? 0) + 1;
    let best = null;
    live.forEach((a, first) => {
      for (let second = first + 1; second < live.length; second++) {
        const b = live[second];
        const common = a.filter((axis) => b.includes(axis));
        const apart = a.length && b.length && !common.length;
        if (apart && best) continue;
        const both = [...a, ...b.filter((axis) => !common.includes(axis))];
        const axes = both.filter((axis) => uses[axis] > (common.includes(axis) ? 2 : 1));
        const cost = apart ? Infinity : score(size(axes), size(a) + size(b), size(both));
        if (!best || cost < best.cost) best = { first, second, axes, cost, work: size(both) };
      }
    });
    live.splice(best.second, 1);
    live[best.first] = best.axes;
    steps.push(best);
    work += best.work;
  }
  return { steps, work };
}

// No one rule finds a good order for every question, so the quickest of these is used.
const SCORES = [(made, used) => made - used, (made) => made, (_made, _used, work) => work, (made, used) => made / used];
// So few multiplications take less time than looking for a better order.
const LITTLE_WORK = 500000;

// The values of the product of all the factors, summed over every axis that is not in `keep`.
function eliminated(factors, keep, sizeOf) {
  const families = factors.map((factor) => factor.axes);
  const plans = [];
  for (const score of SCORES)
    if (plans.every(({ work }) => work > LITTLE_WORK)) plans.push(planned(families, keep, sizeOf, score));
  const live = [...factors];
  for (const { first, second, axes } of plans.sort((a, b) => a.work - b.work)[0].steps)
    live[first] = multiplied(live[first], live.splice(second, 1)[0], axes, sizeOf);
  return multiplied(live[0] ?? UNIT, UNIT, keep, sizeOf).values;
}
