"""`teplinalg decode --llr`."""

import argparse
import json
import sys

from ..codes.code import Code
from ..gf2.words import Array, format_word


def decode_llrs(options: argparse.Namespace, code: Code, llrs: Array, lines: list[int]) -> None:
    from ..decoding.soft.decode import decode_soft  # erasure decoding starts sooner without it

    method = "tree-ep" if options.method == "tep" else options.method
    result = decode_soft(code, llrs, method, max_iter=options.max_iter)
    words = list(map(format_word, result.word))
    if options.json:
        columns = lines, words, result.success.tolist(), result.iterations.tolist()
        keys = "line", "word", "success", "iterations"
        records = [dict(zip(keys, values, strict=True)) for values in zip(*columns, strict=True)]
        print(json.dumps({"method": method, "words": records}))
        return
    print("\n".join(words), flush=True)
    summary = f"{method}: {result.success.sum()} of {len(lines)} decoded"
    if not result.success.all():
        summary += f"; the first that is not is on line {lines[int(result.success.argmin())]}"
    print(summary, file=sys.stderr)
