// The pieces of the page that are not drawn.

const element = (id) => document.getElementById(id);

// Users' text reaches the page only through `append`, which never reads it as markup.
function node(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

function link(text, onclick) {
  return node("button", text, { className: "link", onclick });
}

// The terms and values of a list of facts. Those that do not apply are false or empty.
function definitions(facts) {
  const known = facts.filter(([, fact]) => fact && fact.length !== 0);
  return known.flatMap(([term, fact]) => [node("dt", term), node("dd", fact)]);
}

// Such as "1 row" or "1,200 rows".
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
