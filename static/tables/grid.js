// A grid of prices is one stop for the Tab key, and the arrow keys move within it.
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};
const within = (value, low, high) => Math.min(Math.max(value, low), high);

for (const grid of document.querySelectorAll("[data-grid]")) {
  const links = grid.querySelectorAll("td a");
  if (!links.length) continue;
  grid.parentElement.removeAttribute("tabindex");
  let current = links[0];
  for (const link of links) link.tabIndex = link === current ? 0 : -1;

  grid.addEventListener("focusin", (event) => {
    current.tabIndex = -1;
    current = event.target;
    current.tabIndex = 0;
  });

  grid.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    const cell = current.parentElement;
    const rows = grid.tBodies[0].rows;
    const row = rows[within(cell.parentElement.sectionRowIndex + move[0], 0, rows.length - 1)];
    row.cells[within(cell.cellIndex + move[1], 1, row.cells.length - 1)].firstElementChild.focus();
  });
}
