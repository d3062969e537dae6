// Check: what was understood, what is wrong and where, and the columns that the planner chooses.

import { numberCell, numberColumn, table, textCell } from "/report/scripts/elements.js";
import { amount, counted } from "/report/scripts/numbers.js";
import { dropZone } from "../drop.js";
import { address, call, download, plant, refresh } from "../plant.js";
import {
  attempt,
  box,
  button,
  capital,
  card,
  element,
  field,
  form,
  heading,
  link,
  note,
  placeOf,
  put,
  select,
  submit,
  tabs,
  text,
} from "../widgets.js";

export const title = "Check";
export const load = () => call("data/view");

const spoken = (name) => name.replaceAll("_", " ");

function asking(question, options, onAnswer) {
  const list = select([["", "Choose…"], ...options], { required: true });
  return form("chooser", () => onAnswer(list.value), field(question, list, submit("Use this", "")));
}

/** The control by which a finding can be settled, if there is one. */
function chooser({ source, tables, choice }, change) {
  const choose = (table, column, answer) => change("data/choose", { table, column, answer });
  if (tables) return asking("Which table is it?", tables, (name) => choose(name, "", source));
  if (!choice?.headings.length) return null;
  const { table: name, column, headings } = choice;
  const answer = (chosen) => choose(name, column, chosen);
  if (column === "ignore")
    return box(
      "chooser",
      button(`Leave out “${headings[0]}”`, () => answer(headings[0])),
    );
  return asking(column ? `Which column is the ${spoken(column)}?` : `Which holds the ${name}?`, headings, answer);
}

function findings(kind, faults, change) {
  // The list to choose from stands in for an error's advice to write a mapping table.
  const advice = ({ fix, choice }) => fix && !(kind === "error" && choice && /mapping table/.test(fix)) && note(fix);
  const entry = (fault) =>
    element(
      "li",
      {},
      box("place", placeOf(fault) || "Your data"),
      box("", text(fault.message), advice(fault), chooser(fault, change)),
    );
  const list = element("ul", { className: `findings ${kind}` }, ...faults.map(entry));
  return faults.length && card(counted(faults.length, kind), list);
}

function choiceRow({ table: name, file, sheet, column, heading: used, keep, drop }, index, change) {
  const sentences = [
    (file || sheet) && `read from ${file || sheet}`,
    column && (column === "ignore" ? `“${used}” is not used` : `${spoken(column)} is “${used}”`),
    keep && `only rows with ${used} ${keep}`,
    drop && `no rows with ${used} ${drop}`,
  ];
  const words = `${capital(name ?? "")}: ${sentences.filter((part) => part).join(", ")}`;
  const forget = button("Forget", () => change("data/forget", { index }), "link", { ariaLabel: `Forget ${words}` });
  return box("row", element("span", {}, words), forget);
}

function fileRow({ name }, change) {
  return box(
    "row",
    button(name, () => download("data/download", { name }), "link", { title: "Download this file" }),
    button("×", () => change("data/remove", { name }), "quiet", { ariaLabel: `Remove ${name}`, title: "Remove" }),
  );
}

function preview(tables) {
  const holder = box("");
  const showTable = (name) => {
    const {
      rows: [header, ...rows],
      count,
    } = tables.find((other) => other.name === name);
    const isNumber = header.map((_, j) => j > 0 && rows.some((row) => typeof row[j] === "number"));
    const cell = (value) => (typeof value === "number" ? numberCell(amount(value)) : textCell(value));
    const columns = header.map((label, j) => (isNumber[j] ? numberColumn(label) : label));
    const body = table(
      columns,
      rows.map(([first, ...rest]) => [String(first ?? ""), ...rest.map(cell)]),
    );
    put(
      holder,
      element("div", { className: "scroll long preview", tabIndex: 0, role: "group", ariaLabel: name }, body),
      count > rows.length && note(`The first ${rows.length} of ${counted(count, "row")}.`),
    );
  };
  showTable(tables[0].name);
  return [
    tabs(
      "Table",
      tables.map(({ name }) => [name, capital(name)]),
      tables[0].name,
      showTable,
    ),
    holder,
  ];
}

function understood({ summary, notes }) {
  const tables = box("");
  attempt(async () => {
    const found = (await call("data/tables")).tables;
    if (found.length) put(tables, ...preview(found));
  });
  const line = (entry) => note(placeOf(entry) && element("b", {}, `${placeOf(entry)}: `), entry.message);
  const how = element("details", {}, element("summary", {}, "How each file was read"), ...notes.map(line));
  return card("What Partout understood", ...summary.map((sentence) => text(sentence)), tables, notes.length && how);
}

export function show(root, data, { reload }) {
  const { errors, warnings, files, choices } = data;
  const change = (action, values) => call(action, values).then(reload);
  const next = errors.length ? button("Check again", reload) : link("Next: solve", address("solve"), "button primary");
  const [verdict, advice] = errors.length
    ? ["Your data needs mending", "Choose below where you are asked, or mend the file in Excel and drop it in again."]
    : warnings.length
      ? ["Your data can be planned", "Look over the warnings first: they may point to a slip."]
      : ["Your data is ready", "No errors and no warnings."];
  const name = element("input", { type: "text", value: plant.status.name, maxLength: 80 });
  name.addEventListener("change", () => attempt(() => call("start/rename", { name: name.value }).then(refresh)));
  const newer = { title: "Drop newer files here", hint: "Each replaces the file of its table." };
  root.append(
    heading(verdict, advice, next),
    box(
      "with-side",
      box(
        "stack",
        findings("error", errors, change),
        findings("warning", warnings, change),
        data.summary && understood(data),
      ),
      box(
        "stack",
        card(
          "",
          field("Name of this plant", name),
          element("h3", {}, "Files"),
          note("To change one, download it, edit it in Excel and drop it back."),
          box("rows tight", ...files.map((file) => fileRow(file, change))),
          dropZone(newer, (batch) => change("data/add", { batch })),
        ),
        choices.length &&
          card(
            "Your choices",
            note("They are kept for next week's export."),
            box("rows tight", ...choices.map((choice, index) => choiceRow(choice, index, change))),
          ),
      ),
    ),
  );
}
