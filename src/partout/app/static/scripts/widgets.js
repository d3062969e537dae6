// The pieces that screens are made of. Text only ever enters as text, so no name can become markup.

import { element } from "/report/scripts/elements.js";
import { Refusal } from "./api.js";

export { element };

const TOAST_MS = 6000;
const FAULTS_SHOWN = 8;

export const box = (className, ...children) => element("div", { className }, ...children);
export const text = (...content) => element("p", {}, ...content);
export const note = (...content) => element("p", { className: "note" }, ...content);
export const notice = (...content) => element("p", { className: "notice" }, ...content);
export const link = (label, href, className = "") => element("a", { href, className }, label);
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
export const put = (parent, ...children) => parent.replaceChildren(...children.filter((child) => child));

export const card = (title, ...content) =>
  element("section", { className: "card" }, title && element("h2", {}, title), ...content);

/** A screen's title, a line under it, and on the right what to do next. */
export const heading = (title, lead, ...actions) =>
  box(
    "screen-heading",
    box("", element("h1", {}, title), lead && element("p", { className: "lead" }, lead)),
    box("actions", ...actions),
  );

export const field = (label, control, after) =>
  element("label", { className: "field" }, element("span", {}, label), box("", control, after));

export function select(options, properties = {}) {
  const entries = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  const made = element("select", {}, ...entries.map(([value, label]) => new Option(label, value)));
  return Object.assign(made, properties);
}

export const numberInput = (value, properties = {}) =>
  element("input", { type: "number", min: 0, step: "any", value: value ?? "", ...properties });

/** The fraction that a box of percents holds, or null if it is blank. */
export const fraction = (input) => (input.value === "" ? null : Number((input.valueAsNumber / 100).toFixed(12)));

/** Run `action` with `control` marked as busy. A refusal goes into `place`, or else into a toast. */
export async function attempt(action, control, place) {
  if (control?.ariaBusy === "true" || control?.ariaDisabled === "true") return;
  control?.setAttribute("aria-busy", true);
  place?.replaceChildren();
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.outdated) dispatchEvent(new Event("outdated"));
    if (place?.isConnected && !error.outdated) put(place, faultList(error.faults));
    else if (!error.offline) toast(faultList(error.faults));
  } finally {
    control?.removeAttribute("aria-busy");
  }
}

export function button(label, action, className = "", properties = {}) {
  const made = element("button", { type: "button", className, ...properties }, label);
  made.addEventListener("click", () => attempt(action, made));
  return made;
}

/** A form that Enter submits. What is refused is shown under it. */
export function form(className, action, ...content) {
  const trouble = box("trouble");
  const made = element("form", { className }, ...content, trouble);
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(action, event.submitter, trouble);
  });
  return made;
}

export const submit = (label, className = "primary") => element("button", { type: "submit", className }, label);

export function placeOf({ source, row, column }) {
  return [source, row && `row ${row}`, column && `column “${column}”`].filter((part) => part).join(", ");
}

export function faultList(faults) {
  const line = (fault) =>
    text(placeOf(fault) && element("b", {}, `${placeOf(fault)}: `), fault.message, fault.fix && ` ${fault.fix}`);
  const more = faults.length > FAULTS_SHOWN && text(`And ${faults.length - FAULTS_SHOWN} more.`);
  return element("div", { className: "faults", role: "alert" }, ...faults.slice(0, FAULTS_SHOWN).map(line), more);
}

/** A passing message. Trouble stays until it is closed or another message comes. */
export function toast(content) {
  const isTrouble = content instanceof Node;
  const close = button("×", () => made.remove(), "quiet", { ariaLabel: "Close this message" });
  const made = box(isTrouble ? "toast bad" : "toast", isTrouble ? content : text(content), close);
  put(document.getElementById("toasts"), made);
  if (!isTrouble) setTimeout(() => made.remove(), TOAST_MS);
}

/** A row of buttons of which one is pressed. */
export function tabs(label, options, chosen, onChoose) {
  const buttons = options.map(([value, name]) =>
    button(
      name,
      () => {
        for (const [k, other] of buttons.entries()) other.ariaPressed = options[k][0] === value;
        return onChoose(value);
      },
      "",
      { ariaPressed: value === chosen },
    ),
  );
  return element("div", { className: "tabs", role: "group", ariaLabel: label }, ...buttons);
}

export const empty = (title, explanation, action) =>
  box("card empty", element("h2", {}, title), text(explanation), action);
