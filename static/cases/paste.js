// Rows from a spreadsheet, pasted anywhere in the form. The server reads them, and the officer checks how.
import { AskingDialog } from "./asking.js";

const TYPING_PAUSE_MS = 250;

export function addPasting(editor) {
  const dialog = new AskingDialog("paste-lines");
  const button = document.getElementById("open-paste");
  const { text } = dialog.form.elements;
  let pasted, timer;

  const read = async (columns = []) => {
    if (!text.value.trim()) return dialog.clear();
    const answer = await dialog.ask({ text: text.value, columns });
    if (!answer) return;
    pasted = answer;
    dialog.confirm.disabled = !answer.lines?.length;
  };

  const open = (rows) => {
    text.value = rows;
    dialog.open();
    text.focus();
    read();
  };

  document.getElementById("add-line").after(button);
  button.hidden = false;
  // Text that was left in the dialog is still there.
  button.addEventListener("click", () => open(text.value));

  editor.form.addEventListener("paste", (event) => {
    const rows = event.clipboardData.getData("text/plain");
    // One cell is an ordinary paste, and an address of two lines has no tab.
    if (!rows.trim().includes("\t") || event.target.matches("textarea")) return;
    event.preventDefault();
    open(rows);
  });

  text.addEventListener("input", () => {
    dialog.outdate();
    clearTimeout(timer);
    timer = setTimeout(read, TYPING_PAUSE_MS);
  });

  dialog.output.addEventListener("change", async ({ target }) => {
    await read([...dialog.output.querySelectorAll("select")].map((select) => select.value));
    document.getElementById(target.id)?.focus();
  });

  dialog.confirm.addEventListener("click", () => {
    dialog.close();
    if (!editor.append(pasted.sheet, pasted.lines)) return;
    text.value = "";
    editor.announce(dialog.element.dataset.textDone);
  });
}
