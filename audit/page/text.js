// Text only ever goes in as a text node.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const number = (value) => value.toLocaleString("en");

const SHORT_WORD = 24;
const LONG_PIECE = 44;

// Browsers break lines at hyphens, which makes one name look like two. So each piece up to a "/" or a ":" is a box
// of its own, and breaks within only if it is wider than a whole line.
function names(text) {
  const box = (piece) => element("span", { className: piece.length > LONG_PIECE ? "piece long" : "piece" }, piece);
  const pieces = (word) => (word.length <= SHORT_WORD ? [word] : word.split(/(?<=[:/])(?![:/])/));
  const made = element("span", { className: "names" });
  for (const word of text.split(/(\s+)/)) {
    if (/^[\s\w.,']{0,24}$/.test(word)) made.append(word);
    else made.append(element("span", { className: "word" }, ...pieces(word).map(box)));
  }
  return made;
}

function fold(title, note, ...children) {
  const summary = element("summary", {}, element("b", {}, title), " ", element("span", { className: "faint" }, note));
  return element("details", {}, summary, ...children);
}
