"""A real project with hundreds of recordings."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from statistics import median

from editing import KEYSTROKES, report_wait, time_keystrokes, toggle_mistake
from editor import Editor
from languages import Neutral
from linting import OURS, ROUNDS
from reporting import milliseconds, report

RECORDINGS = 500


def with_many_recordings(project: Path, scratch: Path) -> Path:
    """A copy, in which the project's recordings are repeated under new names."""
    copy = scratch / "recorded"
    shutil.copytree(project, copy, symlinks=True, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git"))
    folder = copy / ".neutral/recordings"
    pages = sorted(path for path in folder.glob("*.json") if path.stem != "shared")
    assert pages, f"{project} has no recordings"
    for number in range(RECORDINGS - len(pages)):
        shutil.copy(pages[number % len(pages)], folder / f"copy-{number}.json")
    return copy


def run_test(folder: Path, threads: int) -> float:
    environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
    start = time.perf_counter()
    subprocess.run([OURS / "neutral", "test"], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def measure(project: Path, scratch: Path) -> None:
    folder = with_many_recordings(project, scratch)
    templates = [path for path in folder.rglob("*.ntpl") if "<p" in path.read_text()]
    largest = max(templates, key=lambda path: path.stat().st_size)
    what = f"{project.name} with {RECORDINGS} recordings"

    starts = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        with Editor([str(OURS / "neutral-lsp")], folder) as editor:
            editor.open(largest, "neutral")
            starts.append(editor.arrival - start)
    report(f"{what}: start to first diagnostics", milliseconds(median(starts)), "1,000 ms", median(starts) <= 1)

    # Typing starts at once, while the other files are still being checked and the pages rendered.
    with Editor([str(OURS / "neutral-lsp")], folder) as editor:
        editor.open(largest, "neutral")
        times = time_keystrokes(editor, toggle_mistake(editor, Neutral.mistake), KEYSTROKES)
    report_wait(f"{what}: edit to diagnostics in {largest.stat().st_size // 1000} KB", times, 16)

    subprocess.run([OURS / "neutral", "test", "--update"], cwd=folder, check=True, capture_output=True)
    cores = os.cpu_count() or 1
    alone = run_test(folder, 1)
    together = run_test(folder, cores)
    report(f"{what}: `neutral test`", f"{milliseconds(together)}, {alone / together:.1f}x one thread's speed")
