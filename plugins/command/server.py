"""Serves the functions of a Python file to python.c, in the user's interpreter.

The arguments are the file and the dimension, or 0. It writes one line when it is ready, and then
one for each question: numbers, or "!" and why there are none. It needs Python 3.7, and no package.
"""

from __future__ import annotations

import math
import os
import sys
import types
from typing import Any, Callable, TextIO

MOST_VARIABLES = 1_000_000


class Fault(Exception):
    """A mistake in the file, for which a traceback would show nothing."""


def shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def number(value: Any, what: str) -> float:
    """Takes a NumPy scalar or an array of one element too."""
    if isinstance(value, float):
        return float(value)
    try:
        plain = value.item() if hasattr(value, "item") else value
        if not isinstance(plain, (str, bytes)):
            return float(plain)
    except (TypeError, ValueError, RuntimeError):
        pass
    raise Fault(f"{what} must be one real number, not {shown(value)}")


def numbers(values: Any, count: int | None, what: str) -> list[float]:
    items = values.tolist() if hasattr(values, "tolist") else values
    items = items if hasattr(items, "__len__") or items is None else [items]
    if not isinstance(items, (list, tuple, range)) or count not in (None, len(items)):
        raise Fault(f"{what} must be {count or 'a list of'} number{'s' * (count != 1)}, "
                    f"not {shown(values)}")
    return [number(item, f"each entry of {what}") for item in items]


def read_bounds(bounds: Any) -> list[tuple[float, float]]:
    """From pairs in which None is no bound, or from SciPy's Bounds."""
    if hasattr(bounds, "lb"):
        lower = numbers(bounds.lb, None, "bounds.lb")
        return list(zip(lower, numbers(bounds.ub, len(lower), "bounds.ub")))
    try:
        pairs = [(low, high) for low, high in bounds]
    except (TypeError, ValueError):
        raise Fault("bounds must have a (lower, upper) pair for each variable, "
                    f"not {shown(bounds)}") from None
    return [(-math.inf if low is None else number(low, "a bound"),
             math.inf if high is None else number(high, "a bound")) for low, high in pairs]


def load(path: str) -> dict[str, Any]:
    """As an import would, so that what stands under `if __name__ == "__main__"` is left out."""
    folder, name = os.path.split(os.path.splitext(path)[0])
    sys.argv = [path]
    sys.path.insert(0, folder)
    module = types.ModuleType(name)
    module.__file__ = path
    sys.modules.setdefault(name, module)
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
    return vars(module)


def array_maker() -> Callable[[list[float]], Any]:
    try:
        import numpy
    except ImportError:
        return list
    return numpy.array


def flat(values: Any, what: str) -> list[float]:
    """The numbers of a scalar, a vector or a matrix, which may be sparse."""
    values = values.toarray() if hasattr(values, "toarray") else values
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, (list, tuple, range)):
        return [entry for item in values for entry in flat(item, what)]
    return [number(values, f"each entry of {what}")]


def spread(values: Any, count: int, what: str) -> list[float]:
    """One number serves for all."""
    items = flat(values, what)
    return numbers(items * count if len(items) == 1 else items, count, what)


class Constraint:
    """One of SciPy's three forms. Its function is called at `x`, to count its values."""

    def __init__(self, name: str, given: Any, x: Any) -> None:
        self.name, self.n, self.linear = name, len(x), hasattr(given, "A")
        self.fun: Any
        self.jac: Any
        self.args: Any = ()
        limits: list[Any]
        if isinstance(given, dict):
            kind = str(given.get("type")).lower()
            if kind not in ("eq", "ineq") or given.keys() - {"type", "fun", "jac", "args"}:
                raise Fault(f"{name} must have the type 'eq' or 'ineq', and no other keys than "
                            "fun, jac and args")
            self.fun, self.jac = given.get("fun"), given.get("jac")
            self.args = given.get("args", ())
            limits = [0, 0 if kind == "eq" else math.inf, False]
        else:
            self.fun, self.jac = getattr(given, "fun", None), getattr(given, "jac", None)
            limits = [getattr(given, key, None) for key in ("lb", "ub", "keep_feasible")]
        if self.linear:
            self.fun, self.jac = given.A.dot, lambda _: given.A
        if not callable(self.fun):
            raise Fault(f"{name} must be a LinearConstraint, a NonlinearConstraint or a dict with "
                        f"a function as its fun, not {shown(given)}")
        self.size = len(flat(self.fun(x, *self.args), name))
        rows = zip(*(spread(part, self.size, f"the limits of {name}") for part in limits))
        self.limits = [fact for low, high, keep in rows
                       for fact in (low, high, float(self.linear), keep * (low < high))]

    def values(self, x: Any) -> list[float]:
        return numbers(flat(self.fun(x, *self.args), self.name), self.size, self.name)

    def slopes(self, x: Any) -> list[float]:
        what = f"the Jacobian of {self.name}"
        return numbers(flat(self.jac(x, *self.args), what), self.size * self.n, what)


