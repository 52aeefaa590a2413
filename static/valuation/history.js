// Every state that the sheet has had, for undo and redo. It lasts as long as the tab.
// A change after an undo drops nothing: the undone states stay, and further undos lead back through them.

const MOST_STEPS = 300;
const MOST_STORED_CHARACTERS = 500000;

export class History {
  constructor(storageKey) {
    this.storageKey = `${storageKey}:history`;
    this.#restore();
    window.addEventListener("pagehide", () => this.#store());
    // The Back button revives a page as it was, though a later one may have added steps.
    window.addEventListener("pageshow", (event) => event.persisted && this.#restore());
  }

  get canUndo() {
    return this.index > 0;
  }

  get canRedo() {
    return this.index < this.steps.length - 1;
  }

  // `place` is where the change was made. Changes in a row with the same `run`, such as typing in one input, are one step.
  record(state, place, run) {
    const step = { state: JSON.stringify(state), place };
    if (step.state === this.steps[this.index]?.state) return;
    if (run && run === this.run) this.steps.pop();
    else if (this.canRedo) this.steps.push(this.steps[this.index]);
    this.steps = [...this.steps, step].slice(-MOST_STEPS);
    this.index = this.steps.length - 1;
    this.run = run;
  }

  // The same sheet, only written more neatly.
  amend(state) {
    this.steps[this.index] = { ...this.steps[this.index], state: JSON.stringify(state) };
  }

  endRun() {
    this.run = null;
  }

  // Go one step back (-1) or on (1). Returns the state there, and the place of the change that was passed.
  go(direction) {
    if (!(direction < 0 ? this.canUndo : this.canRedo)) return null;
    const { place } = this.steps[direction < 0 ? this.index : this.index + 1];
    this.index += direction;
    this.endRun();
    return { state: JSON.parse(this.steps[this.index].state), place };
  }

  forget() {
    this.forgotten = true;
    sessionStorage.removeItem(this.storageKey);
  }

  #restore() {
    this.steps = JSON.parse(sessionStorage.getItem(this.storageKey)) ?? [];
    this.index = this.steps.length - 1;
    this.endRun();
  }

  #store() {
    if (this.forgotten) return;
    let characters = 0;
    const tooOld = this.steps.findLastIndex((step) => (characters += step.state.length) > MOST_STORED_CHARACTERS);
    sessionStorage.setItem(this.storageKey, JSON.stringify(this.steps.slice(tooOld + 1)));
  }
}
