"""Made-up fits that are hard without a good guess, and NIST's from their own files."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
FUNCTIONS = {name: getattr(np, name) for name in "exp log sin cos sqrt tanh arctan pi".split()}


@dataclass
class Case:
    """`parameters` has each one's true value, and a range that a user might know it to lie in."""

    name: str
    model: str
    x: Array
    noise: float
    parameters: dict[str, tuple[float, float, float]]

    def __post_init__(self) -> None:
        self._code = compile(self.model.replace("^", "**"), self.name, "eval")
        self.truth, self.lower, self.upper = np.array(list(self.parameters.values())).T

    def curve(self, x: Array, *values: Any) -> Array:
        given: Array = eval(self._code, {**FUNCTIONS, "x": x, **dict(zip(self.parameters, values))})
        return given

    def data(self, seed: int) -> Array:
        noise = np.random.default_rng(seed).normal(0, self.noise, len(self.x))
        return self.curve(self.x, *self.truth) + noise


def terms(name: str, term: str, x: Array, noise: float, values: list[tuple[float, ...]],
          ranges: dict[str, tuple[float, float]], rest: str = "",
          **more: tuple[float, float, float]) -> Case:
    """A sum of like terms, in which # stands for the term's number."""
    model = " + ".join(term.replace("#", str(k + 1)) for k in range(len(values))) + rest
    parameters = {f"{letter}{k + 1}": (value, *ranges[letter])
                  for k, row in enumerate(values) for letter, value in zip(ranges, row)}
    return Case(name, model, x, noise, {**parameters, **more})


def grid(low: float, high: float, count: int) -> Array:
    return np.linspace(low, high, count)


GAUSSIAN, LORENTZIAN = "a#*exp(-(x - m#)^2/(2*s#^2))", "a#/(1 + ((x - m#)/s#)^2)"
UNEVEN = np.sort(np.random.default_rng(0).uniform(0, 400, 150))

