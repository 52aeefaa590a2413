// The sheet form: its lines can be added, removed and moved, and every change can be undone.
// It fires "sheet:change" on every edit, and "sheet:save" when the officer presses Ctrl+S.
import { Fieldset } from "./fieldset.js";
import { History } from "./history.js";

const KIND_AND_DEBT = ["kind", "debt"].map((field) => ({ field, when: {}, unless: {}, only: [] }));
const CAN_BE_WORKED_OUT = ["mortgage_loan", "new_cash_loan"];

const byId = (id) => document.getElementById(id);

export class SheetEditor {
  constructor({ storageKey, state } = {}) {
    this.form = byId("sheet");
    this.setup = JSON.parse(byId("editor-setup").textContent);
    this.texts = this.form.dataset;
    this.list = byId("lines");
    this.head = this.#fieldset(byId("sheet-head"));
    this.lines = [];
    this.history = new History(storageKey);

    this.form.addEventListener("input", (event) => this.#edited(event.target, event.inputType));
    // Typing over a selection is a step of its own, so that what was selected can be had again.
    this.form.addEventListener("beforeinput", ({ target }) => target.selectionStart !== target.selectionEnd && this.history.endRun());
    this.form.addEventListener("focusout", () => this.#left());
    this.form.addEventListener("click", (event) => this.#tool(event.target.closest("[data-do]")));
    document.addEventListener("keydown", (event) => this.#shortcut(event));
    byId("add-line").addEventListener("click", () => this.addLines([{}]));
    byId("undo").addEventListener("click", () => this.#travel(-1));
    byId("redo").addEventListener("click", () => this.#travel(1));
    this.load(state ?? this.setup.state);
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

  load(state, place) {
    const wanted = state.lines ?? [];
    this.head.load(state);
    for (const line of this.lines.splice(wanted.length)) line.element.remove();
    wanted.forEach((values, index) => (this.lines[index] ? this.lines[index].load(values) : this.#insert(this.#line(values), index)));
    this.#changed(place);
  }

  replace(state) {
    this.load(state);
    this.announce(this.texts.textReplaced);
    this.head.fields.get("reference").input.focus();
  }

  // Set some of the sheet's own fields and add lines after the last, as one step. Returns whether there was room.
  append(fields, lines) {
    const state = { ...this.state(), ...fields };
    const index = state.lines.findLastIndex((line) => Object.keys(line).length) + 1;
    if (!this.#hasRoomFor(index + lines.length)) return false;
    this.load({ ...state, lines: [...state.lines.slice(0, index), ...lines] }, { index });
    for (const line of this.lines.slice(index)) for (const field of line.fields.values()) field.typedIn = true;
    this.#focus({ index });
    return true;
  }

  addLines(valuesOfEach, index = this.lines.length) {
    if (!this.#hasRoomFor(this.lines.length + valuesOfEach.length)) return;
    valuesOfEach.forEach((values, offset) => this.#insert(this.#line(values), index + offset));
    this.#changed({ index });
    this.#focus({ index });
  }

  kindOf(line) {
    const { value } = line.fields.get("kind");
    return this.setup.products[value]?.kind ?? value;
  }

  lineOf(element) {
    return this.lines[this.#indexOf(element)];
  }

  announce(text) {
    byId("editor-news").textContent = text;
  }

  refresh() {
    this.head.refresh(this.setup.sheetNeeds);
    this.lines.forEach((line, index) => this.#refreshLine(line, index));
  }

  // Write the amounts that were typed with their thousands grouped, once the server has read them.
  regroup() {
    const changed = [this.head, ...this.lines].flatMap((group) => [...group.fields.values()].filter((field) => field.regroup()));
    if (!changed.length) return;
    this.history.amend(this.state());
    this.#record();
  }

  #refreshLine(line, index) {
    const needs = this.setup.lineNeeds[this.kindOf(line)] ?? KIND_AND_DEBT;
    line.refresh(needs, { purpose: this.head.fields.get("purpose").value }, this.setup.products[line.fields.get("kind").value]);
    line.element.querySelector("[data-number]").textContent = index + 1;
    line.element.querySelector("[data-do=more]").hidden = needs === KIND_AND_DEBT;
    line.element.querySelector("[data-loan]").hidden = !CAN_BE_WORKED_OUT.includes(this.kindOf(line));
    line.element.querySelector("[data-do=up]").disabled = index === 0;
    line.element.querySelector("[data-do=down]").disabled = index === this.lines.length - 1;
  }

  #collect(lines, options) {
    return { ...this.head.values(options), lines: lines.map((line) => line.values(options)) };
  }

  #hasRoomFor(count) {
    if (count > this.setup.maxLines) this.announce(this.texts.textFull);
    return count <= this.setup.maxLines;
  }

  #fieldset(element) {
    return new Fieldset(element, this.setup, this.texts);
  }

  #line(values) {
    const line = this.#fieldset(byId("line-template").content.firstElementChild.cloneNode(true));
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

  // A place is a line's `index`, or -1 for the sheet's own fields, and the `name` of an input.
  #focus({ index, name = "kind" }) {
    const group = index < 0 ? this.head : this.lines[index];
    (group?.fields.get(name)?.input ?? byId("add-line")).focus();
  }

  #changed(place) {
    this.refresh();
    this.#record(place);
  }

  #record(place, run) {
    this.history.record(this.state(), place, run);
    byId("undo").disabled = !this.history.canUndo;
    byId("redo").disabled = !this.history.canRedo;
    this.form.dispatchEvent(new Event("sheet:change"));
  }

  #edited(input, inputType = "") {
    const index = this.#indexOf(input);
    const line = this.lines[index];
    const field = (line ?? this.head).fields.get(input.name);
    if (field) field.typedIn = true;
    if (line && (input.name === "isin" || input.name === "kind")) {
      line.filled = {};
      for (const other of line.fields.values()) other.wanted = false;
    }
    if (line) this.#refreshLine(line, index);
    else this.refresh();
    this.announce("");
    // Deleting is a step of its own, so that text that was typed and then deleted can be had again.
    this.#record({ index, name: input.name }, `${input.id} ${inputType.startsWith("delete")}`);
  }

  #left() {
    this.history.endRun();
    // The focus has not moved yet.
    setTimeout(() => this.regroup());
  }

  #travel(direction) {
    const step = this.history.go(direction);
    if (!step) return;
    this.load(step.state);
    if (step.place) this.#focus(step.place);
    this.announce(direction < 0 ? this.texts.textUndone : this.texts.textRedone);
  }

  #move(index, step) {
    const target = index + step;
    if (!this.lines[index] || !this.lines[target]) return;
    // The neighbour is what moves in the document, so that the focus stays where it is.
    const [neighbour] = this.lines.splice(target, 1);
    this.#insert(neighbour, index);
    this.#changed({ index: target });
    if (!this.lines[target].element.contains(document.activeElement) || document.activeElement.disabled) this.#focus({ index: target });
    document.activeElement.scrollIntoView({ block: "nearest" });
    this.announce(`${this.texts.textMoved} ${target + 1}.`);
  }

  #remove(index) {
    const [line] = this.lines.splice(index, 1);
    line.element.remove();
    this.#changed({ index });
    this.#focus({ index: Math.max(0, Math.min(index, this.lines.length - 1)) });
    this.announce(this.texts.textRemoved);
  }

  #tool(button) {
    if (!button) return;
    const index = this.#indexOf(button);
    const action = button.dataset.do;
    if (action === "remove") this.#remove(index);
    else if (action === "more") this.#toggleMore(this.lines[index] ?? this.head, button);
    else this.#move(index, action === "up" ? -1 : 1);
  }

  #toggleMore(group, button) {
    const hiddenBefore = [...group.fields.values()].filter((field) => field.box.hidden);
    group.expanded = !group.expanded;
    button.setAttribute("aria-expanded", group.expanded);
    this.refresh();
    hiddenBefore.find((field) => !field.box.hidden)?.input.focus();
  }

  #shortcut(event) {
    const { target } = event;
    if (target.closest("dialog")) return;
    const index = this.#indexOf(target);
    const box = target.closest("[data-field]");
    // AltGr, which a Danish keyboard needs for some signs, counts as Ctrl and Alt.
    const command = (event.ctrlKey || event.metaKey) && !event.altKey ? event.key.toLowerCase() : "";
    // An input that is no part of the sheet, such as the address, keeps the browser's own undo.
    const hasOwnUndo = !box && target.matches("input, textarea");
    if (command === "enter") {
      this.addLines([{}], index < 0 ? this.lines.length : index + 1);
    } else if (command === "s") {
      this.form.dispatchEvent(new Event("sheet:save"));
    } else if ((command === "z" || command === "y") && !hasOwnUndo) {
      this.#travel(command === "z" && !event.shiftKey ? -1 : 1);
    } else if (event.altKey && event.shiftKey && ["ArrowUp", "ArrowDown"].includes(event.key)) {
      this.#move(index, event.key === "ArrowUp" ? -1 : 1);
    } else if (event.key === "F1" && box) {
      box.querySelector(".help-link").click();
    } else {
      return;
    }
    event.preventDefault();
  }
}
