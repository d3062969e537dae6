// The plans, unpacked. A plan's lists of parts are unpacked only when it is looked at.

const ARRAYS = { u1: Uint8Array, u2: Uint16Array, u4: Uint32Array, f4: Float32Array, f8: Float64Array };

function unpack(text) {
  const [kind, base64] = text.split(":");
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return Array.from(new ARRAYS[kind](bytes.buffer));
}

function inRows(values, width = DATA.periods.length) {
  return Array.from({ length: values.length / width }, (_, k) => values.slice(k * width, (k + 1) * width));
}

const unpackRows = (text) => inRows(unpack(text));

/** Whether the flag of a row is set in a period. */
function unpackFlags(text) {
  const rows = inRows(unpack(text), Math.ceil(DATA.periods.length / 8));
  return (row, t) => Boolean(rows[row][t >> 3] & (1 << (t & 7)));
}

function unpackShortages(short) {
  const [parts, causes, units] = [short.parts, short.causes, short.units].map(unpack);
  const when = unpackFlags(short.when);
  const reasons = new Map(short.reasons.map(([name, cause, reason]) => [`${cause}:${name}`, reason]));
  const names = Object.keys(short.totals);
  const rows = parts.map((part, k) => ({
    part,
    cause: names[causes[k]],
    units: units[k],
    isShortIn: (t) => when(k, t),
    reason: reasons.get(`${names[causes[k]]}:${DATA.parts[part]}`),
  }));
  return { count: short.count, partCount: short.partCount, totals: short.totals, rows };
}

/** `rows` maps a part to its disposals by period; it is null if the page had no room for them. */
function unpackDisposals(disposals) {
  if (!disposals) return { total: 0, rows: new Map() };
  if (!disposals.cells) return { total: disposals.total, rows: null };
  const [rows, units, width] = [new Map(), unpack(disposals.units), DATA.periods.length];
  unpack(disposals.cells).forEach((cell, k) => {
    const part = Math.floor(cell / width);
    if (!rows.has(part)) rows.set(part, Array(width).fill(0));
    rows.get(part)[cell % width] = units[k];
  });
  return { total: disposals.total, rounded: disposals.rounded, rows };
}

const UNPACKERS = {
  lots: unpackRows,
  load: unpackRows,
  overtime: unpackRows,
  lostByPeriod: unpackRows,
  stock: unpack,
  held: ({ count, parts, rows }) => ({ count, parts: unpack(parts), rows: unpackRows(rows) }),
  short: unpackShortages,
  disposals: unpackDisposals,
};

export function lazyPlan(packed, index) {
  const [plan, unpacked] = [{ ...packed, index }, {}];
  for (const [key, unpacker] of Object.entries(UNPACKERS)) {
    Object.defineProperty(plan, key, { get: () => (unpacked[key] ??= unpacker(packed[key])) });
  }
  return plan;
}

// The result that is shown. A page shows one at a time.
export let DATA;
export let PLANS;
export let RECOMMENDED;
export let DEMAND;
/** Per part; null if none has a sale price. */
export let PRICES;
export let isFirm;

export function openResult(data) {
  DATA = data;
  PLANS = data.plans.map(lazyPlan);
  RECOMMENDED = PLANS[data.recommended];
  DEMAND = unpack(data.demand);
  PRICES = data.prices && unpack(data.prices);
  isFirm = unpackFlags(data.firm);
}
