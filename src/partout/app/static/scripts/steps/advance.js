// Next week: what really happened, then planned against actual.

import { counted } from "/report/scripts/numbers.js";
import { plotsReady, upload } from "../api.js";
import { showFindings } from "../findings.js";
import { Grid, gridReady } from "../grid.js";
import { address, call, plant } from "../plant.js";
import { idleOnly } from "../progress.js";
import { attempt, box, button, element, empty, field, heading, link, note, put, select } from "../widgets.js";

const MOST_FROZEN = 12;

export const title = "Next week";
export const needsPlan = true;
/** Just after moving on there is no plan, but there is the last round to look back on. */
export const isOpen = () => Boolean(plant.status?.period);

export async function load() {
  const [view] = await Promise.all([call("advance/view"), gridReady(), plotsReady()]);
  return view;
}

const span = (periods) => (periods.length > 1 ? `${periods[0]} to ${periods.at(-1)}` : periods[0]);

function showPast(root, found, { reload, kept }) {
  const toForm = () => {
    kept.past = false;
    return reload();
  };
  const actions = plant.status.solved
    ? [button("Back", toForm)]
    : [
        button("Undo: go back a round", () => call("advance/go-back").then(reload)),
        link("Next: check the new data", address("check"), "button primary"),
      ];
  const lead = "Stock has been rolled forward. Give any new orders or exports under Check, then solve.";
  root.append(heading(found ? `How ${span(found.periods)} went` : title, !plant.status.solved && lead, ...actions));
  if (found) showFindings(root, found);
}

/** Sales by "part period". They outlive a reload, as long as the tab is open. */
function typedSales(periods) {
  const key = `sales ${plant.key} ${periods[0]}`;
  const cells = new Map(JSON.parse(sessionStorage.getItem(key) ?? "[]"));
  return {
    at: (name, t) => cells.get(`${t} ${name}`),
    set(entries) {
      for (const [name, t, units] of entries) cells.set(`${t} ${name}`, units);
      sessionStorage.setItem(key, JSON.stringify([...cells]));
    },
  };
}

/** A file that may be given, and taken back. */
function fileField(label, unless, onChange) {
  const input = element("input", { type: "file", hidden: true, ariaLabel: label });
  const state = box("given");
  const show = () => {
    const [file] = input.files;
    const choose = button("Choose a file", () => input.click(), "link", { ariaLabel: `${label}: choose a file` });
    const remove = button("×", clear, "quiet", { ariaLabel: `${label}: remove the file` });
    put(state, element("span", { className: file ? "" : "note" }, file?.name ?? unless), file ? remove : choose);
  };
  const changed = () => {
    show();
    state.lastChild.focus();
    onChange?.(input.files[0]);
  };
  function clear() {
    input.value = "";
    changed();
  }
  input.addEventListener("change", changed);
  show();
  return Object.assign(box("file-field", element("b", {}, label), state, input), {
    batch: async () => (input.files.length ? upload(input.files) : ""),
  });
}

function showForm(root, { parts, periods, found }, screen) {
  const sales = typedSales(periods);
  const [holder, trouble] = [box("grid-holder"), box("trouble")];
  const passed = select(periods.map((_, t) => [t + 1, span(periods.slice(0, t + 1))]));
  const freeze = select([]);
  const count = () => Number(passed.value);
  const find = element("input", { type: "search", placeholder: "Find a part", ariaLabel: "Find a part" });
  let [grid, shownGrid] = [null, null];

  function change(cells) {
    sales.set(cells.map(([k, t, units]) => [parts[k], t, units]));
    grid.refresh();
  }

  function showPeriods() {
    const [past, next] = [periods.slice(0, count()), periods.slice(count(), count() + MOST_FROZEN)];
    put(freeze, new Option("No period", 0), ...next.map((_, t) => new Option(span(next.slice(0, t + 1)), t + 1)));
    shownGrid?.abort();
    shownGrid = new AbortController();
    put(holder, box(""));
    find.value = "";
    grid = new Grid(holder.firstChild, {
      names: parts,
      periods: past,
      headers: ["Part", ...past].map((name) => element("span", { title: name }, name)),
      label: "Units wanted, by part and period",
      signal: AbortSignal.any([screen.signal, shownGrid.signal]),
      value: (k, t) => sales.at(parts[k], t) ?? 0,
      look: (k, t) => [sales.at(parts[k], t) === undefined ? "" : "given", ""],
      onChange: change,
    });
  }

  const fromFile = empty("Sales are read from your file", "Remove it on the right to type them instead.");
  const fill = async () => change((await call("advance/forecast", { periods: count() })).cells);
  const typing = box(
    "card sheet",
    box("toolbar", element("h2", {}, "Units wanted"), find, button("Fill in the forecast", fill)),
    holder,
  );
  const files = {
    sales: fileField("Sales", "As typed here", (file) => {
      [typing.hidden, fromFile.hidden] = [Boolean(file), !file];
    }),
    lots: fileField("Lots that were run", "As planned"),
    stock: fileField("Counted stock", "As on the books"),
  };

  async function moveOn() {
    const values = { periods: count(), freeze: Number(freeze.value), cells: [] };
    for (const [name, given] of Object.entries(files)) values[name] = await given.batch();
    for (const [k, name] of parts.entries()) {
      for (let t = 0; t < count(); t += 1)
        if (sales.at(name, t) !== undefined) values.cells.push([k, t, sales.at(name, t)]);
    }
    await call("advance/move-on", values);
    await screen.reload();
  }

  const toPast = () => {
    screen.kept.past = true;
    return screen.reload();
  };
  const next = element("button", { type: "button", className: "primary" }, "Move on");
  next.addEventListener("click", () => attempt(moveOn, next, trouble));
  passed.addEventListener("change", showPeriods);
  find.addEventListener("input", () => grid.filter(find.value));
  fromFile.hidden = true;
  const lead = "Type or paste what customers wanted, with the requests that you could not meet. A blank is 0.";
  root.classList.add("grid-screen");
  root.append(
    heading("What really happened?", lead, found && button(`See how ${span(found.periods)} went`, toPast), next),
    trouble,
    box(
      "with-side",
      typing,
      fromFile,
      box(
        "card side",
        field("Periods that have passed", passed),
        ...Object.values(files),
        box(
          "",
          field("Keep the planned lots of", freeze),
          note("They become firm, and the next plan is made around them."),
        ),
      ),
    ),
  );
  showPeriods();
  grid.built.then(() => grid.focus());
  idleOnly(screen.signal, next);
}

export function show(root, view, screen) {
  if (!plant.status.solved || screen.kept.past) {
    showPast(root, view.found, screen);
  } else if (view.broken) {
    const why = `The schedule breaks ${counted(view.broken, "rule")}, so it cannot be what was carried out.`;
    root.append(
      heading(title),
      empty("Mend the schedule first", why, link("Go to Edit", address("edit"), "button primary")),
    );
  } else {
    showForm(root, view, screen);
  }
}
