"""Classical Runge-Kutta for many parameter sets at once, with exact derivatives on request.

A row of coefficients is [log N0, growth, loss to prey, loss to predator] for the prey and then
for the predator, except that the prey's effect on the predator (beta) counts as a gain.
"""

import numpy as np

from gullkit._checks import Floats

_SIGNS = np.array([[-1.0, -1.0], [1.0, -1.0]])[:, :, None]


@np.errstate(all="ignore")  # Wild parameters give NaN, which the optimizers reject.
def integrate(coefficients: Floats, times: Floats, level: int, *, slopes: bool = False) -> Floats:
    """Log counts of shape (times, species, 1, sets), in steps of at most 2 ** -level.

    With `slopes`, the third axis has eight more entries: the derivative by each coefficient.
    """
    terms = np.ascontiguousarray(coefficients.T).reshape(2, 4, -1)
    growth, effects = terms[:, 1], terms[:, 2:] * _SIGNS
    path = np.zeros((len(times), 2, 9 if slopes else 1, len(coefficients)))
    path[0, :, 0] = terms[:, 0]
    if slopes:
        path[0, 0, 1] = path[0, 1, 5] = 1

    def slope(state: Floats) -> Floats:
        counts = np.exp(state[:, :1])
        if slopes:
            counts = counts * np.concatenate([np.ones_like(counts), state[:, 1:]], axis=1)
        change = np.einsum("ijn,jkn->ikn", effects, counts)
        change[:, 0] += growth
        if slopes:
            change[0, 2] += 1
            change[1, 6] += 1
            change[0, 3:5] -= counts[:, 0]
            change[1, 7:9] += counts[:, 0] * _SIGNS[1]
        return change

    state = path[0]
    for stop, gap in enumerate(np.diff(times), start=1):
        steps = int(np.ceil(gap * (1 - 1e-9))) * 2**level
        h = gap / steps
        for _ in range(steps):
            k1 = slope(state)
            k2 = slope(state + h / 2 * k1)
            k3 = slope(state + h / 2 * k2)
            k4 = slope(state + h * k3)
            state = state + h / 6 * (k1 + 2 * (k2 + k3) + k4)
        path[stop] = state
    return path
