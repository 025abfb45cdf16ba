"""Writing files so that a failure loses nothing."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from splinefit.errors import FileError, InputError

FilePath = str | os.PathLike[str]

_MOST_LINKS = 40  # In a row, as in Linux.


def as_path(path: FilePath) -> Path:
    """Return `path` as a Path, with a leading ~ expanded."""
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"{path!r} is not a file name. Give a string or a pathlib.Path.")
    return Path(os.path.expanduser(name))  # noqa: PTH111 (Path's own raises for "~draft.dxf")


def check_output(path: FilePath) -> Path:
    """Refuse a place that cannot be written, before any work is spent on it."""
    output = as_path(path)
    try:
        obstacle = _obstacle(output)
    except OSError as error:
        raise _cannot_write(output, error) from None
    if obstacle:
        raise FileError(f"cannot write {output}: {obstacle}")
    return output


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replace the file's content at one stroke, or leave it as it was.

    An existing file keeps its permissions, and a symbolic link keeps pointing at its target.
    """
    output = check_output(path)
    try:
        if (descriptor := _descriptor(output)) is not None:
            with os.fdopen(os.dup(descriptor), "wb") as stream:
                stream.write(data)
        elif _is_stream(output):
            output.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(output)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(output, error) from None


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout stands for.

    Opened anew, a file that the shell appends to would be erased.
    """
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, such as /dev/null: written to, never replaced."""
    return path.is_char_device() or path.is_fifo()


def _obstacle(output: Path) -> str | None:
    if _is_stream(output) or _descriptor(output) is not None:
        return None
    target = Path(os.path.realpath(output))
    if target.is_symlink():
        return "its symbolic links form a loop. Choose another name."
    if target.is_dir():
        return "it is a folder. Give the name of a file."
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist. Create it first."
    if target.exists() and not os.access(target, os.W_OK):
        return "it is read-only. Choose another name, or allow writing to it."
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return f"the folder {target.parent} is not writable. Choose another."
    return None


def _replace(target: Path, data: bytes) -> None:
    # Not tempfile, whose files only their owner can read: this way the user's umask applies.
    draft = target.with_name(f".splinefit-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # A new file, or a file system without permissions.
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _cannot_write(output: Path, error: OSError) -> FileError:
    return FileError(
        f"cannot write {output}: {error.strerror or error}. Check that the name is valid, the "
        "disk has room and no other program holds the file."
    )
