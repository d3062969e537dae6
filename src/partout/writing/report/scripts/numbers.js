// Numbers as people read them, spelt as in the terminal.

const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const CENTS = new Intl.NumberFormat("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

function amount(value) {
  const whole = Math.abs(value) >= 1000 || Math.abs(value - Math.round(value)) < 0.005;
  return (whole ? WHOLE : CENTS).format(value);
}

/** Anything short of 100% is never shown as 100%. */
function percent(fraction) {
  return fraction > 0.999 && fraction < 1 - 1e-10 ? "99.9%" : `${(100 * fraction).toFixed(1)}%`;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const smallest = (values) => values.reduce((least, value) => Math.min(least, value), Infinity);
