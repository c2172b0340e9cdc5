"""What every package says of itself, and the systems that releases are built for."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
NAME = "neutral-lint"
SUMMARY = "A linter, language server and live preview for Neutral TS, Brindille, Broke, Ebi and LayoutProcessor."
LICENCE = "MIT OR Apache-2.0"
README = ROOT / "packages/README.md"
VERSION: str = re.findall(r'^version = "(.+)"', (ROOT / "Cargo.toml").read_text(encoding="utf-8"), re.MULTILINE)[0]
TAG = f"v{VERSION}"
PROGRAMS = ["neutral", "neutral-lint", "neutral-lsp"]
# The release workflow builds on this version, which is also the oldest that Node.js and VS Code run on.
OLDEST_GLIBC = (2, 28)


class PackingError(Exception):
    """Its message is all that the user needs to see."""


class System(NamedTuple):
    rust: str
    # As Node.js names them.
    os: str
    cpu: str
    wheel_tag: str

    @property
    def name(self) -> str:
        return f"{self.os}-{self.cpu}"


def manylinux(glibc: tuple[int, int], processor: str) -> str:
    return f"manylinux_{glibc[0]}_{glibc[1]}_{processor}"


SYSTEMS = [
    System("x86_64-unknown-linux-gnu", "linux", "x64", manylinux(OLDEST_GLIBC, "x86_64")),
    System("aarch64-unknown-linux-gnu", "linux", "arm64", manylinux(OLDEST_GLIBC, "aarch64")),
    System("x86_64-apple-darwin", "darwin", "x64", "macosx_11_0_x86_64"),
    System("aarch64-apple-darwin", "darwin", "arm64", "macosx_11_0_arm64"),
    System("x86_64-pc-windows-msvc", "win32", "x64", "win_amd64"),
]


def system_of(rust: str) -> System:
    for system in SYSTEMS:
        if system.rust == rust:
            return system
    raise PackingError(f"only the archive can be made for {rust}; `pip install .` and `cargo install` work there too")
