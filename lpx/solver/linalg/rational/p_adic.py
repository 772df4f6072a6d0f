"""The p-adic expansion of a block's solution, and the fractions that its digits stand for.

Each step of Dixon's lifting yields one base-p digit of x. Rational reconstruction of a random
combination of those digits finds the denominator. It is tried at intervals, so the cost follows the
size of the answer and not Hadamard's bound.

One step needs the one before, so two threads cannot share them. But digits of the combination in
another prime q serve as well: reconstruction then works modulo pᵏ qˡ, by Chinese remaindering.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from gmpy2 import divexact, gcd, invert, mpz

from lpx.core.clock import checkpoint
from lpx.core.progress import report_digits
from lpx.core.threads import in_parallel
from lpx.solver.linalg.lu.entries import Residues
from lpx.solver.linalg.rational._dixon import Lifter
from lpx.solver.linalg.rational._radix import Radix
from lpx.solver.linalg.rational._reconstruction import reconstruct

# The prime lies just below 2⁶¹, so a base-p digit carries nearly 61 bits.
DIGIT_BITS = 60.99
# A reconstructed fraction is trusted if it has this many bits fewer than the modulus, which is
# unlikely to happen by chance.
_MARGIN_BITS = 40
# Reconstruction is first tried at this many digits beyond the expected size of x. That excess then
# grows by this factor and as many digits again.
_FIRST_EXCESS = 4
_GROWTH = 1.2
# The spikes are first converted with this many digits to spare, for a factor that was missed.
_SPARE_DIGITS = 2
# An answer within this excess is short: it is not worth a second lifting, or a second thread.
SHORT_EXCESS = 40
# Multiplying a spike by a denominator of w digits, modulo pᵏ, takes as long as about this many
# times k √w products of the lifting.
_MULTIPLICATION_WORK = 4
# The clock is read after so many products of the lifting, or digits of a radix conversion.
_PRODUCTS_AT_ONCE = 2**24
_DIGITS_AT_ONCE = 2**16

# The numerators of the spikes, and their denominator.
Candidate = tuple[list[mpz], mpz]


@dataclass(frozen=True)
class Guess:
    """The likely denominator of the spikes, and a likely bound on the bits of their numerators."""

    denominator: mpz
    numerator_bits: int


class Combination:
    """The base-p digits of the random combination of the spikes, as far as they are lifted."""

    def __init__(self, lifter: Lifter) -> None:
        self._lifter = lifter
        self._digits: Residues = np.empty(0, np.uint64)

    def __len__(self) -> int:
        return len(self._digits)

    def lift(self, most_steps: float = math.inf, spikes: int = 0) -> Residues:
        """Take some steps, and return their digits of so many spikes."""
        checkpoint()
        steps = int(min(most_steps, _PRODUCTS_AT_ONCE // self._lifter.work + 1))
        combined, of_spikes = np.empty(steps, np.uint64), np.empty((spikes, steps), np.uint64)
        self._lifter.lift(combined, of_spikes)
        self._digits = np.concatenate([self._digits, combined])
        return of_spikes

    def congruence(self) -> tuple[mpz, mpz]:
        """An integer that is congruent to the combination, and the modulus."""
        digits = self._digits  # Another thread may lift more meanwhile.
        radix = Radix(self._lifter.prime, len(digits))
        return radix.integers(digits[None], mpz(1))[0], radix.modulus


class Expansion:
    """The base-p digits of `factor` · x, lifted as they are needed. It has about `size_bits` bits.

    The spikes' digits are given up once a second lifting promises to be cheaper than using them,
    unless this `is_second` lifting. `aid` is the same combination in another prime, if another
    thread lifts one.
    """

    def __init__(
        self, lifter: Lifter, factor: mpz, size_bits: int, is_second: bool = False
    ) -> None:
        self._lifter, self._factor = lifter, factor
        self._size_bits, self._is_second = size_bits, is_second
        self._combination = Combination(lifter)
        self.aid: Combination | None = None
        self._chunks: list[Residues] = []
        self._excess, self._spare_digits, self.keeps_digits = 0, _SPARE_DIGITS, True
        self.lift()

    def lift(self) -> None:
        """Lift some more digits, and try to reconstruct the combination of the spikes."""
        self._excess = int(self._excess * _GROWTH) + _FIRST_EXCESS
        if self._is_second_lifting_cheaper():
            self._chunks, self.keeps_digits = [], False
        while (left := self._wanted_digits - self._lifted_digits) > 0:
            self._take_steps(left)
        value, modulus = self._combination.congruence()
        if self.aid:
            value, modulus = _joined(value, modulus, *self.aid.congruence())
        bits = (modulus.bit_length() + self._size_bits) // 2
        self._guess = None
        if fraction := _trusted_fraction(value, modulus, bits):
            numerator_bits = max(fraction[0].bit_length(), self._size_bits) + _MARGIN_BITS
            self._guess = Guess(self._factor * fraction[1], numerator_bits)

    def guess_within(self, excess: float) -> Guess | None:
        while self._guess is None and self._excess < excess:
            self.lift()
        return self._guess

    def guess(self) -> Guess:
        while self._guess is None:
            self.lift()
        return self._guess

    def spikes(self, guess: Guess) -> Candidate | None:
        """The spikes in lowest terms, or None if they show that the guess was wrong.

        A combination lacks a prime factor q of their denominator with a probability of 1/q.
        """
        count = min(digits_for(guess.numerator_bits) + self._spare_digits, self._wanted_digits)
        self._spare_digits *= 2
        while (left := count - len(self._combination)) > 0:
            self._take_steps(left)
        radix = Radix(self._lifter.prime, count)
        denominator, modulus = guess.denominator, radix.modulus
        size = _DIGITS_AT_ONCE // count + 1
        convert = partial(self._converted, radix, divexact(denominator, self._factor), size)
        firsts = range(0, self._lifter.spike_count, size)
        parts = in_parallel([partial(convert, first) for first in firsts])
        numerators = [numerator for part in parts for numerator in part]
        trusted_bits = modulus.bit_length() - _MARGIN_BITS
        bits = min((trusted_bits + guess.numerator_bits) // 2, trusted_bits)
        while unsettled := next((n for n in numerators if n.bit_length() > bits), 0):
            fraction = _trusted_fraction(unsettled, modulus, bits)
            if fraction is None or (denominator * fraction[1]) // self._factor > modulus:
                return None
            half = modulus >> 1
            numerators = [(n * fraction[1] + half) % modulus - half for n in numerators]
            denominator *= fraction[1]
        common = gcd(denominator, *numerators)
        return [divexact(n, common) for n in numerators], divexact(denominator, common)

    @property
    def _wanted_digits(self) -> int:
        return digits_for(self._size_bits) + self._excess

    @property
    def _lifted_digits(self) -> int:
        return len(self._combination) + len(self.aid or ())

    def _take_steps(self, most_steps: int) -> None:
        spikes = self._lifter.spike_count * self.keeps_digits
        self._chunks.append(self._combination.lift(most_steps, spikes))
        report_digits(int(self._lifted_digits * math.log10(self._lifter.prime)))

    def _converted(self, radix: Radix, factor: mpz, size: int, first: int) -> list[mpz]:
        checkpoint()
        digits = np.concatenate([chunk[first : first + size] for chunk in self._chunks], axis=1)
        return radix.integers(digits, factor)

    def _is_second_lifting_cheaper(self) -> bool:
        work = _MULTIPLICATION_WORK * self._lifter.spike_count * math.sqrt(self._excess / 2)
        return not self._is_second and self._excess > SHORT_EXCESS and work > self._lifter.work


def digits_for(bits: int) -> int:
    """How many base-p digits hold a number of so many bits."""
    return int(bits / DIGIT_BITS) + 1


def _joined(value: mpz, modulus: mpz, other: mpz, other_modulus: mpz) -> tuple[mpz, mpz]:
    """One congruence that stands for two with coprime moduli."""
    multiple = (other - value) * invert(modulus, other_modulus) % other_modulus
    return value + modulus * multiple, modulus * other_modulus


def _trusted_fraction(value: mpz, modulus: mpz, numerator_bits: int) -> tuple[mpz, mpz] | None:
    numerator, denominator = reconstruct(value, modulus, numerator_bits)
    bits = numerator.bit_length() + denominator.bit_length() + _MARGIN_BITS
    return (numerator, denominator) if bits <= modulus.bit_length() else None
