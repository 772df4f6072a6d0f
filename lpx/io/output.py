"""Write an output file completely or not at all, through a temporary file or a buffer."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from typing import BinaryIO

from lpx.io.errors import FileError

PathLike = str | os.PathLike[str]

_STANDARD_STREAMS = (1, 2)


@contextmanager
def whole_binary_file(path: PathLike) -> Iterator[BinaryIO]:
    """A byte stream whose content reaches `path` only if the block ends without an error.

    A regular file is replaced in one step; it keeps its permissions and the symbolic links to it.
    A device, a pipe, or standard output ("-") gets the content at the end.
    """
    name = os.fspath(path)
    ensure_writable(name)
    with (
        _as_file_error(name),
        _replacing(name) if _is_replaceable(name) else _buffering(name) as out,
    ):
        yield out


class Draft:
    """The content of an output file so far, which `path` gets only on `publish`.

    It is kept on the same disk in a file without a name, which vanishes however the process ends.
    For a device or a pipe it is kept in memory.
    """

    def __init__(self, path: PathLike) -> None:
        import tempfile  # Few runs need a draft, and the import would slow the start of all.

        self._name = os.fspath(path)
        self._content: BinaryIO = BytesIO()
        if _is_replaceable(self._name):
            folder = os.path.dirname(os.path.realpath(self._name))
            with _as_file_error(self._name):
                self._content = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115

    def add(self, piece: bytes) -> None:
        with _as_file_error(self._name):
            self._content.write(piece)

    def publish(self, rest: bytes) -> None:
        import shutil

        with whole_binary_file(self._name) as stream:
            self._content.seek(0)
            shutil.copyfileobj(self._content, stream)
            stream.write(rest)

    def close(self) -> None:
        with suppress(OSError):  # A full disk refuses what is still in the buffer.
            self._content.close()


def holds_a_file(path: PathLike) -> bool:
    """Whether there is a regular file that writing to `path` would replace."""
    name = os.fspath(path)
    return os.path.isfile(name) and not _standard_descriptor(name)


def remove_file(path: PathLike) -> None:
    """Remove what writing to `path` would replace, or empty it if its folder is read-only."""
    name = os.fspath(path)
    with _as_file_error(name):
        if _is_replaceable(name):
            os.unlink(os.path.realpath(name))
        else:
            os.truncate(name, 0)


def ensure_writable(path: PathLike) -> None:
    """Raise FileError if `path` cannot be written, before work is spent on it. Changes nothing."""
    name = os.fspath(path)
    if name == "-":
        return
    if not name or os.path.isdir(name) or name.endswith(os.sep):
        raise FileError(name, "cannot be written: this names a directory, not a file")
    with _as_file_error(name):
        if os.path.exists(name):
            if not _standard_descriptor(name) and not os.access(name, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            return
        with suppress(FileNotFoundError):
            os.stat(name)
        if not os.path.isdir(os.path.dirname(os.path.realpath(name))):
            raise FileError(name, "cannot be written: its folder does not exist")
        temporary = _temporary_name(os.path.realpath(name))
        open(temporary, "xb").close()
        os.unlink(temporary)


@contextmanager
def _as_file_error(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise FileError(name, f"cannot be written: {reason}") from error


def _standard_descriptor(name: str) -> int | None:
    """The descriptor of standard output or error, if that is what `name` refers to."""
    if name == "-":
        return _STANDARD_STREAMS[0]
    for descriptor in _STANDARD_STREAMS:
        with suppress(OSError):
            if os.path.samestat(os.stat(name), os.fstat(descriptor)):
                return descriptor
    return None


def _is_replaceable(name: str) -> bool:
    """Whether the file can be written by renaming a temporary file in its folder over it."""
    if _standard_descriptor(name):
        return False
    if not os.path.exists(name):
        return True
    target = os.path.realpath(name)
    return os.path.isfile(target) and os.access(os.path.dirname(target), os.W_OK)


def _temporary_name(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".lpx-{os.urandom(8).hex()}.part")


@contextmanager
def _replacing(name: str) -> Iterator[BinaryIO]:
    target = os.path.realpath(name)
    temporary = _temporary_name(target)
    try:
        with open(temporary, "xb") as stream:
            with suppress(OSError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)


@contextmanager
def _buffering(name: str) -> Iterator[BinaryIO]:
    """A stream in memory, whose content is written to `name` when the block ends."""
    content = BytesIO()
    yield content
    descriptor = _standard_descriptor(name)
    if descriptor is None:
        with open(name, "wb") as stream:
            stream.write(content.getvalue())
        return
    # Opening the name anew would truncate a file that the shell has redirected the stream to.
    standard = sys.stdout if descriptor == _STANDARD_STREAMS[0] else sys.stderr
    standard.flush()
    standard.buffer.write(content.getvalue())
    standard.buffer.flush()
