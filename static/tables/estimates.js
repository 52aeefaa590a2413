// A suggestion goes into the fields only when asked for, and never over what has been typed.
for (const button of document.querySelectorAll("[data-take-suggestions]")) {
  button.addEventListener("click", () => {
    for (const input of button.form.querySelectorAll("[data-suggestion]")) {
      input.value ||= input.dataset.suggestion;
    }
  });
}
