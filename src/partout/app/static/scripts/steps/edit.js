// Edit: the schedule in a grid, costed at each change; pins, re-planning and undo.

import { amount } from "/report/scripts/numbers.js";
import { Grid, gridReady } from "../grid.js";
import { address, call, refresh, startJob } from "../plant.js";
import { idleOnly, jobPanel } from "../progress.js";
import {
  attempt,
  box,
  button,
  element,
  form,
  fraction,
  heading,
  link,
  numberInput,
  put,
  submit,
  tabs,
} from "../widgets.js";
import { figures, loadHeaders, sidePanel } from "./edit-panels.js";

export const title = "Edit";
export const needsPlan = true;

export async function load() {
  const [view] = await Promise.all([call("edit/view"), gridReady()]);
  return view;
}

const keyed = (cells) => new Map(cells.map(([k, t, value]) => [`${k} ${t}`, value]));

/** How each lot is marked, as a function that gives its classes and its tooltip. */
function marks(frame, { pins, typed, changes, breaches }) {
  const broken = breaches.flatMap(({ products, period, text }) => products.map((r) => [r, period, text]));
  const kinds = [
    ["firm", keyed(frame.firm), () => "Firm in your data."],
    ["pinned", keyed(pins), () => "Pinned."],
    ["typed", keyed(typed), () => "Typed by you, and kept when re-planning."],
    ["changed", keyed(changes), (before) => `Was ${amount(before)}.`],
    ["broken", keyed(broken), (text) => text],
  ];
  return (r, t) => {
    const found = kinds.filter(([, cells]) => cells.has(`${r} ${t}`));
    return [
      found.map(([kind]) => kind).join(" "),
      found.map(([, cells, say]) => say(cells.get(`${r} ${t}`))).join(" "),
    ];
  };
}

export function show(root, first, screen) {
  const { frame } = first;
  let [now, look, grid, scrap, pending, shownGrid] = [first, null, null, false, 0, null];
  const [facts, side, holder] = [element("dl", { className: "facts card" }), box("card side"), box("grid-holder")];
  const gauges = [0, ...frame.periods].map(() => box("gauges"));

  function update(answer) {
    now = answer;
    look = marks(frame, now);
    put(facts, ...figures(frame, now));
    put(side, ...sidePanel(frame, now, goTo));
    for (const [k, lines] of loadHeaders(frame, now).entries()) put(gauges[k], ...lines);
    [undo.ariaDisabled, redo.ariaDisabled] = [!now.undo, !now.redo];
    grid?.refresh();
  }

  /** An answer is shown only if no later change is on its way, or it would take that change off the screen. */
  async function send(action, values) {
    pending += 1;
    facts.ariaBusy = true;
    try {
      const answer = await call(action, { scrap, ...values });
      if (answer.frame && JSON.stringify(answer.frame) !== JSON.stringify(frame)) screen.reload();
      else if (pending === 1) update(answer);
    } catch (error) {
      if (!error.outdated && !error.offline) update(await call("edit/view", { scrap }));
      throw error;
    } finally {
      pending -= 1;
      facts.ariaBusy = pending > 0;
    }
  }

  function change(cells) {
    for (const [k, t, units] of cells) (scrap ? now.scrap : now.lots)[k][t] = units;
    grid.refresh();
    return send("edit/change", { cells: scrap ? cells.map(([k, ...rest]) => [frame.parts[k][0], ...rest]) : cells });
  }

  function pin(pinned) {
    grid.focus();
    return send("edit/pin", { cells: grid.selected(), pinned });
  }

  async function showGrid(kind) {
    scrap = kind === "scrap";
    if (scrap) await send("edit/view");
    shownGrid?.abort();
    shownGrid = new AbortController();
    put(holder, box(""));
    const names = [scrap ? "Part" : "Product", ...frame.periods];
    const isPinned = ([r, t]) => /pinned|firm/.test(look(r, t)[0]);
    grid = new Grid(holder.firstChild, {
      names: scrap ? frame.parts.map(([, name]) => name) : frame.products,
      periods: frame.periods,
      headers: names.map((name, k) => box("", element("span", { title: name }, name), gauges[k])),
      label: scrap ? "Units to scrap, by part and period" : "Units to take apart, by product and period",
      whole: !scrap,
      signal: AbortSignal.any([screen.signal, shownGrid.signal]),
      value: (k, t) => (kind === "scrap" ? now.scrap?.[k][t] : now.lots[k][t]) ?? 0,
      look: (k, t) => (kind === "scrap" ? ["", ""] : look(k, t)),
      onChange: change,
      onKey: (key) => !scrap && key.toLowerCase() === "p" && attempt(() => pin(!grid.selected().every(isPinned))),
    });
    find.value = "";
    find.placeholder = find.ariaLabel = scrap ? "Find a part" : "Find a product";
    for (const control of pinning) control.ariaDisabled = scrap;
    await grid.built;
    grid.focus();
  }

  async function goTo(r, t) {
    if (scrap) return kinds.firstChild.click();
    find.value = "";
    grid.filter("");
    await grid.goTo(r, t);
  }

  const step = (back) => send("edit/step", { back });
  const [undo, redo] = [button("Undo", () => step(true)), button("Redo", () => step(false))];
  const pinning = [button("Pin", () => pin(true)), button("Unpin", () => pin(false))];
  const find = element("input", { type: "search", oninput: () => grid.filter(find.value) });
  const kinds =
    frame.parts.length &&
    tabs(
      "Table",
      [
        ["lots", "Take apart"],
        ["scrap", "Scrap"],
      ],
      "lots",
      showGrid,
    );
  const level = numberInput(frame.level === null ? "" : Number((100 * frame.level).toFixed(2)), {
    max: 100,
    placeholder: "any",
  });
  const replan = submit("Re-plan around pins", "");
  const replanning = form(
    "replan",
    () => startJob("edit/replan", { level: fraction(level) }),
    element("label", {}, "Service at least", level, "%"),
    replan,
  );
  root.classList.add("grid-screen");
  const lead = `Change any lot and see at once what it does.${frame.onForecast ? " Figures here take the forecast as right." : ""}`;
  const next = [
    link("Ask what if", address("ask"), "button"),
    link("Next: download", address("download"), "button primary"),
  ];
  root.append(
    heading("Edit the schedule", lead, ...next),
    facts,
    box(
      "with-side",
      box(
        "card sheet",
        box("toolbar", kinds, find, undo, redo, ...pinning, replanning),
        jobPanel("replan", screen.signal),
        holder,
      ),
      side,
    ),
  );
  update(first);
  showGrid("lots");
  idleOnly(screen.signal, replan);
  screen.onJobEnded = () => attempt(() => send("edit/view").then(refresh));
  const shortcut = (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || event.target.matches("input")) return;
    event.preventDefault();
    attempt(() => step(key === "z" && !event.shiftKey));
  };
  document.addEventListener("keydown", shortcut, { signal: screen.signal });
}
