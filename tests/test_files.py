"""Checked, atomic writes."""

import errno
import os
import stat
import subprocess
import sys

import pytest

import splinefit as sf
from splinefit.files import check_output, write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failure_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    (path := tmp_path / "part").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(sf.SplinefitError if isinstance(failure, OSError) else KeyboardInterrupt):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent/part", "does not exist"), (".", "is a folder"), ("a\0b", "not a file name")],
)
def test_impossible_places_are_refused(tmp_path, name, message):
    with pytest.raises(sf.SplinefitError, match=message):
        check_output(tmp_path / name)


def test_unwritable_places_are_refused(tmp_path, monkeypatch):
    (tmp_path / "old").touch()
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # Permissions don't bind root.
    for name, message in [("old", "read-only"), ("new", "not writable")]:
        with pytest.raises(sf.SplinefitError, match=message):
            check_output(tmp_path / name)


@posix_only
def test_permissions_are_those_of_a_plain_write(tmp_path):
    (plain := tmp_path / "plain").touch()
    write_atomically(path := tmp_path / "part", b"first")
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    write_atomically(path, b"second")
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@posix_only
def test_a_link_is_followed(tmp_path):
    (link := tmp_path / "link").symlink_to("target")
    write_atomically(link, b"new")
    assert link.is_symlink() and (tmp_path / "target").read_bytes() == b"new"


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"data")
        assert reader.read() == b"data" and pipe.is_fifo()


@posix_only
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_that_is_appended_to_a_file_keeps_it(tmp_path, name):
    (log := tmp_path / "log").write_bytes(b"old ")
    program = f"from splinefit.files import write_atomically as w; w({name!r}, b'new')"
    with log.open("ab") as stream:
        subprocess.run([sys.executable, "-c", program], stdout=stream, check=True)
    assert log.read_bytes() == b"old new"
