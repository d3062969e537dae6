// The schedule and the disposals as grids, and as a file of work orders.

import { byId, element, fill, numberCell, numberColumn, table, versus } from "./elements.js";
import { amount, counted, largest, percent, sum } from "./numbers.js";
import { pickCommand } from "./parts.js";
import { DATA } from "./plans.js";
import { isPrinting } from "./plots.js";

const PERIODS_ACROSS_PAPER = 13;
const MOST_DISPOSAL_ROWS = 200;

/** Rows are `{ name, mine, theirs }`, by period. On paper a long horizon is cut into several tables. */
function grids(title, rows) {
  const most = largest(rows.map(({ mine }) => largest(mine)));
  const cell = (mine, theirs, shaded) => {
    const made = numberCell(
      mine > 0 && amount(mine),
      theirs !== undefined && theirs !== mine && versus(amount(theirs)),
    );
    if (mine > 0 && shaded) made.style.background = `rgb(11 110 117 / ${0.08 + 0.3 * Math.sqrt(mine / most)})`;
    return made;
  };
  const periods = [...DATA.periods.keys()];
  const count = isPrinting() ? Math.ceil(periods.length / PERIODS_ACROSS_PAPER) : 1;
  const across = Math.ceil(periods.length / count);
  return Array.from({ length: count }, (_, block) => {
    const shown = periods.slice(block * across, (block + 1) * across);
    const body = rows.map(({ name, mine, theirs }) => [
      name,
      ...shown.map((t) => cell(mine[t], theirs?.[t], true)),
      cell(sum(mine), theirs && sum(theirs), false),
    ]);
    const titles = [...shown.map((t) => DATA.periods[t]), count > 1 ? "All periods" : "Total"];
    return table([title, ...titles.map(numberColumn)], body);
  });
}

function scheduleSentence(plan, other, idle) {
  const lots = plan.lots.flat().filter((lot) => lot > 0);
  return [
    lots.length
      ? `Take apart ${counted(sum(lots), "unit")} in ${counted(lots.length, "lot")}.`
      : "Nothing is taken apart.",
    lots.length && idle && `${counted(idle, "product")} with no lots ${idle > 1 ? "are" : "is"} not listed.`,
    other && "Where the compared plan differs, its lot is shown below.",
  ]
    .filter((sentence) => sentence)
    .join(" ");
}

function showDisposals(plan, other) {
  const { total, rows } = plan.disposals;
  byId("disposal-part").hidden = !total && !other?.disposals.total;
  byId("download").disabled = !rows;
  const opening = `Dispose of ${counted(total, "unit")}${other ? `, against ${amount(other.disposals.total)}` : ""}.`;
  if (!rows) {
    fill(
      "disposal-note",
      `${opening} They are too many for this page. For the list and the work orders, run `,
      pickCommand(plan),
    );
    return fill("disposals");
  }
  const [theirs, none] = [other?.disposals.rows, DATA.periods.map(() => 0)];
  const listed = [...new Set([...rows.keys(), ...(theirs?.keys() ?? [])])]
    .map((part) => ({
      name: DATA.parts[part],
      mine: rows.get(part) ?? none,
      theirs: theirs ? (theirs.get(part) ?? none) : undefined,
    }))
    .sort((a, b) => sum(b.mine) - sum(a.mine));
  const cut = listed.length > MOST_DISPOSAL_ROWS;
  fill(
    "disposal-note",
    opening,
    cut && ` These are the largest ${MOST_DISPOSAL_ROWS} of ${amount(listed.length)} parts; the download has them all.`,
  );
  fill("disposals", ...(listed.length ? grids("Part", listed.slice(0, MOST_DISPOSAL_ROWS)) : []));
}

export function showSchedule({ plan, other }) {
  const rows = DATA.products
    .map((name, r) => ({ name, mine: plan.lots[r], theirs: other?.lots[r] }))
    .filter(({ mine, theirs }) => sum(mine) || sum(theirs ?? []));
  fill("schedule-note", scheduleSentence(plan, other, DATA.products.length - rows.length));
  fill("schedule", ...(rows.length ? grids("Product", rows) : []));
  showDisposals(plan, other);
}

/** The same file as the work orders of `partout pick`. */
function workOrders(plan) {
  const { sequence, leadTime, setupTime, operationTime } = DATA.orders;
  const fields = new Map(DATA.orders.fields);
  const field = (name) => fields.get(name) ?? name ?? "";
  const lines = ["order,period,action,item,quantity,due_period,work_time"];
  const add = (t, action, item, quantity, due, time) => {
    const cells = [lines.length, field(DATA.periods[t]), action, field(item), quantity, field(DATA.periods[due]), time];
    lines.push(cells.join(","));
  };
  for (const t of DATA.periods.keys()) {
    for (const r of sequence) {
      const lot = plan.lots[r][t];
      const time = Number((setupTime[r] + lot * operationTime[r]).toFixed(9));
      if (lot) add(t, "disassemble", DATA.products[r], lot, t + leadTime[r], time);
    }
    for (const [part, units] of plan.disposals.rows) {
      if (units[t]) add(t, "dispose", DATA.parts[part], units[t], t, 0);
    }
  }
  const text = `${lines.join("\n")}\n`;
  // Without a byte-order mark, Excel misreads anything beyond ASCII.
  return /[^\x00-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

export function downloadSchedule(plan) {
  const href = URL.createObjectURL(new Blob([workOrders(plan)], { type: "text/csv" }));
  element("a", { href, download: `schedule-${percent(plan.standing[0]).replace("%", "")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
