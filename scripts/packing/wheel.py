"""The wheel `neutral-lint`. Its scripts are the programs themselves, so no Python starts when they run.

maturin can make such a wheel too, but only by compiling. This one takes the very files that the other packages hold.
"""

import base64
import hashlib
import re
from pathlib import Path

from .contents import Contents, Entry
from .files import Output
from .project import LICENCE, NAME, OLDEST_GLIBC, README, SUMMARY, VERSION, manylinux, system_of

STEM = f"{NAME.replace('-', '_')}-{VERSION}"
SCRIPTS = f"{STEM}.data/scripts"
INFO = f"{STEM}.dist-info"


def file_name(platform_tag: str) -> str:
    return f"{STEM}-py3-none-{platform_tag}.whl"


def platform_tag_of(contents: Contents) -> str:
    """On Linux it names the glibc that the programs ask for, so that pip refuses a system that could not run them."""
    system = system_of(contents.host)
    if system.os != "linux":
        return system.wheel_tag
    glibc = OLDEST_GLIBC
    for program in contents.programs:
        for major, minor in re.findall(rb"\0GLIBC_(\d+)\.(\d+)", program.content):
            glibc = max(glibc, (int(major), int(minor)))
    return manylinux(glibc, processor=system.rust.split("-")[0])


def metadata(licences: list[Entry]) -> Entry:
    lines = [
        "Metadata-Version: 2.4",
        f"Name: {NAME}",
        f"Version: {VERSION}",
        f"Summary: {SUMMARY}",
        f"License-Expression: {LICENCE}",
        *(f"License-File: {licence.path}" for licence in licences),
        "Classifier: Programming Language :: Rust",
        "Classifier: Topic :: Software Development :: Quality Assurance",
        "Description-Content-Type: text/markdown",
        "",
        README.read_text(encoding="utf-8"),
    ]
    return Entry(f"{INFO}/METADATA", "\n".join(lines).encode())


def record(entries: list[Entry]) -> Entry:
    lines = []
    for entry in entries:
        digest = base64.urlsafe_b64encode(hashlib.sha256(entry.content).digest()).decode().rstrip("=")
        lines.append(f"{entry.path},sha256={digest},{len(entry.content)}\n")
    lines.append(f"{INFO}/RECORD,,\n")
    return Entry(f"{INFO}/RECORD", "".join(lines).encode())


def pack(contents: Contents, output: Output, platform_tag: str) -> Path:
    about = f"Wheel-Version: 1.0\nGenerator: {NAME}\nRoot-Is-Purelib: false\nTag: py3-none-{platform_tag}\n"
    entries = [
        *(program.under(SCRIPTS) for program in contents.programs),
        *(licence.under(f"{INFO}/licenses") for licence in contents.licences),
        metadata(contents.licences),
        Entry(f"{INFO}/WHEEL", about.encode()),
    ]
    return output.zip(file_name(platform_tag), [*entries, record(entries)])
