#!/usr/bin/env python3
"""Builds packages for this system, each with its checksum beside it, and prints their paths."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from packing import archive, npm, wheel
from packing.contents import SUFFIX, Contents, build, gather
from packing.files import Output, write_checksum
from packing.project import ROOT, TAG, VERSION, PackingError, system_of


def pack_extension(contents: Contents, output: Output) -> Path:
    system = system_of(contents.host)
    file = output.folder / f"neutral-{system.name}.vsix"
    with tempfile.TemporaryDirectory() as scratch:
        notices = Path(scratch, "notices")
        notices.write_bytes(contents.notices)
        server = contents.folder / f"neutral-lsp{SUFFIX}"
        options = [f"--server={server}", f"--notices={notices}", f"--target={system.name}", f"--out={file}"]
        script = ROOT / "vscode-extension/scripts/package.mjs"
        subprocess.run(["node", script, *options], stdout=sys.stderr, check=True)
    return file


def build_engine(output: Output) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        command = ["maturin", "build", "--profile=dist", "--locked", "--compatibility=pypi", f"--out={scratch}"]
        subprocess.run(command, cwd=ROOT / "python", stdout=sys.stderr, check=True)
        [built] = Path(scratch).iterdir()
        return Path(shutil.copy(built, output.folder))


KINDS: dict[str, Callable[[Contents, Output], list[Path]]] = {
    "archive": lambda contents, output: [archive.pack(contents, output)],
    "wheel": lambda contents, output: [wheel.pack(contents, output, wheel.platform_tag_of(contents))],
    "npm": lambda contents, output: [npm.pack(contents, output)],
    "npm-registry": npm.pack_for_registry,
    "vsix": lambda contents, output: [pack_extension(contents, output)],
    "engine": lambda _, output: [build_engine(output)],
}
USUAL_KINDS = ["archive", "wheel", "npm"]


def check_versions(tag: str | None) -> None:
    extension = json.loads((ROOT / "vscode-extension/package.json").read_bytes())["version"]
    if extension != VERSION:
        raise PackingError(f"the programs have version {VERSION}, but the extension has {extension}")
    if tag and tag != TAG:
        raise PackingError(f"the tag is {tag}, but the version is {VERSION}")


def check_portable(contents: Contents) -> None:
    """The hook and the action look for a release's wheel under the usual name."""
    needed = wheel.platform_tag_of(contents)
    usual = system_of(contents.host).wheel_tag
    if needed != usual:
        raise PackingError(f"a release must run on {usual}, but these programs need {needed}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = f"any of {', '.join(KINDS)}; default: {' '.join(USUAL_KINDS)}"
    parser.add_argument("kinds", nargs="*", metavar="KIND", default=USUAL_KINDS, help=kinds)
    parser.add_argument("--programs", type=Path, metavar="DIR", help="take the programs from here; do not build them")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", default=ROOT / "target/packages", help="default: %(default)s"
    )
    parser.add_argument("--tag", help="stop unless this is `v` and the version, and the programs run on old systems")
    parser.add_argument("--quick", action="store_true", help="do not compress")
    options = parser.parse_args()
    for kind in options.kinds:
        if kind not in KINDS:
            parser.error(f"`{kind}` is none of {', '.join(KINDS)}")
    return options


def main() -> None:
    options = parse_options()
    check_versions(options.tag)
    contents = gather(options.programs.resolve() if options.programs else build("dist"))
    if options.tag:
        check_portable(contents)
    output = Output(options.out.resolve(), compression=0 if options.quick else 6)
    output.folder.mkdir(parents=True, exist_ok=True)
    for kind in options.kinds:
        for file in KINDS[kind](contents, output):
            write_checksum(file)
            print(file, flush=True)


if __name__ == "__main__":
    try:
        main()
    except (PackingError, OSError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
