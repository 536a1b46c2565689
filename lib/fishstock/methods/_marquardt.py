"""Many small bounded minimisations as one array. SciPy's solvers take one at a time: too slow for a bootstrap."""

from collections.abc import Callable

import numpy as np

Objective = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]
"""From points, one a row, and the problems that they belong to: values, gradients and rough (positive) Hessians."""

MOST_STEPS, LONGEST_STEP, TOLERANCE = 300, 1.5, 1e-6


def minimise(objective: Objective, start: np.ndarray, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """The point and the value at which each problem settles, by damped Newton steps (Levenberg-Marquardt)."""
    point, active = start.copy(), np.arange(len(start))
    values, gradients, hessians = objective(point, active)
    damping, identity = np.full(len(start), 1e-3), np.eye(start.shape[1])
    for _ in range(MOST_STEPS):
        here, gradient, hessian = point[active], gradients[active], hessians[active]
        free = ~(((here <= low) & (gradient > 0)) | ((here >= high) & (gradient < 0)))
        hessian = hessian * free[:, :, None] * free[:, None, :]
        scale = damping[active] * (np.trace(hessian, axis1=1, axis2=2) + 1e-30)
        step = np.linalg.solve(hessian + scale[:, None, None] * identity, -(gradient * free)[..., None])[..., 0]
        step /= np.maximum(np.abs(step).max(1, keepdims=True) / LONGEST_STEP, 1)
        trial = np.clip(here + step, low, high)
        found = objective(trial, active)
        fall, step = values[active] - found[0], trial - here
        promised = -(gradient * step).sum(1) - np.einsum("bi,bij,bj->b", step, hessian, step) / 2
        for kept, new in zip((point, values, gradients, hessians), (trial, *found)):
            kept[active[fall >= 0]] = new[fall >= 0]
        factor = np.where(fall < promised / 4, 5.0, np.where(fall > promised / 2, 0.1, 1.0))
        damping[active] = np.maximum(damping[active] * factor, 1e-10)
        active = active[np.abs(step).max(1) > TOLERANCE]
        if not active.size:
            break
    return point, values
