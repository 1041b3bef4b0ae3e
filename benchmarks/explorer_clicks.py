"""How long the explorer takes to answer a click. Run: python benchmarks/explorer_clicks.py

It needs Chromium. The baseline is one frame of a screen, at 60 a second.
"""

import os
import shutil
import statistics
import tempfile
from pathlib import Path

from measure import header, report
from playwright.sync_api import sync_playwright

import teplinalg as tl

FRAME = 1000 / 60
CLICK = """async (selector) => {
  const target = [...document.querySelectorAll(selector)].at(-1);
  if (!target) return null;
  await new Promise(requestAnimationFrame);
  const start = performance.now();
  target.dispatchEvent(new MouseEvent("click", {bubbles: true}));
  await new Promise((done) => setTimeout(done));  // the frame has been laid out and painted
  return performance.now() - start;
}"""
TARGETS = {
    "a check": ".check:enabled, .extras button",
    "a state": ".orders g",
    "a bit": ".bit",
    "Finish": ".finish",
    "Edit": ".controls [aria-pressed]",
}

if __name__ == "__main__":
    header()
    code = tl.Ensemble.regular(3, 6).sample(48, rng=1)
    y = tl.erase(code.random_codewords(1, rng=1)[0], 0.5, rng=1)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        program = shutil.which(os.environ.get("TEPLINALG_BROWSER", "chromium"))
        page = playwright.chromium.launch(executable_path=program).new_page()
        times = {name: [] for name in (*TARGETS, "an entry of H")}
        for method in "tep", "degree3", "tep+4", "ml":
            tl.explore(code, y, method=method).save(path := Path(folder, f"{method}.html"))
            page.goto(path.as_uri())
            for name, selector in TARGETS.items():
                times[name] += [page.evaluate(CLICK, selector) for _ in range(5)]
            times["an entry of H"] += [
                page.evaluate(CLICK, ".editor [aria-pressed]") for _ in range(5)
            ]
    for name, found in times.items():
        found = [time for time in found if time is not None]
        middle = statistics.median(found)
        detail = f"median {middle:.0f} ms, most {max(found):.0f} ms"
        report(f"24 by 48, a click on {name}", middle / FRAME, " frames", 6, detail)
