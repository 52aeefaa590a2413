// Asks the server, and turns a lapsed login or a silent server into an answer like any other.
import { LoggedOut, postJson } from "../valuation/post.js";

export async function ask(url, body, options) {
  try {
    return await postJson(url, body, options);
  } catch (error) {
    const notice = document.getElementById(error instanceof LoggedOut ? "ask-login" : "ask-offline");
    return { unanswered: true, html: notice.innerHTML, problems: [notice.content.textContent.trim()] };
  }
}

// A dialog whose body shows the answer to its latest question, and never to an earlier one.
export class AskingDialog {
  constructor(id) {
    this.element = document.getElementById(id);
    this.form = this.element.querySelector("form");
    this.output = this.element.querySelector("[data-answer]");
    this.confirm = this.element.querySelector("[data-confirm]");
    this.round = 0;
    for (const button of this.element.querySelectorAll("[data-close]")) button.addEventListener("click", () => this.close());
    this.element.addEventListener("submit", (event) => event.preventDefault());
  }

  open() {
    const menu = document.activeElement.closest("details.menu");
    if (menu) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
    this.clear();
    this.element.showModal();
  }

  close() {
    this.element.close();
  }

  // The question has changed, so the answer may no longer be acted on.
  outdate() {
    this.round++;
    if (this.confirm) this.confirm.disabled = true;
  }

  clear() {
    this.outdate();
    this.output.replaceChildren();
  }

  // Resolves to the answer, or to null if another question has been asked since.
  async ask(body) {
    this.outdate();
    const round = this.round;
    this.output.setAttribute("aria-busy", true);
    const answer = await ask(this.element.dataset.url, body);
    if (round !== this.round) return null;
    this.output.removeAttribute("aria-busy");
    if (answer.html) this.output.innerHTML = answer.html;
    return answer;
  }
}
