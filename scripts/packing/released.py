"""Gets the wheel for one revision of the repository: from that repository's own release, or else by compiling.

No registry is asked, so whoever holds the package's name there has no say in what is installed.
"""

# pip may run this with the Python 3.9 of macOS.
from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple

from . import wheel
from .contents import build, gather
from .files import Output, checksum_line, in_one_step
from .project import OLDEST_GLIBC, ROOT, SYSTEMS, TAG, PackingError, System

SECONDS_OF_SILENCE = 60
CPUS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}
# Git sets these for its hooks. They would turn our commands on the repository that is being committed to.
HOOK_VARIABLES = {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_PREFIX"}


class Origin(NamedTuple):
    repository: str
    # A commit, a tag or a branch.
    revision: str


class NoRelease(Exception):
    """Says why there is no wheel to download."""


def git(*arguments: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in HOOK_VARIABLES}
    environment["GIT_TERMINAL_PROMPT"] = "0"
    try:
        printed = subprocess.check_output(["git", *arguments], cwd=ROOT, env=environment, timeout=SECONDS_OF_SILENCE)
    except (OSError, subprocess.SubprocessError) as error:
        raise NoRelease(f"`git {arguments[0]}` failed") from error
    return printed.decode(errors="replace").strip()


def origin_of_checkout() -> Origin:
    if not (ROOT / ".git").exists():
        raise NoRelease("this is not a clone of the repository")
    if git("status", "--porcelain", "--untracked-files=no"):
        raise NoRelease("this clone has changes")
    if "origin" not in git("remote").split():
        raise NoRelease("this clone has no origin")
    return Origin(git("remote", "get-url", "origin"), git("rev-parse", "HEAD"))


def is_the_release(origin: Origin) -> bool:
    if origin.revision == TAG:
        return True
    # The second pattern gives the commit behind an annotated tag.
    listed = git("ls-remote", "--", origin.repository, f"refs/tags/{TAG}", f"refs/tags/{TAG}^{{}}")
    return origin.revision in listed.split()


def web_address(repository: str) -> str:
    address = re.sub(r"^(ssh://)?git@([^:/]+)[:/]", r"https://\2/", repository)
    if not address.startswith(("https://", "http://")):
        raise NoRelease("the repository has no web address")
    # A password in the address is for git, and must not get into a message.
    address = re.sub(r"//[^/]*@", "//", address)
    return address.rstrip("/").removesuffix(".git")


def this_system() -> System:
    if sys.platform == "linux":
        library, version = platform.libc_ver()
        if library != "glibc" or tuple(map(int, version.split(".")[:2])) < OLDEST_GLIBC:
            raise NoRelease("releases need glibc {}.{} or later".format(*OLDEST_GLIBC))
    name = f"{sys.platform}-{CPUS.get(platform.machine().lower(), platform.machine())}"
    for system in SYSTEMS:
        if system.name == name:
            return system
    raise NoRelease(f"releases are not built for {name}")


def read(address: str) -> bytes:
    try:
        with urllib.request.urlopen(address, timeout=SECONDS_OF_SILENCE) as reply:
            return bytes(reply.read())
    except (OSError, HTTPException) as error:
        raise NoRelease(f"{address} cannot be read ({error})") from error


def download(origin: Origin, folder: Path) -> Path:
    name = wheel.file_name(this_system().wheel_tag)
    address = f"{web_address(origin.repository)}/releases/download/{TAG}/{name}"
    if not is_the_release(origin):
        raise NoRelease(f"{origin.revision} is not the release {TAG}")
    expected = read(f"{address}.sha256")
    content = read(address)
    if checksum_line(name, content) != expected:
        raise PackingError(f"{address} does not match its checksum")
    with in_one_step(folder / name) as unfinished:
        unfinished.write_bytes(content)
    return folder / name


def obtain_wheel(folder: Path, origin: Origin | None = None) -> Path:
    """With no origin, git is asked where these files came from."""
    try:
        return download(origin or origin_of_checkout(), folder)
    except NoRelease as reason:
        if not shutil.which("cargo"):
            advice = "Name the tag of a published release, or install Rust to compile the programs."
            raise PackingError(f"there is no wheel to download: {reason}. {advice}") from None
        print(f"There is no wheel to download: {reason}. Compiling takes some minutes.", file=sys.stderr, flush=True)
    only_here = re.sub(r"[-.]", "_", sysconfig.get_platform())
    return wheel.pack(gather(build("release")), Output(folder), only_here)
