// Dropping a file anywhere on the page uploads it, and one that is too large is never sent.
const upload = document.querySelector("[data-upload]");
if (upload) {
  const input = upload.elements.file;
  const zone = upload.querySelector(".drop-zone");
  const fits = () => {
    const tooLarge = input.files[0]?.size > Number(input.dataset.maxBytes);
    document.getElementById("id_file_error").textContent = tooLarge ? upload.dataset.tooLarge : "";
    input.setAttribute("aria-invalid", tooLarge);
    return !tooLarge;
  };
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");

  input.addEventListener("change", fits);
  upload.addEventListener("submit", (event) => {
    if (!fits()) event.preventDefault();
  });
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) zone.classList.remove("over");
  });
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.remove("over");
    if (event.dataTransfer.files.length > 1) {
      document.getElementById("id_file_error").textContent = upload.dataset.tooMany;
      return;
    }
    input.files = event.dataTransfer.files;
    upload.requestSubmit();
  });
}

// The import follows the preview, so it must not be confirmed beside choices that it ignores.
const confirmation = document.querySelector("[data-confirm]");
document.querySelector("[data-reading]")?.addEventListener("input", () => {
  if (!confirmation) return;
  confirmation.querySelector("button").disabled = true;
  confirmation.querySelector("[data-current]").hidden = true;
  confirmation.querySelector("[data-outdated]").hidden = false;
});

for (const form of document.querySelectorAll("form[data-busy]")) {
  const button = form.querySelector("button");
  const label = button.textContent;
  form.addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    button.textContent = form.dataset.busy;
    button.disabled = true;
  });
  window.addEventListener("pageshow", () => {
    button.textContent = label;
    button.disabled = false;
  });
}
