// The parts that go short and why, and the surplus that costs most to hold.

import {
  barCell,
  byId,
  element,
  fact,
  fill,
  numberCell,
  numberColumn,
  small,
  table,
  textCell,
  versus,
} from "./elements.js";
import { amount, amountBeside, counted, largest, percent, sum } from "./numbers.js";
import { DATA, DEMAND, PLANS, PRICES } from "./plans.js";
import { LINE } from "./plots.js";
import { capitalised } from "./words.js";

export const FIRST_SHORTAGES = 8;
const MOST_SPANS = 2;
// A surplus is not worth naming if it costs less than this share of what the plan spends per part.
const TRIFLING_SHARE = 0.01;

/** The command that writes this plan's workbook: its level rounded down, but still above the plan before it. */
function pickCommand({ index }) {
  if (!PLANS[index]) return element("code", {}, "partout pick RESULT --schedule FILE");
  // In a rolling result, plans are asked for by the level that they promise.
  const levelOf = (k) => (DATA.rolling ? PLANS[k].target : PLANS[k].standing[0]);
  const floor = (digits) => Math.floor(levelOf(index) * 10 ** (digits + 2) + 10 ** (digits - 8.5)) / 10 ** digits;
  const below = index ? 100 * levelOf(index - 1) + 1e-8 : -1;
  const level = [0, 1, 2, 4, 6].map(floor).find((rounded) => rounded > below) ?? floor(8);
  return element("code", {}, `partout pick RESULT --service ${level}`);
}

/** How to get what the page leaves out. */
export const wayToWorkbook = (plan) => (DATA.inApp ? ["go to Download."] : ["run ", pickCommand(plan)]);

/** The horizon as a strip with the short periods marked, and in words: "W1 to W3, W7". */
function whenCell(isShortIn) {
  const spans = [];
  for (const t of [...DATA.periods.keys()].filter(isShortIn)) {
    if (spans.at(-1)?.[1] === t - 1) spans.at(-1)[1] = t;
    else spans.push([t, t]);
  }
  const spell = ([from, to]) => (from === to ? DATA.periods[from] : `${DATA.periods[from]} to ${DATA.periods[to]}`);
  const title = spans.map(spell).join(", ");
  const brief = `${sum(spans.map(([from, to]) => to - from + 1))} periods, ${spell([spans[0][0], spans.at(-1)[1]])}`;
  const at = (t) => `${(100 * t) / DATA.periods.length}%`;
  const stops = spans.map(([from, to]) => `${LINE} 0 ${at(from)}, #8797a1 0 ${at(to + 1)}`);
  const style = `background:linear-gradient(to right, ${stops}, ${LINE} 0)`;
  return textCell(
    element("span", { className: "strip", style, title }),
    small(spans.length > MOST_SPANS ? brief : title),
  );
}

/** What the compared plan loses of the same part to the same cause; nothing if the page does not hold it. */
function comparedShortage({ short }, { part, cause }) {
  const row = short.rows.find((theirs) => theirs.part === part && theirs.cause === cause);
  return (row || (cause in short.totals && short.rows.length === short.count)) && versus(amount(row?.units ?? 0));
}

function shortageTable(plan, other, shown, whole) {
  const rows = shown.map((row) => [
    DATA.parts[row.part],
    numberCell(
      amount(row.units),
      other && comparedShortage(other, row),
      PRICES?.[row.part] && small(`worth ${amount(row.units * PRICES[row.part])}`),
    ),
    numberCell(amount(DEMAND[row.part])),
    whenCell(row.isShortIn),
    textCell(capitalised(row.cause), small(row.reason)),
  ]);
  const rest = plan.short.count - shown.length;
  if (whole && rest) {
    const units = plan.lost - sum(shown.map((row) => row.units));
    rows.push([`${amount(rest)} more`, numberCell(amount(units)), textCell(), textCell(), textCell()]);
  }
  const total = whole && ["Total", numberCell(amount(plan.lost)), numberCell(amount(sum(DEMAND)))];
  return table(["Part", numberColumn("Units short"), numberColumn("Demand"), "When", "Why"], rows, total);
}

function shortageNote(plan, search, matches, shown) {
  const { count, partCount, rows } = plan.short;
  if (!count) return ["Nothing goes short: all demand is met."];
  const cut = rows.length < count;
  const opening = search
    ? `${counted(matches.length, "shortage")} found${cut ? ` among the largest ${amount(rows.length)} of ${amount(count)}` : ""}.`
    : `${counted(partCount, "part")} ${partCount > 1 ? "go" : "goes"} short, largest loss of service first.`;
  const hasAll = !cut && shown.every((row) => row.reason);
  return hasAll ? [opening] : [opening, " For every part with its full reason, ", ...wayToWorkbook(plan)];
}

export function showShortages({ plan, other, search, shortagesShown }) {
  const { count, totals, rows } = plan.short;
  const matches = rows.filter(({ part }) => DATA.parts[part].toLowerCase().includes(search.toLowerCase()));
  const shown = matches.slice(0, shortagesShown);
  // A large result has the causes of only some plans, and the others have none to compare.
  const theirs = (cause) => other?.short.totals[cause];
  const causeFact = (cause) =>
    (totals[cause] || theirs(cause)) &&
    fact(
      capitalised(cause),
      amount(totals[cause]),
      theirs(cause) !== undefined ? versus(amount(theirs(cause))) : small("units short"),
    );
  byId("find").hidden = !search && count <= FIRST_SHORTAGES;
  fill("short-note", ...shortageNote(plan, search, matches, shown));
  fill("causes", ...Object.keys(totals).map(causeFact));
  fill("short-table", shown.length && shortageTable(plan, other, shown, !search));
  fill("short-more", shown.length < matches.length && "Show more");
}

export function showSurplus({ plan }) {
  const paid = sum(plan.costs.filter((cost) => cost > 0));
  const dear = plan.surplus.filter(([, , cost]) => cost > (TRIFLING_SHARE * paid) / DATA.parts.length);
  const most = largest(dear.map(([, , cost]) => cost));
  const rows = dear.map(([name, units, cost]) => [
    name,
    numberCell(amount(units)),
    numberCell(amountBeside(cost, most)),
    numberCell(cost < paid / 1000 ? "under 0.1%" : percent(cost / paid)),
    barCell(cost / most),
  ]);
  const columns = [
    "Part",
    ...["Units left over", "Holding cost", "Of the plan\u2019s cost"].map(numberColumn),
    textCell(),
  ];
  byId("surplus-part").hidden = !dear.length;
  fill("surplus", table(columns, rows));
}
