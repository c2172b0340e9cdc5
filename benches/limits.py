"""Measures how soon runaway input is refused, and how time and memory grow with a file. It needs Linux and GNU time.

Usage: limits.py PROGRAM [refusals|growth] [LANGUAGE] [PART OF A NAME]
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from extremes import DATA, GROWING, PAGES, RUNAWAYS, WILDCARDS

MEMORY_CAP = 2 << 30
PATIENCE_SECONDS = 20
REFUSAL_SECONDS = 2
SIZE = 200_000
MOST_GROWTH = 15
# Below this, a ratio is mostly the noise of starting a process.
MEASURABLE_SECONDS = 0.1
# As in the reference, a BIF that is never closed is only text.
PRINTED_AS_TEXT = ("neutral", "nested, unclosed")


@dataclass(frozen=True)
class Run:
    status: int
    seconds: float
    megabytes: float
    message: str


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE_SECONDS, PATIENCE_SECONDS))


def run(program: Path, command: str, language: str, files: dict[str, str]) -> Run:
    """Seconds are of processor time, which other programs disturb least."""
    options = {"render": ["--data", "data.json"], "lint": [], "fmt": ["--check"]}[command]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
        configuration = f'languages."page.html" = "{language}"'
        for name, text in {"data.json": json.dumps(DATA), "neutral.toml": configuration, **files}.items():
            Path(folder, name).write_text(text)
        # A child of Python would count Python's memory as its own.
        arguments = ["time", "--quiet", "--format", "\n%M", str(program), command, PAGES[language], *options]
        process = subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors, preexec_fn=cap)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        *lines, kilobytes = errors.read().decode().splitlines()
    messages = [line for line in lines if line.startswith("error")] or [""]
    return Run(process.returncode, usage.ru_utime + usage.ru_stime, int(kilobytes) / 1024, messages[-1][:150])


def fastest(program: Path, command: str, language: str, files: dict[str, str]) -> Run:
    """One slow run on either side would double or halve a ratio."""
    return min((run(program, command, language, files) for _ in range(3)), key=lambda result: result.seconds)


def commands(language: str) -> list[str]:
    return ["render", "lint"] + ["fmt"] * (language == "neutral")


def runaways(language: str) -> Iterator[tuple[str, dict[str, str]]]:
    page, oversized = PAGES[language], "a" * (33 << 20)
    for name, text in RUNAWAYS[language].items():
        yield name, {page: text}
    yield "oversized file", {page: oversized}
    yield "oversized schema", {page: "a", "data.json": json.dumps({"a": oversized})}
    yield "nested schema", {page: "a", "data.json": '{"a":' * 200_000 + "1" + "}" * 200_000}
    if language in WILDCARDS:
        yield "wildcards", {page: WILDCARDS[language]}


def refusals(program: Path, language: str, part: str) -> Iterator[tuple[bool, str]]:
    for name, files in runaways(language):
        for command in commands(language) if part in name else []:
            result = run(program, command, language, files)
            must_refuse = command == "render" and name != "wildcards" and (language, name) != PRINTED_AS_TEXT
            is_clear = result.status in (1, 2) and bool(result.message) if must_refuse else result.status in (0, 1, 2)
            figures = f"{result.seconds:5.2f} s {result.megabytes:5.0f} MB  status {result.status}"
            yield is_clear and result.seconds <= REFUSAL_SECONDS, f"{name:22}{command:7}{figures}  {result.message}"


def growth(program: Path, language: str, part: str) -> Iterator[tuple[bool, str]]:
    for name, shape in GROWING[language].items():
        for command in commands(language) if part in name else []:
            projects = [{PAGES[language]: shape.text(size)} for size in (SIZE, 10 * SIZE)]
            small, large = (fastest(program, command, language, files) for files in projects)
            time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
            is_level = (time <= MOST_GROWTH or large.seconds < MEASURABLE_SECONDS) and memory <= MOST_GROWTH
            figures = f"{large.seconds:5.2f} s ({time:5.1f}x) {large.megabytes:5.0f} MB ({memory:4.1f}x)"
            yield is_level and large.status in (0, 1, 2), f"{name:22}{command:7}{figures}  {large.message}"


def main(program: str, measure: str = "", only_language: str = "", part: str = "") -> int:
    misses = 0
    for measured in (refusals, growth):
        for language in PAGES:
            if measure in ("", measured.__name__) and only_language in ("", language):
                for is_met, line in measured(Path(program).resolve(), language, part):
                    print("    " if is_met else "MISS", f"{language:10}{line}".rstrip(), flush=True)
                    misses += not is_met
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
