"""Linting whole projects."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import workloads
from dialects import Dialect, Django, Neutral
from languages import LANGUAGES
from reporting import milliseconds, report, report_ratio

OURS = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[1] / "target")) / "release"
PEERS = Path(sys.executable).parent
ROUNDS = 5
TEMPLATES = 3000
MISTAKES = {Neutral: "{:nope;:}", Django: "{% nope %}"}


def project(scratch: Path, d: Dialect, count: int) -> Path:
    folder = scratch / f"{d.extension}-{count}"
    if not folder.exists():
        workloads.write_project(folder, d, count)
        # Each linter must find this, which shows that it has read the files.
        workloads.write(folder / "templates", {f"wrong.{d.extension}": f'{MISTAKES[type(d)]}<img src="a.png">\n'})
    return folder


def run_linter(command: list[str | Path], folder: Path) -> tuple[float, int]:
    """The time, and the peak memory in KiB."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        assert process.returncode == 1 and b"wrong." in output.read(), f"{command[0]} did not find the mistake"
    return seconds, usage.ru_maxrss


def linting(scratch: Path) -> None:
    ours: list[str | Path] = [OURS / "neutral-lint", "templates"]
    runs: dict[str, tuple[list[str | Path], Path]] = {
        "ours": (ours, project(scratch, Neutral(), TEMPLATES)),
        "djls check": ([PEERS / "djls", "check", "templates"], project(scratch, Django(), TEMPLATES)),
        "djlintr": ([PEERS / "djlintr", "--lint", "--check", "templates"], project(scratch, Django(), TEMPLATES)),
        "large": (ours, project(scratch, Neutral(), 10 * TEMPLATES)),
    }
    # The first run of each pair brings the files into the system's cache.
    rounds = [{name: [run_linter(*run) for _ in range(2)][-1] for name, run in runs.items()} for _ in range(ROUNDS)]
    seconds, memory = ({name: median(found[name][part] for found in rounds) for name in runs} for part in (0, 1))
    for peer in ["djls check", "djlintr"]:
        report_ratio(f"lint {TEMPLATES:,} templates, to `{peer}`", seconds["ours"], seconds[peer], 1)
    for what, figures in [("time", seconds), ("memory", memory)]:
        growth = figures["large"] / figures["ours"]
        report(f"lint ten times as many: {what}", f"{growth:.1f}x", "at most 12x", growth <= 12)


def linting_languages(scratch: Path) -> None:
    for language in LANGUAGES:
        times = []
        for count in [TEMPLATES // 10, TEMPLATES]:
            folder = scratch / f"{language.name}-project-{count}"
            language.write_project(folder, count)
            workloads.write(folder, {f"wrong.{language.extension}": language.mistake})
            times.append(median(run_linter([OURS / "neutral-lint"], folder)[0] for _ in range(ROUNDS)))
        growth = times[1] / times[0]
        figure = f"{milliseconds(times[1])}, {growth:.1f}x the time for a tenth"
        report(f"{language.name}: lint {TEMPLATES:,} templates", figure, "at most 12x", growth <= 12)


PARTS = [linting, linting_languages]
