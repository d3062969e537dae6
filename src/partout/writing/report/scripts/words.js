// What the two sides of the trade-off are called, which depends on prices, weights and uncertainty.

import { amount, percent, sum } from "./numbers.js";
import { DATA, PRICES } from "./plans.js";

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const ifExpected = (noun) => (DATA.expected ? `expected ${noun}` : noun);

const serviceName = () => ifExpected(DATA.weighted ? "weighted service" : "service");
export const serviceTitle = () => capitalised(`${serviceName()}${DATA.weighted ? "" : " level"}`);
export const moneyName = () => ifExpected(PRICES ? "profit" : "cost");

/** Plans are ranked by cost less revenue, which is shown as a cost, or with prices as a profit. */
export const asShown = (netCost) => (PRICES ? 0 - netCost : netCost);

/** The share of all units wanted that a plan serves, whatever their weights. */
export const unitShare = ({ lost }) => percent(Math.max(1 - lost / (sum(DATA.wanted.units) || 1), 0));

export function planName({ standing: [service, netCost] }) {
  const money = PRICES
    ? `, ${netCost < 0.005 ? "earns" : "loses"} ${amount(Math.abs(netCost))}`
    : ` for ${amount(netCost)}`;
  return `${percent(service)}${DATA.weighted ? " weighted" : ""}${money}`;
}

/** A point of the curve in words: its service, and its cost or profit. */
export function pointWords([service, netCost], plan) {
  const units = DATA.weighted && plan && !DATA.expected ? ` (${unitShare(plan)} of units)` : "";
  return [`${percent(service)} ${serviceName()}${units}`, `${moneyName()} ${amount(asShown(netCost))}`];
}
