"""What commands report: lists of facts, and error rates as a table, a CSV file and a figure."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.write import replacing, require_writable

_FIGURES = (".png", ".pdf", ".svg", ".eps", ".jpg")


def add_outputs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--csv", metavar="FILE", help="also write the table as CSV; - prints only that"
    )
    group.add_argument("--plot", metavar="FILE", help=f"draw it to a {', '.join(_FIGURES)} file")


def check_outputs(options: argparse.Namespace, *others: str | None) -> None:
    """Refuse before the work what would fail, or would destroy another file, after it."""
    from ..simulation.results import holds_results

    if options.plot and Path(options.plot).suffix.lower() not in _FIGURES:
        raise ValueError(f"--plot must end in {', '.join(_FIGURES)}, got {options.plot!r}")
    taken = {os.path.realpath(path) for path in others if path}
    for flag, path in ("--csv", options.csv), ("--plot", options.plot):
        if path in (None, "-"):
            continue
        if os.path.realpath(path) in taken or holds_results(path):
            raise ValueError(f"{flag} would overwrite {path}; choose another file")
        taken.add(os.path.realpath(path))
        if os.path.isdir(path) or not Path(path).parent.is_dir():
            raise ValueError(f"{flag} must name a file in a folder that exists, got {path!r}")
        require_writable(path)


def rate_rows(rates: Sequence[Any]) -> list[dict[str, Any]]:
    from ..simulation.channel_points import PARAMETERS

    return [
        {
            "label": rate.label,
            PARAMETERS[rate.setting.channel][0]: rate.parameter,
            "method": rate.method,
            "frames": rate.frames,
            "errors": rate.errors,
            "wer": rate.word_error_rate,
            **dict(zip(("wer_low", "wer_high"), rate.interval, strict=True)),
            "ber": rate.bit_error_rate,
            **dict(zip(("ber_low", "ber_high"), rate.bit_interval, strict=True)),
        }
        for rate in rates
    ]


def curves_of(results: Any, points: Sequence[float] = ()) -> Callable[[Any], None]:
    dense = np.linspace(min(points), max(points), 200) if len(set(points)) > 1 else None

    def draw(ax: Any) -> None:
        from ..plots import waterfall

        waterfall(results, dense, ax)

    return draw


def report(
    options: argparse.Namespace, rows: list[dict[str, Any]], draw: Callable[[Any], None] | None
) -> None:
    from ..simulation.results_format import csv_bytes

    if not rows:
        raise ValueError("there are no results yet")
    data = csv_bytes([rows[0], *(row.values() for row in rows)])
    # Neither a file that fails nor a closed pipe may cost the other outputs.
    try:
        if options.csv not in (None, "-"):
            with replacing(options.csv) as file:
                file.write(data)
        if options.plot and draw:
            _save_figure(options.plot, draw)
    finally:
        if options.csv != "-":
            print_table(rows, hidden=("label", "ber_low", "ber_high"))
        elif hasattr(sys.stdout, "buffer"):  # a CSV is UTF-8, whatever the terminal can show
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
        else:
            sys.stdout.write(data.decode())


def _save_figure(path: str, draw: Callable[[Any], None]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6, 4.2), layout="constrained")
    draw(figure.add_subplot())
    with replacing(path) as file:
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)


def print_facts(lines: Sequence[tuple[str, str]]) -> None:
    print("\n".join(f"{name:22}{value}" for name, value in lines))


def print_table(rows: list[dict[str, Any]], hidden: Sequence[str] = (), left: bool = False) -> None:
    """Floats are rates, unless they are in the first column that is shown, or named after it."""
    names = [name for name in rows[0] if name not in hidden]

    def text(name: str, value: Any) -> str:
        if isinstance(value, float):
            return f"{value:g}" if name.startswith(names[0]) else f"{value:.3e}"
        return str(value)

    lines = [names, *([text(name, row[name]) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        line[0] = line[0].ljust(widths[0] * left)
        print("  ".join(map(str.rjust, line, widths)))
