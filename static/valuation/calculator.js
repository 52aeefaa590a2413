// The sheet page. What is typed is kept in the tab, through reloads, logins and changes of language.
import { ask } from "../cases/asking.js";
import { addTools } from "../cases/tools.js";
import { SheetEditor } from "./editor.js";
import { LiveResult } from "./live.js";

const actions = document.getElementById("calculator");
const { storageKey } = actions.dataset;
const starts = JSON.parse(document.getElementById("starts").textContent);

const kept = () => JSON.parse(sessionStorage.getItem(storageKey));

export const editor = new SheetEditor({ storageKey, state: kept() });
editor.form.addEventListener("sheet:change", () => sessionStorage.setItem(storageKey, JSON.stringify(editor.state())));

export const live = new LiveResult(editor);

for (const button of actions.querySelectorAll("[data-start]")) {
  button.addEventListener("click", () => editor.replace(starts[button.dataset.start]));
}

addTools(editor);

const saveButton = document.getElementById("save-as-case");
saveButton?.addEventListener("click", async () => {
  saveButton.disabled = true;
  const answer = await ask(saveButton.dataset.url, { state: editor.state() });
  if (answer.url) {
    // The sheet lives on in the case. Left here too, it would invite changes that the case never gets.
    sessionStorage.removeItem(storageKey);
    editor.history.forget();
    location.assign(answer.url);
  } else {
    editor.announce(answer.problems.join(" "));
  }
  saveButton.disabled = Boolean(answer.url);
});
editor.form.addEventListener("sheet:save", () => saveButton?.click());
// The Back button revives the page as it was, though the sheet may have been changed or saved since.
window.addEventListener("pageshow", ({ persisted }) => {
  if (persisted && saveButton?.disabled) location.reload();
  else if (persisted) editor.load(kept() ?? editor.setup.state);
});
