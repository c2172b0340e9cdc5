"""Writes tar files, zip files and checksums. None of them names the user who made it."""

import hashlib
import io
import stat
import tarfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .contents import Entry

UNIX = 3


@contextmanager
def in_one_step(file: Path) -> Iterator[Path]:
    """Gives a file to write, which takes its real name only when it is whole."""
    file.parent.mkdir(parents=True, exist_ok=True)
    unfinished = file.with_name(f".{file.name}")
    try:
        yield unfinished
        unfinished.replace(file)
    finally:
        unfinished.unlink(missing_ok=True)


class Output(NamedTuple):
    folder: Path
    compression: int = 6

    def tar(self, name: str, entries: list[Entry]) -> Path:
        file = self.folder / name
        with in_one_step(file) as unfinished, tarfile.open(unfinished, "w:gz", compresslevel=self.compression) as tar:
            for entry in entries:
                member = tarfile.TarInfo(entry.path)
                member.size = len(entry.content)
                member.mode = entry.mode
                member.mtime = int(time.time())
                tar.addfile(member, io.BytesIO(entry.content))
        return file

    def zip(self, name: str, entries: list[Entry]) -> Path:
        file = self.folder / name
        with in_one_step(file) as unfinished, zipfile.ZipFile(unfinished, "w") as archive:
            for entry in entries:
                member = zipfile.ZipInfo(entry.path, time.gmtime()[:6])
                member.create_system = UNIX
                member.external_attr = (stat.S_IFREG | entry.mode) << 16
                archive.writestr(member, entry.content, zipfile.ZIP_DEFLATED, self.compression)
        return file


def checksum_line(name: str, content: bytes) -> bytes:
    """As `sha256sum --check` reads it."""
    return f"{hashlib.sha256(content).hexdigest()}  {name}\n".encode()


def write_checksum(file: Path) -> None:
    Path(f"{file}.sha256").write_bytes(checksum_line(file.name, file.read_bytes()))
