"""A standard form, with what the methods derive from it computed once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lpx.core.model import StandardForm
from lpx.solver.linalg.lu.modular_form import ModularForm
from lpx.solver.scaling.equilibration import find_scaling
from lpx.solver.scaling.factors import Scaling
from lpx.solver.transforms.transform import SAME_OBJECTIVE, ObjectiveMap, Transform

if TYPE_CHECKING:
    from lpx.solver.transforms.computational_form import ComputationalForm

# A stretch holds some thousands of primes, and the kernels' range several stretches.
_STRETCH = 2**18


@dataclass(frozen=True, eq=False)
class PreparedLP:
    """An LP with its scaling, its computational form [A I] and its data modulo a prime.

    Each is made on first use. `objective` maps this LP's objective value to that of the standard
    form that the solver was given. It is None for an auxiliary LP.
    """

    form: StandardForm
    objective: ObjectiveMap | None = SAME_OBJECTIVE
    given_scaling: Scaling | None = None
    # The residues are taken modulo the first suitable prime below this.
    primes_below: int = 2**61

    @property
    def is_auxiliary(self) -> bool:
        return self.objective is None

    @cached_property
    def scaling(self) -> Scaling:
        return self.given_scaling or find_scaling(self.form)

    @cached_property
    def computational_form(self) -> ComputationalForm:
        from lpx.solver.transforms.computational_form import ComputationalForm

        return ComputationalForm.of(self.form, self.scaling)

    @cached_property
    def modular_form(self) -> ModularForm:
        return ModularForm.of(self.form, self.scaling.row, self.scaling.column, self.primes_below)

    def transformed(self, transform: Transform[Any]) -> PreparedLP:
        """The LP that a transform has made of this one."""
        inner, outer = transform.objective, self.objective
        return PreparedLP(transform.form, inner and outer and inner.then(outer))

    def with_next_prime(self) -> PreparedLP:
        """The same LP with the next prime, in case the last divided a pivot."""
        prime = self.modular_form.matrix.prime
        return replace(self, given_scaling=self.scaling, primes_below=prime)

    def with_distant_primes(self, stretch: int) -> PreparedLP:
        """The same LP with primes from a later stretch, for a method that picks its own."""
        below = self.primes_below - stretch * _STRETCH
        return replace(self, given_scaling=self.scaling, primes_below=below)
