// A calculation's form. Its answer follows as one types, and is never that of an earlier text.
import { ask } from "../cases/asking.js";

const TYPING_PAUSE_MS = 250;

const textsOf = (inputs) => Object.fromEntries(inputs.map((input) => [input.dataset.name, input.value.trim()]));

export class LoanForm {
  // `context` goes with every question. `onAnswer` gets each answer, and null while there is none.
  constructor(root, { context = {}, onAnswer = () => {} } = {}) {
    this.form = root.querySelector("[data-loan-url]");
    this.output = root.querySelector("[data-loan-answer]");
    this.inputs = [...this.form.querySelectorAll("[data-name]")];
    this.bonds = [...this.form.querySelectorAll("[data-bond]")];
    Object.assign(this, { context, onAnswer, round: 0 });

    this.form.addEventListener("submit", (event) => event.preventDefault());
    this.form.addEventListener("input", () => {
      this.outdate();
      this.timer = setTimeout(() => this.workOut(), TYPING_PAUSE_MS);
    });
    this.output.addEventListener("click", (event) => {
      if (!event.target.hash) return;
      event.preventDefault();
      this.form.querySelector(event.target.hash).focus();
    });
  }

  get texts() {
    return Object.fromEntries(this.inputs.map((input) => [input.id, input.value]));
  }

  set texts(texts) {
    for (const input of this.inputs) input.value = texts[input.id] ?? input.value;
  }

  outdate() {
    this.round++;
    clearTimeout(this.timer);
    this.output.setAttribute("aria-busy", true);
    this.onAnswer(null);
  }

  async workOut() {
    this.outdate();
    const round = this.round;
    const inputs = textsOf(this.inputs.filter((input) => !input.closest("[data-bond]")));
    if (this.bonds.length) inputs.bonds = this.bonds.map((row) => textsOf([...row.querySelectorAll("input")]));
    const answer = await ask(this.form.dataset.loanUrl, { ...this.context, inputs });
    if (round !== this.round) return;
    this.output.removeAttribute("aria-busy");
    this.output.innerHTML = answer.html;
    for (const input of this.inputs) input.setAttribute("aria-invalid", Boolean(answer.faulty?.includes(input.id)));
    if (answer.bonds) this.#showBonds(answer.bonds);
    this.onAnswer(answer);
  }

  // A row with text in it stays in sight, since it is sent.
  #showBonds(count) {
    this.bonds.forEach((row, index) => {
      row.hidden = index >= count && ![...row.querySelectorAll("input")].some((input) => input.value || input === document.activeElement);
    });
  }
}
