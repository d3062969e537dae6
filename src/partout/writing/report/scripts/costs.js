// The shown plan in figures: service, cost and what the cost is made of.

import { barCell, element, fact, fill, numberCell, numberColumn, small, table, textCell, versus } from "./elements.js";
import { amount, amountBeside, largest, percent, smallest, sum } from "./numbers.js";
import { DATA, DEMAND, PLANS, PRICES, RECOMMENDED } from "./plans.js";
import { asShown, capitalised, moneyName, serviceTitle, unitShare } from "./words.js";

function signed(value, scale) {
  return Math.abs(value) < 0.005 ? "0" : `${value > 0 ? "+" : "\u2212"}${amountBeside(Math.abs(value), scale)}`;
}

function planFacts(plan, other) {
  const both = (text) => [text(plan), other && versus(text(other))];
  const forecast = (text) => DATA.expected && small(`${text} if the forecast holds`);
  const [money, netCost] = [capitalised(moneyName()), plan.cost - plan.revenue];
  return [
    fact(serviceTitle(), ...both(({ standing }) => percent(standing[0])), forecast(percent(plan.service))),
    fact(
      money,
      ...both(({ standing }) => amount(asShown(standing[1]))),
      forecast(amount(asShown(netCost))),
      small(plan.proof),
    ),
    fact(
      "Units short",
      ...both(({ lost }) => amount(lost)),
      small(`of ${amount(sum(DEMAND))} ${DATA.expected ? "forecast" : "wanted"}`),
      DATA.weighted && small(`${unitShare(plan)} of units are served`),
    ),
    plan.nextPercent !== null &&
      fact(
        "One more percent",
        signed(asShown(plan.nextPercent), Math.abs(netCost)),
        small(`${PRICES ? "change in profit" : "added cost"}, at this level`),
      ),
  ];
}

function differenceSentence(plan, other) {
  const points = 100 * (plan.standing[0] - other.standing[0]);
  const extra = asShown(plan.standing[1] - other.standing[1]);
  const way = (change) => (change < 0 ? "less" : "more");
  const service = `${Math.abs(points).toFixed(Math.abs(points) < 0.1 ? 2 : 1)} points ${way(points)}`;
  const money = `${PRICES ? "earns" : "costs"} ${amount(Math.abs(extra))} ${way(extra)}`;
  return `This plan serves ${service} than the compared plan, and ${money}.`;
}

function costTable(plan, other) {
  const scale = largest(
    [plan, other ?? plan].flatMap((each) => [each.cost, each.revenue, ...each.costs]).map(Math.abs),
  );
  const compared = (mine, theirs) => [
    element("td", { className: "number other" }, amountBeside(theirs, scale)),
    numberCell(signed(mine - theirs, scale)),
  ];
  // Scrap that earns money is a negative cost. Shares are of the costs that are paid, so that none passes 100%.
  const paid = sum(plan.costs.filter((cost) => cost > 0));
  const shareCells = (cost) => [
    barCell(cost / (Math.max(paid, -smallest(plan.costs)) || 1)),
    numberCell(cost < 0 ? "earned" : `${Math.round((100 * cost) / (paid || 1))}%`),
  ];
  const row = (name, figure, rest = [textCell(), textCell()]) => [
    name,
    numberCell(amountBeside(figure(plan), scale)),
    ...(other ? compared(figure(plan), figure(other)) : rest),
  ];
  const rows = [...DATA.costKinds.keys()]
    .filter((k) => [plan, other, ...PLANS].some((each) => each?.costs[k]))
    .map((k) => row(DATA.costKinds[k], ({ costs }) => costs[k], shareCells(plan.costs[k])));
  const totals = PRICES
    ? [
        row("Cost", ({ cost }) => cost),
        row("Revenue", ({ revenue }) => revenue),
        row("Profit", ({ cost, revenue }) => revenue - cost),
      ]
    : [row("Total", ({ cost }) => cost)];
  const more = other
    ? [numberColumn("Compared"), numberColumn("Difference")]
    : [Object.assign(numberColumn("Share"), { colSpan: 2 })];
  return table([DATA.expected ? "On the forecast" : "Cost of", numberColumn("This plan"), ...more], rows, ...totals);
}

export function showCosts({ plan, other }) {
  fill("tag", plan === RECOMMENDED && PLANS.length > 1 && DATA.recommendedName);
  fill("facts", ...planFacts(plan, other));
  fill("difference", other && differenceSentence(plan, other));
  fill("costs", costTable(plan, other));
}
