"""What goes into every package: the programs, and the licences of all that is in them."""

# pip may run this with the Python 3.9 of macOS.
from __future__ import annotations

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from .project import PROGRAMS, ROOT

SUFFIX = ".exe" if sys.platform == "win32" else ""
LICENCE_NAMES = ("license", "licence", "copying", "copyright", "notice", "unlicense")


class Entry(NamedTuple):
    """A file in a package."""

    path: str
    content: bytes
    is_program: bool = False

    @property
    def mode(self) -> int:
        return 0o755 if self.is_program else 0o644

    def under(self, folder: str) -> Entry:
        return self._replace(path=f"{folder}/{self.path}")


class Contents(NamedTuple):
    folder: Path
    # As Rust names it.
    host: str
    programs: list[Entry]
    # The licences of the crates in the programs.
    notices: bytes

    @property
    def licences(self) -> list[Entry]:
        return [*our_licences(), Entry("LICENSE-THIRD-PARTY", self.notices)]


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def build(profile: str) -> Path:
    """Returns the folder that cargo put the programs in."""
    options = [f"--profile={profile}", "--locked", "--bins", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, output_of("cargo", "build", *options).splitlines())
    return next(Path(message["executable"]).parent for message in messages if message.get("executable"))


def linked_crates(host: str) -> list[dict[str, Any]]:
    """The crates of other authors that are part of the programs."""
    metadata = output_of("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={host}")
    tree = output_of("cargo", "tree", "--locked", "--color=never", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = json.loads(metadata)["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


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


def our_licences() -> list[Entry]:
    return [Entry(name, (ROOT / name).read_bytes()) for name in ["LICENSE-MIT", "LICENSE-APACHE"]]


def gather(folder: Path) -> Contents:
    """`folder` holds programs that were built for this system."""
    files = [folder / f"{program}{SUFFIX}" for program in PROGRAMS]
    programs = [Entry(file.name, file.read_bytes(), is_program=True) for file in files]
    host = output_of("rustc", "--print", "host-tuple").strip()
    return Contents(folder, host, programs, third_party_notices(linked_crates(host)).encode())
