"""Where output files go. Every path is chosen and tested before the first model is read."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import click

from lpx.cli.sources import Source
from lpx.io.errors import FileError
from lpx.io.output import Draft, ensure_writable, holds_a_file, remove_file, whole_binary_file
from lpx.io.text.source import COMPRESSIONS

STANDARD_OUTPUT = ("-", "/dev/stdout")
# A path with one of these suffixes was meant as a file, and is not made a directory.
_FILE_SUFFIXES = (
    *(".json", ".jsonl", ".csv", ".sol", ".vipr", ".png", ".svg", ".pdf", ".mps", ".lp"),
    ".bas",
    *COMPRESSIONS,
)


@dataclass(frozen=True)
class Output:
    """An output option, the path given to it if any, and the suffix for files in a folder."""

    option: str
    path: str | None
    suffix: str
    # The only suffixes that a file may have, where the suffix chooses the format.
    allowed: tuple[str, ...] = ()


def plan_outputs(
    outputs: Sequence[Output], sources: Sequence[Source], *, many: bool = False
) -> list[dict[str, str]]:
    """For each source, the path to write under each option that was given."""
    plans: list[dict[str, str]] = [{} for _ in sources]
    taken = {os.path.realpath(source.label): "a model" for source in sources}
    for output in outputs:
        for plan, path in zip(plans, _paths(output, sources, many), strict=False):
            refuse_if_taken(output.option, path, taken)
            taken[os.path.realpath(path)] = f"the file of {output.option}"
            ensure_writable(path)
            plan[output.option] = path
    return plans


def refuse_if_taken(option: str, path: str, taken: Mapping[str, str]) -> None:
    """`taken` maps the real paths of the files that must not be overwritten to what they are."""
    real = os.path.realpath(path)
    if real in taken and path != "-" and not path.startswith("/dev/"):
        raise click.UsageError(f"{option} would overwrite {taken[real]}: {path}")


class ArrivingFiles:
    """The output files of one model. A long one arrives in pieces, and is written once whole.

    `start` is an input, which may be replaced but is never removed.
    """

    def __init__(self, paths: Iterable[str], start: Source | None = None) -> None:
        self._paths = list(paths)
        self._start = None if start is None else os.path.realpath(start.label)
        self._drafts: dict[str, Draft] = {}
        self._failures: dict[str, FileError] = {}

    def add(self, path: str, piece: bytes) -> None:
        """Keep a piece. A failure is raised by `write`, since the rest of the file still comes."""
        if path in self._failures:
            return
        try:
            if path not in self._drafts:
                self._drafts[path] = Draft(path)
            self._drafts[path].add(piece)
        except FileError as error:
            self._failures[path] = error

    def write(self, ends: Mapping[str, bytes | None]) -> list[str]:
        """Write the files whose last pieces these are, and drop any others.

        None has an older file removed. Returns a warning for each older file that is not replaced.
        """
        ends = {
            path: end
            for path, end in ends.items()
            if end is not None or os.path.realpath(path) != self._start
        }
        older = [path for path in self._paths if ends.get(path) is None and holds_a_file(path)]
        try:
            for path, end in ends.items():
                if path in self._failures:
                    raise self._failures[path]
                if end is None:
                    if path in older:
                        remove_file(path)
                elif path in self._drafts:
                    self._drafts[path].publish(end)
                else:
                    with whole_binary_file(path) as stream:
                        stream.write(end)
        finally:
            while self._drafts:
                self._drafts.popitem()[1].close()
        fates = {True: "was removed", False: "is still there"}
        return [f"{path} from an earlier run {fates[path in ends]}" for path in older]


def _paths(output: Output, sources: Sequence[Source], many: bool) -> list[str]:
    path = output.path
    if path is None:
        return []
    if os.path.isdir(path) or path.endswith(os.sep):
        return _in_folder(path, output.suffix, sources)
    if many or len(sources) > 1:
        if os.path.exists(path) or path.lower().endswith(_FILE_SUFFIXES) or path == "-":
            raise click.UsageError(f"with many models, {output.option} takes a directory: {path}")
        return _in_folder(path, output.suffix, sources)
    if output.allowed and not path.lower().endswith(output.allowed):
        endings = " or ".join(output.allowed)
        raise click.UsageError(f"{output.option} takes a file that ends in {endings}: {path}")
    return [path]


def _in_folder(folder: str, suffix: str, sources: Sequence[Source]) -> list[str]:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise FileError(folder, f"cannot be made: {str(error.strerror).lower()}") from None
    return paths_in_folder(folder, suffix, sources)


def paths_in_folder(folder: str, suffix: str, sources: Sequence[Source]) -> list[str]:
    """A path in the folder for each model, named after it. Repeated names get _2, _3 and so on."""
    names: dict[str, str] = {}
    for source in sources:
        name, repeat = source.stem, 1
        while name.casefold() in names:
            repeat += 1
            name = f"{source.stem}_{repeat}"
        names[name.casefold()] = name
    return [os.path.join(folder, name + suffix) for name in names.values()]
