// Download: the workbook, the report and the orders, of the plan as edited.

import { counted } from "/report/scripts/numbers.js";
import { address, call, download, plant } from "../plant.js";
import {
  box,
  button,
  card,
  element,
  empty,
  field,
  form,
  heading,
  link,
  note,
  put,
  select,
  submit,
} from "../widgets.js";

const FILES = [
  ["workbook", "Workbook", "For Excel: the schedule, load, stock, shortages and scrap.", "Download the workbook"],
  ["report", "Report", "One page with every plot, to open in any browser or to send on.", "Download the report"],
  ["orders", "Work orders", "A plain list of every lot and disposal, in the order of work.", "Download work orders"],
];
const SYSTEMS = [
  ["odoo", "Odoo"],
  ["erpnext", "ERPNext"],
];

export const title = "Download";
export const needsPlan = true;
export const load = () => call("download/view");

function erpCard({ periods, erp }) {
  const system = select(SYSTEMS, { value: erp.system ?? "odoo" });
  const spans = periods.map((period, t) => [t + 1, t ? `${periods[0]} to ${period}` : `${period} only`]);
  const span = select(spans);
  const warehouse = element("input", { type: "text", value: erp.warehouse ?? "", placeholder: "As your ERP names it" });
  const ready = box("erp-files");
  const prepare = async () => {
    const options = { system: system.value, periods: Number(span.value), warehouse: warehouse.value };
    const { files, notes } = await call("download/erp", options);
    const fileButton = (name) => button(`Download ${name}`, () => download("download/erp-file", { ...options, name }));
    put(ready, box("actions", ...files.map(fileButton)), ...notes.map((words) => note(words)));
  };
  const fields = [field("System", system), field("Orders for", span), field("Warehouse", warehouse)];
  const asking = form("", prepare, box("fields", ...fields, submit("Prepare the orders", "")));
  asking.addEventListener("input", () => put(ready));
  return card("Orders for your ERP", note("Files in the form that its importer takes."), asking, ready);
}

export function show(root, view) {
  if (view.broken) {
    const why = `The schedule breaks ${counted(view.broken, "rule")}, so no orders are written for it.`;
    root.append(
      heading(title),
      empty("Mend the schedule first", why, link("Go to Edit", address("edit"), "button primary")),
    );
    return;
  }
  const fileCard = ([kind, name, about, label], k) =>
    card(
      name,
      note(about),
      button(label, () => download("download/file", { kind }), k ? "" : "primary"),
    );
  const lead = `${plant.status.edited ? "Your plan, as edited" : "The chosen plan"}: ${view.headline}.`;
  root.append(
    heading("Download the plan", lead, link("Next week", address("advance"), "button")),
    box("thirds", ...FILES.map(fileCard)),
    erpCard(view),
    note(`This round's problem, results and schedules are ordinary files, in ${view.folder}`),
  );
}
