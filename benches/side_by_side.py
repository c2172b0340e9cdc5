"""Runs the linter and the server beside their peers, and prints each figure and its target. See docs/performance.md."""

import argparse
import os
import tempfile
from pathlib import Path

import editing
import linting
from linting import PEERS
from reporting import start_table


def main() -> None:
    parts = {part.__name__: part for part in [*linting.PARTS, *editing.PARTS]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="run this part alone; it may be repeated")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the workloads here and leave them, to profile")
    arguments = parser.parse_args()
    # This is how djls finds Django.
    os.environ["VIRTUAL_ENV"] = str(PEERS.parent)
    start_table()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name]((arguments.keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
