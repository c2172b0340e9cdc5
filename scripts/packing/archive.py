"""The archive: the programs with their manual, examples, completions and systemd unit."""

from pathlib import Path

from .contents import SUFFIX, Contents, Entry, output_of
from .files import Output
from .project import PROGRAMS, ROOT, VERSION

# The name under which each shell looks for a program's completions.
COMPLETIONS = {"bash": "{}", "zsh": "_{}", "fish": "{}.fish", "powershell": "{}.ps1", "elvish": "{}.elv"}
UNIT = ROOT / "packages/neutral-serve.service"


def manual() -> list[Entry]:
    paths = [ROOT / "README.md", *(ROOT / "docs").rglob("*"), *(ROOT / "examples").rglob("*")]
    files = [path for path in sorted(paths) if path.is_file() and "__pycache__" not in path.parts]
    return [Entry(file.relative_to(ROOT).as_posix(), file.read_bytes()) for file in files]


def completions(programs: Path) -> list[Entry]:
    entries = []
    for program in PROGRAMS:
        for shell, pattern in COMPLETIONS.items():
            script = output_of(programs / f"neutral{SUFFIX}", "completions", shell, program)
            entries.append(Entry(f"completions/{shell}/{pattern.format(program)}", script.encode()))
    return entries


def pack(contents: Contents, output: Output) -> Path:
    entries = [*contents.programs, *contents.licences, *manual(), *completions(contents.folder)]
    if "linux" in contents.host:
        entries.append(Entry(f"systemd/{UNIT.name}", UNIT.read_bytes()))
    name = f"neutral-{VERSION}-{contents.host}"
    entries = [entry.under(name) for entry in entries]
    if "windows" in contents.host:
        return output.zip(f"{name}.zip", entries)
    return output.tar(f"{name}.tar.gz", entries)
