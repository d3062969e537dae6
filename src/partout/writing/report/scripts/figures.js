// A page of ready-made figures, in the order of their places in it.

import { draw, erase } from "./plots.js";

/** Left alone, Plotly reads part "007" as a number and period "2027-01" as a date. */
function withCategories({ data = [], layout }) {
  for (const trace of data) {
    for (const side of ["x", "y"]) {
      if (!trace[side]?.some((value) => typeof value === "string")) continue;
      const axis = `${side}axis${(trace[`${side}axis`] ?? side).slice(1)}`;
      layout[axis] = { type: "category", ...layout[axis] };
    }
  }
  return { data, layout };
}

export function mountFigures(root, figures) {
  const config = { modeBarButtons: [["toImage", "resetScale2d"]], toImageButtonOptions: { format: "svg" } };
  root.querySelectorAll(".chart").forEach((element, k) => {
    draw(element, () => withCategories(structuredClone(figures[k])), config);
  });
  return { unmount: () => erase(root) };
}
