// The trade-off between cost or profit and service, with the shown plan marked on it.

import { byId, showKey } from "./elements.js";
import { largest, smallest } from "./numbers.js";
import { DATA, PLANS, PRICES, RECOMMENDED } from "./plans.js";
import { ACCENT, draw, INK, isPrinting, MUTED, SECOND } from "./plots.js";
import { asShown, capitalised, moneyName, pointWords, serviceTitle } from "./words.js";

const [LOWEST_CURVE, TALLEST_CURVE] = [220, 370];

/** `points` are service and cost less revenue; `plans`, if given, are those that they stand for. */
function pointsTrace(name, points, look, plans = []) {
  return {
    name,
    x: points.map(([service]) => service),
    y: points.map(([, netCost]) => asShown(netCost)),
    text: points.map((point, k) => [...(plans.length > 1 ? [] : [name]), ...pointWords(point, plans[k])].join("<br>")),
    mode: "lines",
    hovertemplate: "%{text}<extra></extra>",
    ...look,
  };
}

/** What the plans are measured against. */
function referenceLines(log) {
  const bounds = PLANS.filter(({ bound }) => (log ? bound > 0 : bound)).map((plan) => [plan.target, plan.bound]);
  const dashes = { color: "#7b8890", width: 1.5, dash: "dot" };
  return [
    pointsTrace(PRICES ? "No plan earns more" : "Proven lower bound", bounds, {
      mode: bounds.length > 1 ? "lines" : "markers",
      line: dashes,
      marker: { symbol: "line-ew-open", size: 14, color: MUTED },
      hoverinfo: "skip",
      hovertemplate: "",
    }),
    pointsTrace("Planned on the forecast alone", DATA.forecastOnly, { line: { ...dashes, dash: "dash" } }),
  ];
}

function markTrace(name, plan, marker) {
  return pointsTrace(name, [plan.standing], { mode: "markers", marker, hoverinfo: "skip", hovertemplate: "" });
}

/** Profit below this is left off at first, since deep losses would flatten the plans worth a look. Null if none is. */
function profitFloor() {
  const profits = PLANS.map(({ standing }) => -standing[1]);
  const [best, middle] = [profits[0], profits[profits.length >> 1]];
  const floor = Math.min(best - 1.5 * Math.abs(best), middle - 0.25 * (best - middle));
  const lowest = Math.min(profits.at(-1), ...DATA.reverseMrp.map(([, netCost]) => -netCost));
  return PRICES && floor < best && best - lowest > 2 * (best - floor) ? floor : null;
}

function profitRange(traces, { plan, other, own, whole }) {
  if (whole || profitFloor() === null) return {};
  const low = Math.min(profitFloor(), ...[plan, other, own].filter(Boolean).map(({ standing }) => -standing[1]));
  const high = largest(traces.flatMap(({ y }) => y));
  return { range: [low - 0.06 * (high - low), high + 0.08 * (high - low)] };
}

/** As tall as leaves its axis on the first screen, if any height does. */
function curveHeight(width) {
  const tallest = width < 480 ? 300 : TALLEST_CURVE;
  const room = innerHeight - byId("front").getBoundingClientRect().top - scrollY - 6;
  return isPrinting() || room < LOWEST_CURVE - 40 ? tallest : Math.min(Math.max(room, LOWEST_CURVE), tallest);
}

/** The levels that no plan was found for, shaded from the top plan up to 100%. */
function ceilingShade(lowest) {
  if (!DATA.ceiling) return {};
  const shade = { type: "rect", x0: DATA.ceiling.service, x1: 1, yref: "paper", y0: 0, y1: 1, layer: "below" };
  const label = {
    text: DATA.ceiling.label,
    x: (1 + shade.x0) / 2,
    yref: "paper",
    y: 0.5,
    showarrow: false,
    textangle: -90,
  };
  return {
    shapes: [{ ...shade, fillcolor: "#17242d0d", line: { width: 0 } }],
    annotations: 1 - shade.x0 > 0.06 * (1 - lowest) ? [label] : [],
  };
}

function hasLogarithm({ own }) {
  const points = [...[...PLANS, own ?? PLANS[0]].map(({ standing }) => standing), ...DATA.forecastOnly];
  return !PRICES && points.every(([, cost]) => cost >= 0);
}

function frontFigure(view, width) {
  const { plan, other, own } = view;
  const log = view.log && hasLogarithm(view);
  const outline = { color: "#fff", width: 2 };
  const diamond = { symbol: "diamond", size: 11, color: "#5b5fc7" };
  const ring = { symbol: "square-open", size: 21, color: "#b83d64", line: { width: 2 } };
  const plans = pointsTrace(
    "Plans",
    PLANS.map(({ standing }) => standing),
    {
      mode: "lines+markers",
      line: { color: "#86b9bc", width: 1.5 },
      marker: { color: ACCENT, size: PLANS.length < 25 ? 8 : width < 480 ? 3 : 5 },
      showlegend: false,
    },
    PLANS,
  );
  const data = [
    ...referenceLines(log),
    plans,
    pointsTrace("Reverse MRP", DATA.reverseMrp, { mode: "markers", marker: diamond }),
    PLANS.length > 1 &&
      markTrace(DATA.recommendedName, RECOMMENDED, {
        symbol: "circle-open",
        size: 21,
        color: INK,
        line: { width: 1.5 },
      }),
    own && pointsTrace("Your plan", [own.standing], { mode: "markers", marker: ring }, [own]),
    other && markTrace("Compared", other, { symbol: "square", size: 13, color: SECOND, line: outline }),
    markTrace("This plan", plan, { symbol: "circle", size: 15, color: ACCENT, line: outline }),
  ].filter((trace) => trace?.x?.length);
  const levels = [...data.flatMap((trace) => trace.x), ...(DATA.ceiling ? [1] : [])];
  const margin = Math.max(0.035 * (largest(levels) - smallest(levels)), 0.004);
  const money = capitalised(moneyName());
  const layout = {
    height: curveHeight(width),
    hovermode: "closest",
    hoverdistance: 60,
    dragmode: false,
    showlegend: false,
    xaxis: {
      title: { text: serviceTitle() },
      tickformat: ".1~%",
      nticks: width < 480 ? 6 : 11,
      range: [smallest(levels) - margin, largest(levels) + margin],
      fixedrange: true,
    },
    yaxis: {
      title: { text: log ? `${money} (log scale)` : money },
      type: log ? "log" : "linear",
      rangemode: "tozero",
      zeroline: data.some(({ y }) => smallest(y) < 0),
      zerolinecolor: "#9fb0b8",
      ...profitRange(data, view),
      fixedrange: true,
    },
    ...ceilingShade(smallest(levels)),
  };
  return { data, layout };
}

export function showFront(view) {
  byId("log").parentElement.hidden = !hasLogarithm(view);
  byId("whole").parentElement.hidden = profitFloor() === null;
  showKey("front", frontFigure(view, 0).data);
  draw(byId("front"), (width) => frontFigure(view, width));
}
