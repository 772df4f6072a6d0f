"""Feed damaged files to the compiled readers, built with AddressSanitizer and UBSan.

python -m tests.io.fuzz [--files N] [--seed N]

Needs GCC. The instrumented copy of lpx goes to build/fuzz, where `input` is the last file tried.
"""

import argparse
import ctypes
import faulthandler
import os
import random
import shutil
import subprocess
import sys
import sysconfig
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from lpx.io.errors import FileError
from lpx.io.lp._lexer import tokenise
from lpx.io.lp._parser import Parser, Unexpected
from lpx.io.mps._scanner import Scanner
from lpx.io.text._line_ends import with_line_feeds
from lpx.io.text._numbers import read_numbers
from lpx.io.text._words import Words
from tests.support.files import case_texts, damaged, read

ROOT = Path(__file__).parents[2]
FLAGS = ["-shared", "-fPIC", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# A file takes milliseconds; one that takes this long hangs.
MOST_SECONDS = 60
# One input in a hundred joins this many files, so that the kernels' tables have to grow.
FILES_JOINED = 40


def build(folder):
    shutil.rmtree(folder, ignore_errors=True)
    for package in "lpx", "tests":
        shutil.copytree(ROOT / package, folder / package)
    for kernel in sorted(folder.glob("lpx/io/**/*.pyx")):
        compile_kernel(folder, kernel)


def compile_kernel(folder, kernel):
    module = kernel.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))
    subprocess.run([sys.executable, "-m", "cython", kernel], cwd=folder, check=True)
    headers = f"-I{sysconfig.get_path('include')}"
    subprocess.run(["gcc", *FLAGS, headers, kernel.with_suffix(".c"), "-o", module], check=True)


def run_sanitized(folder, arguments):
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    # Python's own allocator would hide small objects, and it never frees some.
    settings = {"LD_PRELOAD": runtime, "PYTHONMALLOC": "malloc", "ASAN_OPTIONS": "detect_leaks=0"}
    command = [sys.executable, "-m", "tests.io.fuzz", "--sanitized", *arguments]
    return subprocess.run(command, cwd=folder, env=os.environ | settings, check=False).returncode


@contextmanager
def poisoned_end(data):
    """Poison the NUL that follows a bytes object, so that ASan reports a read one past its end."""
    sanitizer = ctypes.CDLL(None)
    end = ctypes.c_void_p(ctypes.cast(data, ctypes.c_void_p).value + len(data))
    sanitizer["__asan_poison_memory_region"](end, ctypes.c_size_t(1))
    try:
        yield
    finally:
        sanitizer["__asan_unpoison_memory_region"](end, ctypes.c_size_t(1))


def run_kernels(data, rng):
    """Give each kernel the raw bytes, of either format, with none of the readers' checks first."""
    with_line_feeds(data)
    for layout in "free", "fixed", "fixed bytes":
        scanner = Scanner(data, layout)
        with suppress(UnicodeDecodeError):
            while len(scanner.records(rng.randint(-1, 1))) or scanner.header() is not None:
                pass
    tokens, _, _ = tokenise(words := Words(data), rng.random() < 0.8)
    for each in scanner.words, words:
        value, category = np.empty(len(each), dtype=object), np.zeros(len(each), dtype=np.int8)
        read_numbers(each, np.arange(len(each), dtype=np.int32), value, category, 400)
    for rule in Parser.objective, Parser.bounds, lambda p: p.rows(lambda *_: rng.random() < 0.5):
        start, end = sorted(rng.choices(range(len(tokens) + 1), k=2))
        with suppress(Unexpected, UnicodeDecodeError):
            rule(Parser(words, tokens, start, rng.choice([end, len(tokens)])))


def fuzz(files, seed):
    rng, texts, outcomes = random.Random(seed), case_texts(), Counter()
    for _ in range(files):
        faulthandler.dump_traceback_later(MOST_SECONDS, exit=True)
        chosen = rng.choices(texts, k=FILES_JOINED if rng.random() < 0.01 else 1)
        data = b"".join(damaged(text, rng) for _, text in chosen)
        Path("input").write_bytes(data)
        # Python shares bytes objects of length 0 and 1, so those must not be poisoned.
        if len(start := data[: rng.randint(0, 2 * len(data))]) > 1:
            with poisoned_end(start):
                run_kernels(start, rng)
        try:
            read(data, rng.choice([chosen[0][0], None]))
            outcomes["models"] += 1
        except FileError:
            outcomes["errors"] += 1
    print(f"{files} files: {outcomes['models']} models, {outcomes['errors']} clean errors")


def main():
    parser = argparse.ArgumentParser(description="Fuzz the readers under AddressSanitizer.")
    parser.add_argument("--files", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--sanitized", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.sanitized:
        fuzz(options.files, options.seed)
    else:
        build(folder := ROOT / "build" / "fuzz")
        sys.exit(run_sanitized(folder, sys.argv[1:]))


if __name__ == "__main__":
    main()
