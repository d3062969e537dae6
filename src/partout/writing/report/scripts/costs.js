// The shown plan in figures: service, cost and what the cost is made of.

import { barCell, byId, element, fact, fill, numberCell, numberColumn, small, table, versus } from "./elements.js";
import { amount, amountBeside, percent, sum } from "./numbers.js";
import { DATA, DEMAND, PLANS, RECOMMENDED } from "./plans.js";

function signed(value, scale) {
  return Math.abs(value) < 0.005 ? "0" : `${value > 0 ? "+" : "\u2212"}${amountBeside(Math.abs(value), scale)}`;
}

function planFacts(plan, other) {
  const both = (text) => [text(plan), other && versus(text(other))];
  const forecast = (text) => DATA.expected && small(`${text} if the forecast holds`);
  const [service, cost] = DATA.expected ? ["Expected service", "Expected cost"] : ["Service level", "Cost"];
  return [
    fact(service, ...both(({ standing }) => percent(standing[0])), forecast(percent(plan.service))),
    fact(cost, ...both(({ standing }) => amount(standing[1])), forecast(amount(plan.cost)), small(plan.proof)),
    fact(
      "Units short",
      ...both(({ lost }) => amount(lost)),
      small(`of ${amount(sum(DEMAND))} ${DATA.expected ? "forecast" : "wanted"}`),
    ),
    plan.nextPercent !== null &&
      fact("One more percent", signed(plan.nextPercent, plan.cost), small("added cost, at this level")),
  ];
}

function differenceSentence(plan, other) {
  const [points, extra] = [100 * (plan.standing[0] - other.standing[0]), plan.standing[1] - other.standing[1]];
  const way = (change) => (change < 0 ? "less" : "more");
  const service = `${Math.abs(points).toFixed(Math.abs(points) < 0.1 ? 2 : 1)} points ${way(points)}`;
  return `This plan serves ${service} than the compared plan, and costs ${amount(Math.abs(extra))} ${way(extra)}.`;
}

function costTable(plan, other) {
  const scale = Math.max(plan.cost, other?.cost ?? 0);
  const compared = (mine, theirs) => [
    element("td", { className: "number other" }, amountBeside(theirs, scale)),
    numberCell(signed(mine - theirs, scale)),
  ];
  const cells = (mine, theirs) => [numberCell(amountBeside(mine, scale)), ...(other ? compared(mine, theirs) : [])];
  const shareCells = (share) => [barCell(share), numberCell(`${Math.round(100 * share)}%`)];
  const kinds = [...DATA.costKinds.keys()].filter((k) => [plan, other, ...PLANS].some((each) => each?.costs[k]));
  const rows = kinds.map((k) => [
    DATA.costKinds[k],
    ...cells(plan.costs[k], other?.costs[k]),
    ...(other ? [] : shareCells(plan.cost ? plan.costs[k] / plan.cost : 0)),
  ]);
  const more = other
    ? [numberColumn("Compared"), numberColumn("Difference")]
    : [Object.assign(numberColumn("Share"), { colSpan: 2 })];
  const columns = [DATA.expected ? "On the forecast" : "Cost of", numberColumn("This plan"), ...more];
  return table(columns, rows, ["Total", ...cells(plan.cost, other?.cost)]);
}

export function showCosts({ plan, other }) {
  byId("tag").hidden = plan !== RECOMMENDED || PLANS.length === 1;
  fill("facts", ...planFacts(plan, other));
  fill("difference", other && differenceSentence(plan, other));
  fill("costs", costTable(plan, other));
}
