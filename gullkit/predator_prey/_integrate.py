"""Classical Runge-Kutta for many parameter sets at once, with exact derivatives on request."""

import math

import numpy as np

from gullkit._checks import Floats

_SIGNS = np.array([[-1.0, -1.0], [1.0, -1.0]])[:, :, None]
_WEIGHTS = np.array([1, 2, 2, 1]) / 6


@np.errstate(all="ignore")  # Wild parameters give NaN, which the optimizers reject.
def integrate(coefficients: Floats, times: Floats, level: int, *, slopes: bool = False) -> Floats:
    """Log counts of shape (times, species, 1, sets), in steps of at most 2 ** -level.

    A row of `coefficients` is [log G0, r, r/K, alpha, log E0, s, beta, s/C]. With `slopes`, the
    third axis has eight more entries: the derivative by each coefficient.
    """
    terms = np.ascontiguousarray(coefficients.T).reshape(2, 4, len(coefficients))
    effects = terms[:, 2:] * _SIGNS
    # These arrays are updated in place, because allocating costs as much as the arithmetic.
    k = np.empty((4, 2, 9 if slopes else 1, len(coefficients)))
    state, forcing, stage = np.zeros_like(k[:3])
    state[:, 0], forcing[:, 0] = terms[:, 0], terms[:, 1]
    if slopes:
        state[0, 1] = state[1, 5] = forcing[0, 2] = forcing[1, 6] = 1
    logs, derivatives = stage[:, :1], stage[:, 1:]

    def slope_at_stage(out: Floats) -> None:
        np.exp(logs, out=logs)
        if slopes:
            np.multiply(derivatives, logs, out=derivatives)
            np.negative(stage[:, 0], out=forcing[0, 3:5])
            np.multiply(stage[:, 0], _SIGNS[1], out=forcing[1, 7:9])
        np.einsum("ijn,jkn->ikn", effects, stage, out=out)
        out += forcing

    path = np.empty((len(times), *state.shape))
    path[0] = state
    for stop, gap in enumerate(np.diff(times).tolist(), start=1):
        steps = math.ceil(gap * (1 - 1e-9)) * 2**level
        h = gap / steps
        for _ in range(steps):
            stage[:] = state
            for i, reach in enumerate((h / 2, h / 2, h)):
                slope_at_stage(k[i])
                np.multiply(k[i], reach, out=stage)
                stage += state
            slope_at_stage(k[3])
            state += np.einsum("k,k...->...", h * _WEIGHTS, k)
        path[stop] = state
    return path
