"""Verify the decoders of komm and ldpc with the adapters of the manual, as they stand there.

Run: python benchmarks/verified_peers.py
"""

import os
import re
from pathlib import Path

import teplinalg as tl

if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    page, names = Path(__file__).parents[1] / "docs/verification.md", {}
    for block in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        try:
            exec(block, names)
        except tl.ContractViolation as violation:
            print(violation.reason, violation.details, sep="\n")
