// Lines from e-nettet's statement of a property's loans. The officer sees them before they are added.
import { AskingDialog } from "./asking.js";

export function addStatements(editor) {
  const dialog = new AskingDialog("read-statement");
  const button = document.getElementById("open-statement");
  const unit = dialog.element.querySelector("[data-term-unit]");
  let statement;

  document.getElementById("add-line").after(button);
  button.hidden = false;
  button.addEventListener("click", () => {
    dialog.form.reset();
    unit.hidden = true;
    dialog.open();
  });

  dialog.form.addEventListener("change", async () => {
    if (!dialog.form.elements.file.files.length) return dialog.clear();
    const body = new FormData(dialog.form);
    body.set("date", editor.head.fields.get("date").value);
    const answer = await dialog.ask(body);
    if (!answer) return;
    statement = answer;
    if (answer.asksForUnit) unit.hidden = false;
    dialog.confirm.disabled = !answer.lines?.length;
  });

  dialog.confirm.addEventListener("click", () => {
    const address = document.getElementById("address");
    dialog.close();
    if (address && !address.value) address.value = statement.address;
    if (editor.append({}, statement.lines)) editor.announce(dialog.element.dataset.textDone);
  });
}
