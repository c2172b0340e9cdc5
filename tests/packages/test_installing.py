"""Each package, installed as docs/install.md says."""

import base64
import hashlib
import json
import os
import pty
import re
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tarfile
import zipfile

import pytest

from packing import released, wheel
from packing.contents import Contents, Entry
from packing.project import PROGRAMS, ROOT, SYSTEMS, VERSION, PackingError
from release import check_portable

SMOKE_TEST = ROOT / "scripts/smoke_test.py"
MISTAKE = "{:nope;:}"


@pytest.mark.parametrize("pattern", ["*.whl", "*.tgz", "*.tar.gz", "*.vsix"])
def test_the_package_serves_every_language(packages, machine, pattern):
    [package] = packages.glob(pattern)
    assert "1 passed" in machine.succeed(sys.executable, SMOKE_TEST, package)


def test_sha256sum_accepts_the_checksums_and_the_smoke_test_refuses_a_changed_file(packages, machine):
    [vsix] = packages.glob("*.vsix")
    subprocess.run(["sha256sum", "--check", f"{vsix.name}.sha256"], cwd=packages, check=True)
    shutil.copy(f"{vsix}.sha256", machine.project)
    machine.write(vsix.name, "something else")
    status, printed = machine.run(sys.executable, SMOKE_TEST, vsix.name)
    assert status == 1 and "the checksum" in printed


def test_the_extension_has_the_licences_of_its_server(packages):
    [vsix] = packages.glob("*.vsix")
    assert b"\nrowan " in zipfile.ZipFile(vsix).read("extension/LICENSE.txt")


def test_pipx_and_uvx_take_the_wheel(wheel_file, machine):
    machine.write("a.ntpl", MISTAKE)
    status, printed = machine.run("uvx", "--offline", "--python", sys.executable, "--from", wheel_file, "neutral-lint")
    assert status == 1 and "unknown-bif" in printed

    programs = machine.home / "bin"
    folders = {"PIPX_HOME": str(machine.home / "pipx"), "PIPX_BIN_DIR": str(programs)}
    machine.succeed("pipx", "install", wheel_file, UV_OFFLINE="1", **folders)
    assert sorted(os.listdir(programs)) == PROGRAMS
    assert "unknown-bif" in machine.run(programs / "neutral-lint")[1]


def test_the_wheel_names_the_glibc_that_its_programs_need():
    def needing(*versions):
        program = Entry("neutral", b"".join(b"\0GLIBC_" + version for version in versions))
        return Contents(ROOT, "aarch64-unknown-linux-gnu", [program], b"")

    assert wheel.platform_tag_of(needing(b"2.3.4", b"2.17")) == "manylinux_2_28_aarch64"
    assert wheel.platform_tag_of(needing(b"2.34", b"2.9")) == "manylinux_2_34_aarch64"
    check_portable(needing(b"2.28"))
    with pytest.raises(PackingError, match="these programs need manylinux_2_29"):
        check_portable(needing(b"2.29"))


def manifest_of(package):
    with tarfile.open(package) as tar:
        return json.load(tar.extractfile(tar.next()))


def test_no_npm_package_has_a_script_and_the_one_for_files_needs_no_other(packages):
    assert [manifest_of(package).get("scripts") for package in packages.rglob("*.tgz")] == [None] * 3
    [package] = packages.glob("*.tgz")
    assert not [field for field in manifest_of(package) if "dependencies" in field.lower()]


def publish(website, manifest, package):
    digest = base64.b64encode(hashlib.sha512(package.read_bytes()).digest()).decode()
    file = f"{manifest['name']}.tgz"
    (website.folder / file).symlink_to(package)
    version = {**manifest, "dist": {"tarball": f"{website.address}/{file}", "integrity": f"sha512-{digest}"}}
    listing = {"name": manifest["name"], "dist-tags": {"latest": VERSION}, "versions": {VERSION: version}}
    (website.folder / manifest["name"]).write_text(json.dumps(listing))


