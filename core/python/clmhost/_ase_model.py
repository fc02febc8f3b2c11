"""A Gupta potential that is fitted to a calculator's energies and forces."""

from typing import NamedTuple

import numpy as np
from ase import Atoms
from ase.data import covalent_radii
from numpy.typing import NDArray

from ._objective import Array

# A pair's parameters are the logarithms of its binding energy, its length, q and p - q. These are
# for an atom with so many neighbours, and the guess is between copper's and gold's.
_NEIGHBOURS = 9
_USUAL_SHAPE = np.log([3.0, 7.5])
# How far the fit expects a pair's parameters to lie from the common ones, and their limits.
_LEEWAY = np.array([0.3, 0.08, 0.4, 0.4])
_LEAST, _MOST = np.log([1e-5, 0.05, 0.5, 1.0]), np.log([1e3, 50.0, 12.0, 28.0])
# What the fit takes for the model's error: in a force, as a share of a typical one; and in an
# energy, as a share of a typical force times a bond.
_FORCE_ERROR, _ENERGY_ERROR = 1.0, 0.03
_FIT_STEPS = 8
# No direction counts as softer than this share of the mean stiffness.
_SOFTEST = 0.04


class Sample(NamedTuple):
    """One call of the calculator."""

    x: Array
    energy: float
    forces: Array

    def is_finite(self) -> bool:
        return bool(np.isfinite(self.energy) and np.isfinite(self.forces).all())


class System:
    """Which atoms there are, and which of them move."""

    def __init__(self, atoms: Atoms, moving: NDArray[np.bool_]) -> None:
        self.atoms, self.moving = atoms.copy(), moving
        numbers, first, self.kind = np.unique(atoms.numbers, return_index=True, return_inverse=True)
        self.symbols: list[str] = [atoms[index].symbol for index in first]
        self.pairs = list(zip(*np.triu_indices(len(numbers))))
        index = np.zeros((len(numbers),) * 2, dtype=int)
        for pair, (a, b) in enumerate(self.pairs):
            index[a, b] = index[b, a] = pair
        self.pair_of = index[self.kind[:, None], self.kind]
        self.radius_sums = np.array([covalent_radii[numbers[[a, b]]].sum() for a, b in self.pairs])

    def places_of_fixed(self) -> Array:
        return np.array(self.atoms.positions[~self.moving])

    def cell_distances(self, x: Array) -> Array:
        """As `distances`, but to the nearest periodic image."""
        if not self.atoms.pbc.any():
            return distances(x)
        atoms = self.atoms.copy()
        atoms.set_positions(x, apply_constraint=False)
        return np.where(np.eye(len(x), dtype=bool), np.inf, atoms.get_all_distances(mic=True))

    def stretches(self, x: Array) -> Array:
        """Each distance over the sum of the two covalent radii; infinite from an atom to itself."""
        return np.asarray(distances(x) / self.radius_sums[self.pair_of])

    def size_of(self, x: Array) -> float:
        """The usual stretch between nearest neighbours."""
        return float(np.median(self.stretches(x)[self.moving].min(axis=1)))


def distances(x: Array) -> Array:
    """Of one structure or a stack of them; infinite from an atom to itself."""
    r: Array = np.maximum(np.linalg.norm(x[..., :, None, :] - x[..., None, :, :], axis=-1), 1e-6)
    return np.where(np.eye(x.shape[-2], dtype=bool), np.inf, r)


