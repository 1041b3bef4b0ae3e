// Taking the state away: as Python, or as an address.

import { pythonLines } from "../model/python.js";
import { button, h, hint, section } from "./dom.js";

// `address` gives the address of what is shown. A page inside another one has none.
export function sharingPanel(view, act, address) {
  const lines = pythonLines(view);
  const copier = (text, content) =>
    button(text, async () => {
      try {
        await navigator.clipboard.writeText(content());
        act.say("Copied.");
      } catch {
        act.say("The browser does not let the page copy. Select the text, and copy it yourself.");
      }
    });
  return section(
    "sharing",
    "Take it with you",
    hint(
      "These Python lines rebuild what the page shows.",
      Boolean(address) && " The address of the page holds it too.",
    ),
    h(
      "p",
      { class: "row" },
      copier("Copy Python", () => lines),
      Boolean(address) && copier("Copy address", address),
    ),
    h("pre", { tabindex: 0, role: "group", "aria-label": "Python" }, h("code", {}, lines)),
  );
}
