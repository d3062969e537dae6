// Choose: the report itself, with the shown plan taken as the week's, and its proof.

import { mountReport } from "/report/scripts/controls.js";
import { plotsReady } from "../api.js";
import { address, call, go, plant, refresh, startJob } from "../plant.js";
import { idleOnly, jobPanel } from "../progress.js";
import { attempt, box, button, capital, element, link, put } from "../widgets.js";

const SETTLE_MS = 150;

export const title = "Choose";
export const needsPlan = true;

export async function load() {
  const [view] = await Promise.all([call("choose/view"), plotsReady()]);
  return view;
}

export function show(root, { html, data, index, proofs, provable }, screen) {
  const { edited } = plant.status;
  // An index on the curve, or null for the planner's own schedule.
  let shown = screen.kept.shown ?? (data.own ? null : index);
  let [taken, timer] = [index, 0];
  const take = () => {
    taken = shown;
    return call("choose/take", { index: shown }).then(refresh);
  };
  /** While nothing is edited, the plan that is shown is the week's plan. */
  const settle = () => {
    clearTimeout(timer);
    if (!edited && shown !== taken) attempt(take);
  };
  const proof = element("span", { className: "tag" });
  const prove = button("Prove how good it is", () => startJob("choose/prove", { index: shown }), "", {
    title: "Work out how much better any plan with this service could be, at most",
  });
  const instead = edited && button("Use this plan instead", () => take().then(() => go("edit")));
  const next = link(edited ? "Back to your schedule" : "Next: edit the schedule", address("edit"), "button primary");
  const showBar = () => {
    proof.textContent = capital(proofs[shown] ?? "");
    proof.hidden = !proofs[shown];
    prove.hidden = shown === null || !provable || !proof.hidden;
    if (instead) instead.ariaDisabled = shown === null;
  };

  // The server's template escapes every name in this.
  const report = element("div", { className: "mounted", innerHTML: html });
  root.append(report);
  const header = report.querySelector("header");
  if (edited) {
    header.querySelector("h1").textContent = data.own ? "Your schedule beside the best plans" : "The best plans";
    header.querySelector(".lead").textContent = "Looking at other plans here does not change your schedule.";
  }
  put(
    header,
    box("screen-heading", box("", ...header.querySelectorAll("h1, .lead")), box("actions", instead, next)),
    ...header.querySelectorAll(".notice, details"),
  );
  header.append(jobPanel("prove", screen.signal));
  report.querySelector("#costs").before(box("proof", proof, prove));
  const mounted = mountReport(report, Object.assign(data, { inApp: true }), {
    shown,
    onShow(turnedTo) {
      shown = turnedTo;
      screen.kept.shown = edited ? shown : undefined;
      showBar();
      clearTimeout(timer);
      timer = setTimeout(settle, SETTLE_MS);
    },
  });
  showBar();
  idleOnly(screen.signal, prove);
  screen.beforeLeaving = settle;
  screen.signal.addEventListener("abort", () => mounted.unmount());
}
