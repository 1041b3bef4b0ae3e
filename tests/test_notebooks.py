"""The lessons. After editing one, run this file with its path to store its new output."""

import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb"))
DECIMAL = r"-?\d+\.\d+(?:e[-+]\d+)?"
FEWER_COLLECTIONS = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"
SMALL_FIGURES = "--InlineBackend.print_figure_kwargs={'bbox_inches': None, 'dpi': 30}"

pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)


def executed(path, folder, *arguments):
    notebook = nbformat.read(path, 4)
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    options["extra_arguments"] = [FEWER_COLLECTIONS, *arguments]
    NotebookClient(
        notebook, timeout=900, resources={"metadata": {"path": folder}}, **options
    ).execute()
    return notebook


def printed(cell):
    """What a cell prints or displays, with a word in place of each figure."""
    bundles = (out.get("data") or {"text/plain": out["text"]} for out in cell.get("outputs", ()))
    return "\n".join("figure" if "image/png" in data else data["text/plain"] for data in bundles)


def test_a_clean_kernel_prints_what_is_stored(path, tmp_path):
    for saved, fresh in zip(
        nbformat.read(path, 4).cells, executed(path, tmp_path, SMALL_FIGURES).cells, strict=True
    ):
        old, new = printed(saved), printed(fresh)
        assert "Warning" not in new
        if "shrunk" in saved.metadata.get("tags", ()):  # Hypothesis may find another small example
            old, new = (re.sub(r"Problem\(.*|\d+", "", text, flags=re.S) for text in (old, new))
        assert re.sub(DECIMAL, "#", new) == re.sub(DECIMAL, "#", old)
        old_numbers, new_numbers = (list(map(float, re.findall(DECIMAL, t))) for t in (old, new))
        assert new_numbers == pytest.approx(
            old_numbers, rel=0.02
        )  # other processors round otherwise


def test_it_is_stored_with_its_output_and_no_local_path(path):
    notebook = nbformat.read(path, 4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert not re.search(r"site-packages|/tmp/|/home/", path.read_text("utf-8"))


def test_every_exercise_waits_for_an_answer_and_accepts_its_solution(path):
    text = "\n".join(map(printed, nbformat.read(path, 4).cells))
    assert text.count("Not answered yet.") == text.count("Right.") >= 2
    assert "Not right" not in text


if __name__ == "__main__":
    for name in sys.argv[1:]:
        lesson = executed(name, Path(name).parent)
        lesson.metadata.language_info = {"name": "python"}
        for output in (output for cell in lesson.cells for output in cell.get("outputs", ())):
            # A widget does not outlive its kernel.
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        nbformat.write(lesson, name)
