"""Packs the programs that `cargo test` built, and stands in for the places that packages come from."""

import functools
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from packing import project, released, wheel
from smoke_test import path_without_rust

REPOSITORY = project.ROOT


class Machine:
    """A user's folder, outside the checkout and with no Rust on the path."""

    def __init__(self, folder):
        self.home = folder
        self.project = folder / "project"
        self.project.mkdir()
        self.environment = {
            **os.environ,
            "PATH": path_without_rust(),
            "XDG_CACHE_HOME": str(folder / "cache"),
            "XDG_DATA_HOME": str(folder / "data"),
            "XDG_STATE_HOME": str(folder / "state"),
            "no_proxy": "127.0.0.1",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PIP_ROOT_USER_ACTION": "ignore",
            "VIRTUALENV_NO_PERIODIC_UPDATE": "1",
        }
        assert not shutil.which("cargo", path=self.environment["PATH"])

    def write(self, name, text):
        (self.project / name).parent.mkdir(parents=True, exist_ok=True)
        (self.project / name).write_text(text)

    def run(self, *command, **variables):
        """Returns the status, and all that was printed."""
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(command, cwd=self.project, env=self.environment | variables, timeout=240, **streams)
        return done.returncode, done.stdout

    def succeed(self, *command, **variables):
        status, printed = self.run(*command, **variables)
        assert status == 0, printed
        return printed


@pytest.fixture
def machine(tmp_path):
    yield Machine(tmp_path)
    # The programs are large, and pytest would keep them.
    shutil.rmtree(tmp_path)


@pytest.fixture(scope="session")
def packages(tmp_path_factory):
    """The folder of every package but the engine's, which tests/python tries."""
    folder = tmp_path_factory.mktemp("packages")
    for program in project.PROGRAMS:
        subprocess.run(["strip", "-o", folder / program, REPOSITORY / "target/debug" / program], check=True)
    kinds = ["archive", "wheel", "npm", "npm-registry", "vsix"]
    options = ["--quick", f"--programs={folder}", f"--out={folder / 'out'}"]
    subprocess.run([sys.executable, REPOSITORY / "scripts/release.py", *kinds, *options], check=True)
    yield folder / "out"
    shutil.rmtree(folder)


@pytest.fixture(scope="session")
def wheel_file(packages):
    [file] = packages.glob("*.whl")
    return file


@pytest.fixture
def website(machine):
    """Serves `folder` at `address`, and lists what was `asked` for."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            server.asked.append(self.path)

        def log_message(self, *_):
            pass

    folder = machine.home / "website"
    folder.mkdir()
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=folder)) as server:
        server.folder = folder
        server.address = f"http://127.0.0.1:{server.server_port}"
        server.asked = []
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


def git(folder, *arguments):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    return subprocess.check_output(["git", *author, *arguments], cwd=folder, text=True).strip()


class Forge:
    """This repository as a forge shows it, with a release, and one more commit on `main`."""

    name = "owner/tools"

    def __init__(self, website, wheel_file):
        self.server = website.address
        self.address = f"{website.address}/{self.name}"
        self.clone = website.folder.parent / "clone"
        for folder in ["scripts", "packages"]:
            shutil.copytree(REPOSITORY / folder, self.clone / folder, ignore=shutil.ignore_patterns("__pycache__"))
        for file in ["Cargo.toml", "pyproject.toml", "action.yml", ".pre-commit-hooks.yaml"]:
            shutil.copy(REPOSITORY / file, self.clone)
        git(self.clone, "init", "--quiet", "--initial-branch=main")
        git(self.clone, "add", ".")
        git(self.clone, "commit", "--quiet", "--message=Release")
        git(self.clone, "tag", "--annotate", "--message=Release", project.TAG)
        self.released_commit = git(self.clone, "rev-parse", "HEAD")
        git(self.clone, "commit", "--quiet", "--allow-empty", "--message=Later")
        served = website.folder / self.name
        git(self.clone, "clone", "--quiet", "--bare", ".", served)
        git(served, "update-server-info")

        self.wheel = served / "releases/download" / project.TAG / wheel.file_name(released.this_system().wheel_tag)
        self.wheel.parent.mkdir(parents=True)
        self.wheel.symlink_to(wheel_file)
        checksum = Path(f"{wheel_file}.sha256").read_text()
        Path(f"{self.wheel}.sha256").write_text(checksum.replace(wheel_file.name, self.wheel.name))


@pytest.fixture
def forge(website, wheel_file):
    return Forge(website, wheel_file)


@pytest.fixture
def blocks_in():
    """The code blocks of one kind in a page of the manual."""

    def find(page, kind):
        return re.findall(rf"^```{kind}\n(.*?)^```", (REPOSITORY / page).read_text(), re.MULTILINE | re.DOTALL)

    return find
