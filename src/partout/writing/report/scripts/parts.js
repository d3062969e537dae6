// The parts that go short and why, and the surplus that costs most to hold.

const FIRST_SHORTAGES = 10;
const MOST_SPANS = 4;

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** The command that writes this plan's workbook: its level rounded down, but still above the plan before it. */
function pickCommand({ standing, index }) {
  const floor = (digits) => Math.floor(standing[0] * 10 ** (digits + 2) + 10 ** (digits - 8.5)) / 10 ** digits;
  const below = index ? 100 * PLANS[index - 1].standing[0] + 1e-8 : -1;
  const level = [0, 1, 2, 4, 6].map(floor).find((rounded) => rounded > below) ?? floor(8);
  return element("code", {}, `partout pick RESULT --service ${level}`);
}

/** "W1 to W3, W7" */
function periodsText(isShortIn) {
  const spans = [];
  for (const t of [...DATA.periods.keys()].filter(isShortIn)) {
    if (spans.at(-1)?.[1] === t - 1) spans.at(-1)[1] = t;
    else spans.push([t, t]);
  }
  const spell = ([from, to]) => (from === to ? DATA.periods[from] : `${DATA.periods[from]} to ${DATA.periods[to]}`);
  if (spans.length <= MOST_SPANS) return spans.map(spell).join(", ");
  return `${sum(spans.map(([from, to]) => to - from + 1))} periods from ${spell([spans[0][0], spans.at(-1)[1]])}`;
}

/** What the compared plan loses of the same part to the same cause; nothing if the page does not hold it. */
function comparedShortage({ short }, { part, cause }) {
  const row = short.rows.find((theirs) => theirs.part === part && theirs.cause === cause);
  return (row || short.rows.length === short.count) && versus(amount(row?.units ?? 0));
}

function shortageTable(plan, other, shown, whole) {
  const rows = shown.map((row) => [
    DATA.parts[row.part],
    numberCell(amount(row.units), other && comparedShortage(other, row)),
    numberCell(amount(DEMAND[row.part])),
    textCell(periodsText(row.isShortIn)),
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
    : `${amount(partCount)} of ${counted(DATA.parts.length, "part")} ${partCount > 1 ? "go" : "goes"} short, largest loss of service first.`;
  const hasAll = !cut && shown.every((row) => row.reason);
  return hasAll ? [opening] : [opening, " For every part with its full reason, run ", pickCommand(plan)];
}

function showShortages({ plan, other, search, shortagesShown }) {
  const { count, totals, rows } = plan.short;
  const matches = rows.filter(({ part }) => DATA.parts[part].toLowerCase().includes(search.toLowerCase()));
  const shown = matches.slice(0, shortagesShown);
  const causeFact = (cause, k) =>
    (totals[k] || other?.short.totals[k]) &&
    fact(capitalised(cause), amount(totals[k]), other ? versus(amount(other.short.totals[k])) : small("units short"));
  byId("find").hidden = !search && count <= FIRST_SHORTAGES;
  fill("short-note", ...shortageNote(plan, search, matches, shown));
  fill("causes", ...DATA.causes.map(causeFact));
  fill("short-table", shown.length && shortageTable(plan, other, shown, !search));
  fill("short-more", shown.length < matches.length && "Show more");
}

function showSurplus({ plan }) {
  const most = largest(plan.surplus.map(([, , cost]) => cost));
  const rows = plan.surplus.map(([name, units, cost]) => [
    name,
    numberCell(amount(units)),
    numberCell(amount(cost)),
    numberCell(percent(plan.cost ? cost / plan.cost : 0)),
    barCell(most ? cost / most : 0),
  ]);
  const columns = ["Part", ...["Units left over", "Holding cost", "Of the plan\u2019s cost"].map(numberColumn), textCell()];
  byId("surplus-part").hidden = !(most > 0);
  fill("surplus", table(columns, rows));
}
