export const byId = (id) => document.getElementById(id);

/** Strings among `children` become text nodes. The page is built with this alone, so no archive can inject markup. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}
