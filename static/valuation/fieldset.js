// A group of inputs, the sheet's own or one line's, that shows only those which its needs call for.

let nextId = 0;
const NO_PRODUCT = { terms: {}, usual: {}, rare: [] };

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
    this.hint = box.querySelector(".hint");
    this.blankOption = this.input.options?.[0];
    this.plain = { label: this.label.textContent, hint: this.hint.textContent, blank: this.blankOption?.text ?? this.input.placeholder };
    this.input.id = this.label.htmlFor = id;
    this.hint.id = `${id}-hint`;
    this.error.id = `${id}-error`;
    this.input.setAttribute("aria-describedby", `${id}-hint ${id}-error ${id}-warning`);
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

  // Show, in the empty input, what the bond register supplied or what is usual for the product.
  suggest(text, source) {
    if (!this.blankOption) {
      this.input.placeholder = text ?? this.plain.blank;
      return;
    }
    const option = [...this.input.options].find((other) => text && other.value === text);
    this.blankOption.text = option ? `${option.text} (${source})` : this.plain.blank;
  }

  // What the server made of the text: a `reading` to show under it, or the text `regrouped`.
  get answer() {
    return this.answered?.text === this.value ? this.answered : {};
  }

  describe(need) {
    this.label.textContent = need?.label ?? this.plain.label;
    this.hint.textContent = this.answer.reading ?? need?.hint ?? this.plain.hint;
    this.hint.classList.toggle("reading", Boolean(this.answer.reading));
  }

  // Returns whether the text changed. Text that was loaded, and not typed, is left as it is.
  regroup() {
    const { regrouped } = this.answer;
    if (!this.typedIn || !regrouped || regrouped === this.value || this.input === document.activeElement) return false;
    this.value = regrouped;
    return true;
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
  constructor(element, setup, texts) {
    this.element = element;
    this.texts = texts;
    this.filled = {};
    this.expanded = false;
    this.fields = new Map(
      [...element.querySelectorAll("[data-field]")].map((box) => [box.dataset.field, new Field(box, setup.defaults[box.dataset.field])]),
    );
  }

  load(values) {
    for (const [name, field] of this.fields) {
      field.value = String(values[name] ?? "");
      field.visited = field.wanted = field.typedIn = false;
    }
    this.filled = {};
  }

  // What was typed. Hidden inputs keep their text, in case the kind of line is changed back.
  values({ hiddenToo = false } = {}) {
    const entries = [...this.fields].filter(([, field]) => field.value && (hiddenToo || field.bears));
    return Object.fromEntries(entries.map(([name, field]) => [name, field.value]));
  }

  // A `product` has `terms` that are never asked for, `usual` ones, and inputs that are `rare` for it.
  refresh(needs, context = {}, product = NO_PRODUCT) {
    const facts = { ...product.usual, ...this.filled, ...this.values({ hiddenToo: true }), ...product.terms, ...context };
    facts.currency = facts.currency?.toUpperCase();
    // Text in an input that this kind of line lacks must not decide what else is shown.
    for (const name of this.fields.keys()) if (!needs.some((need) => need.field === name)) delete facts[name];
    for (const [name, field] of this.fields) {
      const need = needs.find((one) => one.field === name && holds(one.when, facts) && !barred(one.unless, facts));
      const inUse = field.value || field.wanted || field.input === document.activeElement;
      const rare = Boolean(need?.rare) || product.rare.includes(name);
      // With an ISIN the server may ask for an input whose need only the register knows of.
      field.bears = !(name in product.terms) && (Boolean(need) || Boolean(facts.isin && field.wanted && needs.some((one) => one.field === name)));
      field.box.hidden = !field.bears || (rare && !this.expanded && !inUse);
      field.describe(need);
      field.suggest(this.filled[name] ?? product.usual[name], name in this.filled ? this.texts.textRegister : this.texts.textUsual);
      field.narrow(need?.only ?? []);
    }
  }

  // Each warning marks its input, and is written out just below the inputs, where there is room for it.
  showWarnings(warnings) {
    for (const [name, field] of this.fields) field.input.classList.toggle("doubted", warnings.some((one) => one.field === name));
    const list = this.element.querySelector(".field-warnings");
    list.hidden = !warnings.length;
    list.replaceChildren(
      ...[...new Set(warnings.map((one) => one.field))].map((name) => {
        const field = this.fields.get(name);
        const item = document.createElement("li");
        if (field) {
          item.id = `${field.input.id}-warning`;
          item.append(Object.assign(document.createElement("strong"), { textContent: `${field.label.textContent}: ` }));
        }
        item.append(warnings.filter((one) => one.field === name).map((one) => one.text).join(" "));
        return item;
      }),
    );
  }
}
