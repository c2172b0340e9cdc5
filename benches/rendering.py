"""Runs the engines beside their references, and prints each figure and its target. See docs/performance.md."""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import application
import components
import neutral_engine
import neutraltemplate
import other_engines
import timing
import workloads
from reporting import report, report_ratio, start_table
from timing import in_turns, let_files_settle, time_calls, time_in_rust


def applications(scratch: Path, project: Path | None) -> None:
    targets = {"in process": 8.0, "over IPC": 5.0}
    generated = components.write_site(scratch / "components")
    workloads.write_page(scratch / "table", "table")
    let_files_settle()
    if project:
        application.compare(project.name, application.recorded_pages(project), targets)
    else:
        report("a real application", "not run: give --project")
    application.compare("generated site", generated, targets)
    schema = (scratch / "table/schema.json").read_text()
    application.compare("table", [application.Page("index.ntpl", str(scratch / "table"), schema)], {"over IPC": 10})


def render_class(module: Any, folder: Path, schema: str) -> str:
    template = module.NeutralTemplate(str(folder / "index.ntpl"), schema)
    output: str = template.render()
    assert not template.has_error()
    return output


def time_class(module: Any, folder: Path) -> timing.Timed:
    return time_calls(partial(render_class, module, folder, (folder / "schema.json").read_text()))


def library(scratch: Path) -> None:
    for page in workloads.PAGES:
        workloads.write_page(scratch / page, page)
    let_files_settle()
    for page in workloads.PAGES:
        folder = scratch / page
        rivals = {way: partial(time_in_rust, "neutral", folder, way) for way in ["kept", "new schema", "nothing kept"]}
        rivals["MiniJinja"] = partial(time_in_rust, "jinja", folder)
        rivals["the reference"] = partial(time_class, neutraltemplate, folder)
        results = in_turns(rivals)
        expected = results["the reference"].output
        for way, result in results.items():
            assert result.output == expected, f"{page}: the output of `{way}` differs from the reference's"
        for way, peer, target in [
            ("kept", "the reference", 10),
            ("kept", "MiniJinja", 1),
            ("new schema", "the reference", None),
            ("nothing kept", "the reference", 2),
        ]:
            what = f"{page}, {len(expected) // 1000} KB: {way}, to {peer}"
            report_ratio(what, results[way].seconds, results[peer].seconds, target)


def script(scratch: Path) -> None:
    folder = scratch / "script"
    files = {
        "index.ntpl": '{:obj; {"file": "#/double.py", "params": {"n": 21} } >> {:;local::n:} :}',
        "double.py": "def main(params): return {'data': {'n': 2 * params['n']}}",
        "schema.json": "{}",
    }
    workloads.write(folder, files)
    let_files_settle()
    rivals = {module.__name__: partial(time_class, module, folder) for module in [neutral_engine, neutraltemplate]}
    ours, theirs = in_turns(rivals).values()
    assert ours.output == theirs.output == "42"
    report_ratio("one script from Python, to the reference", ours.seconds, theirs.seconds, None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ["applications", "library", "script", "other_engines"]
    parser.add_argument("--only", action="append", choices=names, help="run this part alone; it may be repeated")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the workloads here and leave them, to profile")
    parser.add_argument("--project", type=Path, metavar="DIR", help="a Neutral project with recordings")
    for option, repository in other_engines.REPOSITORIES.items():
        parser.add_argument(f"--{option}", dest=option, type=Path, metavar="DIR", help=f"a checkout of {repository}")
    arguments = parser.parse_args()
    checkouts = {option: getattr(arguments, option) for option in other_engines.REPOSITORIES}
    parts: dict[str, Callable[[Path], None]] = {
        "applications": partial(applications, project=arguments.project),
        "library": library,
        "script": script,
        "other_engines": partial(other_engines.run, checkouts=checkouts),
    }
    start_table()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or parts:
            parts[name]((arguments.keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
