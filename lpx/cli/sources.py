"""The files that a command was given, and how to read them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from lpx.io.errors import FileError
from lpx.io.formats import format_by_name, split_suffixes
from lpx.io.text.source import SIZE_LIMIT, load, unpack

if TYPE_CHECKING:
    from lpx.core.model import Model

STANDARD_INPUT = "-"


@dataclass(frozen=True)
class Source:
    """An input file: its path as typed, and its bytes if a worker could not open that path."""

    label: str
    data: bytes | None = None
    size_limit: int | None = None

    @property
    def stem(self) -> str:
        """The file's name without its folder and its suffixes for format and compression."""
        name = "stdin" if self.label == STANDARD_INPUT else os.path.basename(self.label)
        format, compression = split_suffixes(name)
        return name[: len(name) - len(compression) - len(format if format_by_name(name) else "")]

    def loaded(self) -> Source:
        """A copy that carries the file's bytes."""
        return replace(self, data=self.content())

    def unpacked(self) -> bytes:
        return unpack(self.content(), self.label, self.size_limit or SIZE_LIMIT)

    def content(self) -> bytes:
        if self.data is not None:
            return self.data
        if (
            self.label != STANDARD_INPUT
            and os.path.isdir(self.label)
            and not _models_in(self.label)
        ):
            raise FileError(self.label, "this directory has no .mps or .lp file directly in it")
        return load(self.label, self.size_limit or SIZE_LIMIT)


@dataclass(frozen=True)
class Reading:
    """The options that bear on reading a model."""

    format: str | None = None
    maximize: bool | None = None
    size_limit: int | None = None

    def read(self, source: Source | str) -> Model:
        from lpx.io.reader import read_bytes

        given: dict[str, Any] = {k: value for k, value in vars(self).items() if value is not None}
        if isinstance(source, str):
            source = Source(source, size_limit=self.size_limit)
        return read_bytes(source.content(), source.label, **given)


def as_sources(paths: Sequence[str], size_limit: int | None) -> list[Source]:
    """A source for each path. What only this process can read is read at once."""
    if paths.count(STANDARD_INPUT) > 1:
        raise click.UsageError("standard input (-) can be read only once")
    sources = [Source(path, size_limit=size_limit) for path in paths]
    return [each.loaded() if _is_own_descriptor(each.label) else each for each in sources]


def _is_own_descriptor(path: str) -> bool:
    """Whether the path is standard input, or a descriptor such as the shell's `<(...)` gives.

    A spawned worker inherits none of them.
    """
    is_descriptor = path.startswith(("/dev/fd/", "/proc/self/fd/")) or path == "/dev/stdin"
    return path == STANDARD_INPUT or (is_descriptor and os.path.exists(path))


def find_sources(paths: Sequence[str], size_limit: int | None) -> list[Source]:
    """A source for each path, with each folder replaced by the models directly in it.

    A folder without models stays in the list, so that its error is reported in order.
    """
    return as_sources([file for path in paths for file in _models_in(path) or [path]], size_limit)


def _models_in(folder: str) -> list[str]:
    if folder == STANDARD_INPUT:
        return []
    try:
        names = sorted(entry.name for entry in os.scandir(folder) if not entry.is_dir())
    except OSError:
        return []
    visible = (name for name in names if not name.startswith("."))
    return [os.path.join(folder, name) for name in visible if format_by_name(name)]
