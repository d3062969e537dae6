// What is shown, and the controls that change it.

const SHORTAGES_PER_CLICK = 200;

const view = {
  plan: RECOMMENDED,
  other: null,
  log: DATA.log,
  stockPart: null,
  search: "",
  shortagesShown: FIRST_SHORTAGES,
};
const PANELS = [showFront, showCosts, showSchedule, showLoad, showStock, showShortages, showSurplus];

const planName = ({ standing }) => `${percent(standing[0])} for ${amount(standing[1])}`;

function spokenName(plan) {
  const [service, cost] = DATA.expected ? ["expected service", "expected cost"] : ["service", "cost"];
  const figures = `${percent(plan.standing[0])} ${service}, ${cost} ${amount(plan.standing[1])}`;
  return plan === RECOMMENDED ? `${figures}, recommended` : figures;
}

function showControls({ plan, other, log }) {
  fill("readout", small(`Plan ${plan.index + 1} of ${PLANS.length}`), planName(plan));
  byId("slider").value = plan.index;
  byId("slider").setAttribute("aria-valuetext", spokenName(plan));
  byId("compare").value = other?.index ?? "";
  byId("log").checked = log;
  // A button that is really disabled would drop the keyboard's focus.
  const spent = { previous: plan === PLANS[0], next: plan === PLANS.at(-1), recommend: plan === RECOMMENDED };
  for (const [id, isSpent] of Object.entries(spent)) byId(id).setAttribute("aria-disabled", isSpent);
}

const stale = new Set();

function showStale() {
  const shown = { ...view, other: view.other === view.plan ? null : view.other };
  for (const panel of stale) panel(shown);
  stale.clear();
  document.querySelector("main").setAttribute("aria-busy", false);
}

/** Panels are redrawn once a frame, however fast the slider moves. */
function change(changes, panels = PANELS) {
  Object.assign(view, changes);
  showControls(view);
  document.querySelector("main").setAttribute("aria-busy", true);
  if (!stale.size) requestAnimationFrame(showStale);
  panels.forEach((panel) => stale.add(panel));
}

function goTo(plan) {
  if (!plan) return;
  change({ plan });
  byId("announcement").textContent = spokenName(plan);
}

function listen(id, event, action) {
  byId(id).addEventListener(event, ({ target }) => action(target));
}

byId("compare").append(new Option("None", ""), ...PLANS.map((plan) => new Option(planName(plan), plan.index)));
change({});
showStale();

listen("slider", "input", ({ value }) => change({ plan: PLANS[value] }));
listen("previous", "click", () => goTo(PLANS[view.plan.index - 1]));
listen("next", "click", () => goTo(PLANS[view.plan.index + 1]));
listen("recommend", "click", () => goTo(RECOMMENDED));
listen("compare", "change", ({ value }) => change({ other: PLANS[value] ?? null }));
listen("log", "change", ({ checked }) => change({ log: checked }, [showFront]));
listen("download", "click", () => downloadSchedule(view.plan));
listen("stock-part", "change", ({ value }) => change({ stockPart: value ? Number(value) : null }, [showStock]));
listen("find", "input", ({ value }) => change({ search: value.trim() }, [showShortages]));
listen("short-more", "click", () => {
  change({ shortagesShown: view.shortagesShown + SHORTAGES_PER_CLICK }, [showShortages]);
  byId("short-table").focus();
});

byId("front").on("plotly_click", ({ points: [{ data, x }], event }) => {
  const plan = data.name === "Reverse MRP" ? equalInService(x) : nearestInService(x);
  if (event?.shiftKey) change({ other: plan });
  else goTo(plan);
});

function nearestInService(level) {
  const distance = ({ standing }) => Math.abs(standing[0] - level);
  return PLANS.reduce((best, plan) => (distance(plan) < distance(best) ? plan : best));
}

function equalInService(level) {
  return PLANS.find(({ standing }) => standing[0] >= level - 1e-10) ?? PLANS.at(-1);
}

for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    stale.add(showSchedule);
    showStale();
  });
}
