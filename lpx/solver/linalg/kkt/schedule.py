"""The updates that each panel of a left-looking factorisation gets, and the tasks for threads.

Small subtrees of the elimination tree are independent, and come first. The panels above them follow
by the work below them, so that branches take turns. Those of one branch overlap as in a pipeline:
one takes the updates of finished panels while the one before it is still being factorised.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lpx.core._sparse import grouped
from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.kkt._symbolic import subtree_sums

# An update takes as long as this many multiplications, before its own, and so does each entry that
# it scatters.
_PER_UPDATE = 300
_PER_SCATTERED = 5
# Starting a thread takes as long as a tenth of this many multiplications in doubles.
_LEAST_SHARED_WORK = 3e7
# A task has at least about this many, to outweigh the traffic between the threads' caches.
_LEAST_TASK_WORK = 2e5
# A subtree with no more than this share of the work is left to one thread.
_SUBTREE_SHARE = 1 / 32


@dataclass(frozen=True, eq=False)
class Schedule:
    """Panel p gets `updates[update_start[p]:update_start[p + 1]]`, which cost `work[p]`.

    An update is (source, begin, end): an earlier panel, and its rows that are columns of p.
    """

    update_start: Indices
    updates: NDArray[np.int32]
    parent: Indices
    work: Floats

    @classmethod
    def of(cls, first: Indices, row_start: Indices, row: Indices) -> "Schedule":
        width, height = np.diff(first), np.diff(row_start)
        panels = np.arange(len(width))
        owner = np.repeat(panels, width)[row]
        # A run of a panel's rows that belong to one panel is an update, or else its own columns.
        is_cut = np.append(np.diff(owner, prepend=-1) != 0, True)
        is_cut[row_start] = True
        cuts = np.flatnonzero(is_cut)
        source, target = np.repeat(panels, height)[cuts[:-1]], owner[cuts[:-1]]
        begin, end = cuts[:-1] - row_start[source], cuts[1:] - row_start[source]
        entries = (end - begin) * (height[source] - (begin + end - 1) / 2)
        work = entries * (width[source] + _PER_SCATTERED) + _PER_UPDATE
        parent, is_first = np.full(len(panels), -1), begin == width[source]
        parent[source[is_first]] = target[is_first]
        is_update = np.flatnonzero(begin)
        by_target, update_start = grouped(target[is_update], len(panels))
        updates = np.stack([source, begin, end], axis=1, dtype=np.int32)[is_update[by_target]]
        return cls(update_start, updates, parent, np.bincount(target, work).astype(float))

    def pays_for_threads(self, limbs: int) -> bool:
        """Whether the work is enough. A multiplication costs about the cube of its limbs."""
        return bool(self.work.sum() * limbs**3 > _LEAST_SHARED_WORK)

    @cached_property
    def tasks(self) -> Indices:
        """Ranges of panels, as rows (begin, end). None needs a panel of a later one."""
        below = subtree_sums(self.parent, self.work)
        is_top, after = below > _SUBTREE_SHARE * self.work.sum(), np.arange(1, len(below) + 1)
        # A task is whole subtrees, or a piece of one path above them.
        ends = after[(self.parent < 0) | is_top[self.parent]]
        is_full = np.diff(np.cumsum(self.work)[ends - 1] // _LEAST_TASK_WORK, prepend=0) > 0
        is_break = (is_top != np.roll(is_top, -1)) | (is_top & (self.parent != after))
        cuts = np.concatenate([[0], ends[is_full], after[is_break], [len(below)]])
        cuts = np.flatnonzero(np.bincount(cuts))
        ranges: Indices = np.stack([cuts[:-1], cuts[1:]], axis=1)
        return ranges[np.argsort((below * is_top)[cuts[1:] - 1], kind="stable")]
