// Building elements. A string among the children becomes a text node, never markup.

export const byId = (id) => document.getElementById(id);

/** Pixels in one rem. The page scales with the screen, and the charts with it. */
export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

export function html(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Children may be nested in arrays. Those that are false, null or "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, children);
}