CASES = [
    terms("3 peaks on a slope", GAUSSIAN, grid(400, 700, 300), 0.5,
          [(20, 455, 6), (9, 474, 9), (4, 640, 3)], {"a": (0, 50), "m": (400, 700), "s": (1, 100)},
          " + c + d*x", c=(10, -50, 50), d=(-0.01, -1, 1)),
    terms("6 narrow lines", LORENTZIAN, grid(1000, 1800, 800), 0.02,
          [(1, 1090, 4), (0.4, 1210, 7), (2, 1345, 3), (0.8, 1362, 5), (0.3, 1590, 12),
           (0.6, 1733, 2)], {"a": (0, 5), "m": (1000, 1800), "s": (0.5, 100)}),
    terms("3 exponentials", "a#*exp(-x/t#)", grid(0, 5e-6, 200), 1e-4,
          [(1, 8e-8), (0.6, 3e-7), (0.25, 1.9e-6)], {"a": (0, 5), "t": (1e-8, 1e-5)}),
    terms("4 exponentials, almost no noise", "a#*exp(-k#*x)", grid(0, 2, 40), 1e-11,
          [(0.3, 0.7), (1.1, 2.2), (-0.8, 4.1), (2, 9)], {"a": (-5, 5), "k": (0, 20)}),
    terms("3 sinusoids", "a#*sin(w#*x + p#)", grid(0, 60, 400), 0.5,
          [(2, 1.31, 0.4), (1, 1.52, -2), (0.6, 13.7, 1)],
          {"a": (0, 5), "w": (0, 20), "p": (-3.2, 3.2)}),
    terms("2 periods, uneven rows", "a#*cos(2*pi*x/p#) + b#*sin(2*pi*x/p#)", UNEVEN, 1,
          [(2, -1, 7.3), (0.5, 1.2, 61)], {"a": (-5, 5), "b": (-5, 5), "p": (5, 400)},
          " + c", c=(12, 0, 30)),
    terms("2 damped waves", "a#*exp(-x/t#)*cos(2*pi*f#*x + p#)", grid(0, 0.01, 500), 0.05,
          [(1, 0.004, 3100, 1), (0.7, 0.0015, 8700, -0.5)],
          {"a": (0, 5), "t": (1e-4, 0.05), "f": (0, 25000), "p": (-3.2, 3.2)}),
    Case("growth over years", "k/(1 + exp(-r*(x - m))) + c", grid(1900, 2020, 61), 2e4,
         {"k": (3e6, 0, 1e7), "r": (0.08, 0, 1), "m": (1975, 1900, 2020), "c": (4e5, 0, 1e6)}),
    Case("seasons and growth over years", "c + a*exp(r*(x - 1960)) + b*sin(2*pi*f*x + p)",
         grid(1960, 2020, 721), 0.5,
         {"c": (257, 0, 400), "a": (58, 0, 400), "r": (0.016, 0, 0.1), "b": (3, 0, 10),
          "f": (1, 0, 6), "p": (0.3, -3.2, 3.2)}),
    Case("exponential of raw years", "a*exp(b*x) + c", grid(1950, 2020, 36), 1,
         {"a": (3e-25, 0, 1), "b": (0.03, 0, 0.1), "c": (20, -100, 100)}),
    Case("dose and response", "b + (t - b)/(1 + (e50/x)^h)", np.logspace(-10, -4, 24), 2,
         {"b": (5, -50, 50), "t": (98, 50, 200), "e50": (3e-8, 1e-10, 1e-4), "h": (1.4, 0, 5)}),
    Case("viscosity near a glass", "a*exp(b/(x - t))", grid(300, 400, 21), 0.01,
         {"a": (2e-4, 0, 1), "b": (2100, 0, 1e4), "t": (170, 0, 290)}),
    Case("critical power law", "a*(t - x)^b + c", grid(280, 309, 40), 0.002,
         {"a": (0.4, 0, 5), "t": (310.2, 309.01, 400), "b": (0.33, 0, 3), "c": (0.1, -5, 5)}),
    Case("cubic over cubic", "(a + b*x + c*x^2 + d*x^3)/(1 + p*x + q*x^2 + r*x^3)",
         grid(10, 900, 150), 0.05,
         {"a": (2, -10, 10), "b": (-0.2, -1, 1), "c": (6e-3, -0.1, 0.1), "d": (-2e-6, -1e-4, 1e-4),
          "p": (-8e-3, -0.1, 0.1), "q": (3e-4, -0.01, 0.01), "r": (-1.5e-7, -1e-5, 1e-5)}),
    Case("lopsided growth", "a/(1 + exp(b - c*x))^(1/d)", grid(1, 30, 20), 4,
         {"a": (420, 0, 1000), "b": (7, -20, 20), "c": (0.45, 0, 5), "d": (2.1, 0.05, 10)}),
    Case("an edge on a slope", "a + b*x + c*arctan(w/(x - m))", grid(-900, -100, 40), 0.004,
         {"a": (0.3, -5, 5), "b": (2e-5, -0.01, 0.01), "c": (-0.3, -5, 5), "w": (260, 0, 2000),
          "m": (-40, -99, 1000)}),
    Case("chirp", "a*sin(p + w*x + k*x^2)", grid(0, 10, 300), 0.3,
         {"a": (1, 0, 5), "p": (1, -3.2, 3.2), "w": (4, 0, 30), "k": (0.9, 0, 3)}),
]


@dataclass
class Certified:
    """One of NIST's nonlinear regression files."""

    model: str
    names: list[str]
    start: Array
    values: Array
    errors: Array

    @classmethod
    def read(cls, path: Path) -> "Certified":
        text = path.read_text(encoding="latin-1")
        model = re.search(r"^ +((?:y|log\[y\]) += .*?)\+ +e *$", text, re.MULTILINE | re.DOTALL)
        rows = re.findall(r"^ +(b\d+) += +(\S+) +\S+ +(\S+) +(\S+) *$", text, re.MULTILINE)
        if not model or not rows:
            raise ValueError(f"{path} has no model or no certified values")
        start, values, errors = np.array([row[1:] for row in rows], dtype=float).T
        return cls(" ".join(model[1].split()), [row[0] for row in rows], start, values, errors)
