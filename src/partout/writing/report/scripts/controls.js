// What is shown, and the controls that change it.

import { showCosts } from "./costs.js";
import { byId, fill, lookWithin, small } from "./elements.js";
import { showFront } from "./front.js";
import { busiestCentre, showLoad } from "./load.js";
import { downloadSchedule } from "./orders.js";
import { FIRST_SHORTAGES, showShortages, showSurplus } from "./parts.js";
import { DATA, lazyPlan, openResult, PLANS, RECOMMENDED } from "./plans.js";
import { erase } from "./plots.js";
import { showSchedule } from "./schedule.js";
import { showService } from "./service.js";
import { showStock } from "./stock.js";
import { planName, pointWords } from "./words.js";

const SHORTAGES_PER_CLICK = 200;
const OWN = "own";
const PANELS = [showFront, showCosts, showSchedule, showService, showLoad, showStock, showShortages, showSurplus];

const stale = new Set();
let view;
let tellShown;

const planAt = (index) => (index === OWN ? view.own : (PLANS[index] ?? null));

function spokenName(plan) {
  const figures = pointWords(plan.standing, plan).join(", ");
  return plan === RECOMMENDED ? `${figures}, ${DATA.recommendedName.toLowerCase()}` : figures;
}

function nearestInService(level) {
  const distance = ({ standing }) => Math.abs(standing[0] - level);
  return PLANS.reduce((best, plan) => (distance(plan) < distance(best) ? plan : best));
}

function equalInService(level) {
  return PLANS.find(({ standing }) => standing[0] >= level - 1e-10) ?? PLANS.at(-1);
}

/** Where the slider stands. A planner's own plan has no place on it, and borrows that of the nearest. */
const place = (plan) => (plan.index === OWN ? nearestInService(plan.standing[0]) : plan).index;

function showControls({ plan, other, own, log, whole }) {
  fill("readout", small(plan === own ? "Your plan" : `Plan ${plan.index + 1} of ${PLANS.length}`), planName(plan));
  byId("controls").hidden = PLANS.length === 1 && !own;
  byId("slider").value = place(plan);
  byId("slider").setAttribute("aria-valuetext", spokenName(plan));
  byId("compare").value = other?.index ?? "";
  byId("log").checked = log;
  byId("whole").checked = whole;
  // A button that is really disabled would drop the keyboard's focus.
  const spent = { previous: plan === PLANS[0], next: plan === PLANS.at(-1), recommend: plan === RECOMMENDED };
  for (const [id, isSpent] of Object.entries(spent)) byId(id).setAttribute("aria-disabled", isSpent);
}

function offerComparisons() {
  const own = view.own ? [new Option("Your plan", OWN)] : [];
  fill("compare", new Option("None", ""), ...own, ...PLANS.map((plan) => new Option(planName(plan), plan.index)));
}

function showStale() {
  if (!stale.size) return;
  const shown = { ...view, other: view.other === view.plan ? null : view.other };
  const panels = [...stale];
  stale.clear();
  for (const panel of panels) panel(shown);
  byId("report").setAttribute("aria-busy", false);
}

/** Panels are redrawn once a frame, however fast the slider moves. */
function change(changes, panels = PANELS) {
  Object.assign(view, changes);
  showControls(view);
  byId("report").setAttribute("aria-busy", true);
  if (!stale.size) requestAnimationFrame(showStale);
  for (const panel of panels) stale.add(panel);
}

function choose(plan) {
  if (!plan || plan === view.plan) return;
  change({ plan });
  tellShown?.(plan === view.own ? null : plan.index);
}

function goTo(plan) {
  choose(plan);
  byId("announcement").textContent = spokenName(view.plan);
}

function step(by) {
  goTo(PLANS[place(view.plan) + by] ?? PLANS[place(view.plan)]);
}

function showOwn(packed) {
  const own = lazyPlan(packed, OWN);
  Object.assign(view, { own, other: view.other === view.own ? null : view.other });
  offerComparisons();
  change({ plan: own });
}

function clickOnCurve({ points: [{ data, x }], event }) {
  const plan = data.name === "Reverse MRP" ? equalInService(x) : nearestInService(x);
  const clicked = data.name === "Your plan" ? view.own : plan;
  if (event?.shiftKey) change({ other: clicked });
  else goTo(clicked);
}

function listenToControls(signal) {
  const listen = (id, event, action) => byId(id).addEventListener(event, ({ target }) => action(target), { signal });
  listen("slider", "input", ({ value }) => choose(PLANS[value]));
  listen("previous", "click", () => step(-1));
  listen("next", "click", () => step(1));
  listen("recommend", "click", () => goTo(RECOMMENDED));
  listen("compare", "change", ({ value }) => change({ other: planAt(value) }));
  listen("log", "change", ({ checked }) => change({ log: checked }, [showFront]));
  listen("whole", "change", ({ checked }) => change({ whole: checked }, [showFront]));
  listen("centre", "change", ({ value }) => change({ centre: Number(value) }, [showLoad]));
  listen("download", "click", () => downloadSchedule(view.plan));
  listen("stock-part", "change", ({ value }) => change({ stockPart: value ? Number(value) : null }, [showStock]));
  listen("find", "input", ({ value }) => change({ search: value.trim() }, [showShortages]));
  listen("short-more", "click", () => {
    change({ shortagesShown: view.shortagesShown + SHORTAGES_PER_CLICK }, [showShortages]);
    byId("short-table").focus();
  });
  byId("front").on("plotly_click", clickOnCurve);
  const refitSchedule = () => {
    stale.add(showSchedule);
    showStale();
  };
  for (const event of ["beforeprint", "afterprint"]) addEventListener(event, refitSchedule, { signal });
}

/**
 * Bring to life the HTML of `report_fragment`, which is in `root`, from its `data`.
 * `shown` is the index of the plan to open on. `onShow` hears the index of each plan that the user turns to, or null
 * for their own plan, which `showOwn` takes as `own_plan_data` gives it.
 */
export function mountReport(root, data, { shown, onShow } = {}) {
  lookWithin(root);
  openResult(data);
  tellShown = onShow;
  const own = data.own && lazyPlan(data.own, OWN);
  const plan = PLANS[shown] ?? own ?? PLANS[data.shown];
  view = { plan, own, other: null, log: data.log, whole: false, centre: busiestCentre(plan) };
  Object.assign(view, { stockPart: null, search: "", shortagesShown: FIRST_SHORTAGES });
  fill("recommend", data.recommendedName);
  offerComparisons();
  change({});
  showStale();
  const [listening, mounted] = [new AbortController(), view];
  listenToControls(listening.signal);
  return {
    show: (index) => change({ plan: PLANS[index] }),
    showOwn,
    unmount() {
      if (view === mounted) stale.clear();
      listening.abort();
      erase(root);
    },
  };
}