class Model:
    def __init__(self, names: dict[str, Any], dimension: int) -> None:
        self.fun, self.jac = names.get("fun"), names.get("jac") or None
        if not callable(self.fun):
            own = [name for name, value in names.items()
                   if getattr(value, "__globals__", None) is names]
            raise Fault("the file must define fun(x)" + (
                f"; if that is {own[-1]}, add the line: fun = {own[-1]}" if own else ""))
        if not (self.jac in (None, True) or callable(self.jac)):
            raise Fault(f"jac must be a function or True, not {shown(self.jac)}")

        x0, bounds = names.get("x0"), names.get("bounds")
        self.x0 = [] if x0 is None else numbers(x0, None, "x0")
        if not all(map(math.isfinite, self.x0)):
            raise Fault(f"x0 must be finite, not {shown(x0)}")
        self.bounds = [] if bounds is None else read_bounds(bounds)
        self.n = self.settle_dimension(dimension)
        self.array = array_maker()
        marks, given = names.get("integrality"), names.get("constraints") or []
        self.integrality = spread(0 if marks is None else marks, self.n, "integrality")
        listed = given if isinstance(given, (list, tuple)) else [given]
        self.constraints = [Constraint(f"constraints[{k}]", one, self.array(self.some_point()))
                            for k, one in enumerate(listed)]

    def some_point(self) -> list[float]:
        """One that the search might try: x0, or else the middle of the bounds."""
        point = []
        for j, (low, high) in enumerate(self.bounds):
            x = self.x0[j] if self.x0 else low / 2 + high / 2 if high - low < math.inf else 0
            x = min(max(x, low), high)
            if self.integrality[j]:
                x = math.floor(x) if math.floor(x) >= low else math.ceil(x)
            point.append(float(x))
        return point

    def settle_dimension(self, given: int) -> int:
        """One pair of bounds serves for any number of variables."""
        n = given or len(self.x0) or len(self.bounds)
        if n == 0:
            raise Fault("the file must define bounds or x0, unless [problem] gives the dimension")
        if n > MOST_VARIABLES:
            raise Fault(f"{n} variables are more than the limit of {MOST_VARIABLES}")
        if len(self.bounds) <= 1:
            self.bounds = (self.bounds or [(-math.inf, math.inf)]) * n
        for name, length in (("x0", len(self.x0) or n), ("bounds", len(self.bounds))):
            if length != n:
                raise Fault(f"{name} has {length} entries, but there are {n} variables")
        return n

    def call(self, function: Any, words: list[str]) -> Any:
        """Each call gets an array of its own."""
        return function(self.array(list(map(float, words))))

    def pair(self, words: list[str]) -> Any:
        both = self.call(self.fun, words)
        if not isinstance(both, (tuple, list)) or len(both) != 2:
            raise Fault(f"with jac = True, fun must return (value, gradient), not {shown(both)}")
        return both

    def evaluate(self, words: list[str], with_gradient: bool) -> list[float]:
        value, slopes = self.pair(words) if self.jac is True else (self.call(self.fun, words), None)
        energy = number(value, "the value of fun")
        if not with_gradient:
            return [energy]
        if not math.isfinite(energy):
            return [energy] * (1 + self.n)
        slopes = slopes if self.jac is True else self.call(self.jac, words)
        return [energy, *numbers(slopes, self.n, "the gradient")]

    def answer(self, question: str) -> list[float]:
        verb, *words = question.split()
        if verb == "describe":
            return [self.n, int(self.jac is not None), int(bool(self.x0)),
                    sum(each.size for each in self.constraints),
                    int(self.jac is not None
                        and all(callable(each.jac) for each in self.constraints))]
        if verb == "integrality":
            return self.integrality
        if verb == "limits":
            return [fact for each in self.constraints for fact in each.limits]
        if verb in ("constraints", "jacobian"):
            functions = [each.values for each in self.constraints]
            functions += [each.slopes for each in self.constraints if verb == "jacobian"]
            return [entry for function in functions for entry in self.call(function, words)]
        if verb == "bounds":
            return [pair[side] for side in (0, 1) for pair in self.bounds]
        if verb == "start":
            return self.x0
        return self.evaluate(words, verb == "gradient")


def explain(error: BaseException, path: str) -> str:
    """The exception, and the file's last line that led to it."""
    if isinstance(error, Fault):
        return str(error)
    place, step = "", error.__traceback__
    while step:
        if step.tb_frame.f_code.co_filename == path:
            place = f" ({os.path.basename(path)}, line {step.tb_lineno})"
        step = step.tb_next
    if isinstance(error, ImportError):
        place += f"; the interpreter is {sys.executable}, and \"python\" in [problem] sets it"
    return f"{type(error).__name__}: {str(error)[:200]}{place}"


def take_pipes() -> tuple[TextIO, TextIO]:
    """What the file prints goes to standard error, and it can read no question."""
    questions = open(os.dup(0), encoding="ascii")
    answers = open(os.dup(1), "w", buffering=1, encoding="utf-8", errors="replace")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return questions, answers


def main() -> None:
    path, dimension = sys.argv[1], int(float(sys.argv[2]))
    questions, answers = take_pipes()

    def decline(error: BaseException) -> None:
        answers.write("!" + " ".join(explain(error, path).split()) + "\n")

    try:
        model = Model(load(path), dimension)
    except (Exception, SystemExit) as error:
        return decline(error)
    answers.write("ready\n")
    for question in questions:
        try:
            line = " ".join(map(repr, model.answer(question)))
        except (Exception, SystemExit) as error:
            decline(error)
        else:
            answers.write(line + "\n")


if __name__ == "__main__":
    main()
