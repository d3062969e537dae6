// Quantities by name and period, in a Tabulator that is typed into and pasted into as Excel is.

import { amount } from "/report/scripts/numbers.js";
import { refusal } from "./api.js";
import { pastedCells, quantity } from "./cells.js";
import { attempt, element } from "./widgets.js";

let Tabulator;

export async function gridReady() {
  Tabulator ??= (await import("../vendor/tabulator/tabulator_esm.min.js")).TabulatorFull;
}

const COMMITTING_KEYS = ["Enter", "Tab", "ArrowUp", "ArrowDown"];
const placeOf = (cell) => [cell.getData().id, Number(cell.getField()?.slice(1))];

/**
 * `value(k, t)` and `look(k, t)`, which is a class and a tooltip, are asked for again on `refresh`.
 * `onChange` gets the [row, period, quantity] that were typed or pasted. `headers` has an element for each column.
 */
export class Grid {
  #painted = new Map();
  #firstKey = null;
  #escaped = false;

  constructor(holder, options) {
    const { names, periods, headers, label, signal } = options;
    Object.assign(this, options);
    const title = (k) => ({ title: "", titleFormatter: () => headers[k], headerSort: false, resizable: false });
    const nameOf = (cell) => element("span", { title: names[cell.getData().id] }, names[cell.getData().id]);
    this.table = new Tabulator(holder, {
      data: names.map((_, id) => ({ id })),
      height: "100%",
      rowHeight: 30,
      layout: "fitColumns",
      placeholder: "Nothing has that name.",
      selectableRange: 1,
      selectableRangeRows: true,
      selectableRangeColumns: true,
      selectableRangeAutoFocus: false,
      editTriggerEvent: "dblclick",
      rowHeader: { ...title(0), field: "name", frozen: true, minWidth: 150, widthGrow: 3, formatter: nameOf },
      columns: periods.map((_, t) => ({
        ...title(t + 1),
        field: `t${t}`,
        minWidth: options.columnWidth ?? 62,
        hozAlign: "right",
        formatter: (cell) => this.#format(cell),
        editor: (cell, onRendered, _success, cancel) => this.#editor(cell, onRendered, cancel),
      })),
    });
    this.built = new Promise((resolve) => this.table.on("tableBuilt", resolve)).then(() => {
      this.body = holder.querySelector(".tabulator-tableholder");
      this.body.ariaLabel = holder.ariaLabel = label;
      for (const header of holder.querySelectorAll(".tabulator-header, .tabulator-header-contents"))
        header.tabIndex = -1;
      this.body.addEventListener("keydown", (event) => event.target === this.body && this.#key(event));
    });
    for (const [kind, handle] of Object.entries({ paste: this.#paste, copy: this.#copy })) {
      document.addEventListener(kind, (event) => document.activeElement === this.body && handle(event), { signal });
    }
    signal.addEventListener("abort", () => this.built.then(() => this.table.destroy()));
  }

  /** The [row, period] of the selected cells, row by row. */
  selected() {
    const places = (this.table.getRanges()[0]?.getStructuredCells() ?? []).flat().map(placeOf);
    return places.filter(([, t]) => !Number.isNaN(t));
  }

  focus() {
    this.body.focus({ preventScroll: true });
  }

  async goTo(k, t) {
    if (!this.table.getRows("active").includes(this.table.getRow(k))) this.filter("");
    await this.table.scrollToRow(k, "center", false).catch(() => {});
    await this.table.scrollToColumn(`t${t}`, "middle", false).catch(() => {});
    const cell = this.table.getRow(k).getCell(`t${t}`);
    this.table.getRanges()[0].setBounds(cell, cell);
    this.focus();
  }

  filter(words) {
    this.table.setFilter(({ id }) => this.names[id].toLowerCase().includes(words.trim().toLowerCase()));
  }

  refresh() {
    for (const painted of this.#painted.values()) this.#paint(painted);
  }

  #format(cell) {
    const [k, t] = placeOf(cell);
    const painted = { k, t, span: element("span", {}), cell: cell.getElement() };
    this.#painted.set(`${k} ${t}`, painted);
    this.#paint(painted);
    return painted.span;
  }

  #paint(painted) {
    const [value, [look, title]] = [this.value(painted.k, painted.t), this.look(painted.k, painted.t)];
    const state = `${value} ${look} ${title}`;
    if (painted.state === state) return;
    painted.state = state;
    painted.span.textContent = value || look ? amount(value) : "";
    Object.assign(painted.cell, { title }).dataset.look = look;
  }

  #editor(cell, onRendered, close) {
    const [k, t] = placeOf(cell);
    const [typed, before] = [this.#firstKey, String(this.value(k, t) || "")];
    const ariaLabel = `${this.names[k]}, ${this.periods[t]}`;
    const input = element("input", { value: typed ?? before, inputMode: "decimal", ariaLabel });
    let open = true;
    const finish = (keep) => {
      if (!open) return;
      open = false;
      if (keep && input.value !== before) attempt(() => this.#set([[k, t, input.value]]));
      close();
    };
    this.#firstKey = null;
    input.addEventListener("blur", () => finish(true));
    input.addEventListener("keydown", (event) => {
      const sideways = typed !== null && ["ArrowLeft", "ArrowRight"].includes(event.key);
      if (sideways || COMMITTING_KEYS.includes(event.key)) finish(true);
      else event.stopPropagation();
      if (event.key === "Escape") finish(false);
    });
    onRendered(() => {
      input.focus({ preventScroll: true });
      if (typed === null) input.select();
    });
    return input;
  }

  #key(event) {
    const [first] = this.selected();
    // Tab moves from cell to cell, unless it follows Escape.
    if (event.key === "Tab" && this.#escaped) {
      for (const cell of this.body.querySelectorAll("[tabindex]")) cell.tabIndex = -1;
      event.stopPropagation();
    }
    if (event.key !== "Shift") this.#escaped = event.key === "Escape";
    if (!first || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Delete" || event.key === "Backspace") {
      attempt(() => this.#set(this.selected().map(([k, t]) => [k, t, ""])));
    } else if (/^([\d.,-]|F2)$/.test(event.key)) {
      this.#firstKey = event.key === "F2" ? null : event.key;
      this.table.getRow(first[0]).getCell(`t${first[1]}`).edit();
    } else if (!this.onKey?.(event.key)) {
      return;
    }
    event.preventDefault();
  }

  #set(cells) {
    const parsed = cells.map(([k, t, text]) => {
      const units = quantity(text, this.whole);
      if (units >= 0 && (!this.whole || Number.isInteger(units))) return [k, t, units];
      const fix = `Use a ${this.whole ? "whole " : ""}number, 0 or more. Nothing was changed.`;
      throw refusal(`“${text}” will not do for ${this.names[k]} in ${this.periods[t]}.`, fix);
    });
    return this.onChange(parsed);
  }

  #paste = (event) => {
    event.preventDefault();
    const [text, selected] = [event.clipboardData.getData("text/plain"), this.selected()];
    const visible = this.table.getData("active").map(({ id }) => id);
    const { names, periods } = this;
    if (text && selected.length) attempt(() => this.#set(pastedCells(text, { names, periods, visible, selected })));
  };

  #copy = (event) => {
    event.preventDefault();
    const rows = new Map();
    const local = (units) => units.toLocaleString(undefined, { useGrouping: false, maximumFractionDigits: 6 });
    for (const [k, t] of this.selected()) rows.set(k, [...(rows.get(k) ?? []), local(this.value(k, t))]);
    event.clipboardData.setData("text/plain", [...rows.values()].map((row) => row.join("\t")).join("\n"));
  };
}
