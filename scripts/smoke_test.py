#!/usr/bin/env python3
"""Installs packages far from the source and without Rust. Then it lints, renders and edits in each language."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from packing.files import checksum_line
from packing.npm import REGISTRY_FOLDER

# Only a hang takes this many seconds.
PATIENCE = 120
LICENCES = ["LICENSE-MIT", "LICENSE-APACHE", "LICENSE-THIRD-PARTY"]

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


def find(program: str, folder: Path | None = None) -> Path:
    """With the ending that it has on this system."""
    return Path(shutil.which(program, path=folder) or sys.exit(f"{program} is not in {folder or 'PATH'}"))


def rules_in_editor(program: Path, file: Path, language: Language) -> list[str]:
    """Opens the mistake as unsaved text, and returns the rules that the server reports."""
    quiet = {**os.environ, "NEUTRAL_LOG": "warn"}
    with subprocess.Popen([program, "--stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=quiet) as server:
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
    page = run(project, find("neutral", programs), "render", file.name, "--data=data.json", chosen)
    expect(f"{language.name}: the page", page, (0, "Hello, Zoë"))
    rules = rules_in_editor(find("neutral-lsp", programs), file, language)
    expect(f"{language.name}: the editor", rules, [language.rule])
    file.write_text(language.mistake, encoding="utf-8")
    status, findings = run(project, find("neutral-lint", programs), "--format=json", chosen)
    rules = [finding["rule"] for finding in json.loads(findings)]
    expect(f"{language.name}: the linter", (status, rules), (1, [language.rule]))


def check_programs(programs: Path, scratch: Path) -> None:
    for language in LANGUAGES:
        check_language(programs, scratch / language.name, language)


def check_holds(folder: Path, names: list[str]) -> None:
    expect("what the package lacks", [name for name in names if not any(folder.rglob(name))], [])


def check_archive(archive: Path, scratch: Path) -> None:
    shutil.unpack_archive(archive, scratch / "unpacked")
    [folder] = (scratch / "unpacked").iterdir()
    check_holds(folder, [*LICENCES, "README.md", "docs/install.md", "completions/bash/neutral-lint"])
    check_programs(folder, scratch)


def install_wheel(wheel: Path, scratch: Path) -> Path:
    """Returns the folder of the programs of a new virtual environment."""
    expect("venv's status", run(scratch, sys.executable, "-m", "venv", "--without-pip", "venv")[0], 0)
    programs = scratch / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    pip = [sys.executable, "-m", "pip", f"--python={find('python', programs)}", "--disable-pip-version-check"]
    expect("pip's status", run(scratch, *pip, "install", "--no-index", wheel)[0], 0)
    return programs


def check_wheel(wheel: Path, scratch: Path) -> None:
    programs = install_wheel(wheel, scratch)
    check_holds(programs.parent, LICENCES)
    check_programs(programs, scratch)


def check_engine(wheel: Path, scratch: Path) -> None:
    python = find("python", install_wheel(wheel, scratch))
    (scratch / "a.ntpl").write_text("Hello, {:;name:}")
    render = "print(neutral_engine.NeutralTemplate('a.ntpl', schema_obj={'data': {'name': 'Ada'}}).render())"
    expect("the engine's page", run(scratch, python, "-c", f"import neutral_engine; {render}"), (0, "Hello, Ada\n"))


def check_npm(files: list[Path], scratch: Path) -> None:
    prefix = scratch / "npm"
    options = ["--global", "--offline", "--ignore-scripts", f"--prefix={prefix}", f"--cache={scratch / 'cache'}"]
    expect("npm's status", run(scratch, find("npm"), "install", *options, *files)[0], 0)
    check_holds(prefix, LICENCES)
    check_programs(prefix if sys.platform == "win32" else prefix / "bin", scratch)


def check_extension(vsix: Path, scratch: Path) -> None:
    """Only the server inside is tried. tests/editors installs the extension in VS Code."""
    with zipfile.ZipFile(vsix) as package:
        package.extractall(scratch / "unpacked")
    [server] = scratch.glob("unpacked/extension/dist/neutral-lsp*")
    server.chmod(0o755)
    for language in LANGUAGES:
        rules = rules_in_editor(server, scratch / language.file, language)
        expect(f"{language.name}: the editor", rules, [language.rule])


def check(path: Path, scratch: Path) -> None:
    if path.name == REGISTRY_FOLDER:
        return check_npm(sorted(path.glob("*.tgz")), scratch)
    if path.is_dir():
        return check_programs(path, scratch)
    expect("the checksum", Path(f"{path}.sha256").read_bytes(), checksum_line(path.name, path.read_bytes()))
    if path.name.startswith("neutral_engine-"):
        check_engine(path, scratch)
    elif path.suffix == ".whl":
        check_wheel(path, scratch)
    elif path.suffix == ".tgz":
        check_npm([path], scratch)
    elif path.suffix == ".vsix":
        check_extension(path, scratch)
    else:
        check_archive(path, scratch)


def path_without_rust() -> str:
    folders = os.environ["PATH"].split(os.pathsep)
    return os.pathsep.join(folder for folder in folders if not shutil.which("cargo", path=folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a package, or a folder with the programs")
    # So that `target/packages/*` can be given.
    paths = [path.resolve() for path in parser.parse_args().paths if path.suffix != ".sha256"]
    if not paths:
        parser.error("a checksum is no package")
    for path in paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
    os.environ["PATH"] = path_without_rust()
    for path in paths:
        print(path.name, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            check(path, Path(scratch).resolve())
    print(f"installations: {len(paths)} passed, 0 failed")


if __name__ == "__main__":
    main()
