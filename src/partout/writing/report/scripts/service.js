// Service period by period, and its running level, which starts with the periods that were carried out before.

import { fill } from "./elements.js";
import { counted, largest, percent, smallest } from "./numbers.js";
import { bars, comparedMarks, inPeriod, showByPeriod, spokenTable } from "./periods.js";
import { DATA } from "./plans.js";
import { INK } from "./plots.js";

const shareOf = (sold, wanted) => (wanted > 0 ? Math.max(sold / wanted, 0) : null);

/** A plan's service in each period, by weight and in units, and the running level. Null where nothing is wanted. */
function serviceCourse({ lostByPeriod: [lostUnits, lostWeight] }) {
  const {
    past,
    wanted: { units, weighted },
  } = DATA;
  const wanted = [...past.wanted, ...weighted];
  const sold = [...past.sold, ...weighted.map((each, t) => each - lostWeight[t])];
  let [soldSoFar, wantedSoFar] = [0, 0];
  const running = wanted.map((each, t) => {
    soldSoFar += sold[t];
    wantedSoFar += each;
    return shareOf(soldSoFar, wantedSoFar);
  });
  return {
    each: wanted.map((each, t) => shareOf(sold[t], each)),
    units: [...past.periods.map(() => null), ...units.map((each, t) => shareOf(each - lostUnits[t], each))],
    running,
  };
}

function serviceSentence({ each, running }) {
  const planned = each.slice(DATA.past.periods.length);
  const levels = planned.filter((level) => level !== null);
  if (!levels.length) return "Nothing is wanted in these periods.";
  const [low, high] = [smallest(levels), largest(levels)];
  const at = (level) => `${percent(level)} ${inPeriod(DATA.periods[planned.indexOf(level)])}`;
  const subject = `${DATA.weighted ? "Weighted service" : "Service"}${DATA.expected ? " on the forecast" : ""}`;
  const course =
    percent(low) === percent(high) ? `is ${percent(low)} throughout` : `runs from ${at(low)} to ${at(high)}`;
  const past = DATA.past.periods.length;
  return `${subject} ${course}.${past ? ` With the ${counted(past, "period")} carried out, it comes to ${percent(running.at(-1))}.` : ""}`;
}

export function showService({ plan, other }) {
  const [course, compared] = [serviceCourse(plan), other && serviceCourse(other).each];
  const [periods, past] = [[...DATA.past.periods, ...DATA.periods], DATA.past.periods.length];
  const only = (isPast) => course.each.map((level, t) => (t < past === isPast ? level : null));
  const words = (levels) => levels?.map((level) => (level === null ? "\u2013" : percent(level)));
  const hovertemplate = "%{customdata}<br>%{fullData.name}: %{text}<extra></extra>";
  const name = DATA.weighted ? "Weighted service" : "Service";
  const traces = [
    past && bars("Carried out", only(true), "#aab6bc"),
    bars(name, only(false), "#5fa5aa"),
    periods.length > 1 && {
      name: "So far",
      y: course.running,
      mode: "lines",
      line: { color: INK, width: 1.5, dash: "solid" },
    },
    DATA.weighted && {
      name: "Share of units",
      y: course.units,
      mode: "markers",
      marker: { symbol: "diamond", size: 7, color: "#5b5fc7" },
    },
    compared && comparedMarks(compared),
  ].map((trace) => trace && { ...trace, text: words(trace.y), textposition: trace.type && "none", hovertemplate });
  const columns = {
    [name]: course.each,
    "So far": course.running,
    "Share of units": DATA.weighted ? course.units : undefined,
    Compared: compared,
  };
  fill("service-note", serviceSentence(course));
  fill(
    "service-table",
    spokenTable(Object.fromEntries(Object.entries(columns).map(([title, levels]) => [title, words(levels)])), periods),
  );
  showByPeriod("service", traces, name, { periods, yaxis: { tickformat: ".0%", range: [0, 1.04] } });
}
