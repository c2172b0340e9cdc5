"""Render random projects with `neutral render` and with the reference, and report where they disagree."""

import argparse
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from generator import Project, make_project
from neutraltemplate import NeutralTemplate

REFERENCE_SECONDS = 2


class Result(NamedTuple):
    output: str
    status_code: str
    status_text: str
    status_param: str
    has_error: bool


def render_reference(main: str, project: Project) -> Result | None:
    """Render in a child process, because the reference can panic, overflow its stack or hang. Then return None."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            signal.alarm(REFERENCE_SECONDS)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            template = NeutralTemplate(main, json.dumps(project.schema))
            output = template.render()
            status = (template.get_status_code(), template.get_status_text(), template.get_status_param())
            with os.fdopen(writing, "w") as pipe:
                json.dump([output, *status, template.has_error()], pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        reply = pipe.read()
    os.waitpid(child, 0)
    return Result(*json.loads(reply)) if reply else None


def render_both(program: Path, project: Project) -> tuple[Result | None, Result]:
    with tempfile.TemporaryDirectory(prefix="diff") as name:
        folder = Path(name)
        for path, text in project.files.items():
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_bytes(text.encode())
        (folder / "schema.json").write_text(json.dumps(project.schema))
        main = str(folder / project.main)
        os.chdir(folder)
        os.environ["TMPDIR"] = str(folder)
        theirs = render_reference(main, project)
        command = [str(program), "render", main, "--schema", "schema.json", "--json"]
        page = json.loads(subprocess.run(command, capture_output=True, timeout=60, check=False).stdout)
        os.chdir("/")
    # The reference logs a stray `:}` without setting `has_error`.
    errors = [error for error in page["errors"] if "closes nothing" not in error["message"]]
    return theirs, Result(page["output"], page["status_code"], page["status_text"], page["status_param"], bool(errors))


def judge(program: Path, project: Project) -> Literal["same", "refused", "different"]:
    theirs, ours = render_both(program, project)
    if theirs is None and ours.has_error:
        return "refused"
    return "same" if theirs == ours else "different"


def smaller_texts(text: str) -> list[str]:
    """The text with one BIF removed or replaced by its code, or with a run of plain text removed."""
    options, starts = [""], []
    for token in re.finditer(r"\{:|:\}", text):
        if token[0] == "{:":
            starts.append(token.start())
        elif starts:
            start = starts.pop()
            code = re.split(
                ">>" if ">>" in text[start : token.start()] else ";", text[start : token.start()], maxsplit=1
            )[-1]
            options += [text[:start] + middle + text[token.end() :] for middle in ("", code)]
    options += [text[: run.start()] + text[run.end() :] for run in re.finditer(r"\s+|(?<=:\})[^{:]+", text)]
    return sorted((option for option in options if len(option) < len(text)), key=len)


def shrink(program: Path, project: Project) -> Project:
    for name in [project.main, *(name for name in project.files if name.endswith(".ntpl"))] * 2:
        while True:
            texts = smaller_texts(project.files[name])
            candidates = (replace(project, files={**project.files, name: text}) for text in texts)
            smaller = next((candidate for candidate in candidates if judge(program, candidate) == "different"), None)
            if smaller is None:
                break
            project = smaller
    return project


def describe(program: Path, seed: int) -> str:
    project = shrink(program, make_project(seed))
    theirs, ours = render_both(program, project)
    files = {name: text for name, text in project.files.items() if text and name.endswith(".ntpl")}
    return f"seed {seed}: {files}\n  config    {project.schema['config']}\n  reference {theirs}\n  ours      {ours}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the `neutral` executable")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--show", type=int, default=3, help="how many disagreements to shrink and print")
    arguments = parser.parse_args()
    program = arguments.program.resolve()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with multiprocessing.Pool() as pool:
        verdicts = pool.map(partial(judge, program), map(make_project, seeds), 25)
        failed = [seed for seed, verdict in zip(seeds, verdicts, strict=True) if verdict == "different"]
        for text in pool.imap(partial(describe, program), failed[: arguments.show]):
            print(text, flush=True)
    print(f"The reference crashed or hung on {verdicts.count('refused')} projects, for which we report an error.")
    print(f"differential: {len(seeds) - len(failed)} passed, {len(failed)} failed")
    return int(bool(failed) or not seeds)


if __name__ == "__main__":
    sys.exit(main())
