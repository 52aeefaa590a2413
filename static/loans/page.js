// The page of loan calculations. What is typed is kept in the tab, as a sheet is.
import { LoanForm } from "./form.js";

const root = document.getElementById("loan-page");
const { storageKey } = root.dataset;
const loan = new LoanForm(root);

loan.texts = JSON.parse(sessionStorage.getItem(storageKey)) ?? {};
loan.form.addEventListener("input", () => sessionStorage.setItem(storageKey, JSON.stringify(loan.texts)));
loan.workOut();
