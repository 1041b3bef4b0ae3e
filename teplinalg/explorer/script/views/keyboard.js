// A picture with `data-arrows` is one stop for Tab, and the arrow keys move inside it.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function middle(node) {
  const { x, y, width, height } = node.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}

function neighbour(from, [right, down]) {
  const [x, y] = middle(from);
  const items = from.closest("[data-arrows]").querySelectorAll("[tabindex]:not(:disabled)");
  const ahead = [...items].flatMap((node) => {
    const [u, v] = middle(node);
    const along = (u - x) * right + (v - y) * down;
    const across = Math.abs((u - x) * down + (v - y) * right);
    const isAhead = along > 8 && (down || across < 8); // sideways, it stays in its line
    return isAhead ? [{ node, line: Math.round(along / 8), across }] : [];
  });
  return ahead.sort((a, b) => a.line - b.line || a.across - b.across)[0]?.node;
}

export function onKey(event) {
  const { key, target } = event;
  if (!target.closest("[data-arrows]") || event.altKey || event.ctrlKey || event.metaKey) return;
  if (key in DIRECTIONS) neighbour(target, DIRECTIONS[key])?.focus();
  else if ((key === "Enter" || key === " ") && target.localName !== "button")
    target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  else return;
  event.preventDefault();
}
