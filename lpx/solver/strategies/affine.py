"""The plain predictor-corrector method of Mizuno, Todd and Ye, as a control.

It never reaches the optimum by a step of its own: an iterate has to be rounded.
"""

from lpx.solver.strategies.base import D, Proposal, Strategy, View


class Affine(Strategy):
    def propose(self, view: View[D]) -> Proposal[D] | None:
        return None
