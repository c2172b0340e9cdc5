"""The GitHub action. `action.yml` hands over its inputs in the environment, so that no shell reads them."""

import os
import shlex
import subprocess
import sys
import tempfile
import zipfile
from glob import glob
from pathlib import Path

from packing.contents import SUFFIX
from packing.project import PROGRAMS, PackingError
from packing.released import Origin, obtain_wheel

WRONG_USAGE = 2


def words_of(name: str) -> list[str]:
    try:
        return shlex.split(os.environ[f"INPUT_{name.upper()}"])
    except ValueError as error:
        raise PackingError(f"`{name}` cannot be split into words: {error}") from None


def find_wheel(folder: Path) -> Path:
    if pattern := os.environ["INPUT_WHEEL"]:
        files = glob(pattern)
        if len(files) != 1:
            raise PackingError(f"`wheel` must fit one file, but fits {len(files)}")
        return Path(files[0])
    # An action that is used by its path has no repository.
    if repository := os.environ["ACTION_REPOSITORY"]:
        return obtain_wheel(folder, Origin(f"{os.environ['GITHUB_SERVER_URL']}/{repository}", os.environ["ACTION_REF"]))
    return obtain_wheel(folder)


def install() -> Path:
    """Only the programs go on PATH. A virtual environment there would replace the Python of later steps."""
    folder = Path(tempfile.mkdtemp(prefix="neutral-", dir=os.environ["RUNNER_TEMP"]))
    file = find_wheel(folder)
    if not zipfile.is_zipfile(file):
        raise PackingError(f"{file} is not a wheel")
    with zipfile.ZipFile(file) as wheel:
        scripts = {Path(member).name: member for member in wheel.namelist() if ".data/scripts/" in member}
        for program in PROGRAMS:
            name = program + SUFFIX
            if name not in scripts:
                raise PackingError(f"{file} does not hold {name}")
            (folder / name).write_bytes(wheel.read(scripts[name]))
            (folder / name).chmod(0o755)
    with open(os.environ["GITHUB_PATH"], "a", encoding="utf-8") as additions:
        print(folder, file=additions)
    return folder


def check() -> int:
    """Every check runs, whatever the others find. Returns the worst of their statuses."""
    paths = words_of("paths")
    options = words_of("options")
    check_format = os.environ["INPUT_CHECK_FORMAT"].lower()
    if check_format not in ("true", "false"):
        raise PackingError("`check-format` must be true or false")

    programs = install()
    lint = [str(programs / "neutral-lint"), *options]
    statuses = [subprocess.call([*lint, "--format=github", "--", *paths])]
    if sarif_file := os.environ["INPUT_SARIF_FILE"]:
        run = subprocess.run([*lint, "--format=sarif", "--", *paths], stdout=subprocess.PIPE, check=False)
        statuses.append(run.returncode)
        if run.stdout:
            Path(sarif_file).parent.mkdir(parents=True, exist_ok=True)
            Path(sarif_file).write_bytes(run.stdout)
    if check_format == "true":
        statuses.append(subprocess.call([programs / "neutral", "fmt", "--check", "--", *paths]))
    # A signal gives a negative status.
    return max(statuses, key=abs)


def main() -> int:
    try:
        return check()
    except (PackingError, OSError, subprocess.CalledProcessError) as error:
        message = str(error).replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
        print(f"::error::{message}")
        return WRONG_USAGE


if __name__ == "__main__":
    sys.exit(main())
