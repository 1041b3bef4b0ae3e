// The explorer, for a saved page and for a notebook. bundle.py joins the modules into one script.

import { writeFragment } from "./model/address.js";
import { pythonData } from "./model/python.js";
import { Session } from "./model/session.js";
import { controls, standing } from "./views/controls.js";
import { diagramPanel } from "./views/diagram.js";
import { h, render } from "./views/dom.js";
import { editorPanel } from "./views/editor.js";
import { forkPanel } from "./views/forks.js";
import { graphPanel } from "./views/graph.js";
import { onKey } from "./views/keyboard.js";
import { matrixPanel, productPanel } from "./views/matrices.js";
import { light } from "./views/pointing.js";
import { sharingPanel } from "./views/sharing.js";

function layout(view, session, act, address) {
  const panels = [graphPanel, matrixPanel, productPanel].map((panel) => panel(view, act));
  return [
    h("h1", {}, view.problem.title),
    h("p", {}, view.problem.note),
    controls(view, session, act),
    ...standing(view, session, act),
    h("div", {}, view.editing && editorPanel(view, act)),
    h("div", { class: "panels" }, panels),
    h("div", { class: "sides" }, diagramPanel(view, act), forkPanel(view)),
    sharingPanel(view, act, address),
  ];
}

// After a step the focused check is disabled, so the keyboard moves on to the next thing to do.
function moveFocus(root, focused, wasInDiagram) {
  const isLost = focused.disabled || !root.contains(focused);
  const first = (...selectors) => selectors.map((one) => root.querySelector(one)).find(Boolean);
  if (wasInDiagram) return first(".orders g.current");
  return isLost ? first(".editor td button", ".check:enabled", ".extras button", ".finish") : null;
}

function showPresentState(root) {
  const [frame, here] = [".diagram .scrolls", ".orders g.current"].map((one) =>
    root.querySelector(one),
  );
  const [outer, inner] = [frame, here].map((node) => node.getBoundingClientRect());
  const isOutside =
    inner.top < outer.top ||
    inner.bottom > outer.bottom ||
    inner.left < outer.left ||
    inner.right > outer.right;
  if (isOutside)
    frame.scrollBy(
      inner.x + inner.width / 2 - outer.x - outer.width / 2,
      inner.y - outer.y - outer.height / 3,
    );
}

// Draws the explorer, and returns its actions. `onchange` hears of each new state.
function run(host, problems, onchange, address) {
  const [session, root] = [new Session(problems), document.createElement("div")];
  let view, pointed;
  const point = (target) => light(root, (pointed = root.contains(target) ? target : null), view);

  function draw() {
    const focused = root.getRootNode().activeElement;
    const [hadFocus, byKeyboard] = [root.contains(focused), focused?.matches(":focus-visible")];
    const wasInDiagram = Boolean(focused?.closest(".orders"));
    view = session.view();
    root.classList.toggle("wide", view.bits.length > 12);
    root.classList.toggle("large", view.bits.length > 24);
    render(root, layout(view, session, act, address));
    point(pointed);
    if (hadFocus) moveFocus(root, focused, wasInDiagram)?.focus({ preventScroll: !byKeyboard });
    showPresentState(root);
  }

  // Each method of the session, followed by drawing.
  const perform =
    (name) =>
    (...values) => {
      const before = session.now;
      session.news = session.alert = "";
      session[name](...values);
      draw();
      if (session.now !== before) onchange(session.now);
    };
  const act = new Proxy({}, { get: (_, name) => perform(name) });

  root.className = "teplinalg";
  root.dataset.lmSuppressShortcuts = "true"; // JupyterLab would take Enter for itself
  root.onkeydown = onKey;
  root.onpointerover = ({ target }) => point(target);
  root.onpointerleave = ({ pointerType }) => pointerType === "touch" || point(null);
  root.addEventListener(
    "focusin",
    ({ target }) => target.matches(":focus-visible") && point(target),
  );
  host.replaceChildren(root);
  draw();
  return { act, session };
}

// A saved page. It opens at its address, or else where the notebook's widget stood.
export function mount(host, problems) {
  const hasAddress = /^(file|https?):$/.test(location.protocol);
  const address = () => `${location.href.split("#")[0]}#${writeFragment(session.now)}`;
  const onchange = () =>
    hasAddress && location.href !== address() && history.replaceState(null, "", address());
  const { act, session } = run(host, problems, onchange, hasAddress && address);
  const restore = (fragment) => fragment && act.restore(fragment);
  addEventListener("hashchange", () => restore(location.hash.slice(1)));
  restore(location.hash.slice(1) || host.dataset.fragment);
}

// The notebook's widget.
export default {
  render({ model, el }) {
    function onchange(now) {
      model.set("shown", { ...pythonData(now), fragment: writeFragment(now) });
      model.save_changes();
    }
    const { act } = run(el, model.get("problems"), onchange, false);
    const { fragment } = model.get("shown") ?? {};
    if (fragment) act.restore(fragment);
  },
};
