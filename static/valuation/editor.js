// The sheet form: its lines can be added, removed and moved. It fires "sheet:change" on every edit.
import { Fieldset } from "./fieldset.js";

const KIND_AND_DEBT = ["kind", "debt"].map((field) => ({ field, when: {}, unless: {}, only: [] }));

export class SheetEditor {
  constructor() {
    this.form = document.getElementById("sheet");
    this.setup = JSON.parse(document.getElementById("editor-setup").textContent);
    this.texts = this.form.dataset;
    this.list = document.getElementById("lines");
    this.undoButton = document.getElementById("undo");
    this.head = this.#fieldset(document.getElementById("sheet-fields"));
    this.lines = [];
    this.undoSteps = [];

    this.form.addEventListener("input", (event) => this.#edited(event.target));
    this.form.addEventListener("keydown", (event) => this.#shortcut(event));
    this.list.addEventListener("click", (event) => this.#tool(event.target.closest("[data-do]")));
    document.getElementById("add-line").addEventListener("click", () => this.addLines([{}]));
    this.undoButton.addEventListener("click", () => this.#undo());
    this.load(this.setup.state);
  }

  // Everything that was typed, to keep. `load` takes it back.
  state() {
    return this.#collect(this.lines, { hiddenToo: true });
  }

  // What is to be valued: the inputs that bear on each line, and no empty lines at the end.
  sheet() {
    const last = this.lines.findLastIndex((line) => Object.keys(line.values()).length);
    return this.#collect(this.lines.slice(0, last + 1));
  }

  load(state) {
    this.head.load(state);
    this.list.replaceChildren();
    this.lines = [];
    for (const values of state.lines ?? []) this.#insert(this.#line(values), this.lines.length);
    this.#changed();
  }

  // As `load`, but it can be undone.
  replace(state) {
    const before = this.state();
    this.load(state);
    this.#offerUndo(this.texts.textReplaced, () => this.load(before));
    this.head.fields.get("reference").input.focus();
  }

  addLines(valuesOfEach, position = this.lines.length) {
    if (this.lines.length + valuesOfEach.length > this.setup.maxLines) {
      this.announce(this.texts.textFull);
      return;
    }
    valuesOfEach.forEach((values, offset) => this.#insert(this.#line(values), position + offset));
    this.#changed();
    this.#focus(position);
  }

  announce(text) {
    document.getElementById("editor-news").textContent = text;
  }

  refresh() {
    this.head.refresh(this.setup.sheetNeeds);
    this.lines.forEach((line, index) => this.#refreshLine(line, index));
  }

  #refreshLine(line, index) {
    const needs = this.setup.lineNeeds[line.fields.get("kind").value] ?? KIND_AND_DEBT;
    line.refresh(needs, { purpose: this.head.fields.get("purpose").value });
    line.element.querySelector("[data-number]").textContent = index + 1;
    line.element.querySelector("[data-do=more]").hidden = needs === KIND_AND_DEBT;
    line.element.querySelector("[data-do=up]").disabled = index === 0;
    line.element.querySelector("[data-do=down]").disabled = index === this.lines.length - 1;
  }

  #collect(lines, options) {
    return { ...this.head.values(options), lines: lines.map((line) => line.values(options)) };
  }

  #fieldset(element) {
    return new Fieldset(element, this.setup, this.texts.textRegister);
  }

  #line(values) {
    const line = this.#fieldset(document.getElementById("line-template").content.firstElementChild.cloneNode(true));
    line.load(values);
    return line;
  }

  #insert(line, position) {
    this.list.insertBefore(line.element, this.lines[position]?.element ?? null);
    this.lines.splice(position, 0, line);
  }

  #indexOf(element) {
    return this.lines.findIndex((line) => line.element.contains(element));
  }

  #focus(index) {
    (this.lines[index]?.fields.get("kind").input ?? document.getElementById("add-line")).focus();
  }

  #changed() {
    this.refresh();
    this.form.dispatchEvent(new Event("sheet:change"));
  }

  #edited(input) {
    const index = this.#indexOf(input);
    if (index < 0) {
      this.#changed();
      return;
    }
    const line = this.lines[index];
    if (input.name === "isin" || input.name === "kind") {
      line.filled = {};
      for (const field of line.fields.values()) field.wanted = false;
    }
    this.#refreshLine(line, index);
    this.form.dispatchEvent(new Event("sheet:change"));
  }

  #move(index, step) {
    const target = index + step;
    if (!this.lines[index] || !this.lines[target]) return;
    // The neighbour is what moves in the document, so that the focus stays where it is.
    const [neighbour] = this.lines.splice(target, 1);
    this.#insert(neighbour, index);
    this.#changed();
    if (!this.lines[target].element.contains(document.activeElement) || document.activeElement.disabled) this.#focus(target);
    document.activeElement.scrollIntoView({ block: "nearest" });
    this.announce(`${this.texts.textMoved} ${target + 1}.`);
  }

  #remove(index) {
    const [line] = this.lines.splice(index, 1);
    line.element.remove();
    this.#changed();
    this.#focus(Math.min(index, this.lines.length - 1));
    this.#offerUndo(this.texts.textRemoved, () => {
      const position = Math.min(index, this.lines.length);
      this.#insert(line, position);
      this.#changed();
      this.#focus(position);
    });
  }

  #offerUndo(text, step) {
    this.undoSteps.push(step);
    this.undoButton.hidden = false;
    this.announce(text);
  }

  #undo() {
    this.undoSteps.pop()();
    this.undoButton.hidden = !this.undoSteps.length;
    this.announce("");
  }

  #tool(button) {
    if (!button) return;
    const index = this.#indexOf(button);
    const action = button.dataset.do;
    if (action === "remove") this.#remove(index);
    else if (action === "more") this.#toggleMore(index, button);
    else this.#move(index, action === "up" ? -1 : 1);
  }

  #toggleMore(index, button) {
    const line = this.lines[index];
    const hiddenBefore = [...line.fields.values()].filter((field) => field.box.hidden);
    line.expanded = !line.expanded;
    button.setAttribute("aria-expanded", line.expanded);
    this.#refreshLine(line, index);
    hiddenBefore.find((field) => !field.box.hidden)?.input.focus();
  }

  #shortcut(event) {
    const index = this.#indexOf(event.target);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      this.addLines([{}], index < 0 ? this.lines.length : index + 1);
    } else if (event.altKey && event.shiftKey && ["ArrowUp", "ArrowDown"].includes(event.key)) {
      this.#move(index, event.key === "ArrowUp" ? -1 : 1);
    } else {
      return;
    }
    event.preventDefault();
  }
}
