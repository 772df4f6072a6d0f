"""How each set of models is run, and what lpx aims for on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from benchmarks.shared.instances import ALLOWANCES, Allowance
from benchmarks.shared.peers import EXACT_PEERS, HIGHS_PEERS

FASTER_EXACT_PEER = "The faster exact peer, model by model"
FASTER_HIGHS = "The faster of IPX and HiPO, model by model"
# The rivals that take the best time of several peers on each model.
FASTER_OF = {
    FASTER_EXACT_PEER: EXACT_PEERS,
    FASTER_HIGHS: ("ipx", "hipo"),
    "The fastest of HiGHS's three, model by model": HIGHS_PEERS,
}

# The exact peers cannot read forplan's names, and no peer solves qap15 within the limit.
LEFT_OUT = {"forplan", "qap15"}


@dataclass(frozen=True)
class Growth:
    """Two sizes of one model, and the most that lpx's time and memory may grow between them."""

    small: str
    large: str
    most: float


@dataclass(frozen=True)
class Rules:
    """Times are for each model."""

    allowance: Allowance
    peer_seconds: float
    # The peers that take part unless others are asked for.
    peers: tuple[str, ...] = (*EXACT_PEERS, *HIGHS_PEERS)
    # Whether lpx solves the set in one process. Memory is then not measured, and HiGHS is timed
    # without Python's start. Otherwise every solver's whole process counts, one for each model.
    is_batch: bool = False
    # Whether a peer's wrong objective counts at the limit, as a wrong status always does.
    is_ill_conditioned: bool = False
    # The targets for lpx's total, as multiples of a peer's total or of one in `FASTER_OF`.
    most_ratios: Mapping[str, float] = field(default_factory=dict)
    growth: Growth | None = None
    # If set, lpx runs each model on two threads too, which must be so many times as fast in all.
    least_speedup: float | None = None


RULES = {
    "netlib": Rules(
        Allowance(30), 30, is_batch=True, most_ratios={"ipx": 1, FASTER_EXACT_PEER: 1 / 10}
    ),
    "large": Rules(Allowance(60), 60, is_batch=True),
    "theory": Rules(
        ALLOWANCES["theory"],
        peer_seconds=20,
        peers=EXACT_PEERS,
        is_ill_conditioned=True,
        most_ratios={FASTER_EXACT_PEER: 1 / 3},
    ),
    "applied": Rules(
        ALLOWANCES["applied"],
        peer_seconds=20,
        most_ratios={FASTER_HIGHS: 1.5},
        # Six times the hours.
        growth=Growth("pypsa_scigrid_4", "pypsa_scigrid_24", most=9),
    ),
    "frontier": Rules(ALLOWANCES["frontier"], peer_seconds=60, peers=(), least_speedup=1.3),
}
