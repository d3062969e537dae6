// Start: your own files, a recent plant, the template or an example.

import { post } from "../api.js";
import { dropZone } from "../drop.js";
import { address, go } from "../plant.js";
import { box, button, capital, card, element, heading, note, text } from "../widgets.js";

const WHEN = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

export const title = "Start";
export const load = () => post("start/overview");

const create = async (action, values) => go("check", (await post(action, values)).plant);
const twoLines = (name, about) => box("", element("strong", {}, name), element("small", {}, about));

function recentRow({ key, name, changed, period, plan }) {
  const about = [period && `From ${period}`, plan || "Not solved yet"].filter((part) => part).join(" · ");
  const when = element("small", {}, WHEN.format(1000 * changed));
  return element("a", { className: "row", href: address(plan ? "choose" : "check", key) }, twoLines(name, about), when);
}

export function show(root, { recent, examples, folder }) {
  const words = {
    title: "Drop your workbook or your ERP's exports here",
    hint: "Excel or CSV. Partout works on copies, and nothing leaves this computer.",
    primary: !recent.length,
  };
  const own = dropZone(words, (batch, { folder: name }) => create("start/files", { batch, name }));
  const exampleRow = ([name, about]) =>
    button(twoLines(capital(name), about), () => create("start/example", { name }), "row");
  root.append(
    heading(
      "What should you take apart this week?",
      "Give Partout your plant, and see what each level of service earns.",
    ),
    box(
      "columns",
      box(
        "stack",
        recent.length && card("Carry on", box("rows", ...recent.map(recentRow))),
        card(
          recent.length ? "Start a new plant" : "Start with your plant",
          own,
          text(
            "No tables yet? ",
            button("Start from the template", () => create("start/template"), "link"),
          ),
        ),
      ),
      card("Try an example", note("The data is made up."), box("rows", ...Object.entries(examples).map(exampleRow))),
    ),
    note(`Your work is saved as you go, in ${folder}`),
  );
}
