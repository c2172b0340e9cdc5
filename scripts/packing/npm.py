"""The npm package `neutral-lint`, in two forms. Neither has an install script."""

import json
from pathlib import Path

from .contents import Contents, Entry, our_licences
from .files import Output
from .project import LICENCE, NAME, PROGRAMS, README, ROOT, SUMMARY, SYSTEMS, VERSION, System, system_of

REGISTRY_FOLDER = "npm-registry"


def write(output: Output, file: str, fields: dict[str, object], files: list[Entry]) -> Path:
    manifest = {"name": NAME, "version": VERSION, "description": SUMMARY, "license": LICENCE, **fields}
    entries = [
        Entry("package.json", json.dumps(manifest, indent=2).encode()),
        Entry("README.md", README.read_bytes()),
        *files,
    ]
    return output.tar(file, [entry.under("package") for entry in entries])


def only_for(system: System) -> dict[str, object]:
    # Yarn would otherwise leave the programs inside a zip file.
    fields: dict[str, object] = {"os": [system.os], "cpu": [system.cpu], "preferUnplugged": True}
    if system.os == "linux":
        fields["libc"] = ["glibc"]
    return fields


def pack(contents: Contents, output: Output) -> Path:
    """The form to install from a file. It names no other package, so npm takes nothing from a registry for it."""
    system = system_of(contents.host)
    commands = {Path(program.path).stem: program.path for program in contents.programs}
    fields = {**only_for(system), "bin": commands, "private": True}
    return write(output, f"{NAME}-{VERSION}-{system.name}.tgz", fields, contents.programs + contents.licences)


def pack_for_registry(contents: Contents, output: Output) -> list[Path]:
    """This system's package, and the common one, which has every system's as an optional dependency."""
    system = system_of(contents.host)
    name = f"{NAME}-{system.name}"
    own_fields = {"name": name, **only_for(system)}
    own = write(output, f"{REGISTRY_FOLDER}/{name}-{VERSION}.tgz", own_fields, contents.programs + contents.licences)

    files = [Entry("launch.js", (ROOT / "packages/npm/launch.js").read_bytes()), *our_licences()]
    for program in PROGRAMS:
        script = f"#!/usr/bin/env node\nrequire('../launch.js')('{program}');\n"
        files.append(Entry(f"bin/{program}.js", script.encode(), is_program=True))
    common_fields: dict[str, object] = {
        "bin": {program: f"bin/{program}.js" for program in PROGRAMS},
        "engines": {"node": ">=18"},
        "optionalDependencies": {f"{NAME}-{other.name}": VERSION for other in SYSTEMS},
    }
    return [own, write(output, f"{REGISTRY_FOLDER}/{NAME}-{VERSION}.tgz", common_fields, files)]
