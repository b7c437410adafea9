// Building elements. A string among the children becomes a text node, never markup.

export const byId = (id) => document.getElementById(id);

/** Pixels in one rem. The page scales with the screen, and the charts with it. */
export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** An attribute that is false or null is left out, and one such as `onclick` is a function. */
export function html(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** An id, which stays on one line if it fits, and otherwise breaks between its parts. */
export function idText(id, attributes = {}) {
  const parts = id.split(/(?<=[_./])/);
  return html("bdi", attributes, parts.map((part, index) => [index && html("wbr", {}), part]));
}

/** Words with ids or flags among them, which a line must not break at a hyphen. */
export const withIds = (words) => words.split(/(\S*[-_]\S*)/).map((part, index) => (index % 2 ? idText(part) : part));

/** Children may be nested in arrays. Those that are false, null or "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** As `fill`, but elements that are there already stay, so that news does not take away the focus or a click. */
export function update(element, ...children) {
  const focused = document.activeElement;
  adoptChildren(element, fill(document.createDocumentFragment(), children));
  // An element that changes its place loses the focus on the way.
  if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
  return element;
}

const handlers = new WeakMap();

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") listen(element, name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

function listen(element, name, handler) {
  element[name] = handler;
  handlers.set(element, [...(handlers.get(element) ?? []), name]);
}

/** An element with a `data-key` is matched by it, and any other by its place. */
function adoptChildren(parent, model) {
  const keyOf = (node, index) => `${node.nodeName} ${node.dataset?.key === undefined ? index : `"${node.dataset.key}`}`;
  const present = new Map([...parent.childNodes].map((node, index) => [keyOf(node, index), node]));
  const wanted = [...model.childNodes].map((node, index) => adopt(present.get(keyOf(node, index)), node));
  const kept = new Set(wanted);
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  wanted.forEach(
    (node, index) => parent.childNodes[index] === node || parent.insertBefore(node, parent.childNodes[index]),
  );
}

function adopt(node, model) {
  if (!node) return model;
  if (node.nodeType === Node.TEXT_NODE) {
    if (node.data !== model.data) node.data = model.data;
    return node;
  }
  for (const name of node.getAttributeNames()) if (!model.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of model.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  for (const name of handlers.get(node) ?? []) node[name] = null;
  handlers.delete(node);
  for (const name of handlers.get(model) ?? []) listen(node, name, model[name]);
  adoptChildren(node, model);
  return node;
}
