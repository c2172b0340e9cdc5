#!/usr/bin/env python3
"""Checks that installed programs lint, render and serve an editor, in each language and far from the source."""

import argparse
import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

# Only a hang takes this many seconds.
PATIENCE = 60

Message = dict[str, Any]


class Language(NamedTuple):
    name: str
    file: str
    greeting: str
    mistake: str
    rule: str


LANGUAGES = [
    Language("neutral", "a.ntpl", "Hello, {:;name:}", "{:nope;:}", "unknown-bif"),
    Language("brindille", "a.html", "Hello, {{$name}}", "{{$name|nope}}", "unknown-name"),
    Language("broke", "a.html", "Hello, {{ name }}", "{{ name|nope }}", "unknown-name"),
    Language("ebi", "a.html", "Hello, {name}", "{nope(name)}", "unknown-name"),
    Language("layout", "a.layout", '"Hello, $name', "!nope", "unknown-name"),
]


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        sys.exit(f"{what}: expected {expected!r}, but found {found!r}")


def run(folder: Path, *command: str | Path) -> tuple[int, str]:
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8", timeout=PATIENCE, check=False)
    return done.returncode, done.stdout


def rules_in_editor(program: Path, file: Path, language: Language) -> list[str]:
    """Opens the mistake as unsaved text, and returns the rules that the server reports."""
    with subprocess.Popen([program, "--stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        requests, replies = server.stdin, server.stdout
        assert requests and replies
        watchdog = threading.Timer(PATIENCE, server.kill)
        watchdog.daemon = True
        watchdog.start()

        def send(**message: object) -> None:
            body = json.dumps({"jsonrpc": "2.0", **message}).encode()
            requests.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
            requests.flush()

        def wait_for(is_wanted: Callable[[Message], object]) -> Message:
            while headers := dict(line.split(b": ") for line in iter(lambda: replies.readline().strip(), b"")):
                message: Message = json.loads(replies.read(int(headers[b"Content-Length"])))
                if is_wanted(message):
                    return message
            sys.exit(f"{language.name}: the server ended, or did not answer")

        send(id=1, method="initialize", params={"capabilities": {}, "rootUri": file.parent.as_uri()})
        wait_for(lambda message: message.get("id") == 1)
        send(method="initialized", params={})
        document = {"uri": file.as_uri(), "languageId": language.name, "version": 1, "text": language.mistake}
        send(method="textDocument/didOpen", params={"textDocument": document})
        published = wait_for(lambda message: message.get("params", {}).get("diagnostics"))
        send(id=2, method="shutdown")
        wait_for(lambda message: message.get("id") == 2)
        send(method="exit")
        expect("the server's exit status", server.wait(), 0)
        watchdog.cancel()
    return [diagnostic["code"] for diagnostic in published["params"]["diagnostics"]]


def check_language(programs: Path, project: Path, language: Language) -> None:
    project.mkdir()
    file, chosen = project / language.file, f"--language={language.name}"
    (project / "data.json").write_text('{"name": "Zoë"}', encoding="utf-8")
    file.write_text(language.greeting, encoding="utf-8")
    page = run(project, programs / "neutral", "render", file.name, "--data=data.json", chosen)
    expect(f"{language.name}: the page", page, (0, "Hello, Zoë"))
    expect(f"{language.name}: the editor", rules_in_editor(programs / "neutral-lsp", file, language), [language.rule])
    file.write_text(language.mistake, encoding="utf-8")
    status, findings = run(project, programs / "neutral-lint", "--format=json", chosen)
    rules = [finding["rule"] for finding in json.loads(findings)]
    expect(f"{language.name}: the linter", (status, rules), (1, [language.rule]))


def unpack(archive: Path, into: Path) -> Path:
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    expect("the checksum", Path(f"{archive}.sha256").read_text().split(), [digest, archive.name])
    shutil.unpack_archive(archive, into)
    [folder] = into.iterdir()
    wanted = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "LICENSE-THIRD-PARTY", "completions/bash/neutral-lint"]
    expect("what the archive lacks", [name for name in wanted if not (folder / name).is_file()], [])
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("installation", type=Path, help="the folder that holds the programs, or a release archive")
    installation = parser.parse_args().installation.resolve()
    if not installation.exists():
        parser.error(f"{installation} does not exist")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        programs = installation if installation.is_dir() else unpack(installation, scratch / "unpacked")
        for language in LANGUAGES:
            check_language(programs, scratch / language.name, language)
    print(f"installation: {len(LANGUAGES)} passed, 0 failed")


if __name__ == "__main__":
    main()
