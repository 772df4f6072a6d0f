"""The solvers' answers to a set of models, and the times that follow from them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from benchmarks.shared.instances import Instance
from benchmarks.shared.peers import Answer
from benchmarks.speed.rules import FASTER_OF, Rules

LPX = "lpx"
LPX_ON_TWO = "lpx, two threads"


@dataclass(frozen=True)
class ModelRuns:
    instance: Instance
    # By solver: `LPX`, `LPX_ON_TWO` or a peer's key.
    answers: dict[str, Answer]
    # lpx's, if the model had a process of its own.
    peak_mebibytes: float | None = None

    def fault(self, solver: str) -> str | None:
        """Why the solver's answer is not the reference, if it is not."""
        answer = self.answers[solver]
        if not self.instance.accepts_status(answer.status):
            return answer.status
        is_right = self.instance.accepts(answer.status, answer.objective)
        return None if is_right else "another objective"


@dataclass(frozen=True)
class SetRuns:
    name: str
    rules: Rules
    # The printed name of each solver that ran.
    solvers: dict[str, str]
    models: list[ModelRuns]
    # The wall time of lpx's one process, if it ran the set as a batch.
    batch_seconds: float | None = None

    @cached_property
    def times(self) -> dict[str, list[float]]:
        """The seconds by model of each solver, and of the fastest of a group if all of it ran."""
        times: dict[str, list[float]] = {}
        for solver in self.solvers:
            times[solver] = [model.answers[solver].seconds for model in self.models]
            for rival, group in FASTER_OF.items():
                if set(group) <= set(times):
                    times[rival] = list(map(min, *(times[peer] for peer in group)))
        return times

    @property
    def is_right(self) -> bool:
        """Whether all of lpx's answers are the reference."""
        return not self.faults(LPX) and not self.faults(LPX_ON_TWO)

    def title(self, solver: str) -> str:
        return self.solvers.get(solver, solver)

    def total(self, solver: str) -> float:
        return (solver == LPX and self.batch_seconds) or sum(self.times[solver])

    def faults(self, solver: str) -> dict[str, list[str]]:
        """The models on which the solver did not give the reference, by the reason."""
        found = defaultdict(list)
        for model in self.models:
            if solver in model.answers and (reason := model.fault(solver)):
                found[reason].append(model.instance.name)
        return dict(found)

    def losses(self, solver: str) -> list[tuple[str, float, float]]:
        """The models on which the solver is faster, with lpx's time and its own; worst first."""
        names = (model.instance.name for model in self.models)
        times = zip(names, self.times[LPX], self.times[solver], strict=True)
        return sorted((t for t in times if t[1] > t[2]), key=lambda t: t[2] - t[1])
