// Plots and sentences of figures that run period by period.

import { byId, numberCell, showKey, table } from "./elements.js";
import { amount, largest } from "./numbers.js";
import { DATA } from "./plans.js";
import { draw, literal, SECOND } from "./plots.js";

const TICK_LETTERS = 14;

/** Bars stand at whole numbers, since Plotly would read a period's name as a date, a number or markup. */
function periodFigure(traces, width, title, { periods = DATA.periods, yaxis }) {
  const names = periods.map((name) => (name.length > TICK_LETTERS ? `${name.slice(0, TICK_LETTERS - 1)}\u2026` : name));
  const room = 7 * largest(names.map((name) => name.length)) + 12;
  const every = Math.ceil((names.length * room) / Math.max(width - 70, room));
  const tickvals = names.map((_, t) => t).filter((t) => t % every === 0);
  const hover = {
    customdata: periods.map(literal),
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
    yaxis: { title: { text: title }, rangemode: "nonnegative", fixedrange: true, ...yaxis },
  };
  return { data: traces.filter((trace) => trace).map((trace) => ({ ...hover, ...trace })), layout };
}

export function showByPeriod(id, traces, title, options = {}) {
  showKey(id, traces);
  draw(byId(id), (width) => periodFigure(traces, width, title, options));
}

export const bars = (name, y, color) => ({ type: "bar", name, y, marker: { color } });

export function comparedMarks(y) {
  return {
    name: "Compared",
    y,
    mode: "markers",
    marker: { symbol: "square", size: 7, color: SECOND, line: { color: "#fff", width: 1 } },
  };
}

/** The plot's figures as a table, for screen readers. */
export function spokenTable(columns, periods = DATA.periods) {
  const given = Object.entries(columns).filter(([, values]) => values);
  const cell = (value) => numberCell(typeof value === "number" ? amount(value) : (value ?? "unlimited"));
  const rows = periods.map((period, t) => [period, ...given.map(([, values]) => cell(values[t]))]);
  return table(["Period", ...given.map(([name]) => name)], rows);
}

export const inPeriod = (name) => `in ${/^\d+$/.test(name) ? "period " : ""}${name}`;

export function peak(values) {
  const most = largest(values);
  return `${amount(most)} ${inPeriod(DATA.periods[values.indexOf(most)])}`;
}
