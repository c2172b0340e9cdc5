"""What pip calls for `pip install .` and for a git address, and so what installs the pre-commit hook (PEP 517)."""

import subprocess
import sys
from pathlib import Path

from packing.project import PackingError
from packing.released import obtain_wheel


class UnsupportedOperation(Exception):
    """Installers know it by this name."""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    try:
        return obtain_wheel(Path(wheel_directory)).name
    except (PackingError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("there is no source package; install from the repository")
