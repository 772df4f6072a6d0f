"""Write a model as an MPS or LP file, without rounding any number."""

from __future__ import annotations

import os
from itertools import islice

from lpx.core.clock import checkpoint
from lpx.core.model import Model
from lpx.io.compression import compressed
from lpx.io.formats import checked_format, format_by_name
from lpx.io.lp.writer import lp_lines
from lpx.io.mps.writer import mps_lines
from lpx.io.output import whole_binary_file

# A few hundredths of a second of writing.
LINES_PER_CHECKPOINT = 10_000


def write_model(model: Model, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Write the whole file or nothing, and return the warnings. "-" is standard output."""
    content, warnings = model_bytes(model, os.fspath(path), format)
    with whole_binary_file(path) as stream:
        stream.write(content)
    return warnings


def model_bytes(model: Model, name: str, format: str | None = None) -> tuple[bytes, list[str]]:
    """The content for a file called `name`, and the warnings.

    Without `format`, the name's suffix chooses it, and MPS is the default. A further suffix `.gz`,
    `.bz2` or `.xz` compresses the file.
    """
    format = checked_format(format) if format else format_by_name(name)
    warnings: list[str] = []
    lines = (lp_lines if format == "lp" else mps_lines)(model, warnings)
    blocks = []
    while batch := list(islice(lines, LINES_PER_CHECKPOINT)):
        checkpoint()
        blocks.append("\n".join([*batch, ""]).encode())
    return b"".join(compressed(blocks, name)), warnings
