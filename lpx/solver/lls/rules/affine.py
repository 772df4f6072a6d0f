"""The rule that proposes no LLS direction, as a control for the others.

What remains is a plain predictor-corrector method, in the textbook mode that of Mizuno, Todd and
Ye. It never reaches the optimum by a step of its own. Where the others would try their LLS step, it
rounds to the face of the affine direction's partition, so that it lacks only their direction.
"""

from lpx.solver.lls.rules.base import D, Proposal, Rule, View


class Affine(Rule):
    def propose(self, view: View[D]) -> Proposal[D] | None:
        return None

    def asks_to_round(self, view: View[D]) -> bool:
        return self._is_triggered(view)
