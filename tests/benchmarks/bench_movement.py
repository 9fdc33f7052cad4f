"""Prediction bands and simulated flights against the loops that a reader would write first."""

import random

import numpy as np
import pandas as pd

import gullkit as gk

from .timing import Row, cpu_time, growth

BIRDS, REPLICATES, SEED = 600, 1000, 1
NAMES = ["Beach", "Colony", "Marina", "Pier", "Water", "Elsewhere"]
RATES = np.random.default_rng(SEED).uniform(0, 0.01, (6, 6))
HOURS = pd.date_range("2003-06-24", periods=17 * 24, freq="h", tz="UTC")


def flights_of(birds):
    return gk.movement.simulate_flights(RATES, HOURS, dict.fromkeys(NAMES, birds // 6), seed=SEED)


def one_bird_at_a_time():
    """The standard library's generators, which beat NumPy's for single draws. Rates are fixed."""
    rng, shares = random.Random(SEED), RATES.cumsum(axis=0).T.tolist()
    flights, end = [], 60 * (len(HOURS) - 1)
    for bird in range(BIRDS):
        now, place = 0, bird % 6
        while (now := now + rng.expovariate(shares[place][-1])) < end:
            (landing,) = rng.choices(range(6), cum_weights=shares[place])
            flights.append((now, bird, place, landing))
            place = landing
    return pd.DataFrame(sorted(flights))


def step_by_step(matrix, starts, replicates):
    """The stochastic model as written: one draw per replicate, hour and four-minute step."""
    rng = np.random.default_rng(SEED)
    runs = np.tile(starts, (replicates, 1, 1))
    for run in runs:
        for state in run:
            for _ in range(15):
                state[:] = rng.multinomial(state, matrix.T).sum(axis=0)
    return runs


def run():
    seconds, flights = cpu_time(lambda: flights_of(BIRDS))
    spent, theirs = cpu_time(one_bird_at_a_time, repeats=1)
    agrees = abs(len(flights) - BIRDS - len(theirs)) < 5 * np.sqrt(2 * len(theirs))
    task, rival = "A summer of flights by 600 gulls", "a Python loop over birds"
    simulation = Row(task, seconds, rival, spent, 10, agrees, growth(flights_of, BIRDS))

    schedule = pd.DataFrame({"time": HOURS[:36].repeat(5), "habitat": NAMES[:5] * 36})
    watches, followed, census = gk.movement.simulate_survey(flights, schedule, HOURS[:136])
    fit = gk.movement.fit(watches, followed=followed, census=census, bin=None, total=BIRDS)

    def bands(replicates):
        return fit.predict(census).simulate(replicates, seed=SEED)

    matrix = gk.movement.transition_matrix(fit.rates("all"), 4)
    starts = fit.predict(census).initial.to_numpy(int)
    seconds, ours = cpu_time(lambda: bands(REPLICATES))
    spent, theirs = cpu_time(lambda: step_by_step(matrix, starts, 20), repeats=1)
    agrees = np.allclose(ours.mean(axis=(0, 1)), theirs.mean(axis=(0, 1)), atol=1)
    task, rival = "Habitat prediction bands, per replicate", "a NumPy loop over hours and steps"
    scaling = growth(bands, REPLICATES)
    return [simulation, Row(task, seconds / REPLICATES, rival, spent / 20, 10, agrees, scaling)]