def test_npm_takes_one_systems_package_from_a_registry_and_the_launcher_is_not_noticed(packages, machine, website):
    here = released.this_system()
    common = packages / f"npm-registry/neutral-lint-{VERSION}.tgz"
    own = packages / f"npm-registry/neutral-lint-{here.name}-{VERSION}.tgz"
    publish(website, manifest_of(common), common)
    for system in SYSTEMS:
        if system == here:
            publish(website, manifest_of(own), own)
        else:
            fields = {"name": f"neutral-lint-{system.name}", "os": [system.os], "cpu": [system.cpu]}
            publish(website, manifest_of(own) | fields, common)

    machine.write("package.json", "{}")
    options = [f"--registry={website.address}", f"--cache={machine.home / 'npm'}", "--no-audit", "--no-update-notifier"]
    machine.succeed("npm", "install", "--save-dev", "neutral-lint", *options)
    downloads = sorted(path for path in website.asked if path.endswith(".tgz"))
    assert downloads == [f"/neutral-lint-{here.name}.tgz", "/neutral-lint.tgz"]

    neutral = machine.project / "node_modules/.bin/neutral"
    machine.succeed(sys.executable, SMOKE_TEST, neutral.parent)
    assert machine.run(neutral, "record", "--no-ipc", "--", "sh", "-c", "exit 7")[0] == 7
    check_signals(neutral, machine)

    shutil.rmtree(machine.project / f"node_modules/neutral-lint-{here.name}")
    status, printed = machine.run(neutral, "help")
    assert status == 2 and f"neutral-lint-{here.name} is missing" in printed


def check_signals(neutral, machine):
    """The server ends with 0 only if it gets one signal, since a second ends it at once."""
    command = [neutral, "serve", "--host=127.0.0.1", "--port=0"]
    options = {"cwd": machine.project, "env": machine.environment, "stdout": subprocess.PIPE, "process_group": 0}
    terminal, line = pty.openpty()
    for stdin, send, number in [
        (subprocess.DEVNULL, os.kill, signal.SIGTERM),
        (subprocess.DEVNULL, os.kill, signal.SIGINT),
        (line, os.killpg, signal.SIGINT),
    ]:
        with subprocess.Popen(command, stdin=stdin, stderr=subprocess.DEVNULL, **options) as launcher:
            assert launcher.stdout.readline().startswith(b"Listening")
            send(launcher.pid, number)
            try:
                assert launcher.wait(60) == 0
            except subprocess.TimeoutExpired:
                os.killpg(launcher.pid, signal.SIGKILL)
                raise
    os.close(terminal)
    os.close(line)


def test_the_systemd_unit_is_valid_and_its_command_serves_pages(packages, machine):
    [archive] = packages.glob("*.tar.gz")
    machine.succeed("tar", "-xzf", archive, "--strip-components=1")
    unit = machine.project / "systemd/neutral-serve.service"
    unit.write_text(unit.read_text().replace("/usr/local/bin", str(machine.project)))
    # It only warns of a key that it does not know.
    assert machine.succeed("systemd-analyze", "verify", "--recursive-errors=no", unit) == ""

    [command] = re.findall(r"^ExecStart=(.*)", unit.read_text(), re.MULTILINE)
    machine.write("site/a.ntpl", "{:code; served :}")
    variables = {"NEUTRAL_ROOT": str(machine.project / "site"), "NEUTRAL_OPTIONS": "--host 127.0.0.1 --port 0"}
    with subprocess.Popen(["/bin/sh", "-c", f"exec {command}"], env=variables, stdout=subprocess.PIPE) as server:
        try:
            port = int(server.stdout.readline().split(b":")[-1])
            template = bytes(machine.project / "site/a.ntpl")
            with socket.create_connection(("127.0.0.1", port), timeout=60) as client:
                client.sendall(struct.pack(">BBBIBI", 0, 10, 10, 0, 20, len(template)) + template)
                assert client.makefile("rb").read().endswith(b"}served")
        finally:
            server.terminate()
    assert server.returncode == 0
