// Solve: one button, and the curve as it fills in.

import { counted, percent } from "/report/scripts/numbers.js";
import { plotsReady } from "../api.js";
import { address, call, plant, runningJob, startJob } from "../plant.js";
import { drawCurve, following, idleOnly, jobPanel } from "../progress.js";
import { box, button, card, element, empty, heading, link, note, notice, select, text } from "../widgets.js";

const EFFORTS = [
  ["", "Normal search"],
  ["10", "Search for 10 seconds"],
  ["60", "Search for 1 minute"],
  ["300", "Search for 5 minutes"],
];

export const title = "Solve";

export async function load() {
  const isCurrent = plant.status.solved && !plant.status.stale;
  const [data, found] = await Promise.all([call("data/view"), isCurrent && call("solve/found"), plotsReady()]);
  return { ...data, ...found };
}

function words(job, points, { priced, stopped }) {
  const best = priced ? "most profitable" : "cheapest";
  if (job && !points.length) return ["Finding plans", "You can look at other steps meanwhile: the search goes on."];
  if (job)
    return ["Finding plans", `${counted(points.length, "plan")} so far. You can stop at any time and keep them.`];
  if (!points.length) return ["Find the best plans", `Partout looks for the ${best} plan at every level of service.`];
  const span = points.length > 1 ? `From ${percent(points[0][0])} to ${percent(points.at(-1)[0])} service. ` : "";
  return stopped === "interrupted"
    ? [
        `Stopped with ${counted(points.length, "plan")}`,
        `${span}Each can be run, but a full search may find better ones.`,
      ]
    : [`Found ${counted(points.length, "plan")}`, `${span}Each point is the ${best} plan found for its level.`];
}

export function show(root, data, { signal }) {
  if (data.errors.length) {
    const action = link("Go to Check", address("check"), "button primary");
    root.append(
      heading(title),
      empty("Your data needs mending first", `It has ${counted(data.errors.length, "error")}.`, action),
    );
    return;
  }
  const { stale, edited } = plant.status;
  const effort = select(EFFORTS, { ariaLabel: "How long to search" });
  const solve = () => startJob("solve/start", { seconds: Number(effort.value) || null });
  const start = button(data.points ? "Solve again" : "Solve", solve, data.points ? "" : "primary");
  const next = data.points && link("Next: choose a plan", address("choose"), "button primary");
  const top = heading(title, " ", effort, start, next);
  const chart = element("div", { className: "chart", role: "img", ariaLabel: "The plans found so far" });
  const hint = box("over-chart", text(data.summary[0]), text("Plans appear here as they are found."));
  if (stale) {
    const edits = edited ? " Solving starts afresh, without your edits and pins." : "";
    root.append(notice(`Your data has changed since the last plans were made.${edits}`));
  }
  const basis = box("basis", ...(data.basis ?? []).map((sentence) => note(sentence)));
  root.append(top, card("", jobPanel("solve", signal, "Stop and keep these"), basis, box("live", chart, hint)));
  idleOnly(signal, start);
  following(signal, () => {
    const last = plant.status.job?.kind === "solve" ? plant.status.job : null;
    // The screen is drawn anew once a search has ended well.
    if (last && !last.running && !last.faults.length && top.querySelector(".actions").hidden) return;
    const job = last && runningJob();
    const points = job?.points ?? data.points ?? [];
    [top.querySelector("h1").textContent, top.querySelector(".lead").textContent] = words(job, points, data);
    basis.hidden = top.querySelector(".actions").hidden = Boolean(job);
    hint.hidden = points.length > 0;
    drawCurve(chart, points, { priced: data.priced, height: 440 });
  });
  (next || start).focus();
}
