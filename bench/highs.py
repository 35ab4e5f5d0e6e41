"""Prints, as JSON, the seconds that SciPy's HiGHS takes for min Σ|A·x + l|, and that minimum.

The file has the entries of [A | l]. The problem is posed in both ways, and the faster one counts.
"""

import json
import sys
import time
from typing import Callable, NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, linprog
from scipy.sparse import csc_matrix, hstack, identity

Solver = Callable[[], OptimizeResult]


class Timing(NamedTuple):
    seconds: float
    objective: float
    formulation: str


def primal(jacobian: csc_matrix, misfits: np.ndarray) -> Solver:
    """min Σ(u + v) with A·x + l = u − v and u, v ≥ 0."""
    height, width = jacobian.shape
    matrix = hstack([jacobian, -identity(height), identity(height)], format="csc")
    costs = np.concatenate([np.zeros(width), np.ones(2 * height)])
    bounds = np.array([(-np.inf, np.inf)] * width + [(0, np.inf)] * (2 * height))
    return lambda: linprog(costs, A_eq=matrix, b_eq=-misfits, bounds=bounds, method="highs-ipm")


def dual(jacobian: csc_matrix, misfits: np.ndarray) -> Solver:
    """min lᵀy with Aᵀy = 0 and |y| ≤ 1, which is the same minimum with the other sign."""
    matrix, zeros = csc_matrix(jacobian.T), np.zeros(jacobian.shape[1])
    return lambda: linprog(misfits, A_eq=matrix, b_eq=zeros, bounds=(-1, 1), method="highs-ipm")


def timed(formulation: str, solve: Solver) -> Timing:
    start = time.perf_counter()
    result = solve()
    seconds = time.perf_counter() - start
    if not result.success:
        sys.exit(f"HiGHS did not solve the {formulation} problem: {result.message}")
    return Timing(seconds, abs(result.fun), formulation)


def main(path: str, repeats: int) -> None:
    rows, columns, values = np.fromfile(path, dtype="<f8").reshape(-1, 3).T
    equations = csc_matrix((values, (rows.astype(int), columns.astype(int))))
    equations.eliminate_zeros()
    jacobian, misfits = equations[:, :-1], equations[:, -1].toarray().ravel()
    solvers = {"primal": primal(jacobian, misfits), "dual": dual(jacobian, misfits)}
    first = min(timed(formulation, solve) for formulation, solve in solvers.items())
    later = [timed(first.formulation, solvers[first.formulation]) for _ in range(repeats - 1)]
    print(json.dumps(min([first, *later])._asdict()))


main(sys.argv[1], int(sys.argv[2]))
