// The frame around every screen, and the way from the address to a screen.

import { erase } from "/report/scripts/plots.js";
import { plotsReady, post, Refusal } from "./api.js";
import { address, events, open, plant, refresh, runningJob } from "./plant.js";
import * as advance from "./steps/advance.js";
import * as ask from "./steps/ask.js";
import * as check from "./steps/check.js";
import * as choose from "./steps/choose.js";
import * as download from "./steps/download.js";
import * as edit from "./steps/edit.js";
import * as solve from "./steps/solve.js";
import * as start from "./steps/start.js";
import { box, element, empty, faultList, heading, link, notice, put, toast } from "./widgets.js";

/** Each has a `title`, a `load` that fetches, and a `show` that fills the screen from what was fetched. */
const STEPS = new Map(Object.entries({ check, solve, choose, edit, ask, download, advance }));
const STEP_OF_JOB = { solve: "solve", prove: "choose", replan: "edit" };
const SLOW_MS = 200;

const byId = (id) => document.getElementById(id);
let [current, leaving, turn] = [{ name: "", kept: {} }, new AbortController(), 0];

const isClosed = (step) => Boolean(step.needsPlan && !plant.status?.solved && !step.isOpen?.());

function wanted() {
  const [, key = "", name] = location.hash.split("/");
  try {
    return { key: decodeURIComponent(key), name: STEPS.has(name) ? name : "check" };
  } catch {
    return { key: "", name };
  }
}

function showFrame() {
  const { status } = plant;
  const named = [status?.name, status?.period];
  const job = runningJob();
  const jobStep = job && (STEP_OF_JOB[job.kind] ?? "ask");
  byId("plant-name").textContent = byId("plant-name").title = named.filter((part) => part).join(" · ");
  byId("steps").hidden = !status;
  for (const [k, [name, step]] of [...STEPS].entries()) {
    const entry = byId("steps").children[k];
    Object.assign(entry, { href: address(name), ariaCurrent: name === current.name ? "step" : null });
    entry.classList.toggle("later", isClosed(step));
    entry.classList.toggle("working", name === jobStep);
  }
  byId("activity").textContent = job && jobStep !== current.name ? `${job.title}…` : "";
}

async function content({ key, name }) {
  await open(key);
  const step = key ? STEPS.get(name) : start;
  if (!isClosed(step)) return [step, await step.load()];
  const waiting = runningJob() ? "Plans are being found now." : "Solve first, and this step opens.";
  const action = link("Go to Solve", address("solve"), "button primary");
  return [
    { title: step.title, show: (root) => root.append(heading(step.title), empty("No plan yet", waiting, action)) },
  ];
}

function failure(error) {
  if (!(error instanceof Refusal)) throw error;
  const title = "This cannot be opened";
  const back = link("Back to all plants", "#/", "button primary");
  return [{ title, show: (root) => root.append(heading(title, "", back), faultList(error.faults)) }];
}

/** Show the screen of the address. `again` keeps the place and the focus on a screen that is already there. */
async function route(again = false) {
  const [mine, target, main] = [++turn, wanted(), byId("screen")];
  current.beforeLeaving?.();
  const slow = setTimeout(() => mine === turn && main.setAttribute("aria-busy", true), SLOW_MS);
  const [step, data] = await content(target).catch(failure);
  clearTimeout(slow);
  if (mine !== turn) return;
  const scrolled = again ? main.scrollTop : 0;
  leaving.abort();
  erase(main);
  leaving = new AbortController();
  const kept = again ? current.kept : {};
  current = { name: target.key ? target.name : "", signal: leaving.signal, reload: () => route(true), kept };
  const root = box(`screen ${current.name || "start"}-screen`);
  put(main, root);
  main.removeAttribute("aria-busy");
  if (step.needsPlan && plant.status.stale) {
    root.append(notice("Your data has changed since these plans were made. ", link("Solve again", address("solve"))));
  }
  step.show(root, data, current);
  main.scrollTop = scrolled;
  if (!again) byId("toasts").querySelector(".bad")?.remove();
  if (!main.contains(document.activeElement)) main.focus({ preventScroll: true });
  document.title = [step.title, plant.status?.name, "Partout"].filter((part) => part).join(" · ");
  showFrame();
  plotsReady();
}

function jobEnded({ detail: job }) {
  const isHere = (STEP_OF_JOB[job.kind] ?? "ask") === current.name;
  if (job.faults.length && !isHere) toast(faultList(job.faults));
  else if (job.message && !(isHere && job.kind === "solve")) toast(job.message);
  if (job.faults.length) return;
  if (isHere && current.onJobEnded) current.onJobEnded(job);
  else if (isHere || plant.status.revision !== plant.revision) route(true);
}

/** Another tab may have moved on while this one was out of sight. */
async function catchUp() {
  if (document.hidden || !plant.status) return;
  await refresh().catch(() => {});
  if (plant.status && plant.status.revision !== plant.revision) route(true);
}

byId("steps").append(
  ...[...STEPS.values()].map(({ title }, k) => element("a", {}, element("i", { ariaHidden: true }, `${k + 1}`), title)),
);
byId("steps").hidden = true;
events.addEventListener("status", showFrame);
events.addEventListener("ended", jobEnded);
addEventListener("unhandledrejection", ({ reason }) => {
  if (!reason?.offline)
    toast(faultList(reason?.faults ?? [{ message: "This page failed. Your work is safe: reload it." }]));
});
addEventListener("outdated", () => route(true));
document.addEventListener("visibilitychange", catchUp);

const first = location.hash ? {} : await post("first").catch(() => ({}));
if (first.plant) history.replaceState(null, "", address("check", first.plant));
addEventListener("hashchange", () => route());
route();
