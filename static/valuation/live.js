// Values the sheet as it is typed, and shows the result or what stands in its way.
// A result is never left standing beside input that it does not belong to.
import { LoggedOut, postJson } from "./post.js";

const TYPING_PAUSE_MS = 150;
// A fault in the input being typed in waits this long, as half a date is not yet a mistake.
const FAULT_PAUSE_MS = 1200;
const RETRY_MS = 4000;

const OWN_PRICE = ["stated_price", "stated_unsafe_price", "stated_price_reason"];

const byId = (id) => document.getElementById(id);

export class LiveResult {
  constructor(editor) {
    this.editor = editor;
    this.problems = [];
    this.round = 0;
    this.opened = new Set();
    editor.form.addEventListener("sheet:change", () => this.#schedule(TYPING_PAUSE_MS));
    editor.form.addEventListener("focusout", (event) => this.#left(event.target));
    editor.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.check();
    });
    this.#schedule(0);
  }

  // Value now, and mark every fault. Resolves to whether there is a result.
  async check() {
    const answered = await this.#update();
    if (!answered) return false;
    for (const problem of this.problems) if (problem.field) problem.field.visited = true;
    this.#showProblems({ insist: true });
    if (this.problems.length) byId("problems").focus();
    return !this.problems.length;
  }

  #schedule(delay) {
    this.round++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.#update(), delay);
    this.#setBusy(true);
  }

  #setBusy(busy) {
    byId("outcome").setAttribute("aria-busy", busy);
    byId("total").classList.toggle("outdated", busy);
  }

  async #update() {
    clearTimeout(this.timer);
    const round = ++this.round;
    const sheet = this.editor.sheet();
    let answer, trouble;
    try {
      answer = await postJson(this.editor.form.dataset.previewUrl, sheet);
    } catch (error) {
      trouble = error instanceof LoggedOut ? "login" : "offline";
    }
    if (round !== this.round) return false;
    byId("trouble-login").hidden = trouble !== "login";
    byId("trouble-offline").hidden = trouble !== "offline";
    this.#show(answer ?? { problems: [] });
    // What the register filled in can bring other inputs into play, and then they must count too.
    if (JSON.stringify(this.editor.sheet()) !== JSON.stringify(sheet)) return this.#update();
    this.#setBusy(false);
    if (trouble) this.timer = setTimeout(() => this.#update(), RETRY_MS);
    return !trouble;
  }

  #show(answer) {
    const { editor } = this;
    const result = byId("result");
    for (const details of result.querySelectorAll("details")) this.opened[details.open ? "add" : "delete"](details.dataset.line);
    result.innerHTML = answer.html ?? "";
    for (const details of result.querySelectorAll("details")) details.open = this.opened.has(details.dataset.line);
    byId("total").textContent = answer.total ?? byId("total").dataset.textNone;
    byId("total-warnings").hidden = !answer.warnings;

    answer.filled?.forEach((filled, index) => (editor.lines[index].filled = filled));
    this.problems = answer.problems.map((problem) => {
      const group = problem.line ? editor.lines[problem.line - 1] : editor.head;
      const field = group?.fields.get(problem.field);
      if (field) field.wanted = true;
      if (problem.ownPrice) for (const name of OWN_PRICE) group.fields.get(name).wanted = true;
      return { ...problem, group, field };
    });
    const groups = [editor.head, ...editor.lines];
    groups.forEach((group, number) => {
      for (const [name, field] of group.fields) field.answered = answer.read?.[number]?.[name];
    });
    editor.refresh();
    editor.regroup();
    groups.forEach((group, number) => group.showWarnings((answer.doubts ?? []).filter((doubt) => doubt.line === number)));
    this.#showProblems();
    clearTimeout(this.faultTimer);
    this.faultTimer = setTimeout(() => this.#showProblems({ insist: true }), FAULT_PAUSE_MS);
  }

  #left(input) {
    for (const group of [this.editor.head, ...this.editor.lines]) {
      const field = group.fields.get(input.name);
      if (field?.input === input) field.visited = true;
    }
    // Not at once: a message that appears would move the button that is being clicked.
    clearTimeout(this.faultTimer);
    this.faultTimer = setTimeout(() => this.#showProblems({ insist: true }), 2 * TYPING_PAUSE_MS);
  }

  #isDue({ field, missing }, insist) {
    if (!field) return !missing;
    if (!field.error.hidden) return true;
    if (field.input === document.activeElement && !insist) return false;
    return !missing || field.visited;
  }

  #showProblems({ insist = false } = {}) {
    const due = this.problems.filter((problem) => this.#isDue(problem, insist));
    const textFor = (wanted) => due.filter(wanted).map((problem) => problem.text).join(" ");
    for (const group of [this.editor.head, ...this.editor.lines]) {
      for (const field of group.fields.values()) field.showError(textFor((problem) => problem.field === field));
      const general = group.element.querySelector("[data-line-error]");
      if (!general) continue;
      general.textContent = textFor((problem) => problem.group === group && !problem.field);
      general.hidden = !general.textContent;
    }

    const summary = byId("problems");
    summary.hidden = !this.problems.length;
    summary.dataset.state = due.length ? "faulty" : "unfinished";
    if (this.listed === this.problems) return;
    this.listed = this.problems;
    summary.querySelector("ul").replaceChildren(...this.problems.map((problem) => this.#summaryItem(problem)));
  }

  #summaryItem(problem) {
    const firstInput = (problem.line ? problem.group : this.editor.lines[0])?.fields.get("kind").input;
    const input = problem.field?.input ?? firstInput ?? byId("add-line");
    const link = Object.assign(document.createElement("a"), { href: `#${input.id}`, textContent: problem.summary });
    link.addEventListener("click", (event) => {
      event.preventDefault();
      input.focus();
    });
    const item = document.createElement("li");
    item.append(link);
    return item;
  }
}
