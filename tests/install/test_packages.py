"""The package installer, with stand-ins for the commands that would change the system."""

import os
import re
import shutil
import subprocess

import pytest

from support import ROOT

TOOLS = ["sh", "awk", "dirname", "grep", "fold", "sed", "flock", "env", "dpkg-query"]


@pytest.fixture
def installer(tmp_path):
    """Runs it on a list with one missing package. What apt-get is asked joins its output."""
    shutil.copy(ROOT / "deploy" / "install-packages.sh", tmp_path)
    (tmp_path / "packages.txt").write_text(
        "# a comment\n[there]\ndpkg\n\n[partly]\ndpkg\nfano-absent\n\n[other]\nfano-unwanted\n")
    for tool in TOOLS:
        (tmp_path / tool).symlink_to(shutil.which(tool))

    def script(name, body):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)

    def call(group, uid=0, sudo=False, **env):
        script("apt-get", 'echo "apt-get $*"')
        script("id", f"echo {uid}")
        if sudo:
            script("sudo", 'echo sudo; exec "$@"')
        done = subprocess.run(["sh", tmp_path / "install-packages.sh", group], text=True,
                              env={"PATH": os.fspath(tmp_path), **env},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        return done.returncode, done.stdout

    return call


def test_it_is_silent_when_nothing_is_missing(installer):
    assert installer("there") == (0, "")


@pytest.mark.parametrize("uid", [0, 1000])
def test_it_says_what_is_missing_and_then_installs_only_that(installer, uid):
    status, output = installer("partly", uid, sudo=True)
    assert status == 0
    assert re.search("INSTALL_PACKAGES=no.*fano-absent", output.partition("apt-get")[0], re.S)
    assert re.search(r"install -y --no-install-recommends fano-absent$", output)
    assert ("sudo" in output) == (uid != 0)


def test_the_switch_turns_it_off(installer):
    status, output = installer("partly", INSTALL_PACKAGES="no")
    assert status == 0 and "fano-absent" in output and "apt-get" not in output


def test_a_misspelt_switch_installs_nothing(installer):
    status, output = installer("partly", INSTALL_PACKAGES="never")
    assert status == 2 and "apt-get" not in output


def test_without_sudo_it_gives_the_command_for_root(installer):
    status, output = installer("partly", uid=1000)
    assert status == 1 and "apt-get install fano-absent" in output
