// Elements as plain data, and the function that makes the page agree with them.
// Text enters the page only as text nodes, never as markup.

const SHAPES = new Set(["svg", "g", "line", "rect", "text", "tspan", "title"]);
const PROPERTIES = new Set(["checked", "value", "selectedIndex"]);
const LAST = Symbol("the attributes that a node was last given");

function flattened(children, all) {
  for (const child of children)
    if (Array.isArray(child)) flattened(child, all);
    else all.push(child?.tag ? child : child || "");
  return all;
}

// A child that is `false` holds its place, so that its neighbours stay the same nodes.
export const h = (tag, attributes = {}, ...children) => ({
  tag,
  attributes,
  children: flattened(children, []),
});

function create({ tag }) {
  if (!tag) return document.createTextNode("");
  if (SHAPES.has(tag)) return document.createElementNS("http://www.w3.org/2000/svg", tag);
  return document.createElement(tag);
}

function setAttributes(node, attributes) {
  const old = node[LAST] ?? {};
  for (const name in old) if (!(name in attributes)) attributes[name] = false;
  for (const name in attributes) {
    const value = attributes[name] ?? false;
    if (name.startsWith("on")) node[name] = value || null;
    else if (PROPERTIES.has(name)) node[name] = value;
    else if (value === (old[name] ?? false)) continue;
    else if (value === false) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
  node[LAST] = attributes;
}

// Nodes are changed in place, which keeps the focus, the scrolling and what was typed.
export function render(parent, children) {
  let node = parent.firstChild;
  for (const child of children) {
    if (!node) node = parent.appendChild(create(child));
    else if (node.localName !== child.tag) node.replaceWith((node = create(child)));
    if (child.tag) {
      render(node, child.children);
      setAttributes(node, child.attributes);
    } else if (node.data !== child) node.data = child;
    node = node.nextSibling;
  }
  for (let next; node; node = next) {
    next = node.nextSibling;
    node.remove();
  }
}

export const hint = (...text) => h("p", { class: "hint" }, text);

export const section = (name, title, ...content) =>
  h("section", { class: name }, h("h2", {}, title), content);

export const button = (text, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, text);

// How an entry differs from what it was before the last step.
export const change = (was, is) => (was === is ? "" : is ? "new" : "gone");
