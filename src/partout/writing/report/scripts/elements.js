// Building the page. Text only ever enters as text nodes, so no name can become markup.

let scope = document;

/** From now on ids are looked up in `root`, so that they cannot clash with those of a page around it. */
export function lookWithin(root) {
  scope = root;
}

export const byId = (id) => scope.querySelector(`#${id}`);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child));
  return made;
}

export const textCell = (...content) => element("td", {}, ...content);
export const numberCell = (...content) => element("td", { className: "number" }, ...content);
export const small = (text) => text && element("small", {}, text);
export const numberColumn = (title) => element("th", { scope: "col", className: "number" }, title);
export const fact = (label, ...value) => element("div", {}, element("dt", {}, label), element("dd", {}, ...value));

export function barCell(share) {
  const look = { className: share < 0 ? "bar negative" : "bar", style: `width:${100 * Math.abs(share)}%` };
  return element("td", { className: "share" }, element("span", look));
}

/** A figure of the compared plan, under the shown plan's. */
export const versus = (text) => element("small", { className: "other" }, `vs ${text}`);

/** A table. Each row, and each of `totals`, is a name and then cells; a column is a title or a header cell. */
export function table(columns, rows, ...totals) {
  const row = ([name, ...cells]) => element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  const titles = columns.map((title) => (title instanceof Node ? title : element("th", { scope: "col" }, title)));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...titles)),
    element("tbody", {}, ...rows.map(row)),
    totals[0] && element("tfoot", {}, ...totals.map(row)),
  );
}

/** The legend of the chart `id`. Plotly's own stacks up on a narrow screen and leaves the plot no room. */
export function showKey(id, traces) {
  const entry = ({ name, mode, marker, line }) => {
    const isLine = mode?.startsWith("lines") || marker.symbol === "line-ew-open";
    const className = isLine ? `line ${line.dash}` : (marker.symbol ?? "");
    return element("span", {}, element("i", { className, style: `color:${(isLine ? line : marker).color}` }), name);
  };
  fill(`${id}-key`, ...traces.filter((trace) => trace && trace.showlegend !== false).map(entry));
}

const waiting = new Map();
const PAUSE_MS = 1000;

/**
 * Have `draw` put a long list in the element `id`: its `first` entries now, and all once the user pauses or goes to it.
 * Thousands of entries that are out of sight would slow each step from plan to plan.
 */
export function inTwoGoes(id, entries, first, draw) {
  const place = byId(id);
  waiting.get(id)?.abort();
  const inUse = place.scrollTop || place.matches(":focus, :hover, .printing *");
  if (inUse || entries.length <= 2 * first) return draw(entries);
  const pause = new AbortController();
  const finish = () => {
    if (!pause.signal.aborted && place.isConnected) draw(entries);
    pause.abort();
  };
  waiting.set(id, pause);
  draw(entries.slice(0, first));
  for (const event of ["focus", "pointerenter", "scroll"]) place.addEventListener(event, finish, pause);
  setTimeout(finish, PAUSE_MS);
}

/** Put `children` in the element `id`, and hide it if there are none. */
export function fill(id, ...children) {
  const content = children.filter((child) => child);
  byId(id).replaceChildren(...content);
  byId(id).hidden = !content.length;
}
