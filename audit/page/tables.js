const FIRST_ROWS = 25;

// Returns a function that limits the table to the rows that hold all of some words.
function drawTable({ title, note, columns, rows }, main, id) {
  const isNumber = rows[0].map((cell) => typeof cell === "number");
  const entries = rows.map((cells) => ({ cells, text: cells.join("\n").toLowerCase() }));
  let words = [];
  let shown = FIRST_ROWS;

  const body = element("tbody");
  const status = element("span");
  const more = element("button", { className: "more", onclick: () => draw((shown *= 4)) });
  const headers = columns.map((name, column) => {
    const button = element("button", { onclick: () => sortBy(column) }, name);
    return element("th", { className: isNumber[column] ? "number" : "" }, button);
  });

  function sortBy(column) {
    const before = headers[column].getAttribute("aria-sort");
    const isDescending = before ? before === "ascending" : isNumber[column];
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column].setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    const compare = (one, other) => (one > other) - (one < other);
    entries.sort((one, other) => compare(one.cells[column], other.cells[column]) * (isDescending ? -1 : 1));
    draw();
  }

  function cell(value, column) {
    const made = isNumber[column] ? element("td", { className: "number" }, number(value)) : element("td", {}, names(value));
    made.dataset.label = columns[column];
    return made;
  }

  // Names do not break anywhere, so a table that is too wide becomes a list.
  function fit() {
    table.classList.remove("stacked");
    table.classList.toggle("stacked", table.offsetWidth > section.clientWidth);
  }

  function draw() {
    const kept = entries.filter(({ text }) => words.every((word) => text.includes(word)));
    body.replaceChildren(...kept.slice(0, shown).map(({ cells }) => element("tr", {}, ...cells.map(cell))));
    status.textContent = words.length ? `${note} Rows that match: ${number(kept.length)} of ${number(rows.length)}.` : note;
    more.hidden = kept.length <= shown;
    more.textContent = `Show more of ${number(kept.length)} rows`;
    if (words.length) section.open = kept.length > 0;
    fit();
  }

  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body);
  const section = Object.assign(main.appendChild(fold(title, status, table, more)), { id, ontoggle: fit });
  addEventListener("resize", fit);
  return (wanted) => {
    [words, shown] = [wanted, FIRST_ROWS];
    draw();
  };
}

function drawTables(tables, main, input) {
  const filters = tables.map((table, index) => drawTable(table, main, `table-${index}`));
  input.hidden = tables.length === 0;
  input.oninput = () => filters.forEach((filter) => filter(input.value.toLowerCase().split(/\s+/).filter((word) => word)));
  input.oninput();
}
