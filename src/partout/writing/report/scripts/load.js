// Load against capacity, by work centre and period.

import { fill, numberCell, numberColumn, table, versus } from "./elements.js";
import { amount, counted, largest, sum } from "./numbers.js";
import { bars, comparedMarks, peak, showByPeriod, spokenTable } from "./periods.js";
import { DATA } from "./plans.js";
import { INK, literal } from "./plots.js";

/** A level line across each period that has a limit; null is unlimited. */
function limitLine(name, limits, dash) {
  if (limits.every((limit) => limit === null)) return null;
  return {
    name,
    x: limits.flatMap((_, t) => [t - 0.5, t + 0.5]),
    y: limits.flatMap((limit) => [limit, limit]),
    customdata: DATA.periods.flatMap((period) => [literal(period), literal(period)]),
    mode: "lines",
    line: { color: INK, width: 1.5, dash },
  };
}

/** The share of a centre's capacity that a plan uses, over the periods that have a limit; null if none has room. */
function usedShare(plan, c) {
  const { capacity } = DATA.centres[c];
  return sum(capacity) ? sum(plan.load[c].filter((_, t) => capacity[t] !== null)) / sum(capacity) : null;
}

export function busiestCentre(plan) {
  const shares = DATA.centres.map((_, c) => usedShare(plan, c) ?? 0);
  return shares.indexOf(largest(shares));
}

function loadSentence(load, overtime, { name, capacity }) {
  const where = DATA.centres.length > 1 ? ` at ${name}` : "";
  if (!sum(load)) return `This plan takes no time${where}.`;
  const over = overtime.filter((time) => time > 0).length;
  const limits = capacity.every((limit) => limit === null)
    ? "Capacity is unlimited."
    : over
      ? `Overtime comes to ${amount(sum(overtime))}, in ${over} of ${counted(load.length, "period")}.`
      : "No overtime is needed.";
  return `Load${where} peaks at ${peak(load)}. ${limits}`;
}

function centreTable(plan, other) {
  const rows = DATA.centres.map(({ name, overtimeCost }, c) => {
    const figures = [
      (each) => amount(sum(each.load[c])),
      (each) => (usedShare(each, c) === null ? "\u2013" : `${Math.round(100 * usedShare(each, c))}%`),
      (each) => amount(sum(each.overtime[c])),
      (each) => amount(sum(each.overtime[c].map((time, t) => time * overtimeCost[t]))),
    ];
    return [name, ...figures.map((figure) => numberCell(figure(plan), other && versus(figure(other))))];
  });
  return table(["Work centre", ...["Load", "Of capacity", "Overtime", "Overtime cost"].map(numberColumn)], rows);
}

export function showLoad({ plan, other, centre }) {
  const [load, overtime, compared] = [plan.load[centre], plan.overtime[centre], other?.load[centre]];
  const { capacity, overtimeLimit } = DATA.centres[centre];
  const regular = load.map((time, t) => time - overtime[t]);
  const traces = [
    bars("Load", regular, "#5fa5aa"),
    sum(overtime) && bars("Overtime", overtime, "#e9b949"),
    limitLine("Capacity", capacity, "solid"),
    overtimeLimit.some((limit, t) => limit > capacity[t]) && limitLine("With all overtime", overtimeLimit, "dot"),
    compared && comparedMarks(compared),
  ];
  const several = DATA.centres.length > 1;
  fill("centre", ...DATA.centres.map(({ name }, c) => several && new Option(name, c, false, c === centre)));
  fill("centres", several && centreTable(plan, other));
  fill("load-note", loadSentence(load, overtime, DATA.centres[centre]));
  fill("load-table", spokenTable({ Load: load, Capacity: capacity, Overtime: overtime, "Compared load": compared }));
  showByPeriod("load", traces, "Time");
}
