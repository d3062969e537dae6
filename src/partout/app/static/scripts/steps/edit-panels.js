// What stands around the schedule: its figures, the load on each period, broken rules and the last change.

import { fact, small } from "/report/scripts/elements.js";
import { amount, amountBeside, counted, fixed, percent } from "/report/scripts/numbers.js";
import { box, button, capital, element, note, text } from "../widgets.js";

const CHANGES_LISTED = 200;
const CENTRES_SHOWN = 3;

function difference(change, words, isGood) {
  if (!/[1-9]/.test(words)) return small("as chosen");
  return element(
    "small",
    { className: isGood ? "good" : "bad" },
    `${change > 0 ? "+" : "−"}${words} on the chosen plan`,
  );
}

export function figures({ priced, serviceName }, { figures: now, origin, overtime, broken }) {
  const money = (name, moreIsGood) => {
    const change = now[name] - origin[name];
    const words = amountBeside(Math.abs(change), Math.abs(now[name]));
    return fact(capital(name), amount(now[name]), difference(change, words, change > 0 === moreIsGood));
  };
  const points = 100 * (now.service - origin.service);
  const rules = element("span", { className: broken ? "bad" : "" }, broken ? `${amount(broken)} broken` : "All kept");
  return [
    priced && money("profit", true),
    fact(
      capital(serviceName),
      percent(now.service),
      difference(points, `${fixed(Math.abs(points), 1)} points`, points > 0),
    ),
    money("cost", false),
    fact("Overtime", amount(overtime)),
    fact("Rules", rules, broken && small("It cannot be run as it is")),
  ];
}

/** The header of each column: the period, and under it the load of each centre; of many centres, the busiest. */
export function loadHeaders({ periods, centres }, { load }) {
  const share = (c, t) => (centres[c].capacity[t] === null || !load[c][t] ? 0 : load[c][t] / centres[c].capacity[t]);
  const all = centres.map((_, c) => c);
  const isMany = centres.length > CENTRES_SHOWN;
  const gauge = (c, t) => {
    const [used, capacity, limit] = [load[c][t], centres[c].capacity[t], centres[c].limit[t]];
    const isOver = (most) => most !== null && used > most + 1e-7;
    const [className, verdict] = isOver(limit)
      ? ["over", ", over the limit"]
      : isOver(capacity)
        ? ["overtime", ", with overtime"]
        : ["", ""];
    const title = `Load of ${centres[c].name}: ${amount(used)} of ${capacity === null ? "unlimited" : amount(capacity)}${verdict}`;
    const words = capacity ? `${Math.round(100 * share(c, t))}%` : amount(used);
    return element(
      "small",
      { className: `gauge ${className}`, title, style: `--share:${Math.min(100 * share(c, t), 100)}%` },
      words,
    );
  };
  const busiest = (t) => all.reduce((best, c) => (share(c, t) > share(best, t) ? c : best));
  const labels = isMany
    ? ["Load, busiest centre"]
    : centres.map(({ name }) => (centres.length > 1 ? `Load, ${name}` : "Load"));
  return [labels.map(small), ...periods.map((_, t) => (isMany ? [busiest(t)] : all).map((c) => gauge(c, t)))];
}

export function sidePanel({ products, periods }, { broken, breaches, label, changes, lots, undo }, goTo) {
  const breach = ({ text: words, period, products: [first = 0] }) => button(words, () => goTo(first, period), "row");
  const change = ([r, t, before]) => {
    const figure = element("b", {}, `${amount(before)} → ${amount(lots[r][t])}`);
    return button(box("change", element("span", {}, products[r], small(periods[t])), figure), () => goTo(r, t), "row");
  };
  const keys = [
    ["Type", "over a lot, or paste from Excel."],
    ["P", "pins or unpins the selected lots."],
    ["Ctrl+Z", "undoes; Ctrl+Y redoes."],
    ["Esc", "then Tab leaves the grid."],
  ];
  return [
    broken &&
      box("broken", element("h2", {}, `${counted(broken, "rule")} broken`), box("rows tight", ...breaches.map(breach))),
    undo &&
      box(
        "",
        element("h2", {}, "Last change"),
        text(`${label}.`),
        changes.length > 1 && note(`${counted(changes.length, "lot")} changed:`),
        box("rows tight", ...changes.slice(0, CHANGES_LISTED).map(change)),
      ),
    box(
      "",
      element("h2", {}, "Editing"),
      ...keys.map(([key, what]) => note(element("b", {}, key), ` ${what}`)),
      note("Re-planning keeps the lots that you pinned or typed, and moves others where that pays."),
    ),
  ];
}
