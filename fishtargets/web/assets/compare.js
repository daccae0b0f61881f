// Two cases side by side: what differs in their inputs, and in their advice.
import { element, tableOf, tableRow } from "./grid.js";

const share = (value) => (value === null ? "" : `${Math.round(100 * value)}%`);
function survey(one) {
  const lines = Object.entries(one.survey).flatMap(([line, amount]) => (amount ? `${line} ${amount}` : []));
  return `survey (${lines.join(", ")})${one.variable_costs_only ? ", variable only" : ""}`;
}
const INPUTS = {
  Safety: (one) => share(one.safety),
  Effort: (one) => share(one.effort) || "as advised",
  Costs: (one) => (one.costs_from === "share" ? one.current_cost_share || "from the sheet" : survey(one)),
  Limit: (one) => one.limit || "the default",
  "Years to rebuild": (one) => String(one.rebuild_years ?? "the default"),
  "Cap on change": (one) => one.yearly_change || "none",
  Model: (one) => one.model,
  Fleets: (one) => one.fleets?.name ?? "one",
  History: (one) => one.history?.name ?? "none",
};

function differences(kept, now) {
  const said = Object.entries(INPUTS)
    .filter(([, of]) => of(kept) !== of(now))
    .map(([name, of]) => `${name}: ${of(kept)}, now ${of(now)}.`);
  if (JSON.stringify(kept.grid) !== JSON.stringify(now.grid)) said.push("The sheets differ.");
  return said.join(" ") || "The two cases are the same so far. Change something to compare them.";
}

function table(pair) {
  const headings = [...new Set(pair.flatMap((one) => one?.advised ?? []))];
  const stocks = [...new Set(pair.flatMap((one) => one?.rows.map((row) => row[0]) ?? []))];
  const cell = (one, stock, heading) =>
    one?.rows.find((row) => row[0] === stock)?.[one.headings.indexOf(heading)] ?? "";
  const number = (tag, text, more) => element(tag, { className: "number", ...more }, text);
  const figures = headings.map((text) => number("th", text[0].toUpperCase() + text.slice(1), { colSpan: 2 }));
  const head = [
    tableRow(element("th", { rowSpan: 2 }, "Stock"), ...figures),
    tableRow(...headings.flatMap(() => [number("th", "Kept"), number("th", "Now")])),
  ];
  const body = stocks.map((stock) =>
    tableRow(
      element("th", { scope: "row" }, stock),
      ...headings.flatMap((heading) => pair.map((one) => number("td", cell(one, stock, heading)))),
    ),
  );
  return element("div", { className: "scroll" }, tableOf(head, body));
}

// Each of `kept` and `now` has a case, and what is `compared` of each of its fisheries.
export function comparison(kept, now) {
  const fisheries = new Set([...kept.compared, ...now.compared].map((one) => one.fishery));
  return [
    element("p", {}, differences(kept.case, now.case)),
    ...[...fisheries].flatMap((name) => {
      const pair = [kept, now].map((side) => side.compared.find((one) => one.fishery === name));
      const said = ["Kept", "Now"].flatMap((side, at) => [
        element("dt", {}, side),
        element("dd", {}, pair[at]?.said ?? ""),
      ]);
      return [...(name ? [element("h3", {}, name)] : []), element("dl", {}, ...said), table(pair)];
    }),
  ];
}
