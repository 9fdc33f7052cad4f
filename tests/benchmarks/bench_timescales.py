"""The steady state and the rehearsal of an experiment, against one-at-a-time loops."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import gullkit as gk

from .timing import Row, cpu_time, growth

HYPOTHESES = {
    "H1": lambda tide, sun: (tide / sun, 4 * sun / tide),
    "H2": lambda tide, sun: (1 / sun**2, 4 / tide**2),
    "H3": lambda tide, sun: (tide**2, 4 * sun**2),
}
TOTAL, ALPHA12, MINUTES = 120, 0.05, np.arange(6)


def steady_states():
    rates = np.random.default_rng(1).random((100_000, 3, 3)) * (1 - np.eye(3))

    def ours(size):
        return gk.timescales.steady_state(rates[:size], TOTAL)

    def one(r):
        A = (r - np.diag(r.sum(axis=0)))[:-1, :-1] - r[:-1, -1:]
        return np.linalg.solve(A, -TOTAL * r[:-1, -1])

    seconds, found = cpu_time(lambda: ours(10_000))
    spent, looped = cpu_time(lambda: [one(r) for r in rates[:10_000]])
    task, rival = "Steady state of two patches at 10,000 times", "`numpy.linalg.solve` loop"
    return Row(task, seconds, rival, spent, 10, np.allclose(found, looped), growth(ours, 10_000))


def experiments():
    tide, sun = np.random.default_rng(1).uniform(1, 2, (2, 8))
    design = pd.DataFrame({"tide": tide, "sun": sun, "x0": 0})
    setup = {"truth": "H2", "alpha12": ALPHA12, "total": TOTAL, "initial": "x0", "times": MINUTES}
    arrival, departure = HYPOTHESES["H2"](tide, sun)
    rates = ALPHA12 * gk.timescales.rate_matrix(r12=arrival, r21=departure)
    steady = (TOTAL * arrival / (arrival + departure))[:, None]
    exposures = [np.outer(sum(h(tide, sun)), MINUTES) for h in HYPOTHESES.values()]

    def ours(size):
        return gk.timescales.simulate_selection(
            design, HYPOTHESES, **setup, replicates=size, seed=1
        )

    def misses(x, exposure, counts):
        return (steady * -np.expm1(-np.exp(x) * exposure) - counts).ravel()

    def one(counts):
        fits = [
            least_squares(misses, np.log(ALPHA12), method="lm", args=(exposure, counts))
            for exposure in exposures
        ]
        scores = counts.size * np.log([fit.cost for fit in fits])
        return scores - scores.min()

    # The rival is handed gullkit's simulated counts, and is timed on fitting alone.
    data = gk.timescales.simulate_recovery(rates, TOTAL, np.zeros((200, 8, 1)), MINUTES, seed=1)
    seconds, gaps = cpu_time(lambda: ours(200))
    spent, looped = cpu_time(lambda: [one(counts) for counts in data[..., 0]])
    task, rival = "200 simulated disturbance experiments", "`least_squares` loop"
    agrees = np.allclose(gaps, looped, atol=1e-4)
    return Row(task, seconds, rival, spent, 10, agrees, growth(ours, 1000))


def run():
    return [steady_states(), experiments()]
