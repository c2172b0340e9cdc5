#!/usr/bin/env python3
"""Builds the release archive for this system, with its checksum beside it, and prints the archive's path."""

import argparse
import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "neutral"
PROGRAMS = ["neutral", "neutral-lint", "neutral-lsp"]
IS_WINDOWS = sys.platform == "win32"
SUFFIX = ".exe" if IS_WINDOWS else ""
# The name under which each shell looks for a program's completions.
COMPLETIONS = {"bash": "{}", "zsh": "_{}", "fish": "{}.fish", "powershell": "{}.ps1", "elvish": "{}.elv"}
LICENCE_NAMES = ("license", "licence", "copying", "copyright", "notice", "unlicense")


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def build() -> Path:
    """Returns the folder that cargo put the programs in."""
    command = ["cargo", "build", "--release", "--locked", "--bins", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, output_of(*command).splitlines())
    return next(Path(message["executable"]).parent for message in messages if message.get("executable"))


def linked_crates(packages: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The crates of other authors that are part of the programs."""
    tree = output_of("cargo", "tree", "--locked", "--color=never", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    return [crate for crate in packages if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


def third_party_notices(crates: list[dict[str, Any]]) -> str:
    """Lists the crates, then gives each licence text once, under the names of those that ship it."""
    users: defaultdict[str, list[str]] = defaultdict(list)
    for crate in crates:
        # A crate that bundles C code keeps that code's licence further down.
        for file in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
            if file.name.lower().startswith(LICENCE_NAMES) and file.suffix != ".rs" and file.is_file():
                users[file.read_text(encoding="utf-8", errors="replace").strip()].append(crate["name"])
    listing = "".join(f"{crate['name']} {crate['version']}: {crate['license']}\n" for crate in crates)
    texts = (f"\n{'=' * 79}\n{', '.join(sorted(set(names)))}\n\n{text}\n" for text, names in users.items())
    return f"The programs include these crates. The licence files that they ship follow.\n\n{listing}{''.join(texts)}"


def gather(folder: Path, programs: Path, notices: str) -> None:
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copytree(ROOT / "examples", folder / "examples")
    for name in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]:
        shutil.copy(ROOT / name, folder)
    (folder / "LICENSE-THIRD-PARTY").write_bytes(notices.encode())
    for program in PROGRAMS:
        shutil.copy(programs / f"{program}{SUFFIX}", folder)
        for shell, pattern in COMPLETIONS.items():
            file = folder / "completions" / shell / pattern.format(program)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(output_of(programs / f"neutral{SUFFIX}", "completions", shell, program).encode())


def without_builder(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    """Unpacked by root, files would otherwise belong to whoever has the builder's number."""
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    entry.mode = 0o755 if entry.mode & 0o100 else 0o644
    return entry


def pack(folder: Path, out: Path) -> Path:
    out.mkdir(parents=True, exist_ok=True)
    if IS_WINDOWS:
        return Path(shutil.make_archive(str(out / folder.name), "zip", folder.parent, folder.name))
    archive = out / f"{folder.name}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as tar:
        tar.add(folder, folder.name, filter=without_builder)
    return archive


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, metavar="DIR", help="take the programs from here; do not build them")
    parser.add_argument("--out", type=Path, metavar="DIR", default=ROOT / "target/dist", help="default: target/dist")
    parser.add_argument("--tag", help="stop unless this is `v` and the version")
    options = parser.parse_args()

    system = output_of("rustc", "--print", "host-tuple").strip()
    metadata = output_of("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={system}")
    packages = json.loads(metadata)["packages"]
    version = next(crate["version"] for crate in packages if crate["name"] == PACKAGE)
    extension = json.loads((ROOT / "vscode-extension/package.json").read_bytes())["version"]
    if extension != version:
        parser.error(f"the programs have version {version}, but the extension has {extension}")
    if options.tag and options.tag != f"v{version}":
        parser.error(f"the tag is {options.tag}, but the version is {version}")

    programs = options.programs.resolve() if options.programs else build()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, f"{PACKAGE}-{version}-{system}")
        gather(folder, programs, third_party_notices(linked_crates(packages)))
        archive = pack(folder, options.out)
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    Path(f"{archive}.sha256").write_bytes(f"{digest}  {archive.name}\n".encode())
    print(archive)


if __name__ == "__main__":
    main()
