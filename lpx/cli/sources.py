"""The models that a command was given, and how to read them."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from lpx.io.errors import FileError

if TYPE_CHECKING:
    from lpx.model import Model

STANDARD_INPUT = "-"
_MODEL_SUFFIXES = (".mps", ".lp")
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")


@dataclass(frozen=True)
class Source:
    """A path as typed. `data` holds its bytes for a worker that cannot open it."""

    label: str
    data: bytes | None = None

    @classmethod
    def of(cls, path: str) -> Source:
        """Standard input is read at once, since a worker has none."""
        if path == STANDARD_INPUT and sys.stdin is None:
            raise FileError(path, "cannot be read: standard input is closed")
        return cls(path, sys.stdin.buffer.read() if path == STANDARD_INPUT else None)

    def content(self) -> bytes:
        if self.data is not None:
            return self.data
        try:
            with open(self.label, "rb") as stream:
                return stream.read()
        except OSError as error:
            raise FileError(self.label, f"cannot be read: {str(error.strerror).lower()}") from None

    def text(self) -> str:
        return self.content().decode("utf-8-sig", "replace")

    @property
    def stem(self) -> str:
        """The file's name without its folder and its model suffixes."""
        if self.label == STANDARD_INPUT:
            return "stdin"
        name = _without(os.path.basename(self.label), _PACKED_SUFFIXES)
        return _without(name, _MODEL_SUFFIXES)


@dataclass(frozen=True)
class Reading:
    """The options that bear on reading a model."""

    format: str | None = None
    maximize: bool | None = None
    size_limit: int | None = None

    def read(self, source: Source | str) -> Model:
        from lpx.io.reader import read_bytes, read_model

        given: dict[str, Any] = {k: value for k, value in vars(self).items() if value is not None}
        if isinstance(source, str):
            return read_model(source, **given)
        if source.data is None:
            return read_model(source.label, **given)
        return read_bytes(source.data, source.label, **given)


def find_sources(paths: Sequence[str]) -> list[Source]:
    """A folder stands for the model files directly in it, by name. "-" is standard input."""
    if paths.count(STANDARD_INPUT) > 1:
        raise click.UsageError("standard input (-) can be read only once")
    # A folder without models stays in the list, to be reported in its turn.
    return [Source.of(file) for path in paths for file in _models_in(path) or [path]]


def _models_in(folder: str) -> list[str]:
    try:
        names = sorted(entry.name for entry in os.scandir(folder) if not entry.is_dir())
    except OSError:
        return []
    return [
        os.path.join(folder, name)
        for name in names
        if _without(name, _PACKED_SUFFIXES).lower().endswith(_MODEL_SUFFIXES)
        and not name.startswith(".")
    ]


def _without(name: str, suffixes: tuple[str, ...]) -> str:
    base, suffix = os.path.splitext(name)
    return base if suffix.lower() in suffixes else name
