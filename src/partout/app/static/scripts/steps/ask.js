// What if: another case, the bid list, and the risk of a wrong forecast.

import { erase } from "/report/scripts/plots.js";
import { plotsReady } from "../api.js";
import { showFindings } from "../findings.js";
import { address, call, download, runningJob, startJob } from "../plant.js";
import { drawCurve, following, idleOnly, jobPanel } from "../progress.js";
import {
  box,
  button,
  card,
  element,
  field,
  form,
  fraction,
  heading,
  link,
  note,
  notice,
  numberInput,
  put,
  submit,
  tabs,
  text,
} from "../widgets.js";
import { caseForm } from "./ask-case.js";

export const title = "What if";
export const needsPlan = true;

export async function load() {
  const [view] = await Promise.all([call("ask/view"), plotsReady()]);
  return view;
}

/** A form of percents, from each one's name, label and first value. */
function percentsForm(entries, saved, max) {
  const inputs = entries.map(([name, , usual]) => numberInput(saved?.[name] ?? usual, { max, name }));
  const each = (read) => Object.fromEntries(inputs.map((input) => [input.name, read(input)]));
  return {
    fields: [box("fields", ...entries.map(([, label], k) => field(label, inputs[k], "%")))],
    values: () => ({ ...each(fraction), form: each(({ value }) => value) }),
  };
}

const STUDIES = {
  case: {
    tab: "Change something",
    about: () => "Change demand, prices, hours or supply, and see that curve beside today's. Your plan stays as it is.",
    action: "Compare with today",
    build: caseForm,
  },
  bids: {
    tab: "Bid list",
    about: ({ priced }) =>
      priced
        ? "The most that you can pay for one, two or three of each product now, and still gain."
        : "Your parts have no sale prices, so a product is worth only the cost that it saves at the service you keep.",
    action: "Work out the bid list",
    build: ({ priced, level }, saved) =>
      percentsForm([["level", "Keep service at least (optional)", priced ? "" : Math.floor(100 * level)]], saved, 100),
  },
  risk: {
    tab: "Risk",
    about: ({ ownSpread }) =>
      `Run your plan, as edited, through thousands of futures in which the forecast is wrong.${ownSpread ? " Where your data states its own spread, that is used." : ""}`,
    action: "Test the plan",
    build: ({ ownSpread }, saved) =>
      percentsForm(
        [
          ["demand_cv", "Demand is usually off by", ownSpread ? 0 : 30],
          ["time_cv", "Work times by", 0],
          ["yield_cv", "Yields by", 0],
        ],
        saved,
        500,
      ),
  },
};

function showStudy(holder, kind, view, signal) {
  const [study, found] = [STUDIES[kind], view.found[kind]];
  const { fields, beside, values } = study.build(view, found?.form);
  const start = submit(study.action, found ? "" : "primary");
  const asking = form("study", () => startJob(`ask/${kind}`, values()), ...fields, box("actions", beside, start));
  const chart = element("div", { className: "chart", role: "img", ariaLabel: "The other case's plans so far" });
  const results = box("stack results");
  erase(holder);
  put(holder, card("", note(study.about(view)), asking, jobPanel(kind, signal), chart), results);
  idleOnly(signal, start);
  if (found) {
    if (kind === "risk" && found.schedule !== view.schedule) {
      results.append(notice("Your plan has changed since this test. Test it again."));
    }
    showFindings(results, found, kind === "bids" && button("Download as CSV", () => download("ask/bid-file")));
  } else {
    results.append(box("placeholder", text("The answer appears here.")));
  }
  following(signal, () => {
    const job = runningJob()?.kind === kind && runningJob();
    results.hidden = Boolean(job);
    chart.hidden = !(job && kind === "case");
    if (!chart.hidden) drawCurve(chart, job.points, { priced: view.priced, beside: view.points, height: 280 });
  });
}

let lastKind = "case";

export function show(root, view, screen) {
  const { signal } = screen;
  screen.onJobEnded = async ({ kind }) => {
    await screen.reload();
    if (kind === lastKind) document.querySelector(".finding")?.scrollIntoView({ behavior: "smooth" });
  };
  const holder = box("stack");
  let shown = null;
  const turnTo = (kind) => {
    shown?.abort();
    [shown, lastKind] = [new AbortController(), kind];
    showStudy(holder, kind, view, AbortSignal.any([signal, shown.signal]));
  };
  const first = runningJob()?.kind in STUDIES ? runningJob().kind : lastKind;
  const choices = tabs(
    "Question",
    Object.entries(STUDIES).map(([kind, { tab }]) => [kind, tab]),
    first,
    turnTo,
  );
  const next = link("Next: download", address("download"), "button");
  root.append(heading("Ask what if", "", choices, next), holder);
  turnTo(first);
}
