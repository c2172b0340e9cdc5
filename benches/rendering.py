"""Runs the engines beside their references, and prints each figure and its target. See docs/performance.md."""

import argparse
import json
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Any

import neutral_engine
import workloads
from neutraltemplate import NeutralTemplate
from reporting import report_ratio, start_table

OURS = Path(__file__).parents[1] / "target/release"
ROUNDS = 5


def time_reference(folder: Path, seconds: float) -> tuple[str, float]:
    path, schema, times = str(folder / "index.ntpl"), (folder / "schema.json").read_text(), list[float]()
    while sum(times) < seconds:
        start = time.perf_counter()
        output = NeutralTemplate(path, schema).render()
        times.append(time.perf_counter() - start)
    return output, median(times)


def renders(scratch: Path) -> None:
    for page in workloads.PAGES:
        workloads.write_page(scratch / page, page)
    # The engine reads a file that is this new again on each render.
    time.sleep(2.5)
    for page in workloads.PAGES:
        rounds = defaultdict(list)
        for _ in range(ROUNDS):
            expected, seconds = time_reference(scratch / page, 0.3)
            rounds["reference"].append(seconds)
            results = json.loads(subprocess.check_output([OURS / "examples/time-renders", scratch / page, "0.3"]))
            for way, result in results.items():
                assert result["output"] == expected, f"{page}: the output of `{way}` differs from the reference's"
                rounds[way].append(result["seconds"])
        times, name = {way: median(seconds) for way, seconds in rounds.items()}, f"{page}, {len(expected) // 1000} KB"
        report_ratio(f"{name}: kept, to the reference", times["kept"], times["reference"], 10)
        report_ratio(f"{name}: kept, to MiniJinja", times["kept"], times["minijinja"], 1)
        report_ratio(
            f"{name}: kept but for the schema, to the reference", times["new schema"], times["reference"], None
        )
        report_ratio(f"{name}: nothing kept, to the reference", times["nothing kept"], times["reference"], 2)


def time_class(template_class: Any, path: Path, schema: object) -> tuple[str, float]:
    """As an application does: a new object for each page, with a dictionary."""
    times = list[float]()
    while sum(times) < 0.3:
        start = time.perf_counter()
        template = template_class(str(path), schema_obj=schema)
        output = template.render()
        assert not template.has_error()
        del template
        times.append(time.perf_counter() - start)
    return output, median(times)


def python_package(scratch: Path) -> None:
    folders = {page: scratch / f"python-{page}" for page in [*workloads.PAGES, "one script"]}
    for page in workloads.PAGES:
        workloads.write_page(folders[page], page)
    call = '{:obj; {"file": "#/double.py", "params": {"n": 21} } >> {:;local::n:} :}'
    script = "def main(params): return {'data': {'n': 2 * params['n']}}"
    workloads.write(folders["one script"], {"index.ntpl": call, "double.py": script, "schema.json": "{}"})
    # The engine reads a file that is this new again on each render.
    time.sleep(2.5)
    for page, folder in folders.items():
        schema = json.loads((folder / "schema.json").read_text())
        ours, theirs = [], []
        for _ in range(ROUNDS):
            expected, seconds = time_class(NeutralTemplate, folder / "index.ntpl", schema)
            theirs.append(seconds)
            output, seconds = time_class(neutral_engine.NeutralTemplate, folder / "index.ntpl", schema)
            ours.append(seconds)
            assert output == expected, f"{page}: the output differs from the reference's"
        report_ratio(f"{page}: from Python, to the reference", median(ours), median(theirs), None)


def main() -> None:
    parts = {part.__name__: part for part in [renders, python_package]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="run this part alone; it may be repeated")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the workloads here and leave them, to profile")
    arguments = parser.parse_args()
    start_table()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name]((arguments.keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
