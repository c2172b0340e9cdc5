"""Follows docs/tutorial.md. In what a command is said to print, `…` stands for any text."""

import re
import signal
import subprocess
import threading

from packing.project import ROOT

BLOCK = re.compile(r"([^\n]*)\n\n(?=```(\w+)\n(.*?)^```)", re.MULTILINE | re.DOTALL)
FAILURE = re.compile(r"^(error\[|warning\[|changed:)", re.MULTILINE)


def as_pattern(shown):
    return ".*".join(map(re.escape, re.split("…\n?", shown)))


def heed_interrupts():
    """What a script starts in the background ignores them, and hands that on."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def run_until_interrupted(machine, command, shown):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    place = {"cwd": machine.project, "env": machine.environment}
    with subprocess.Popen(command.split(), preexec_fn=heed_interrupts, **place, **streams) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        printed = "".join(process.stdout.readline() for _ in shown.splitlines())
        process.send_signal(signal.SIGINT)
        process.wait()
        watchdog.cancel()
    assert process.returncode != -signal.SIGKILL, f"$ {command} hung\n{printed}"
    return printed


def run_in_the_same_shell(machine, command):
    """The next command starts in the folder and the environment that this one leaves."""
    kept = machine.home / "environment"
    status, printed = machine.run("bash", "-c", f"trap 'env -0 >{kept}' EXIT; {command}")
    machine.environment = dict(entry.split("=", 1) for entry in kept.read_text().split("\0") if entry)
    machine.project /= machine.environment["PWD"]
    return status, printed


def type_in(machine, session):
    for entry in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, shown = entry.split("\n", 1)
        if shown.endswith("^C\n"):
            shown = shown.removesuffix("^C\n")
            printed = run_until_interrupted(machine, command, shown)
        else:
            status, printed = run_in_the_same_shell(machine, command)
            assert status == (1 if FAILURE.search(shown) else 0), f"$ {command}\n{printed}"
        assert re.fullmatch(as_pattern(shown), printed, re.DOTALL), f"$ {command}\n{printed}"


def test_the_tutorial_goes_as_it_says(machine, wheel_file):
    browser = machine.home / "browser/xdg-open"
    browser.parent.mkdir()
    browser.write_text("#!/bin/sh\n")
    browser.chmod(0o755)
    machine.environment |= {"WHEEL": str(wheel_file), "PATH": f"{browser.parent}:{machine.environment['PATH']}"}

    page = (ROOT / "docs/tutorial.md").read_text()
    blocks = BLOCK.findall(page)
    assert len(blocks) == page.count("```") // 2
    for line_before, kind, text in blocks:
        if kind == "console":
            # Another program may have the usual port.
            type_in(machine, text.replace("neutral record --", "neutral record --port 0 --"))
            continue
        [file] = re.findall(r"`([^`]+)`:$", line_before)
        if kind == "diff":
            old, new = (line[1:] for line in text.splitlines())
            template = (machine.project / file).read_text()
            assert old in template
            text = template.replace(old, new)
        machine.write(file, text)
    assert (machine.project / ".neutral/pages/recordings/shop.html").exists()
