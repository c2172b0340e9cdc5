"""Runs the linter and the server beside their peers, and prints each figure and its target. See docs/performance.md."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

import workloads
from dialects import Dialect, Django, Neutral
from editor import Editor
from reporting import report, report_ratio, start_table

OURS = Path(__file__).parents[1] / "target/release"
PEERS = Path(sys.executable).parent
TEMPLATES = 3000
ROUNDS = 5
KEYSTROKES = 300
# A quick typist's pause. A server may use it to catch up.
PAUSE_SECONDS = 0.02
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


def time_keystrokes(editor: Editor, press: Callable[[int], object], count: int = KEYSTROKES) -> list[float]:
    times = []
    for number in range(count):
        time.sleep(PAUSE_SECONDS)
        start = time.perf_counter()
        press(number)
        times.append(editor.arrival - start)
    return times


def toggle_mistake(editor: Editor, d: Dialect) -> Callable[[int], None]:
    """Each edit adds or removes a mistake, so an answer that is not about the new text is noticed."""
    mistake = MISTAKES[type(d)]

    def press(number: int) -> None:
        editor.type(*[(mistake, 0), ("", len(mistake))][number % 2])
        assert any("nope" in found["message"] for found in editor.diagnostics()) == (number % 2 == 0)

    return press


def start_server(scratch: Path, d: Dialect, count: int, name: str) -> Editor:
    folder, is_ours = project(scratch, d, count), isinstance(d, Neutral)
    editor = Editor([str(OURS / "neutral-lsp")] if is_ours else [str(PEERS / "djls"), "serve"], folder)
    editor.settle()
    editor.open(folder / "templates" / name, "neutral" if is_ours else "htmldjango")
    editor.settle()
    return editor


def keystrokes(scratch: Path) -> None:
    names: dict[str, Callable[[Dialect], str]] = {
        "a page": lambda d: workloads.page_name(d, 7),
        "the file that all pages use": lambda d: f"shared-snippets.{d.extension}",
    }
    for what, name in names.items():
        cases = [(Neutral(), TEMPLATES), (Django(), TEMPLATES), (Neutral(), TEMPLATES // 10)]
        times: list[list[float]] = [[] for _ in cases]
        with ExitStack() as servers:
            editors = [servers.enter_context(start_server(scratch, d, count, name(d))) for d, count in cases]
            # In turns, so that a busy moment of the machine hits all alike.
            for _ in range(ROUNDS):
                for (d, _count), editor, found in zip(cases, editors, times, strict=True):
                    found += time_keystrokes(editor, toggle_mistake(editor, d), KEYSTROKES // ROUNDS)
                    editor.settle()
        ours, theirs, small = map(median, times)
        report_ratio(f"keystroke in {what}, to `djls serve`", ours, theirs, 1)
        report("the same, against a project a tenth the size", f"{ours / small:.1f}x", "at most 2x", ours <= 2 * small)


def large_templates(scratch: Path) -> None:
    large_template(scratch, workloads.project_page(Neutral(), TEMPLATES, sections=262))
    large_template(scratch, workloads.dense_page(Neutral(), snippets=850))


def large_template(scratch: Path, text: str) -> None:
    d, name = Neutral(), "large/page-snippets.ntpl"
    folder = project(scratch, d, TEMPLATES)
    workloads.write(folder / "templates", {name: text})
    with start_server(scratch, d, TEMPLATES, name) as editor:
        document = {"textDocument": {"uri": editor.uri}}
        times = {"diagnostics": time_keystrokes(editor, toggle_mistake(editor, d))}

        def complete(number: int) -> None:
            editor.type("ns"[number % 2], replacing=1, column=9)
            at = {**document, "position": {"line": editor.line, "character": 10}}
            assert "name" in [item["label"] for item in editor.request("textDocument/completion", at)]

        editor.type("{:;site->x:}")
        times["completion"] = time_keystrokes(editor, complete)

        def see(number: int) -> None:
            editor.type(f"key{number:04}", replacing=7)
            page = editor.wait_for(lambda message: message.get("params", {}).get("message", {}).get("page"))
            assert f"key{number:04}" in page["params"]["message"]["page"]["html"]

        editor.type("-------", replacing=12)
        preview = editor.request("neutral/preview/open", document)
        editor.notify("neutral/preview/message", {"id": preview["id"], "message": {"type": "ready"}})
        editor.wait_for(lambda message: message.get("method") == "neutral/preview/message")
        times["a new preview"] = time_keystrokes(editor, see)
    (folder / "templates" / name).unlink()
    for what, seconds in times.items():
        slow = quantiles(seconds, n=20)[-1] * 1e3
        figure = f"{slow:.1f} ms (median {median(seconds) * 1e3:.1f} ms)"
        size = f"{len(text) // 1000} KB with {text.count('{:'):,} BIFs"
        report(f"keystroke to {what} in {size}, 95th percentile", figure, "16 ms", slow < 16)


def memory(scratch: Path) -> None:
    d = Neutral()
    with start_server(scratch, d, TEMPLATES, workloads.page_name(d, 7)) as editor:
        sizes, typed = [], ""
        for number in range(10_000):
            # New names each time, which an index might keep.
            old, typed = typed, f"{{:snip; s{number} >> {{:;v{number}:}} :}}{{:include; #/f{number}.ntpl :}}"
            editor.type(typed, replacing=len(old))
            editor.diagnostics()
            if number % 1000 == 999:
                sizes.append(editor.status("VmRSS") * 1024 / 1e6)
        peak = editor.status("VmHWM") * 1024 / 1e6
    report(f"server memory for {TEMPLATES:,} templates, at its peak", f"{peak:.0f} MB", "150 MB", peak < 150)
    figure = f"{sizes[0]:.1f} MB, {sizes[-1]:.1f} MB"
    report("the same after 1,000 edits and after 10,000", figure, "within 5%", sizes[-1] <= 1.05 * sizes[0])


def main() -> None:
    parts = {part.__name__: part for part in [linting, keystrokes, large_templates, memory]}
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
