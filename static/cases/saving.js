// Saves the draft as it is typed. Until the server has confirmed a change, the tab keeps a copy of it.
import { ask } from "./asking.js";

const TYPING_PAUSE_MS = 600;
const RETRY_MS = 4000;
// Browsers let a request outlive its page only if it is small.
const MOST_KEEPALIVE_CHARACTERS = 20000;

const newWriter = () => crypto.getRandomValues(new Uint32Array(3)).join("-");

export class DraftSaver extends EventTarget {
  // `read` gives the draft and `load` takes one. Fires "saved", "unsaved", "trouble" and "conflict".
  constructor({ url, storageKey, version, read, load }) {
    super();
    Object.assign(this, { url, storageKey, read, load });
    this.ticket = { version, writer: newWriter(), attempt: 0 };
    this.saved = JSON.stringify(read());
    this.queue = Promise.resolve();
    window.addEventListener("pagehide", () => this.#saveOnLeaving());
    window.addEventListener("beforeunload", (event) => this.stuck && this.unsaved && event.preventDefault());
  }

  get unsaved() {
    return !this.ended && JSON.stringify(this.read()) !== this.saved;
  }

  // Take up what an earlier page in this tab could not save. Its old ticket guards what others saved since.
  restore() {
    const kept = JSON.parse(sessionStorage.getItem(this.storageKey));
    if (!kept || JSON.stringify(kept.draft) === this.saved) return sessionStorage.removeItem(this.storageKey);
    this.ticket = kept.ticket;
    this.load(kept.draft);
  }

  changed() {
    if (this.ended) return;
    this.#keep();
    if (this.conflict) return;
    if (!this.stuck) this.#tell("unsaved");
    this.#later(TYPING_PAUSE_MS);
  }

  // Resolves to whether all that was typed is saved. Saves go one at a time.
  flush() {
    clearTimeout(this.timer);
    this.queue = this.queue.then(() => this.#save());
    return this.queue;
  }

  // For other requests that change the case.
  request() {
    this.ticket.attempt++;
    return { ...this.read(), ...this.ticket };
  }

  reportConflict(html) {
    this.conflict = this.stuck = true;
    this.#tell("conflict", html);
  }

  // The draft is finalised, discarded or kept elsewhere.
  end() {
    this.ended = true;
    sessionStorage.removeItem(this.storageKey);
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  #later(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), delay);
  }

  #keep() {
    sessionStorage.setItem(this.storageKey, JSON.stringify({ draft: this.read(), ticket: this.ticket }));
  }

  async #save() {
    if (this.conflict || this.ended) return false;
    // After a request without an answer the server may hold that text, even if it has since been undone here.
    if (!this.unsaved && !this.stuck) {
      sessionStorage.removeItem(this.storageKey);
      this.#tell("saved", this.lastAnswer);
      return true;
    }
    const sent = JSON.stringify(this.read());
    const request = this.request();
    this.#keep();
    const answer = await ask(this.url, request);
    if (answer.conflict) {
      this.reportConflict(answer.conflict);
      return false;
    }
    this.stuck = !answer.version;
    if (this.stuck) {
      this.#tell("trouble", answer.problems.join(" "));
      if (answer.unanswered) this.#later(RETRY_MS);
      return false;
    }
    this.ticket = { version: answer.version, writer: newWriter(), attempt: 0 };
    this.saved = sent;
    this.lastAnswer = answer;
    return this.#save();
  }

  #saveOnLeaving() {
    if (!this.unsaved || this.conflict) return;
    const request = this.request();
    this.#keep();
    ask(this.url, request, { keepalive: JSON.stringify(request).length < MOST_KEEPALIVE_CHARACTERS });
  }
}
