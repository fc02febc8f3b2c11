"""Fit the model, let it propose, let the calculator relax and decide; and again."""

import math
from collections.abc import Callable

import numpy as np

from ._ase_journal import Journal, Record
from ._ase_model import Model, Sample, System, fit
from ._ase_proposals import bond_pattern, minima_of, rattled
from ._objective import Array

# Structures that are tried between two fits.
_BATCH = 4
# Calls for the given structure before the first fit, and for any one relaxation.
_FIRST_CALLS, _MOST_CALLS = 12, 200
# A new lowest minimum gets up to so many more calls, to a tenth of fmax.
_POLISHING_CALLS = 8
# A relaxation is given up if so many times the gain in sight would not make it one of the lowest.
_HOPE = 6
# As a share of a bond.
_LONGEST_STEP = 0.12
# Likewise, how far the start is shaken. A relaxation keeps any symmetry, even a saddle's.
_JIGGLE = 0.01
# Without a limit, a search ends after so many structures without gain.
_PATIENCE = 40
# The fit takes the lowest and the latest relaxations, with about so many pairs of atoms in all.
_FITTED_PAIRS, _FEWEST_FITTED, _MOST_FITTED = 60_000, 3, 30
# Two minima are one if their sorted distances agree to this share of a bond, on average.
_SAME_SHAPE = 2e-3
# A structure is in pieces if it has a gap so many times as wide as any in the lowest one.
_APART = 2


class OutOfCalls(Exception):
    """The calculator may not be called again."""


