// Opens the loan calculations from a line of the sheet, and fills that line in with the answer.
import { AskingDialog } from "../cases/asking.js";
import { LoanForm } from "./form.js";

export function addLoanCalculations(editor) {
  const dialog = new AskingDialog("loan-dialog");
  let index, loan, filled, typed;

  async function show(question = "") {
    loan?.outdate();
    if (loan) typed.set(loan.form.dataset.loanUrl, loan.texts);
    const context = { on_sheet: true, line: editor.lines[index].values(), date: editor.head.fields.get("date").value };
    const answer = await dialog.ask({ ...context, question });
    if (!answer || answer.problems) return;
    const onAnswer = (found) => {
      filled = found?.line;
      dialog.confirm.disabled = !filled;
    };
    loan = new LoanForm(dialog.output, { context, onAnswer });
    loan.texts = typed.get(loan.form.dataset.loanUrl) ?? {};
    loan.inputs[0].focus();
    loan.workOut();
  }

  editor.form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-loan]")) return;
    index = editor.lines.indexOf(editor.lineOf(target));
    loan?.outdate();
    loan = null;
    typed = new Map();
    dialog.open();
    show();
  });

  dialog.output.addEventListener("click", (event) => {
    if (!event.target.dataset.question) return;
    event.preventDefault();
    show(event.target.dataset.question);
  });

  dialog.confirm.addEventListener("click", () => {
    const state = editor.state();
    state.lines[index] = filled;
    dialog.close();
    editor.load(state, { index, name: "debt" });
    editor.announce(dialog.element.dataset.textDone);
    editor.lines[index].fields.get("debt").input.focus();
  });
}
