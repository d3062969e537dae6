// Numbers and blocks of cells as they are typed, or copied from Excel in any language.

import { refusal } from "./api.js";

const DECIMAL_SIGN = (1.5).toLocaleString().charAt(1);
const BLANK = /^[-–—]?$/;

/** The quantity in `text`, or NaN. A blank is 0. */
export function quantity(text, whole) {
  const bare = text.replace(/[\s'’]/g, "");
  if (BLANK.test(bare)) return 0;
  const grouped = bare.match(/^[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*([.,]\d+)?$/);
  if (grouped && (grouped[1] !== DECIMAL_SIGN || grouped[2] || grouped[3])) {
    return Number(bare.replaceAll(grouped[1], "").replace(",", "."));
  }
  // "1.000" is one in English and a thousand in German, and as a lot it could be either.
  if ((grouped && whole) || !/^(\d+[.,]?\d*|[.,]\d+)$/.test(bare)) return Number.NaN;
  return Number(bare.replace(",", "."));
}

function rowsOf(text) {
  const unquoted = (cell) => (/^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell).trim();
  return text
    .replace(/\r?\n$/, "")
    .split(/\r?\n/)
    .map((line) => line.split("\t").map(unquoted));
}

/**
 * The [row, period, text] that pasted `text` stands for. Names and periods that come with it say where it goes.
 * Else it starts at the corner of the `selected` cells, and a single value fills them all.
 */
export function pastedCells(text, { names, periods, visible, selected }) {
  const block = rowsOf(text);
  if (block.length === 1 && block[0].length === 1) return selected.map(([k, t]) => [k, t, block[0][0]]);
  const isWord = (cell) => Number.isNaN(quantity(cell, false));
  const isTotal = (cell) => /^total$/i.test(cell);
  const isHeader =
    block.length > 1 && block[0].some(isWord) && block[0].slice(1).some((cell) => periods.includes(cell));
  const header = isHeader && !names.includes(block[0][0]) ? block.shift() : null;
  const isNamed = header
    ? !periods.includes(header[0])
    : block.some(([first]) => isWord(first) && names.includes(first));
  const [top, left] = [visible.indexOf(selected[0][0]), selected[0][1]];
  const skipped = isNamed ? 1 : 0;
  const firstPeriod = isNamed && block[0].length > periods.length ? 0 : left;
  const place = (found, what) => {
    if (found >= 0) return found;
    throw refusal(`Nothing was pasted: ${what}.`);
  };
  return block.flatMap((line, i) => {
    if (isNamed && (!line[0] || (isTotal(line[0]) && !names.includes(line[0])))) return [];
    const k = isNamed
      ? place(names.indexOf(line[0]), `“${line[0]}” is not in this table`)
      : place(visible[top + i], "the block runs past the last row");
    return line.flatMap((cell, j) => {
      if (j < skipped || (header && (!header[j] || isTotal(header[j])))) return [];
      const t = firstPeriod + j - skipped;
      if (header) return [[k, place(periods.indexOf(header[j]), `“${header[j]}” is not a period`), cell]];
      return [[k, place(t < periods.length ? t : -1, "the block runs past the last period"), cell]];
    });
  });
}
