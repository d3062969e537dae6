// A place to drop files or a folder, or to pick them.

import { post, refusal, upload } from "./api.js";
import { attempt, box, button, element, note } from "./widgets.js";

let limits;

async function filesIn(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, files] = [entry.createReader(), []];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const inner of entries.filter(({ isFile }) => isFile)) files.push(...(await filesIn(inner)));
  }
}

/** The files that can be tables. A read-me that comes along with them is left behind. */
async function readable(files) {
  limits ??= (await post("start/overview")).upload;
  const isTable = ({ name }) =>
    !/^(\.|~\$)/.test(name) && limits.endings.some((end) => name.toLowerCase().endsWith(end));
  const tables = files.filter(isTable);
  const large = tables.find(({ size }) => size > limits.bytes);
  if (!tables.length) {
    const what = files.length === 1 ? `“${files[0].name}” is not` : "None of these is";
    throw refusal(`${what} a workbook or a CSV file.`, "Save it from Excel or your ERP as .xlsx or .csv.");
  }
  if (large) throw refusal(`“${large.name}” is over ${limits.bytes / 1e6} MB.`, "Export fewer rows or columns.");
  if (tables.length > limits.files)
    throw refusal(`These are over ${limits.files} files.`, "Give just the plant's tables.");
  return tables;
}

/** `onFiles(batch, {files, folder})` is called once they are uploaded. */
export function dropZone({ title, hint, label = "Choose files", primary = false, multiple = true }, onFiles) {
  const trouble = box("trouble");
  const picker = element("input", { type: "file", multiple, hidden: true, ariaLabel: title });
  const choose = button(label, () => picker.click(), primary ? "primary" : "");
  const zone = box("drop", box("", element("strong", {}, title), hint && note(hint)), choose, picker);
  const take = (found, folder = "") =>
    attempt(
      async () => {
        const files = await readable(await found);
        if (!multiple && files.length > 1) throw refusal("Give one file here.");
        await onFiles(await upload(files), { files, folder });
      },
      choose,
      trouble,
    );
  picker.addEventListener("change", () => {
    take([...picker.files]);
    picker.value = "";
  });
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", ({ dataTransfer }) => {
    zone.classList.remove("over");
    const folder = dataTransfer.items.length === 1 && dataTransfer.items[0].webkitGetAsEntry();
    if (folder?.isDirectory) take(filesIn(folder), folder.name);
    else take([...dataTransfer.files]);
  });
  return box("", zone, trouble);
}

// A file that misses the zone must not make the browser leave the app.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
