// Stock, period by period.

import { byId, element, fill, inTwoGoes } from "./elements.js";
import { amount, largest, sum } from "./numbers.js";
import { bars, comparedMarks, peak, showByPeriod, spokenTable } from "./periods.js";
import { DATA } from "./plans.js";

const FIRST_OFFERED = 50;

/** Stock by period of one part, or of all if `part` is null. Null if the page does not hold it. */
function stockOf(plan, part) {
  if (part === null) return plan.stock;
  const { parts, rows, count } = plan.held;
  if (parts.includes(part)) return rows[parts.indexOf(part)];
  return parts.length === count ? DATA.periods.map(() => 0) : null;
}

function offerStockParts(plan, part) {
  const offered = part === null || plan.held.parts.includes(part) ? plan.held.parts : [part, ...plan.held.parts];
  const label =
    plan.held.parts.length < plan.held.count
      ? `The ${plan.held.parts.length} dearest to hold`
      : "Dearest to hold first";
  const option = (each) => new Option(DATA.parts[each], each, false, each === part);
  inTwoGoes("stock-part", offered, Math.max(offered.indexOf(part) + 1, FIRST_OFFERED), (some) => {
    const group = element("optgroup", { label }, ...some.map(option));
    byId("stock-part").replaceChildren(new Option("All parts", ""), group);
  });
}

function stockCourse(stock) {
  if (!sum(stock)) return "is 0 throughout";
  const end = stock.at(-1);
  return end === largest(stock)
    ? `ends at its peak of ${amount(end)}`
    : `peaks at ${peak(stock)} and ends at ${amount(end)}`;
}

export function showStock({ plan, other, stockPart }) {
  const part = stockOf(plan, stockPart) ? stockPart : null;
  const [stock, compared] = [stockOf(plan, part), other && stockOf(other, part)];
  const subject = part === null ? "Stock" : `Stock of ${DATA.parts[part]}`;
  offerStockParts(plan, part);
  fill("stock-note", `${subject} ${stockCourse(stock)}.`);
  fill("stock-table", spokenTable({ Stock: stock, "Compared stock": compared }));
  const traces = [bars("Stock at the end of the period", stock, "#5fa5aa"), compared && comparedMarks(compared)];
  showByPeriod("stock", traces, "Units");
}
