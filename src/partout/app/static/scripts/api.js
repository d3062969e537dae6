// Talking to the server. Whatever it will not do is thrown as a Refusal, in the planner's words.

export class Refusal extends Error {
  constructor(faults, { outdated = false, offline = false } = {}) {
    super(faults.map(({ message }) => message).join(" "));
    Object.assign(this, { faults, outdated, offline });
  }
}

export const refusal = (message, fix = "") => new Refusal([{ message, fix }]);

async function send(address, options) {
  const response = await fetch(address, options).catch(() => null);
  const offline = !response || response.status === 401;
  document.getElementById("offline").hidden = !offline;
  if (offline) throw new Refusal([{ message: "Partout is not answering." }], { offline });
  if (response.headers.has("Content-Disposition")) return response;
  const answer = await response.json();
  if (answer.refused) throw new Refusal(answer.refused, answer);
  return answer;
}

export const post = (action, values = {}) => send(`/api/${action}`, { method: "POST", body: JSON.stringify(values) });

/** Send files, and return the name of their batch. */
export async function upload(files) {
  const batch = crypto.randomUUID();
  for (const file of files) {
    const name = file.name.replace(/[<>:"/\\|?*\p{Cc}]/gu, "_").trim();
    await send(`/api/upload?${new URLSearchParams({ batch, name })}`, { method: "PUT", body: file });
  }
  return batch;
}

/** Hand the file in a response to the browser. */
export async function saveFile(response) {
  const download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const loaded = new Map();

/** Plotly is large, so the first page does not wait for it. */
export function plotsReady() {
  if (!loaded.has("plotly")) {
    const script = Object.assign(document.createElement("script"), { src: "/plotly.js" });
    loaded.set("plotly", new Promise((resolve) => Object.assign(script, { onload: resolve, onerror: resolve })));
    document.head.append(script);
  }
  return loaded.get("plotly");
}
