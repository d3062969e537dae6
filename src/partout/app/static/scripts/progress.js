// A job while it runs: how far it is, a Stop, and the curve as it fills in.

import { ACCENT, draw } from "/report/scripts/plots.js";
import { call, events, plant, refresh, runningJob } from "./plant.js";
import { box, button, capital, element, faultList, put } from "./widgets.js";

const FIRST_TIME = "Preparing the solver for this computer. This happens once, and may take half a minute";

const STAGES = { pricing: "finding first plans" };

const stopButton = (label = "Stop") => button(label, () => call("start/stop").then(refresh));

/** Call `show` now, and whenever the status is new, for as long as the screen is there. */
export function following(signal, show) {
  events.addEventListener("status", () => plant.status && show(), { signal });
  show();
}

/** Shows a job of this kind while it runs, and afterwards what went wrong, if anything did. */
export function jobPanel(kind, signal, stopLabel) {
  const [words, clock] = [element("span", {}), element("span", { className: "note" })];
  const bar = element("progress", { max: 1, ariaLabel: "Progress" });
  const running = box("job", box("", box("job-words", words, clock), bar), stopButton(stopLabel));
  const trouble = box("trouble");
  let troubleOf = null;
  following(signal, () => {
    const job = plant.status.job?.kind === kind ? plant.status.job : null;
    const failed = job?.faults.length ? job.id : null;
    running.hidden = !job?.running;
    if (failed !== troubleOf) put(trouble, failed && faultList(job.faults));
    troubleOf = failed;
    if (!job?.running) return;
    words.textContent = `${job.stopping ? "Stopping" : job.compiling ? FIRST_TIME : capital(STAGES[job.stage] ?? (job.stage || job.title))}…`;
    clock.textContent = `${Math.floor(job.seconds)} s`;
    if (job.done && !job.compiling) bar.value = job.done;
    else bar.removeAttribute("value");
  });
  return box("", running, trouble);
}

/** Keep buttons that start a job out of use while any job runs. */
export function idleOnly(signal, ...buttons) {
  following(signal, () => {
    for (const control of buttons) control.ariaDisabled = Boolean(runningJob());
  });
}

/** Draw plans, each a service level and a net cost, and in grey the curve that they are set `beside`. */
export function drawCurve(chart, points, { priced, beside = [], height }) {
  const shown = JSON.stringify([points, beside.length]);
  if (chart.shown === shown) return;
  chart.shown = shown;
  chart.dataset.plans = points.length;
  const money = priced ? "Profit" : "Cost";
  const trace = (name, plans, color) => ({
    name,
    x: plans.map(([service]) => service),
    y: plans.map(([, cost]) => (priced ? -cost : cost)),
    mode: "lines+markers",
    line: { color, width: 1.5 },
    marker: { color, size: 6 },
    hovertemplate: `%{x:.1%} service<br>${money.toLowerCase()} %{y:,.0f}<extra></extra>`,
  });
  const blank = !points.length && !beside.length && { range: [0, 1] };
  draw(chart, () => ({
    data: [trace("Today", beside, "#b4bec4"), trace("What if", points, ACCENT)],
    layout: {
      height,
      showlegend: beside.length > 0,
      xaxis: { title: { text: "Service level" }, tickformat: ".1~%", fixedrange: true, ...blank },
      yaxis: { title: { text: money }, fixedrange: true, showticklabels: !blank, ...blank },
    },
  }));
}
