"""`lpx.read` and `lpx.solve`: read a model, bring it to standard form, solve it, check the proof.

No status is returned before its proof has passed the checker.
"""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import Any

from gmpy2 import mpq

from lpx.api.checked import checked_proof
from lpx.api.result import Result, finite, rounding_note, step_counts, unproven_objective
from lpx.api.sensitivity import Sensitivity
from lpx.api.start import Start
from lpx.api.trace import trace_record
from lpx.core import clock
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.threads import cores, thread_limit
from lpx.io.reader import SIZE_LIMIT, read_model
from lpx.solver.methods import DEFAULT_STRATEGY, SIMPLEX, STRATEGIES
from lpx.solver.options import Options
from lpx.solver.run import Run
from lpx.solver.warm_start import WarmStart

Path = str | os.PathLike[str]


def read(
    path: Path,
    *,
    format: str | None = None,
    maximize: bool | None = None,
    size_limit: int = SIZE_LIMIT,
) -> Model:
    """Read an MPS or LP file, plain or compressed. Raises `FileError` with file, line and cause.

    `format` ("mps" or "lp") and `maximize` overrule the file. `size_limit` is in unpacked bytes.
    """
    return read_model(path, format=format, maximize=maximize, size_limit=size_limit)


def as_model(source: Model | Path, maximize: bool | None) -> Model:
    """The model, read if need be. `maximize` overrules its sense."""
    model = source if isinstance(source, Model) else read(source)
    return model if maximize is None else replace(model, maximize=maximize)


def solve(
    model: Model | Path,
    *,
    strategy: str = DEFAULT_STRATEGY,
    maximize: bool | None = None,
    vertex: bool = False,
    sensitivity: bool = False,
    repair: bool = False,
    textbook: bool = False,
    presolve: bool = True,
    time_limit: float | None = None,
    threads: int = 1,
    on_step: Callable[[dict[str, Any]], None] | None = None,
    start: Path | Result | Start | WarmStart | None = None,
) -> Result:
    """Prove a model's optimum, or that it has none. Out of time or memory, the status is `limit`.

    `sensitivity` asks for the ranges of an optimal basis, and implies `vertex`. `start` is a basis
    file or an earlier `Result`, from whose basis the simplex method is tried before the strategy.
    `repair` asks for the least change to the limits that makes an infeasible model feasible.
    `threads` is lowered to the number of cores, and does not change the answer. `on_step` is called
    with each iteration's trace record. `ProofError` would mean a bug in lpx: the solver's answer
    failed the exact check, and is withheld.
    """
    if strategy not in STRATEGIES:
        raise ValueError(f"unknown strategy {strategy!r}; choose from {', '.join(STRATEGIES)}")
    clock.check_time_limit(time_limit)
    if isinstance(threads, bool) or not isinstance(threads, Integral) or threads < 1:
        raise ValueError("threads must be a whole number, 1 or more")
    if isinstance(maximize, str):
        raise ValueError(f"maximize must be True, False or None, not {maximize!r}")
    if not (on_step is None or callable(on_step)):
        raise ValueError(f"on_step: expected a function, found {type(on_step).__name__}")
    if not (start is None or isinstance(start, WarmStart | Start)):
        start = Start.of(start)
    vertex = vertex or sensitivity
    options, run = Options(strategy, textbook=textbook, vertex=vertex, presolve=presolve), Run()

    def load() -> Model:
        loaded = as_model(model, maximize)
        if on_step is not None:
            run.listener = lambda event: on_step(trace_record(loaded, event))
        return loaded

    with thread_limit(min(threads, cores())):
        return prove(
            load, options, run, time_limit, repair=repair, sensitivity=sensitivity, warm=start
        )


def prove(
    load: Callable[[], Model],
    options: Options,
    run: Run,
    time_limit: float | None = None,
    *,
    repair: bool = False,
    sensitivity: bool = False,
    explains_miss: bool = True,
    warm: Start | WarmStart | None = None,
    on_proven: Callable[[Result], None] | None = None,
) -> Result:
    """Load a model, solve it and check the proof, recording the steps on the caller's `run`.

    This is the part of `solve` that the command line shares. Loading counts towards the time.
    A limit that is reached after the proof, in the work on a repair or on the ranges, leaves the
    status proven. `on_proven` gets the result so far, before the work on the ranges begins.
    """
    began = time.perf_counter()
    model: Model | None = None
    proof: Solution | None = None
    optimum = limit = found = miss = ranges = None

    def result() -> Result:
        return Result(
            "limit" if proof is None else proof.status,
            SIMPLEX if run.is_by_simplex else options.strategy,
            time.perf_counter() - began,
            model,
            steps=step_counts(run),
            warnings=[*(model.warnings if model else ()), *run.warnings],
            recoveries=dict(run.recoveries),
            stage_seconds=dict(run.stage_seconds),
            log10_kappa=finite(run.log10_kappa),
            finished_by=None if proof is None else run.finished_by,
            limit=limit,
            unproven_objective=unproven_objective(model, run) if proof is None else None,
            optimum_located=run.is_located,
            proof=proof,
            optimum=optimum,
            repair=found,
            rounding_miss=miss,
            sensitivity=ranges,
        )

    try:
        with clock.time_limit(time_limit):
            with run.stage("read"):
                model = load()
                if isinstance(warm, Start):
                    warm = warm.offer(model, run)
            proof, optimum = checked_proof(model, options, run, warm)
            if sensitivity and proof.status == "optimal":
                if on_proven is not None:
                    on_proven(result())
                with run.stage("sensitivity"):
                    ranges = _sensitivity(model, proof)
            if proof.status == "infeasible" and explains_miss:
                from lpx.api.elastic import ElasticLP, least_repair
                from lpx.api.rounding_miss import rounding_miss

                with run.stage("repair"):
                    elastic = ElasticLP(model) if repair else None
                    found = None if elastic is None else least_repair(elastic)
                    if (miss := rounding_miss(model, proof, elastic)) is not None:
                        miss = miss if found is None else mpq(found.total)
                        run.warn(rounding_note(miss))
    except clock.LimitReached as reached:
        limit = str(reached)
    except MemoryError:
        limit = clock.OUT_OF_MEMORY
    except KeyboardInterrupt as interrupt:
        if run.is_located:
            interrupt.add_note(f"lpx: {clock.LOCATED}")
        raise
    if proof is not None and limit is not None:
        if proof.status == "optimal" and sensitivity and ranges is None:
            run.warn(f"no ranges were found, since {limit}")
        if proof.status == "infeasible" and repair and found is None:
            run.warn(f"no repair was found, since {limit}")
        limit = None
    return result()


def _sensitivity(model: Model, proof: Solution) -> Sensitivity:
    from lpx.solver.simplex.ranging import ranging

    assert proof.basis is not None and proof.primal is not None and proof.dual is not None
    return Sensitivity(model, ranging(model, proof.basis, proof.primal, proof.dual))
