"""tools/install-packages on made-up systems, whose PATH has only what each test puts there."""
import shutil
import subprocess

import pytest
from vfsi_host import SOURCE_DIR


@pytest.fixture
def system(tmp_path):
    for name in ("bash", "dirname", "env", "grep", "readlink", "sort"):
        (tmp_path / name).symlink_to(shutil.which(name))
    return tmp_path


def add_command(system, name, script):
    (system / name).write_text(f"#!/bin/sh\n{script}\n")
    (system / name).chmod(0o755)


def make_debian(system, user, installed):
    add_command(system, "id", f"echo {user}")
    add_command(system, "dpkg-query", "\n".join(f"echo installed:{name}" for name in installed))
    add_command(system, "apt-get", 'echo "apt-get $*"')
    add_command(system, "sudo", 'echo "as root:"; "$@"')


def install(system, **variables):
    return subprocess.run([SOURCE_DIR / "tools" / "install-packages", "package"], env={"PATH": system, **variables},
                          capture_output=True, text=True)


@pytest.mark.parametrize("user", [0, 1000])
def test_only_what_is_missing_is_installed_and_with_sudo_only_for_a_user(system, user):
    make_debian(system, user, installed=["file"])
    done = install(system)
    assert done.returncode == 0 and done.stdout == ""
    assert done.stderr.endswith("--no-install-recommends dpkg-dev\n")
    assert ("as root" in done.stderr) == (user != 0)


def test_nothing_is_said_when_nothing_is_missing(system):
    make_debian(system, 1000, installed=["file", "dpkg-dev"])
    done = install(system)
    assert (done.returncode, done.stderr) == (0, "")


def test_another_system_is_told_what_is_missing(system):
    add_command(system, "file", "true")
    done = install(system)
    assert done.returncode == 1 and "dpkg-dev" in done.stderr and "command file" not in done.stderr
    assert install(system, VFSI_SKIP_PACKAGES="1").returncode == 0
