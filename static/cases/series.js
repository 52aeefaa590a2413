// Finds a line's bond series by its coupon, year and issuer, and puts its ISIN in the line.
import { AskingDialog } from "./asking.js";

const TYPING_PAUSE_MS = 200;

export function addSeriesSearch(editor) {
  const dialog = new AskingDialog("find-series");
  const { text } = dialog.form.elements;
  let isin, timer;

  const search = () => dialog.ask({ text: text.value });

  editor.form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-find-series]")) return;
    const { fields } = editor.lineOf(target);
    const coupon = fields.get("coupon").value.replace("%", "").trim();
    isin = fields.get("isin").input;
    text.value = isin.value || (coupon && `${coupon} % `);
    dialog.open();
    text.focus();
    search();
  });

  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_PAUSE_MS);
  });

  dialog.output.addEventListener("click", ({ target }) => {
    if (!target.dataset.isin) return;
    dialog.close();
    isin.focus();
    isin.value = target.dataset.isin;
    isin.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
