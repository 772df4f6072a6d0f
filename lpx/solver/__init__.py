"""The algorithms. They read no file and print nothing: they report events to a `Run`."""

from lpx.model import Solution, StandardForm
from lpx.solver.run import Run


def solve(form: StandardForm, run: Run) -> Solution:
    """Prove a status by the run's strategy. Each method is imported only when it is asked for."""
    if run.options.strategy == "circuit":
        from lpx.solver.strategies.circuit import solve as method
    elif run.options.strategy == "tardos":
        from lpx.solver.strategies.tardos import solve as method
    elif run.options.textbook:
        from lpx.solver.textbook import solve as method
    else:
        from lpx.solver.pipeline import solve as method
    solution = method(form, run)
    if not run.options.vertex or solution.status == "unbounded":
        return solution
    if solution.status == "optimal":
        from lpx.solver.exact.vertex import to_vertex

        return to_vertex(form, solution, run)
    from lpx.solver.exact.vertex.conflict import to_conflict

    return to_conflict(form, solution, run)
