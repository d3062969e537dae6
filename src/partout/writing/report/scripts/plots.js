// Plotly in the page's style: drawn to fit the screen or the paper, with users' text and zero costs kept safe.

import { COMPACT, largest, smallest } from "./numbers.js";

const STYLE = getComputedStyle(document.body);
export const [INK, MUTED, LINE, ACCENT, SECOND] = ["ink", "muted", "line", "accent", "second"].map((name) =>
  STYLE.getPropertyValue(`--${name}`).trim(),
);
const AXIS = {
  automargin: true,
  gridcolor: "#edf0f1",
  linecolor: "#c5cdd1",
  zeroline: false,
  separatethousands: true,
  ticklabelstandoff: 4,
  title: { standoff: 10, font: { size: 12.5 } },
};
const TEMPLATE = {
  layout: {
    font: { family: STYLE.fontFamily, size: 12, color: MUTED },
    colorway: [ACCENT, "#d9822b", "#5b5fc7", "#b83d64", "#5d9732", "#3f9fd6", "#8a6a4a", "#66737c"],
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    margin: { l: 8, r: 14, t: 8, b: 8 },
    xaxis: { ...AXIS, showline: true, showgrid: false },
    yaxis: AXIS,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal", font: { size: 12.5 } },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5cdd1", font: { color: INK, size: 13 }, namelength: -1 },
  },
};
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;" };

/** `text` with nothing left that Plotly would read as a tag, an entity or a template. */
export const literal = (text) => text.replace(/[&<>{]/g, (sign) => ENTITIES[sign]);

/** Round ticks for a log axis, thinned as its span grows. */
function logTicks(low, high) {
  const decades = Math.log10(high / low);
  const steps = decades > 5 ? [1] : decades > 2.5 ? [1, 3] : decades > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)) - 1; power <= Math.ceil(Math.log10(high)); power++) {
    ticks.push(...steps.map((step) => step * 10 ** power));
  }
  return ticks;
}

/** A log axis has no zero, so zeros are drawn on a line of their own below the rest, labelled 0. */
function withReadableLog({ data, layout }) {
  if (layout.yaxis?.type !== "log" || layout.yaxis.tickvals || layout.yaxis2) return { data, layout };
  const values = data.flatMap((trace) => trace.y ?? []);
  const positive = values.filter((value) => value > 0);
  if (!positive.length) return { data, layout: { ...layout, yaxis: { ...layout.yaxis, type: "linear" } } };
  const [low, high] = [smallest(positive), largest(positive)];
  if (high < 2 * low && !values.includes(0)) return { data, layout };
  let tickvals = logTicks(low, high);
  let ticktext = tickvals.map(COMPACT.format);
  if (values.includes(0)) {
    const step = Math.max((high / low) ** 0.12, 1.5);
    const floor = low / step;
    tickvals = tickvals.filter((tick) => tick > floor * step ** 0.6);
    ticktext = ["0", ...tickvals.map(COMPACT.format)];
    tickvals.unshift(floor);
    data = data.map((trace) => (trace.y?.includes(0) ? withZerosAt(floor, trace) : trace));
  }
  return { data, layout: { ...layout, yaxis: { ...layout.yaxis, tickvals, ticktext } } };
}

function withZerosAt(floor, trace) {
  const template = trace.hovertemplate ?? "%{x}, %{y}";
  return {
    ...trace,
    y: trace.y.map((value) => (value === 0 ? floor : value)),
    hovertemplate: trace.y.map((value) => (value === 0 ? template.replace(/%\{y(:[^}]*)?\}/g, "0") : template)),
  };
}

const HIDDEN_WIDTH = 600;
const drawn = new Map();

/** Show `figure(width)` in `element`, now and whenever its width changes. */
export function draw(element, figure, config = { displayModeBar: false }) {
  if (!drawn.has(element)) resizes.observe(element);
  const width = element.clientWidth;
  drawn.set(element, { figure, config, width });
  // A hidden plot is drawn too, so that it can be listened to. It is fitted when it comes into view.
  const { data, layout } = withReadableLog(figure(width || HIDDEN_WIDTH));
  const sized = { template: TEMPLATE, height: 340, ...layout, width: width || HIDDEN_WIDTH };
  Plotly.react(element, data, sized, { displaylogo: false, showTips: false, ...config });
}

/** Let go of the plots in `root`, before it leaves the page. */
export function erase(root) {
  for (const element of [...drawn.keys()].filter((each) => root.contains(each) || !each.isConnected)) {
    resizes.unobserve(element);
    drawn.delete(element);
    Plotly.purge(element);
  }
}

function refit() {
  for (const [element, { figure, config, width }] of drawn) {
    if (element.clientWidth && element.clientWidth !== width) draw(element, figure, config);
  }
}

const resizes = new ResizeObserver(() => requestAnimationFrame(refit));

export const isPrinting = () => document.documentElement.classList.contains("printing");

function setPrinting(printing) {
  document.documentElement.classList.toggle("printing", printing);
  refit();
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
