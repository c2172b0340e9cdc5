"""Typing into the language server."""

import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

import workloads
from dialects import Dialect, Django, Neutral
from editor import Editor, Message
from languages import LANGUAGES, Language
from linting import MISTAKES, OURS, PEERS, ROUNDS, TEMPLATES, project
from reporting import report, report_ratio

KEYSTROKES = 200
# A quick typist's pause. A server may use it to catch up.
PAUSE_SECONDS = 0.02
TYPING_SECONDS = 0.15
LINES_IN_VIEW = 40
EDITS = 100_000


def time_keystrokes(editor: Editor, press: Callable[[int], object], count: int = KEYSTROKES) -> list[float]:
    times = []
    for number in range(count):
        time.sleep(PAUSE_SECONDS)
        start = time.perf_counter()
        press(number)
        times.append(editor.arrival - start)
    return times


def toggle_mistake(editor: Editor, mistake: str) -> Callable[[int], None]:
    """Each edit adds or removes a mistake, so an answer that is not about the new text is noticed."""

    def press(number: int) -> None:
        if number % 2 == 0:
            editor.type(mistake)
        else:
            editor.delete(mistake)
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
                    found += time_keystrokes(editor, toggle_mistake(editor, MISTAKES[type(d)]), KEYSTROKES // ROUNDS)
                    editor.settle()
        ours, theirs, small = map(median, times)
        report_ratio(f"keystroke in {what}, to `djls serve`", ours, theirs, 1)
        report("the same, against a project a tenth the size", f"{ours / small:.1f}x", "at most 2x", ours <= 2 * small)


def report_wait(what: str, times: list[float], most_milliseconds: float) -> None:
    slow = quantiles(times, n=20, method="inclusive")[-1] * 1e3
    figure = f"{slow:.1f} ms (median {median(times) * 1e3:.1f} ms)"
    report(f"{what}, 95th percentile", figure, f"{most_milliseconds:g} ms", slow <= most_milliseconds)


def time_lines_in_view(editor: Editor, mistake: str, method: str) -> list[float]:
    """The request is the first to follow the diagnostics of an edit, so no answer to an earlier one can be reused."""
    edit = toggle_mistake(editor, mistake)
    start = {"line": editor.line, "character": 0}
    end = {"line": editor.line + LINES_IN_VIEW, "character": 0}
    times = []
    for number in range(KEYSTROKES // 5):
        edit(number)
        time.sleep(PAUSE_SECONDS)
        asked = time.perf_counter()
        answer = editor.request(method, {"textDocument": {"uri": editor.uri}, "range": {"start": start, "end": end}})
        times.append(editor.arrival - asked)
        assert answer is not None
    return times


def open_page(scratch: Path, language: Language, text: str) -> Editor:
    folder = scratch / f"{language.name}-page"
    language.write_project(folder, 20)
    name = f"large-snippets.{language.extension}"
    workloads.write(folder, {name: text})
    editor = Editor([str(OURS / "neutral-lsp")], folder)
    editor.open(folder / name, language.name)
    editor.settle()
    return editor


def large_files(scratch: Path) -> None:
    for language in LANGUAGES:
        medians = {}
        for kilobytes, most_milliseconds in [(20, 16), (200, 16), (1000, 50)]:
            with open_page(scratch, language, language.dense_page(kilobytes * 1000)) as editor:
                what = f"{language.name}, dense, {kilobytes} KB"
                count = KEYSTROKES // 2 if kilobytes <= 200 else KEYSTROKES // 5
                times = time_keystrokes(editor, toggle_mistake(editor, language.mistake), count)
                medians[kilobytes] = median(times)
                report_wait(f"{what}: edit to diagnostics", times, most_milliseconds)
                if kilobytes != 200:
                    continue
                for answer, method in [("tokens", "semanticTokens/range"), ("hints", "inlayHint")]:
                    times = time_lines_in_view(editor, language.mistake, f"textDocument/{method}")
                    report_wait(f"{what}: {answer} for {LINES_IN_VIEW} lines", times, 2)
        growth = medians[200] / medians[20]
        report(f"{language.name}: 200 KB against 20 KB", f"{growth:.1f}x", "at most 12x", growth <= 12)


def large_pages(scratch: Path) -> None:
    large_page(scratch, workloads.project_page(Neutral(), TEMPLATES, sections=262))
    # Each of its snippets gets a warning, since a `div` cannot stand in a `p`.
    large_page(scratch, "".join(workloads.dense_card(Neutral(), number, "div") for number in range(850)))


def has_page(message: Message) -> bool:
    return bool(message.get("params", {}).get("message", {}).get("page"))


def large_page(scratch: Path, text: str) -> None:
    d, name = Neutral(), "large/page-snippets.ntpl"
    folder = project(scratch, d, TEMPLATES)
    workloads.write(folder / "templates", {name: text})
    with start_server(scratch, d, TEMPLATES, name) as editor:
        document = {"textDocument": {"uri": editor.uri}}
        times = {"diagnostics": time_keystrokes(editor, toggle_mistake(editor, MISTAKES[Neutral]))}

        def complete(number: int) -> None:
            editor.type("ns"[number % 2], replacing=1, column=9)
            at = {**document, "position": {"line": editor.line, "character": 10}}
            assert "name" in [item["label"] for item in editor.request("textDocument/completion", at)]

        editor.type("{:;site->x:}")
        times["completion"] = time_keystrokes(editor, complete)

        def see(number: int) -> None:
            editor.type(f"key{number:04}", replacing=7)
            page = editor.wait_for(has_page)
            assert f"key{number:04}" in page["params"]["message"]["page"]["html"]

        editor.type("-------", replacing=12)
        preview = editor.request("neutral/preview/open", document)
        editor.notify("neutral/preview/message", {"id": preview["id"], "message": {"type": "ready"}})
        editor.wait_for(has_page)
        times["a new preview"] = time_keystrokes(editor, see)
    (folder / "templates" / name).unlink()
    size = f"{len(text) // 1000} KB with {text.count('{:'):,} BIFs, in a project of {TEMPLATES:,}"
    for what, seconds in times.items():
        report_wait(f"{size}: edit to {what}", seconds, 16)


def painting(scratch: Path) -> None:
    """From an edit in the editor until Chromium has painted it."""
    folder = scratch / "painted"
    LANGUAGES[0].write_project(folder, 0)
    path = folder / "pages/large.ntpl"
    workloads.write(path.parent, {path.name: "<p>-------</p>\n" + LANGUAGES[0].page(0, sections=245)})
    with Editor([str(OURS / "neutral-lsp")], folder) as editor:
        editor.open(path, "neutral")
        editor.line = 0
        document = {"textDocument": {"uri": editor.uri}}
        html = editor.request("neutral/render", document)["output"]
        served = editor.request(
            "workspace/executeCommand", {"command": "neutral.servePreview", "arguments": [document]}
        )
        command = ["node", str(Path(__file__).with_name("painting.mjs")), served["url"]]
        times = []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as browser:
            assert browser.stdin and browser.stdout
            for number in range(KEYSTROKES // 4):
                print(f"key{number:04}", file=browser.stdin, flush=True)
                assert browser.stdout.readline() == "ready\n"
                time.sleep(TYPING_SECONDS)
                start = time.time()
                editor.type(f"key{number:04}", replacing=7, column=3)
                times.append(int(browser.stdout.readline()) / 1e3 - start)
                editor.diagnostics()
    report_wait(f"{len(html) // 1000} KB of HTML with {html.count('<'):,} tags: edit to a painted page", times, 100)


def memory(scratch: Path) -> None:
    d = Neutral()
    with start_server(scratch, d, TEMPLATES, workloads.page_name(d, 7)) as editor:
        sizes, typed = [], ""
        for number in range(EDITS):
            # New names each time, which an index might keep.
            old, typed = typed, f"{{:snip; s{number} >> {{:;v{number}:}} :}}{{:include; #/f{number}.ntpl :}}"
            editor.type(typed, replacing=len(old))
            editor.diagnostics()
            if number % 1000 == 999:
                sizes.append(editor.status("VmRSS") * 1024 / 1e6)
        peak = editor.status("VmHWM") * 1024 / 1e6
    report(f"server memory for {TEMPLATES:,} templates, at its peak", f"{peak:.0f} MB", "150 MB", peak < 150)
    figure = f"{sizes[0]:.1f} MB, {sizes[-1]:.1f} MB"
    report(f"the same after 1,000 edits and after {EDITS:,}", figure, "within 2%", sizes[-1] <= 1.02 * sizes[0])


PARTS = [keystrokes, large_files, large_pages, painting, memory]
