// Elements are only ever built here, from nodes and plain strings, so the user's text stays text.

const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) node.append(child);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function show(parent, ...children) {
  parent.replaceChildren();
  fill(parent, {}, children);
}

// Each option's value is its index.
function offer(select, labels, chosen = 0) {
  show(select, labels.map((label, index) => html("option", {value: index}, label)));
  select.value = chosen;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function conjunction(facts) {
  if (facts.length === 0) return "true";
  if (facts[0] === "0") return "false";
  return facts.join(" && ");
}
