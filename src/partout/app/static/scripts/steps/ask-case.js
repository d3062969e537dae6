// The form for another case: a list of changes, each read as a sentence.

import { box, button, element, field, numberInput, select } from "../widgets.js";

const WHAT = {
  demand: ["Demand", "All parts", true],
  sale_price: ["Sale prices", "All parts", false],
  unit_cost: ["Purchase prices", "All products", false],
  capacity: ["Hours", "All work centres", true],
  supply: ["Supply", "All that arrives", true],
};
const HOW = {
  up: ["up by %", "multiply", (number) => 1 + number / 100],
  down: ["down by %", "multiply", (number) => 1 - number / 100],
  add: ["plus", "add", (number) => number],
  subtract: ["minus", "subtract", (number) => number],
  set: ["set to", "set", (number) => number],
};

function changeRow({ items, periods }, saved, onRemove) {
  const offered = Object.entries(WHAT).filter(([name]) => items[name].length);
  const controls = {
    what: select(offered.map(([name, [label]]) => [name, label])),
    item: element("input", { type: "text", autocomplete: "off" }),
    how: select(Object.entries(HOW).map(([name, [label]]) => [name, label])),
    amount: numberInput(10, { required: true }),
    first: select(periods),
    last: select(periods, { value: periods.at(-1) }),
  };
  const { what, item, how, amount, first, last } = controls;
  for (const [name, value] of Object.entries(saved)) if (controls[name]) controls[name].value = value;
  const adapt = () => {
    item.placeholder = WHAT[what.value][1];
    item.setAttribute("list", `items-${what.value}`);
    first.disabled = last.disabled = !WHAT[what.value][2];
    amount.max = how.value === "down" ? 100 : "";
  };
  what.addEventListener("change", () => Object.assign(item, { value: "" }));
  const labels = ["Change", "Of", "How", "Amount", "From", "To"];
  const fields = Object.values(controls).map((control, k) => field(labels[k], control));
  const row = box(
    "case-row",
    ...fields,
    button("×", () => onRemove(row), "quiet", { ariaLabel: "Remove this change" }),
  );
  row.addEventListener("change", adapt);
  adapt();
  return Object.assign(row, {
    saved: () => Object.fromEntries(Object.entries(controls).map(([name, { value }]) => [name, value])),
    change() {
      const [, kind, figure] = HOW[how.value];
      const isAll = first.disabled || (first.value === periods[0] && last.value === periods.at(-1));
      return [
        what.value,
        kind,
        figure(amount.valueAsNumber),
        item.value.trim(),
        ...(isAll ? ["", ""] : [first.value, last.value]),
      ];
    },
  });
}

export function caseForm(view, saved = {}) {
  const rows = box("case-rows");
  const add = (values = {}) => rows.appendChild(changeRow(view, values, (row) => row.remove()));
  for (const values of saved.rows ?? [{}]) add(values);
  const lists = Object.entries(view.items).map(([name, items]) =>
    element("datalist", { id: `items-${name}` }, ...items.slice(0, 5000).map((item) => new Option(item))),
  );
  return {
    fields: [rows, ...lists],
    beside: button("Add a change", () => add().querySelector("select").focus()),
    values: () => ({
      changes: [...rows.children].map((row) => row.change()),
      form: { rows: [...rows.children].map((row) => row.saved()) },
    }),
  };
}
