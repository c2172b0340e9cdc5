"""The action, the pre-commit hook and the workflows, with a forge of our own."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
import yaml

from packing import released
from packing.project import PROGRAMS, ROOT, TAG

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
MISTAKE = "{:nope;:}"
UNFORMATTED = "{:code;a:}"


def run_action(machine, forge, ref=TAG, **inputs):
    """Does for the action's one step what a runner does."""
    values = {f"inputs.{name}": spec["default"] for name, spec in ACTION["inputs"].items()}
    values |= {f"inputs.{name.replace('_', '-')}": value for name, value in inputs.items()}
    values |= {"github.action_repository": forge.name, "github.action_ref": ref}
    [step] = ACTION["runs"]["steps"]
    variables = {name: values[re.fullmatch(r"\$\{\{ (.*) \}\}", text)[1]] for name, text in step["env"].items()}
    runner = {
        "GITHUB_ACTION_PATH": str(ROOT),
        "GITHUB_PATH": str(machine.home / "path"),
        "GITHUB_SERVER_URL": forge.server,
        "RUNNER_TEMP": str(machine.home),
    }
    return machine.run(step["shell"], "-eo", "pipefail", "-c", step["run"], **variables, **runner)


def test_the_action_takes_the_release_and_no_check_hides_another(machine, forge):
    machine.write("my views/a.ntpl", MISTAKE)
    machine.write("my views/b.ntpl", UNFORMATTED)
    machine.write("other/c.ntpl", MISTAKE)
    status, printed = run_action(machine, forge, paths="'my views'", check_format="true", sarif_file="out/a.sarif")
    assert status == 1
    assert "::error file=my views/a.ntpl" in printed and "b.ntpl" in printed and "c.ntpl" not in printed
    [run] = json.loads((machine.project / "out/a.sarif").read_text())["runs"]
    assert [result["ruleId"] for result in run["results"]] == ["unknown-bif"]
    programs = Path((machine.home / "path").read_text().strip())
    assert set(PROGRAMS) <= set(os.listdir(programs))


def test_the_action_knows_the_release_by_its_commit_and_checks_the_format_only_if_asked(machine, forge):
    machine.write("b.ntpl", UNFORMATTED)
    assert run_action(machine, forge, ref=forge.released_commit)[0] == 0
    assert run_action(machine, forge, check_format="true")[0] == 1


def test_the_actions_inputs_stay_text(machine, forge, wheel_file, website):
    machine.write("$(touch ran)/a.ntpl", MISTAKE)
    inputs = {"paths": '"$(touch ran)"', "options": "--exit-zero", "wheel": f"{wheel_file.parent}/*.whl"}
    status, printed = run_action(machine, forge, **inputs)
    assert status == 0 and "unknown-bif" in printed
    assert not (machine.project / "ran").exists()
    assert website.asked == []


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"ref": "main"}, f"main is not the release {TAG}. Name the tag of a published release, or install Rust"),
        ({"paths": "'open"}, "`paths` cannot be split into words"),
        ({"check_format": "maybe"}, "must be true or false"),
        ({"wheel": "none-*.whl"}, "must fit one file, but fits 0"),
        ({"wheel": "a.ntpl"}, "a.ntpl is not a wheel"),
    ],
)
def test_the_action_says_what_is_wrong(machine, forge, inputs, cause):
    machine.write("a.ntpl", "")
    status, printed = run_action(machine, forge, **inputs)
    assert status == 2 and printed.startswith("::error::") and cause in printed


def test_a_download_that_is_missing_or_changed_is_not_run(machine, forge):
    forge.wheel.unlink()
    assert "404" in run_action(machine, forge)[1]
    forge.wheel.write_text("something else")
    assert "does not match its checksum" in run_action(machine, forge)[1]
    assert not (machine.home / "path").exists()


def test_another_revision_is_compiled(machine, forge):
    """This cargo is the real one, except that it pretends to build."""
    built = machine.home / "built"
    built.mkdir()
    answer = json.dumps({"executable": str(built / "neutral")})
    cargo = f"""[ "$1" = build ] && echo '{answer}' || exec {shutil.which("cargo")} "$@" """
    scripts = {"cargo": cargo, "rustc": f'exec {shutil.which("rustc")} "$@"'}
    for name, script in (scripts | dict.fromkeys(PROGRAMS, "echo compiled here")).items():
        (built / name).write_text(f"#!/bin/sh\n{script}\n")
        (built / name).chmod(0o755)
    machine.environment["PATH"] += f":{built}"
    status, printed = run_action(machine, forge, ref="main")
    assert status == 0 and "Compiling takes" in printed and printed.endswith("compiled here\n")


def test_the_hook_installs_the_releases_wheel_and_stops_a_commit(machine, forge, blocks_in):
    [settings] = [block for block in blocks_in("docs/ci.md", "yaml") if block.startswith("repos:")]
    machine.write(".pre-commit-config.yaml", settings.replace("REPOSITORY", forge.address).replace("REVISION", TAG))
    machine.write("a.ntpl", "")
    machine.environment["PIP_NO_INDEX"] = "1"
    commit = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--all", "-m", "Edit"]
    machine.succeed("git", "init")
    machine.succeed("git", "add", ".")
    machine.succeed("pre-commit", "install")
    machine.write("a.ntpl", MISTAKE)
    status, printed = machine.run(*commit)
    assert status == 1 and "error[unknown-bif]" in printed, printed
    machine.write("a.ntpl", "mended")
    assert "Passed" in machine.succeed(*commit)


def test_pip_takes_the_release_for_a_git_address(machine, forge):
    machine.succeed(sys.executable, "-m", "pip", "wheel", "--no-index", f"git+{forge.address}@{TAG}")
    assert os.listdir(machine.project) == [forge.wheel.name]


def test_pip_takes_no_release_for_a_clone_that_differs_from_it(machine, forge):
    def refusal():
        status, printed = machine.run(sys.executable, "-m", "pip", "wheel", "--no-index", forge.clone)
        assert status == 1
        return printed

    machine.succeed("git", "-C", forge.clone, "remote", "add", "origin", forge.address)
    assert "is not the release" in refusal()
    machine.succeed("git", "-C", forge.clone, "checkout", TAG)
    (forge.clone / "action.yml").write_text("changed")
    assert "this clone has changes" in refusal()


@pytest.mark.parametrize(
    "repository",
    ["git@forge.invalid:a/b.git", "ssh://git@forge.invalid/a/b", "https://me:secret@forge.invalid/a/b.git/"],
)
def test_a_release_is_looked_for_on_the_repositorys_site(repository):
    assert released.web_address(repository) == "https://forge.invalid/a/b"


def test_actionlint_accepts_our_workflows_and_those_of_the_manual(machine, blocks_in):
    shutil.copytree(ROOT / ".github", machine.project / ".github")
    shutil.copy(ROOT / "action.yml", machine.project)
    for page in ["ci", "tutorial"]:
        [workflow] = [block for block in blocks_in(f"docs/{page}.md", "yaml") if "runs-on" in block]
        # With a local action, it checks the inputs too.
        machine.write(f".github/workflows/{page}-page.yml", workflow.replace("OWNER/REPO@REVISION", "./"))
    machine.succeed("git", "init")
    # It would go on without shellcheck, and not say so.
    assert shutil.which("shellcheck")
    machine.succeed("actionlint")
