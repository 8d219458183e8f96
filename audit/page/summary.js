const FIRST_PRINCIPALS = 5;
const KINDS = ["Denied", "Open", "Allowed"];

function drawSummary(list, lines) {
  lines.forEach(({ label, text, code }, index) => {
    if (label !== lines[index - 1]?.label) list.append(element("dt", { className: label.toLowerCase().replace(" ", "-") }, label));
    list.append(element("dd", {}, names(text), ...(code ? [element("code", {}, names(code))] : [])));
  });
}

function drawStatements(section, statements) {
  if (statements.length === 0) return;
  const kinds = KINDS.slice(0, statements.some(({ counts }) => counts[2] > 0) ? 3 : 2);
  section.style.setProperty("--counts", kinds.length + 1);
  const line = (className, text, counts) => element("div", { className: `line ${className}` }, element("div", {}, ...text), ...counts);
  const faint = (text) => element("span", { className: "faint" }, names(text));
  const count = (value, kind) => {
    const className = `number ${value > 0 || kind === "Untested" ? kind.toLowerCase() : "faint"}`;
    const made = element("div", { className }, value === null ? "" : number(value));
    made.dataset.label = kind === "Untested" ? "tested" : kind.toLowerCase();
    return made;
  };

  section.append(line("head", ["Statement"], ["Tested", ...kinds].map((name) => element("div", { className: "number" }, name))));
  for (const { name, origin, tested, counts, callers, openOn } of statements) {
    const totals = [count(tested, tested === 0 ? "Untested" : "Tested"), ...kinds.map((kind, at) => count(counts[at], kind))];
    const row = element("article", {}, line("statement", [element("b", {}, names(name)), " ", faint(origin)], totals));
    kinds.forEach((kind, at) => {
      const only = (calls) => [count(null, "Tested"), ...kinds.map((other) => count(other === kind ? calls : null, kind))];
      const lineOf = ([calls, principal, actions]) => line("caller", [names(principal), " ", faint(actions)], only(calls));
      row.append(...callers[at].slice(0, FIRST_PRINCIPALS).map(lineOf));
      const rest = callers[at].slice(FIRST_PRINCIPALS);
      if (rest.length === 0) return;
      const more = element("details", {}, element("summary", {}, `${kind} for ${number(rest.length)} more`));
      more.addEventListener("toggle", () => more.append(...rest.map(lineOf)), { once: true });
      row.append(more);
    });
    if (openOn) row.append(line("caller", [faint(`Open on ${openOn}`)], []));
    section.append(row);
  }
}
