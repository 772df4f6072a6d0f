"""Exit codes, and which of them an exception stands for."""

import errno
import os
from enum import IntEnum

from lpx.core.clock import OUT_OF_MEMORY, LimitReached
from lpx.core.extras import MissingExtra
from lpx.io.errors import FileError

# What a standard stream raises when its disk is full. Such an error names no file.
_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class ExitCode(IntEnum):
    PROVEN = 0
    REJECTED = 1
    USAGE = 2
    FILE = 3
    LIMIT = 4
    INTERNAL = 5
    INTERRUPTED = 130
    # What a shell reports for any program whose reader has gone: 128 + SIGPIPE.
    CLOSED_PIPE = 141


class Failure(Exception):
    """Ends a command, or one model of a batch, with this message and exit code."""

    def __init__(self, message: str, code: ExitCode) -> None:
        super().__init__(message, code)
        self.message = message
        self.code = code


def diagnose(error: Exception) -> tuple[ExitCode, str]:
    """The exit code and a one-line message. With LPX_DEBUG set, the traceback is printed too."""
    if os.environ.get("LPX_DEBUG"):
        import traceback

        traceback.print_exception(error)
    if _is_lack_of_memory(error):
        return ExitCode.LIMIT, OUT_OF_MEMORY
    if isinstance(error, Failure):
        return error.code, error.message
    if isinstance(error, FileError):
        return ExitCode.FILE, str(error)
    if isinstance(error, OSError) and error.filename:
        return ExitCode.FILE, f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.errno in _WRITE_ERRORS:
        return ExitCode.FILE, f"the output cannot be written: {error.strerror}"
    if isinstance(error, LimitReached):
        return ExitCode.LIMIT, str(error)
    if isinstance(error, MissingExtra):
        return ExitCode.USAGE, str(error)
    if isinstance(error, ImportError):
        return ExitCode.INTERNAL, f"lpx or a package that it needs cannot be loaded: {error}"
    return ExitCode.INTERNAL, (
        f"internal failure ({type(error).__name__}: {error}); "
        "this is a bug in lpx, and LPX_DEBUG=1 shows where"
    )


def _is_lack_of_memory(error: BaseException) -> bool:
    """Whether the error, or one that led to it, means that memory ran out.

    Under a cap on memory, a late import fails when the loader cannot map a library. Readers and
    libraries raise errors of their own in place of these, so the chain of contexts is followed.
    """
    if isinstance(error, ImportError) and "failed to map segment" in str(error):
        return True
    if isinstance(error, OSError) and error.errno == errno.ENOMEM:
        return True
    if error.__context__ is not None and _is_lack_of_memory(error.__context__):
        return True
    return isinstance(error, MemoryError)
