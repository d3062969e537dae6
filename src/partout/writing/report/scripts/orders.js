// The shown plan as a file of work orders.

import { element } from "./elements.js";
import { percent } from "./numbers.js";
import { DATA } from "./plans.js";

/** The same file as the work orders of `partout pick`. */
function workOrders(plan) {
  const { header, sequence, leadTime, setupTime, operationTime } = DATA.orders;
  const fields = new Map(DATA.orders.fields);
  const field = (name) => fields.get(name) ?? name ?? "";
  const lines = [header];
  const noTimes = DATA.centres.map(() => 0);
  const add = (t, action, item, quantity, due, times, takes) => {
    const cells = [lines.length, field(DATA.periods[t]), action, field(item), quantity, field(DATA.periods[due])];
    lines.push([...cells, ...times, ...(DATA.takes.length ? [field(takes)] : [])].join(","));
  };
  for (const t of DATA.periods.keys()) {
    for (const r of sequence) {
      const lot = plan.lots[r][t];
      const times = setupTime[r].map((setup, c) => Number((setup + lot * operationTime[r][c]).toFixed(9)));
      if (lot) add(t, "disassemble", DATA.products[r], lot, t + leadTime[r], times, DATA.takes[r] || DATA.products[r]);
    }
    for (const [part, units] of plan.disposals.rows) {
      if (units[t]) add(t, "dispose", DATA.parts[part], units[t], t, noTimes);
    }
  }
  const text = `${lines.join("\n")}\n`;
  // Without a byte-order mark, Excel misreads anything beyond ASCII.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

export function downloadSchedule(plan) {
  const href = URL.createObjectURL(new Blob([workOrders(plan)], { type: "text/csv" }));
  element("a", { href, download: `schedule-${percent(plan.standing[0]).replace("%", "")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
