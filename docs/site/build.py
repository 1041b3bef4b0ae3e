"""Build the manual as a site. Run: python docs/site/build.py OUTPUT

The pages are plain Markdown, without Sphinx's markup. So this copies them, adds the navigation from
docs/README.md and the docstrings of the names in docs/api.md, and runs Sphinx on the copy.
"""

import gc
import html
import inspect
import json
import re
import shutil
import sys
import tempfile
from operator import attrgetter
from pathlib import Path

from sphinx.cmd.build import build_main

import teplinalg
from teplinalg.explorer.examples import examples
from teplinalg.explorer.page import MEDIA_TYPE

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

_FIT = (
    "const page = this.contentDocument.documentElement;"
    "new ResizeObserver(() => this.style.height = page.offsetHeight + 4 + 'px').observe(page)"
)


def sections(page: Path) -> dict[str, str]:
    """The text under each heading of the second level."""
    return dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", page.read_text("utf-8"), re.S | re.M))


def file_name(title: str) -> str:
    return title.lower().replace(" ", "-")


def add_children(page: Path, children: list[str]) -> None:
    with page.open("a", encoding="utf-8") as file:
        file.write("\n```{toctree}\n:hidden:\n\n" + "\n".join(children) + "\n```\n")


def add_navigation(source: Path) -> None:
    """Make a page of each section of the contents, with the pages that it lists below it."""
    contents, parts = source / "docs/README.md", ["docs/getting-started"]
    for title, text in sections(contents).items():
        page = contents.with_name(f"{file_name(title)}.md")
        page.write_text(f"# {title}\n{text}", "utf-8")
        add_children(page, re.findall(r"^\| \[.*?\]\((.*?)\.\w+\)", text, re.M))
        parts.append(f"docs/{page.stem}")
    add_children(source / "index.md", parts)
    contents.write_text("---\norphan: true\n---\n" + contents.read_text("utf-8"), "utf-8")


def entry(name: str) -> str:
    value = attrgetter(name)(teplinalg)
    short = name.rpartition(".")[2]
    if short != name and inspect.isclass(value) and getattr(teplinalg, short, None) is value:
        return f".. class:: teplinalg.{name}\n\n   The same as :class:`teplinalg.{short}`.\n"
    if inspect.ismodule(value):
        return f".. automodule:: teplinalg.{name}\n   :members: spelled_out\n"
    if inspect.isclass(value):
        return f".. autoclass:: teplinalg.{name}\n   :members:\n"
    if callable(value):
        return f".. autofunction:: teplinalg.{name}\n"
    return f".. data:: teplinalg.{name}\n   :value: {value!r}\n"


def add_reference(source: Path) -> None:
    """Make a page of docstrings for each table of names."""
    index, pages = source / "docs/api.md", []
    (source / "docs/api").mkdir()
    for title, text in sections(index).items():
        if names := re.findall(r"^\| `([\w.]+)` \|", text, re.M):
            pages.append(page := f"api/{file_name(title)}")
            parts = [f"{title}\n{'=' * len(title)}\n", *map(entry, names)]
            (source / f"docs/{page}.rst").write_text("\n".join(parts), "utf-8")
    add_children(index, pages)


def frame(page: teplinalg.Explorer) -> str:
    """The page in a frame, which keeps its styles apart and grows with it."""
    text = html.escape(page.html()).replace("\n", "&#10;")  # Markdown would end at a blank line
    return f'<iframe class="explorer" title="Explorer" onload="{_FIT}" srcdoc="{text}"></iframe>'


def add_explorers(source: Path) -> None:
    """Put the real explorer in place of its picture, and of each one that a lesson has stored."""
    link = '<p><a href="../_static/explorer.html">Open it on a page of its own</a></p>'
    page, live = source / "docs/explorer.md", f"{link}\n\n{frame(teplinalg.explore())}"
    page.write_text(re.sub(r"!\[.*\)", lambda _: live, page.read_text("utf-8"), count=1), "utf-8")
    for path in source.glob("notebooks/*.ipynb"):
        lesson = json.loads(path.read_bytes())
        for output in (output for cell in lesson["cells"] for output in cell.get("outputs", ())):
            if problem := output.get("data", {}).get(MEDIA_TYPE):
                output["data"] = {"text/html": frame(teplinalg.Explorer((problem, *examples())))}
        path.write_text(json.dumps(lesson), "utf-8")


def build(output: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        for name in "docs", "notebooks":
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "site"))
        for name, copy in ("README.md", "index.md"), ("LICENSE", ""), ("CITATION.cff", ""):
            shutil.copy(ROOT / name, source / copy)
        add_navigation(source)
        add_reference(source)
        add_explorers(source)
        options = ["--fail-on-warning", "--quiet", "-c", str(HERE), "-d", f"{folder}/doctrees"]
        status = build_main([*options, str(source), output])
    Path(output, "_static").mkdir(parents=True, exist_ok=True)
    teplinalg.explore().save(Path(output, "_static/explorer.html"))  # a frame has no address
    return status


if __name__ == "__main__":
    gc.set_threshold(200_000)  # Sphinx keeps most of what it makes, so collecting finds little
    sys.exit(build(sys.argv[1]))