class Model:
    """`theta` has a row of four parameters for each pair of elements."""

    def __init__(self, system: System, theta: Array) -> None:
        self.system, self.theta = system, np.clip(theta, _LEAST, _MOST)
        binding, self.r0, self.q, gap = np.exp(self.theta).T
        self.p = self.q + gap
        self.a = binding * self.q / gap / _NEIGHBOURS
        self.xi = binding * self.p / gap / np.sqrt(_NEIGHBOURS)

    @classmethod
    def guess(cls, system: System, size: float, binding: float = 3.0) -> "Model":
        return cls(system, np.array([[np.log(binding), np.log(size * length), *_USUAL_SHAPE]
                                     for length in system.radius_sums]))

    def blurred(self, random: np.random.Generator, share: float) -> "Model":
        """Another model that the data might have given."""
        noise = _LEEWAY * random.normal(size=self.theta.shape)
        return Model(self.system, self.theta + share * noise)

    def parameters(self) -> str:
        """As metal.so takes them."""
        names = self.system.symbols
        rows = np.transpose([self.a, self.xi, self.p, self.q, self.r0])
        return ", ".join(f"{names[a]}-{names[b]} " + " ".join(f"{value:.9g}" for value in row)
                         for (a, b), row in zip(self.system.pairs, rows))

    def _terms(self, r: Array) -> tuple[Array, Array, Array, Array, Array]:
        """The pair energies and densities, the rates at which they fall, and each atom's root."""
        pair = self.system.pair_of
        stretch = r / self.r0[pair] - 1
        phi = 2 * self.a[pair] * np.exp(-self.p[pair] * stretch)
        density = self.xi[pair] ** 2 * np.exp(-2 * self.q[pair] * stretch)
        return (phi, density, (self.p / self.r0)[pair], (2 * self.q / self.r0)[pair],
                np.sqrt(density.sum(axis=-1) + 1e-30))

    def evaluate(self, x: Array, r: Array) -> tuple[Array, Array]:
        """The energies and forces of a stack of structures, with their `distances`."""
        phi, density, p, q, root = self._terms(r)
        push = (p * phi - q * density * (0.5 / root[..., None] + 0.5 / root[..., None, :])) / r
        return (phi.sum(axis=(-1, -2)) / 2 - root.sum(axis=-1),
                push.sum(axis=-1)[..., None] * x - push @ x)

    def stiffness(self, x: Array) -> Array:
        """The Hessian over the moving atoms, made positive."""
        r, count = distances(x), len(x)
        phi, density, p, q, root = self._terms(r)
        pull = density * (0.5 / root[:, None] + 0.5 / root)
        along, sideways = p * p * phi - q * q * pull, (q * pull - p * phi) / r
        unit = (x[:, None] - x) / r[..., None]
        blocks = -((along - sideways)[..., None, None] * unit[..., None] * unit[..., None, :]
                   + sideways[..., None, None] * np.eye(3))
        slopes = (q * density)[..., None] * unit  # of each atom's density, by each position
        own = np.arange(count)
        blocks[own, own], slopes[own, own] = -blocks.sum(axis=1), -slopes.sum(axis=1)
        slopes = slopes.reshape(count, -1) / np.sqrt(4 * root ** 3)[:, None]
        hessian = blocks.transpose(0, 2, 1, 3).reshape(3 * count, -1) + slopes.T @ slopes
        free = np.repeat(self.system.moving, 3)
        values, vectors = np.linalg.eigh(hessian[np.ix_(free, free)])
        values = np.maximum(abs(values), max(_SOFTEST * abs(values).mean(), 1e-6))
        return np.asarray((vectors * values) @ vectors.T)


def fit(system: System, samples: list[Sample], before: Model | None) -> Model:
    """By Levenberg and Marquardt's method, from `before` if there is one."""
    x = np.array([sample.x for sample in samples])
    r, energies = distances(x), np.array([sample.energy for sample in samples])
    forces = np.array([sample.forces[system.moving] for sample in samples])
    guess = Model.guess(system, system.size_of(x[energies.argmin()]))
    strengths = np.sqrt((forces ** 2).mean(axis=(1, 2)))
    typical = max(np.quantile(strengths, 0.75), 1e-9)
    # A structure far from any minimum counts for little.
    weights = 1 / np.hypot(typical, strengths)
    energy_weights = weights / (_ENERGY_ERROR * guess.r0.mean() * np.sqrt(system.moving.sum()))

    def residuals(theta: Array) -> Array:
        model = Model(system, theta.reshape(-1, 4))
        model_energies, model_forces = model.evaluate(x, r)
        gaps = model_energies - energies
        gaps -= np.average(gaps, weights=energy_weights ** 2)
        offsets = theta.reshape(-1, 4) - guess.theta
        offsets[:, :2] -= offsets[:, :2].mean(axis=0) * [0.95, 0.5]
        errors = (model_forces[:, system.moving] - forces) * weights[:, None, None] / _FORCE_ERROR
        return np.concatenate([errors.ravel(), gaps * energy_weights, (offsets / _LEEWAY).ravel()])

    theta = min((model.theta.ravel() for model in (guess, before or guess)),
                key=lambda start: float(np.sum(residuals(start) ** 2)))
    damping, now, step = 1e-2, residuals(theta), 1e-5
    for _ in range(_FIT_STEPS * (1 if before else 3)):
        slopes = np.array([residuals(theta + way) - now for way in step * np.eye(len(theta))])
        slopes /= step
        normal = slopes @ slopes.T
        while damping < 1e6:
            move = np.linalg.solve(normal + damping * np.diag(np.diag(normal)), -slopes @ now)
            trial = theta + np.clip(move, -1, 1)
            if (then := residuals(trial)) @ then < now @ now:
                break
            damping *= 8
        else:
            break
        gain, theta, now, damping = now @ now - then @ then, trial, then, damping / 8
        if gain < 1e-3 * (now @ now):
            break
    return Model(system, theta.reshape(-1, 4))
