"""@NAME@: a problem for clmhost. Put your function in `fun`, and its variables' ranges in `bounds`.

The names mean what they do in scipy.optimize.minimize. The file can import any package of yours.
"""

import math

# A (lower, upper) pair for each variable; None is no bound.
bounds = [(-10, 10), (-10, 10)]

# A first guess, if you have one. The result is never worse.
# x0 = [1, 1]

RIPPLE = 4


def fun(x):
    """The function to minimize: a rippled bowl, whose lowest minimum is 0 at (2, 2).

    x is a NumPy array, or a list if NumPy is not installed. Return math.nan where the function is
    not defined.
    """
    return sum((value - 2) ** 2 + RIPPLE * (1 - math.cos(3 * (value - 2))) for value in x)


def jac(x):
    """The derivative by each variable, which `clmhost check` tests.

    If you have none, delete this function. A gradient then costs 2n + 1 calls of `fun`.
    """
    return [2 * (value - 2) + 3 * RIPPLE * math.sin(3 * (value - 2)) for value in x]
