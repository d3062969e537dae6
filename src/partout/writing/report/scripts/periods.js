// Load and stock, period by period.

import { byId, element, fill, numberCell, showKey, table } from "./elements.js";
import { amount, counted, largest, sum } from "./numbers.js";
import { DATA } from "./plans.js";
import { draw, INK, literal, SECOND } from "./plots.js";

const TICK_LETTERS = 14;

/** Bars stand at whole numbers, since Plotly would read a period's name as a date, a number or markup. */
function periodFigure(traces, width, title) {
  const names = DATA.periods.map((name) =>
    name.length > TICK_LETTERS ? `${name.slice(0, TICK_LETTERS - 1)}\u2026` : name,
  );
  const room = 7 * largest(names.map((name) => name.length)) + 12;
  const every = Math.ceil((names.length * room) / Math.max(width - 70, room));
  const tickvals = names.map((_, t) => t).filter((t) => t % every === 0);
  const hover = {
    customdata: DATA.periods.map(literal),
    hovertemplate: "%{customdata}<br>%{fullData.name}: %{y:,.2~f}<extra></extra>",
  };
  const layout = {
    height: width < 400 ? 210 : 250,
    barmode: "stack",
    bargap: 0.25,
    dragmode: false,
    showlegend: false,
    xaxis: {
      tickvals,
      ticktext: tickvals.map((t) => literal(names[t])),
      tickangle: 0,
      range: [-0.6, names.length - 0.4],
      fixedrange: true,
    },
    yaxis: { title: { text: title }, rangemode: "nonnegative", fixedrange: true },
  };
  return { data: traces.filter((trace) => trace).map((trace) => ({ ...hover, ...trace })), layout };
}

function showByPeriod(id, traces, title) {
  showKey(id, traces);
  draw(byId(id), (width) => periodFigure(traces, width, title));
}

const bars = (name, y, color) => ({ type: "bar", name, y, marker: { color } });

function comparedMarks(y) {
  return {
    name: "Compared",
    y,
    mode: "markers",
    marker: { symbol: "square", size: 7, color: SECOND, line: { color: "#fff", width: 1 } },
  };
}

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

/** The plot's figures as a table, for screen readers. */
function spokenTable(columns) {
  const given = Object.entries(columns).filter(([, values]) => values);
  const cell = (value) => numberCell(value === null ? "unlimited" : amount(value));
  const rows = DATA.periods.map((period, t) => [period, ...given.map(([, values]) => cell(values[t]))]);
  return table(["Period", ...given.map(([name]) => name)], rows);
}

function peak(values) {
  const most = largest(values);
  const period = DATA.periods[values.indexOf(most)];
  return `${amount(most)} in ${/^\d+$/.test(period) ? "period " : ""}${period}`;
}

function loadSentence({ load, overtime }) {
  if (!sum(load)) return "This plan takes no time.";
  const over = overtime.filter((time) => time > 0).length;
  const limits = DATA.capacity.every((limit) => limit === null)
    ? "Capacity is unlimited."
    : over
      ? `Overtime comes to ${amount(sum(overtime))}, in ${over} of ${counted(load.length, "period")}.`
      : "No overtime is needed.";
  return `Load peaks at ${peak(load)}. ${limits}`;
}

export function showLoad({ plan, other }) {
  const { load, overtime } = plan;
  const hasOvertimeLimit = DATA.overtimeLimit.some((limit, t) => limit > DATA.capacity[t]);
  const traces = [
    bars(
      "Load",
      load.map((time, t) => time - overtime[t]),
      "#5fa5aa",
    ),
    sum(overtime) && bars("Overtime", overtime, "#e9b949"),
    limitLine("Capacity", DATA.capacity, "solid"),
    hasOvertimeLimit && limitLine("With all overtime", DATA.overtimeLimit, "dot"),
    other && comparedMarks(other.load),
  ];
  fill("load-note", loadSentence(plan));
  fill(
    "load-table",
    spokenTable({ Load: load, Capacity: DATA.capacity, Overtime: overtime, "Compared load": other?.load }),
  );
  showByPeriod("load", traces, "Time");
}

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
  const options = offered.map((each) => new Option(DATA.parts[each], each, false, each === part));
  byId("stock-part").replaceChildren(new Option("All parts", ""), element("optgroup", { label }, ...options));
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
