// The plant that is open: its status, kept current, and calls about it.

import { post, saveFile } from "./api.js";

const POLL_MS = 250;

/** Sends "status" after each look at the server, and "ended" when a job has ended since the last. */
export const events = new EventTarget();

export const plant = { key: "", status: null, revision: 0 };

let [queue, timer, heardOf] = [Promise.resolve(), 0, null];

export const runningJob = () => (plant.status?.job?.running ? plant.status.job : null);
export const address = (step, key = plant.key) => `#/${encodeURIComponent(key)}/${step}`;

export function go(step, key = plant.key) {
  location.hash = address(step, key);
}

/** Calls go one at a time, each with the revision that the one before it left, so fast typing stays in order. */
export function call(action, values = {}) {
  const key = plant.key;
  const answer = queue.then(async () => {
    const answered = await post(action, { plant: key, revision: plant.revision, ...values });
    if (key === plant.key && action !== "start/status") plant.revision = answered.revision ?? plant.revision;
    return answered;
  });
  queue = answer.catch(() => {});
  return answer;
}

export const download = async (action, values) => saveFile(await call(action, values));

/** Open a plant, or with "" none. What is shown next is taken to be of its present revision. */
export async function open(key) {
  if (key !== plant.key) {
    Object.assign(plant, { key, status: null });
    heardOf = null;
  }
  await refresh();
  plant.revision = plant.status?.revision ?? 0;
}

export async function refresh() {
  const key = plant.key;
  const status = key ? await call("start/status") : null;
  if (key !== plant.key) return;
  const [job, isFirst] = [status?.job, !plant.status];
  plant.status = status;
  clearTimeout(timer);
  if (job?.running) timer = setTimeout(() => refresh().catch(() => {}), POLL_MS);
  events.dispatchEvent(new Event("status"));
  if (job && !job.running && job.id !== heardOf) {
    heardOf = job.id;
    if (!isFirst) events.dispatchEvent(new CustomEvent("ended", { detail: job }));
  }
}

export async function startJob(action, values) {
  await call(action, values);
  await refresh();
}
