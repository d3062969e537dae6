// The trade-off between cost and service, with the shown plan marked on it.

import { byId, showKey } from "./elements.js";
import { largest, smallest } from "./numbers.js";
import { DATA, PLANS, RECOMMENDED } from "./plans.js";
import { ACCENT, draw, INK, MUTED, SECOND } from "./plots.js";

const POINT_HOVER = "%{x:.1%} service<br>cost %{y:,.2~f}<extra></extra>";

function pointsTrace(name, points, look) {
  const [x, y] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return { name, x, y, mode: "lines", hovertemplate: `${name}<br>${POINT_HOVER}`, ...look };
}

/** What the plans are measured against. */
function referenceLines() {
  const bounds = PLANS.filter((plan) => plan.bound > 0).map((plan) => [plan.target, plan.bound]);
  const dashes = { color: "#7b8890", width: 1.5, dash: "dot" };
  return [
    pointsTrace("Proven lower bound", bounds, {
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

function frontFigure({ plan, other, own, log }, width) {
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
      hovertemplate: POINT_HOVER,
      showlegend: false,
    },
  );
  const data = [
    ...referenceLines(),
    plans,
    pointsTrace("Reverse MRP", DATA.reverseMrp, { mode: "markers", marker: diamond }),
    PLANS.length > 1 &&
      markTrace("Recommended", RECOMMENDED, { symbol: "circle-open", size: 21, color: INK, line: { width: 1.5 } }),
    own && pointsTrace("Your plan", [own.standing], { mode: "markers", marker: ring }),
    other && markTrace("Compared", other, { symbol: "square", size: 13, color: SECOND, line: outline }),
    markTrace("This plan", plan, { symbol: "circle", size: 15, color: ACCENT, line: outline }),
  ].filter((trace) => trace && trace.x.length);
  const levels = [...data.flatMap((trace) => trace.x), ...(DATA.ceiling ? [1] : [])];
  const margin = Math.max(0.035 * (largest(levels) - smallest(levels)), 0.004);
  const [service, cost] = DATA.expected ? ["Expected service level", "Expected cost"] : ["Service level", "Cost"];
  const layout = {
    height: width < 480 ? 300 : 370,
    hovermode: "closest",
    hoverdistance: 60,
    dragmode: false,
    showlegend: false,
    xaxis: {
      title: { text: service },
      tickformat: ".1~%",
      nticks: width < 480 ? 6 : 11,
      range: [smallest(levels) - margin, largest(levels) + margin],
      fixedrange: true,
    },
    yaxis: {
      title: { text: log ? `${cost} (log scale)` : cost },
      type: log ? "log" : "linear",
      rangemode: "tozero",
      fixedrange: true,
    },
    ...ceilingShade(smallest(levels)),
  };
  return { data, layout };
}

export function showFront(view) {
  showKey("front", frontFigure(view, 0).data);
  draw(byId("front"), (width) => frontFigure(view, width));
}
