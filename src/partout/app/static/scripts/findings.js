// What a study found: a sentence, any warnings, then its plots and tables.

import { mountFigures } from "/report/scripts/figures.js";
import { box, element, notice, text } from "./widgets.js";

export function showFindings(parent, { lead, warnings, html, figures }, action) {
  // The server's template escapes every name in this.
  const sections = element("div", { className: "stack sections", innerHTML: html });
  parent.append(box("finding", text(lead), action), ...warnings.map((words) => notice(words)), sections);
  mountFigures(sections, figures);
}
