// The page of a case that is being typed.
import { SheetEditor } from "../valuation/editor.js";
import { LiveResult } from "../valuation/live.js";
import { ask, AskingDialog } from "./asking.js";
import { DraftSaver } from "./saving.js";
import { addTools } from "./tools.js";

const byId = (id) => document.getElementById(id);
const settings = byId("draft").dataset;
const address = byId("address");
const bfe = byId("bfe");
const notes = byId("notes");
const reason = byId("reason");
const status = byId("save-status");

const editor = new SheetEditor({ storageKey: settings.storageKey });
byId("sheet-fields").prepend(address.parentElement, bfe.parentElement);
editor.form.append(notes.parentElement);
for (const input of [address, bfe, notes]) input.parentElement.hidden = false;
const live = new LiveResult(editor);
addTools(editor);

const read = () => ({ state: editor.state(), address: address.value.trim(), bfe: bfe.value.trim(), notes: notes.value.trim() });
const saver = new DraftSaver({
  url: settings.saveUrl,
  storageKey: settings.storageKey,
  version: Number(settings.version),
  read,
  load(draft) {
    address.value = draft.address;
    bfe.value = draft.bfe ?? bfe.value;
    notes.value = draft.notes ?? notes.value;
    editor.load(draft.state);
  },
});

function showStatus(state, text) {
  status.dataset.state = state;
  status.textContent = text;
  byId("save-trouble").hidden = state !== "trouble";
}

const savedAtFirst = status.textContent;
saver.addEventListener("unsaved", () => showStatus("unsaved", settings.textSaving));
saver.addEventListener("saved", ({ detail }) => {
  showStatus("saved", detail?.saved ?? savedAtFirst);
  if (detail) byId("case-title").textContent = detail.title;
});
saver.addEventListener("trouble", ({ detail }) => {
  showStatus("trouble", settings.textUnsaved);
  byId("save-trouble").textContent = `${settings.textUnsaved}: ${detail}`;
});
saver.addEventListener("conflict", ({ detail }) => {
  showStatus("conflict", settings.textUnsaved);
  byId("conflict-details").innerHTML = detail;
  byId("conflict").hidden = false;
  byId("conflict").focus();
});
editor.form.addEventListener("sheet:change", () => saver.changed());
editor.form.addEventListener("sheet:save", () => saver.flush());
window.addEventListener("pageshow", (event) => event.persisted && editor.load(editor.state()));
saver.restore();
if (!address.value && !settings.reference) address.focus();

function leaveFor(url) {
  saver.end();
  editor.history.forget();
  location.assign(url);
}

async function saveAsCopy({ currentTarget: button }) {
  button.disabled = true;
  await saver.flush();
  const answer = await ask(settings.createUrl, { ...read(), copy: true });
  if (answer.url) return leaveFor(answer.url);
  editor.announce(answer.problems.join(" "));
  button.disabled = false;
}

byId("copy").addEventListener("click", saveAsCopy);
byId("keep-mine").addEventListener("click", saveAsCopy);
byId("open-theirs").addEventListener("click", () => leaveFor(location.pathname));

// Sends a request that ends the draft, and follows where it leads.
async function conclude(dialog, body) {
  const answer = await dialog.ask({ ...saver.request(), ...body });
  if (answer?.url) leaveFor(answer.url);
  if (answer?.conflict) {
    dialog.close();
    saver.reportConflict(answer.conflict);
  }
  return answer;
}

const finalising = new AskingDialog("finalising");
let seen;

async function finalise(agreed) {
  if (agreed && !finalising.form.reportValidity()) return;
  const answer = await conclude(finalising, { sheet: editor.sheet(), seen: agreed, reason: reason?.value });
  seen = answer?.unanswered ? "" : answer?.seen;
  finalising.confirm.disabled = !seen;
  if (seen && agreed) editor.form.dispatchEvent(new Event("sheet:change"));
}

byId("finalise").addEventListener("click", async () => {
  if (!(await live.check())) return;
  if (!(await saver.flush())) {
    byId(saver.conflict ? "conflict" : "save-trouble").focus();
    return;
  }
  finalising.open();
  await finalise("");
  (reason ?? finalising.confirm).focus();
});
finalising.confirm.addEventListener("click", () => finalise(seen));
finalising.form.addEventListener("submit", () => finalising.confirm.click());

const discarding = new AskingDialog("discarding");
byId("discard").addEventListener("click", () => {
  discarding.open();
  discarding.confirm.disabled = false;
});
discarding.confirm.addEventListener("click", async () => {
  await saver.flush();
  const answer = await conclude(discarding, {});
  discarding.confirm.disabled = Boolean(answer?.url);
});
