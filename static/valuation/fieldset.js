// A group of inputs, the sheet's own or one line's, that shows only those which its needs call for.

let nextId = 0;

const holds = (condition, values) => Object.entries(condition).every(([name, wanted]) => wanted.includes(values[name] ?? ""));
const barred = (condition, values) => Object.entries(condition).some(([name, unwanted]) => unwanted.includes(values[name] ?? ""));

class Field {
  constructor(box, fallback) {
    const id = `input-${nextId++}`;
    this.box = box;
    this.fallback = fallback;
    this.input = box.querySelector("input, select");
    this.label = box.querySelector("label");
    this.error = box.querySelector(".field-error");
    this.blankOption = this.input.options?.[0];
    this.plain = { label: this.label.textContent, blank: this.blankOption?.text ?? this.input.placeholder };
    this.input.id = this.label.htmlFor = id;
    box.querySelector(".hint").id = `${id}-hint`;
    this.error.id = `${id}-error`;
    this.input.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
  }

  get value() {
    if (this.input.type === "checkbox") return this.input.checked ? "yes" : "";
    return this.input.value.trim();
  }

  set value(text) {
    if (this.input.type === "checkbox") {
      this.input.checked = text === "yes";
      return;
    }
    // A value that is not on the list is kept, so that the server can say what is wrong with it.
    if (this.blankOption && ![...this.input.options].some((option) => option.value === text)) {
      this.input.add(new Option(text, text));
    }
    this.input.value = text;
  }

  // Show, in the empty input, what the bond register supplied.
  suggest(text, source) {
    if (!this.blankOption) {
      this.input.placeholder = text ?? this.plain.blank;
      return;
    }
    const option = [...this.input.options].find((other) => text && other.value === text);
    this.blankOption.text = option ? `${option.text} (${source})` : this.plain.blank;
  }

  narrow(only) {
    for (const option of this.input.options ?? []) {
      const repeatsBlank = option.value === this.fallback && this.blankOption.text === this.plain.blank;
      const offered = !repeatsBlank && (!only.length || only.includes(option.value));
      option.hidden = option.disabled = !(offered || option.selected || option === this.blankOption);
    }
  }

  showError(text) {
    this.error.textContent = text;
    this.error.hidden = !text;
    this.input.setAttribute("aria-invalid", Boolean(text));
  }
}

export class Fieldset {
  constructor(element, setup, registerText) {
    this.element = element;
    this.labels = setup.labels;
    this.registerText = registerText;
    this.filled = {};
    this.expanded = false;
    this.fields = new Map(
      [...element.querySelectorAll("[data-field]")].map((box) => [box.dataset.field, new Field(box, setup.defaults[box.dataset.field])]),
    );
  }

  load(values) {
    for (const [name, field] of this.fields) {
      field.value = String(values[name] ?? "");
      field.visited = field.wanted = false;
    }
  }

  // What was typed. Hidden inputs keep their text, in case the kind of line is changed back.
  values({ hiddenToo = false } = {}) {
    const entries = [...this.fields].filter(([, field]) => field.value && (hiddenToo || field.bears));
    return Object.fromEntries(entries.map(([name, field]) => [name, field.value]));
  }

  refresh(needs, context = {}) {
    const facts = { ...this.filled, ...this.values({ hiddenToo: true }), ...context };
    facts.currency = facts.currency?.toUpperCase();
    // Text in an input that this kind of line lacks must not decide what else is shown.
    for (const name of this.fields.keys()) if (!needs.some((need) => need.field === name)) delete facts[name];
    for (const [name, field] of this.fields) {
      const need = needs.find((one) => one.field === name && holds(one.when, facts) && !barred(one.unless, facts));
      const label = this.labels.findLast((one) => one.field === name && holds(one.when, facts));
      const inUse = field.value || field.wanted || field.input === document.activeElement;
      // With an ISIN the server may ask for an input whose need only the register knows of.
      field.bears = Boolean(need) || Boolean(facts.isin && field.wanted);
      field.box.hidden = !field.bears || (Boolean(need?.rare) && !this.expanded && !inUse);
      field.label.textContent = label?.text ?? field.plain.label;
      field.suggest(this.filled[name], this.registerText);
      field.narrow(need?.only ?? []);
    }
  }
}
