// The sheet page. What is typed is kept in the tab, through reloads, logins and changes of language.
import { SheetEditor } from "./editor.js";
import { LiveResult } from "./live.js";

const actions = document.getElementById("calculator");
const { storageKey } = actions.dataset;
const starts = JSON.parse(document.getElementById("starts").textContent);

export const editor = new SheetEditor();

const kept = sessionStorage.getItem(storageKey);
if (kept) editor.load(JSON.parse(kept));
editor.form.addEventListener("sheet:change", () => sessionStorage.setItem(storageKey, JSON.stringify(editor.state())));

export const live = new LiveResult(editor);

for (const button of actions.querySelectorAll("[data-start]")) {
  button.addEventListener("click", () => editor.replace(starts[button.dataset.start]));
}