class Rounds:
    """`calculate` may raise OutOfCalls."""

    def __init__(self, system: System, calculate: Callable[[Array], Sample], journal: Journal,
                 fmax: float, kept: int, workers: int | None) -> None:
        self._system, self._calculate, self._journal = system, calculate, journal
        self._fmax, self._kept, self._workers = fmax, kept, workers
        self._model = Model.guess(system, 1.0)
        self._paths: list[list[Sample]] = []  # of each relaxation, the steps that went down
        self._minima: list[Sample] = []
        self._lowest: Sample | None = None
        # Where the start relaxed to, until that is found again. A straight chain bends so softly
        # that its forces stay below fmax, however it is shaken.
        self._doubtful: list[Sample] = []
        self._tried: set[str] = set()
        self._paths_at_gain = 0
        # For the model and for rattling: structures tried, and those that came near the lowest.
        self._tries, self._successes = np.zeros(2), np.zeros(2)

    def _largest_force(self, sample: Sample) -> float:
        return float(np.linalg.norm(sample.forces[self._system.moving], axis=1).max())

    def _sample(self, x: Array) -> Sample | None:
        sample = self._calculate(x)
        if not sample.is_finite():
            return None
        if self._lowest is None or sample.energy < self._lowest.energy:
            self._lowest = sample
        return sample

    def _bar(self) -> float:
        return self._minima[-1].energy if len(self._minima) >= self._kept else math.inf

    def _descend(self, path: list[Sample], calls: int, fmax: float) -> None:
        """BFGS from the end of the path, which begins with the model's Hessian."""
        moving, now = self._system.moving, path[-1]
        inverse = np.linalg.inv(self._model.stiffness(now.x))
        reach = longest = _LONGEST_STEP * self._model.r0.mean()
        for call in range(calls):
            force = now.forces[moving].ravel()
            step = inverse @ force
            hopeless = call > 1 and now.energy - _HOPE * (step @ force) / 2 > self._bar()
            if self._largest_force(now) < fmax or hopeless or reach < 1e-6 * longest:
                return
            step *= min(1, reach / (length := np.linalg.norm(step.reshape(-1, 3), axis=1).max()))
            x = now.x.copy()
            x[moving] += step.reshape(-1, 3)
            then = self._sample(x)
            change = force - then.forces[moving].ravel() if then else 0 * force
            if (curvature := step @ change) > 0:
                turn = np.eye(len(step)) - np.outer(step, change) / curvature
                inverse = turn @ inverse @ turn.T + np.outer(step, step) / curvature
            elif then:
                inverse *= 2
            # Near a minimum a calculator's energies may be noisier than its forces.
            if then and (then.energy < now.energy or self._largest_force(then) < fmax):
                path.append(now := then)
                reach = min(2 * reach, longest)
            else:
                reach = min(reach, length) / 3

    def _shape(self, x: Array) -> Array:
        r, pair = self._system.cell_distances(x), self._system.pair_of
        upper = np.triu(np.ones_like(pair, dtype=bool), 1)
        return np.concatenate([np.sort(r[upper & (pair == k)]) for k in range(pair.max() + 1)])

    def _same(self, one: Sample, other: Sample) -> bool:
        bond = self._model.r0.mean()
        if abs(one.energy - other.energy) > 0.1 * self._fmax * bond:
            return False
        return (bond_pattern(self._system, one.x) == bond_pattern(self._system, other.x)
                or bool(abs(self._shape(one.x) - self._shape(other.x)).mean() < _SAME_SHAPE * bond))

    def _enter(self, found: Sample) -> bool:
        """Whether it is a new one among the lowest minima."""
        self._tried.add(bond_pattern(self._system, found.x))
        twins = [known for known in self._minima if self._same(known, found)]
        others = [known for known in self._minima if all(known is not twin for twin in twins)]
        self._doubtful = [known for known in self._doubtful if not self._same(known, found)]
        lowest = min([found, *twins], key=lambda sample: sample.energy)
        self._minima = sorted([*others, lowest], key=lambda sample: sample.energy)[:self._kept]
        if not twins and self._minima[0] is found:
            self._paths_at_gain = len(self._paths)
        return not twins and any(known is found for known in self._minima[:3])

    def _relax(self, start: Sample | None, calls: int) -> bool:
        """Whether it has led to a new one of the three lowest minima."""
        if start is None:
            return False
        self._paths.append(path := [start])
        self._descend(path, calls, self._fmax)
        if self._largest_force(path[-1]) >= self._fmax:
            return False
        success = self._enter(path[-1])
        if success and self._minima[0] is path[-1]:
            self._descend(path, _POLISHING_CALLS, self._fmax / 10)
            if self._largest_force(path[-1]) < self._fmax:
                self._enter(path[-1])
        return success

    def _training_set(self) -> list[Sample]:
        room = min(max(_FITTED_PAIRS // len(self._system.kind) ** 2, _FEWEST_FITTED), _MOST_FITTED)
        if len(self._paths) == 1:
            return self._paths[0][-2 * room:]
        lowest = sorted(range(len(self._paths)), key=lambda k: self._paths[k][-1].energy)
        chosen = {*lowest[:room // 2], *range(len(self._paths))[-(room + 1) // 2:]}
        return [self._paths[k][end] for k in sorted(chosen) for end in (0, -1)]

    def _propose(self, best: Array) -> Record:
        round_ = self._journal.count("proposal")
        random = np.random.default_rng([self._journal.seed, round_])
        model = fit(self._system, self._training_set(), self._model if round_ else None)
        # While the model gains it is trusted. After that, its neighbours get their turn.
        doubt = min(0.02 * (len(self._paths) - self._paths_at_gain), 0.4) * random.random()
        hopes = random.beta(self._successes + [2, 0.3], self._tries - self._successes + 2)
        modelled: dict[str, Array] = {}
        if hopes[0] > hopes[1] or not self._minima:
            for x in minima_of(model.blurred(random, doubt), best, int(random.integers(2 ** 62)),
                               self._workers):
                if (pattern := bond_pattern(self._system, x)) not in self._tried:
                    modelled.setdefault(pattern, x)
        starts = list(modelled.values())[:_BATCH if round_ else 1]
        parents = [minimum.x for minimum in self._minima[:3]] or [best]
        shaken = [] if starts else [rattled(self._system, parents[k % len(parents)], random)
                                    for k in (0, 0, 1, 2)]
        return {"theta": model.theta.tolist(), "modelled": bool(starts),
                "starts": [x.tolist() for x in starts or shaken]}

    def _unfinished(self) -> Sample | None:
        """The lowest point seen, if it is clearly below every minimum."""
        margin = 0.1 * self._fmax * self._model.r0.mean()
        floor = self._minima[0].energy - margin if self._minima else math.inf
        return self._lowest if self._lowest and self._lowest.energy < floor else None

    def _round(self, start: Array, target: float) -> None:
        best = self._lowest.x if self._lowest else start
        proposal = self._journal.once("proposal", lambda: self._propose(best))
        self._model = Model(self._system, np.array(proposal["theta"]))
        source = 0 if proposal["modelled"] else 1
        for x in np.array(proposal["starts"], dtype=float):
            if self._minima and self._minima[0].energy <= target:
                return
            self._tried.add(bond_pattern(self._system, x))
            self._successes[source] += self._relax(self._sample(x), _MOST_CALLS)
            self._tries[source] += 1
        self._relax(self._unfinished(), _MOST_CALLS)

    def run(self, start: Array, target: float | None, patient: bool) -> None:
        """A patient search goes on until the calls run out or the target is reached."""
        goal = -math.inf if target is None else target
        self._model = Model.guess(self._system, self._system.size_of(start))
        shifts = np.random.default_rng(self._journal.seed).normal(size=start.shape)
        start = start + _JIGGLE * self._model.r0.mean() * shifts * self._system.moving[:, None]
        try:
            self._relax(self._sample(start), _FIRST_CALLS)
            self._doubtful = self._minima.copy()
            while self._paths and not (self._minima and self._minima[0].energy <= goal):
                fruitless = len(self._paths) - self._paths_at_gain
                if not patient and fruitless >= max(_PATIENCE, self._paths_at_gain):
                    return
                self._round(start, goal)
        except OutOfCalls:
            pass

    def _widest_gap(self, x: Array) -> float:
        """The longest link of the shortest tree that joins all atoms."""
        r = self._system.cell_distances(x)
        joined, reach, widest = np.arange(len(r)) == 0, r[0], 0.0
        while not joined.all():
            nearest = np.where(joined, np.inf, reach).argmin()
            joined[nearest], widest = True, max(widest, reach[nearest])
            reach = np.minimum(reach, r[nearest])
        return widest

    def ranking(self) -> list[tuple[Sample, bool]]:
        """The lowest structures, and whether each is relaxed. Atoms that have drifted out of each
        other's reach feel no force, but make no minimum."""
        unfinished = self._unfinished()
        first = [(unfinished, self._largest_force(unfinished) < self._fmax)] if unfinished else []
        ranked = [*first, *((minimum, True) for minimum in self._minima)]
        ranked[1:] = [entry for entry in ranked[1:]
                      if all(entry[0] is not known for known in self._doubtful)]
        gaps = [self._widest_gap(sample.x) for sample, _ in ranked]
        return [entry for entry, gap in zip(ranked, gaps) if gap <= _APART * gaps[0]][:self._kept]
