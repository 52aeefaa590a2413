// The dialogs beside the editor: another edition, the reverse question, and ways to fill in lines.
import { addLoanCalculations } from "../loans/dialog.js";
import { AskingDialog } from "./asking.js";
import { addPasting } from "./paste.js";
import { addSeriesSearch } from "./series.js";
import { addStatements } from "./statement.js";

function addOtherEdition(editor) {
  const dialog = new AskingDialog("other-edition");
  const select = dialog.form.elements.edition;
  const compare = async () => {
    const answer = await dialog.ask({ sheet: editor.sheet(), edition: Number(select.value) });
    if (!answer?.editions || select.length) return;
    select.append(...answer.editions.map(([id, title]) => new Option(title, id, false, id === answer.chosen)));
  };
  select.addEventListener("change", compare);
  document.getElementById("open-other-edition").addEventListener("click", () => {
    dialog.open();
    compare();
  });
}

function addReverseQuestion(editor) {
  const dialog = new AskingDialog("reverse-question");
  const { line: select, wanted } = dialog.form.elements;
  let debt;

  document.getElementById("open-reverse-question").addEventListener("click", () => {
    const options = editor.lines.flatMap((line, index) => {
      const { input } = line.fields.get("kind");
      const name = line.fields.get("label").value || input.selectedOptions[0].text;
      return editor.setup.splitKinds.includes(editor.kindOf(line)) ? [new Option(`${index + 1}. ${name}`, index + 1)] : [];
    });
    select.replaceChildren(...options);
    select.selectedIndex = options.length - 1;
    dialog.element.querySelector("[data-no-mortgage]").hidden = options.length > 0;
    dialog.element.querySelector(".filters").hidden = !options.length;
    dialog.open();
    wanted.focus();
  });

  dialog.form.addEventListener("input", () => dialog.clear());
  dialog.form.addEventListener("submit", async () => {
    const sheet = editor.sheet();
    // The debt is what is asked for, so the sheet need not have one yet.
    sheet.lines[select.value - 1].debt = "0";
    debt = (await dialog.ask({ sheet, line: Number(select.value), wanted: wanted.value }))?.debt;
    dialog.confirm.disabled = !debt;
  });

  dialog.confirm.addEventListener("click", () => {
    const state = editor.state();
    state.lines[select.value - 1].debt = debt;
    dialog.close();
    editor.replace(state);
    editor.announce(dialog.element.dataset.textDone);
    editor.lines[select.value - 1].fields.get("debt").input.focus();
  });
}

export function addTools(editor) {
  addOtherEdition(editor);
  addReverseQuestion(editor);
  addStatements(editor);
  addPasting(editor);
  addSeriesSearch(editor);
  addLoanCalculations(editor);
}
