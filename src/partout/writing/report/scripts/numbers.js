// Numbers as people read them, spelt as in the terminal.

const GROUPED = new Intl.NumberFormat("en-US");
export const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

/** As Python rounds: an exact tie goes to the even digit, so that a figure here never differs from one in a sentence. */
export function fixed(value, digits) {
  const halves = value * 2 ** (digits + 1);
  const isTie = Number.isInteger(halves) && halves % 2 !== 0;
  return (isTie ? (2 * Math.round((value * 10 ** digits) / 2)) / 10 ** digits : value).toFixed(digits);
}

export function amount(value) {
  const whole = Math.abs(value) >= 1000 || Math.abs(value - Math.round(value)) < 0.005;
  return whole ? GROUPED.format(Number(fixed(value, 0)) + 0) : fixed(value, 2);
}

/** Cents say nothing beside thousands, and would put a column's digits out of line. */
export const amountBeside = (value, scale) =>
  amount(scale >= 1000 && Math.abs(value) >= 1 ? Number(fixed(value, 0)) : value);

/** Rounded down, so that a service level that is shown can be asked for. */
export const percent = (fraction) => `${(Math.trunc(1000 * (fraction + 1e-11)) / 10).toFixed(1)}%`;

export const counted = (number, noun) => `${amount(number)} ${noun}${number === 1 ? "" : "s"}`;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
export const smallest = (values) => values.reduce((least, value) => Math.min(least, value), Infinity);
