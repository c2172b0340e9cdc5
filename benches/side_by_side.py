"""Runs the linter and the server beside their peers, and prints each figure and its target. See docs/performance.md."""

import argparse
import os
import tempfile
from pathlib import Path

import editing
import linting
import recorded
from linting import PEERS
from reporting import start_table


def main() -> None:
    parts = {part.__name__: part for part in [*linting.PARTS, *editing.PARTS]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", action="append", choices=[*parts, "recordings"], help="run this part alone; it may be repeated"
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the workloads here and leave them, to profile")
    parser.add_argument("--project", type=Path, metavar="DIR", help="a Neutral project with recordings")
    arguments = parser.parse_args()
    if arguments.project:
        parts["recordings"] = lambda scratch: recorded.measure(arguments.project.resolve(), scratch)
    elif "recordings" in (arguments.only or []):
        parser.error("the part `recordings` needs --project")
    # This is how djls finds Django.
    os.environ["VIRTUAL_ENV"] = str(PEERS.parent)
    start_table()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name]((arguments.keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
