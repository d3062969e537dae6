// The schedule and the disposals as grids.

import { byId, element, fill, inTwoGoes, numberCell, numberColumn, small, table, versus } from "./elements.js";
import { amount, counted, largest, sum } from "./numbers.js";
import { wayToWorkbook } from "./parts.js";
import { DATA, isFirm } from "./plans.js";
import { isPrinting } from "./plots.js";

const PERIODS_ACROSS_PAPER = 13;
const MOST_DISPOSAL_ROWS = 200;
const ROWS_IN_SIGHT = 20;

/** Rows are `{ name, mine, theirs, firm }`, the last three by period. On paper a long horizon is cut into several tables. */
function grids(title, rows, most) {
  const cell = (mine, theirs, shaded, firm) => {
    const made = numberCell(
      (mine > 0 || firm) && amount(mine),
      theirs !== undefined && theirs !== mine && versus(amount(theirs)),
    );
    if (mine > 0 && shaded) made.style.background = `rgb(11 110 117 / ${0.08 + 0.3 * Math.sqrt(mine / most)})`;
    return firm ? Object.assign(made, { className: "number firm", title: "Firm lot" }) : made;
  };
  const periods = [...DATA.periods.keys()];
  const count = isPrinting() ? Math.ceil(periods.length / PERIODS_ACROSS_PAPER) : 1;
  const across = Math.ceil(periods.length / count);
  return Array.from({ length: count }, (_, block) => {
    const shown = periods.slice(block * across, (block + 1) * across);
    const body = rows.map(({ name, mine, theirs, firm }) => [
      name instanceof Node ? name.cloneNode(true) : name,
      ...shown.map((t) => cell(mine[t], theirs?.[t], true, firm?.[t])),
      cell(sum(mine), theirs && sum(theirs), false),
    ]);
    const titles = [...shown.map((t) => DATA.periods[t]), count > 1 ? "All periods" : "Total"];
    return table([title, ...titles.map(numberColumn)], body);
  });
}

function showGrid(id, title, rows) {
  const most = largest(rows.map(({ mine }) => largest(mine)));
  inTwoGoes(id, rows, ROWS_IN_SIGHT, (some) => fill(id, ...(some.length ? grids(title, some, most) : [])));
}

function scheduleSentence(plan, other, rows) {
  const idle = DATA.products.length - rows.length;
  const lots = plan.lots.flat().filter((lot) => lot > 0);
  return [
    lots.length
      ? `Take apart ${counted(sum(lots), "unit")} in ${counted(lots.length, "lot")}.`
      : "Nothing is taken apart.",
    lots.length && idle && `${counted(idle, "product")} with no lots ${idle > 1 ? "are" : "is"} not listed.`,
    rows.some(({ firm }) => firm.includes(true)) && "Boxed lots are firm: they are in every plan as given.",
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
      `${opening} They are too many for this page. For the list and the work orders, `,
      ...wayToWorkbook(plan),
    );
    return showGrid("disposals", "Part", []);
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
    plan.disposals.rounded && " Fractions of a unit are carried forward until they make a whole one.",
    cut && ` These are the largest ${MOST_DISPOSAL_ROWS} of ${amount(listed.length)} parts; the download has them all.`,
  );
  showGrid("disposals", "Part", listed.slice(0, MOST_DISPOSAL_ROWS));
}

export function showSchedule({ plan, other }) {
  const rows = DATA.products
    .map((name, r) => ({
      name: DATA.takes[r] ? element("span", {}, name, small(`takes ${DATA.takes[r]}`)) : name,
      mine: plan.lots[r],
      theirs: other?.lots[r],
      firm: DATA.periods.map((_, t) => isFirm(r, t)),
    }))
    .filter(({ mine, theirs, firm }) => sum(mine) || sum(theirs ?? []) || firm.includes(true));
  fill("schedule-note", scheduleSentence(plan, other, rows));
  showGrid("schedule", "Product", rows);
  showDisposals(plan, other);
}
