"""Simulating experiment 6 against GillesPy2, with the count reported at the same 101 times.

Compiling the C++ solver is not timed. It runs as a child process, whose CPU time is added.
Every side's mean and variance must match the exact ones.
"""

import os
import shutil
import sys
from pathlib import Path

import gillespy2
import numpy as np

import gullkit as gk

from .timing import Row, cpu_time, growth, peak_memory

RUNS, SEED = 5000, 1


def rival_model(rates, total, times):
    model = gillespy2.Model(name="pond")
    model.add_parameter([gillespy2.Parameter(name=k, expression=v) for k, v in rates.items()])
    for name, birds in (("away", total), ("here", 0)):
        model.add_species(gillespy2.Species(name=name, initial_value=birds, mode="discrete"))
    for rate, source, sink in (("r_a", "away", "here"), ("r_d", "here", "away")):
        model.add_reaction(
            gillespy2.Reaction(
                name=f"to_{sink}", reactants={source: 1}, products={sink: 1}, rate=rate
            )
        )
    model.timespan(times)
    return model


def children_seconds():
    """CPU time of finished child processes. Windows reports none, which favors the rival."""
    spent = os.times()
    return spent.children_user + spent.children_system


def run():
    experiments = gk.datasets.waterfowl_experiments()
    row = experiments.loc[6]
    rates, total = {"r_a": row.r_a_ml, "r_d": row.r_d_ml}, int(row.total)
    times = np.linspace(0, row.duration, 101)
    mean = gk.aggregation.mean(rates, row.duration, total=total)
    variance = mean * (1 - mean / total)

    def is_exact(finals):
        errors = np.sqrt(np.array([variance, 2 * variance**2]) / len(finals))
        return bool((abs([np.mean(finals) - mean, np.var(finals) - variance] / errors) < 4).all())

    def ours(runs):
        return gk.aggregation.simulate_counts(rates, times, runs, total=total, seed=SEED)

    seconds, counts = cpu_time(lambda: ours(RUNS))
    scaling = growth(ours, RUNS)

    def against(rival, solver, runs, target):
        solver.run(number_of_trajectories=1, seed=SEED)
        timings = []
        for _ in range(3):
            before = children_seconds()
            spent, paths = cpu_time(
                lambda: solver.run(number_of_trajectories=runs, seed=SEED), repeats=1
            )
            timings.append(spent + children_seconds() - before)
        agrees = is_exact(counts.iloc[-1]) and is_exact([path["here"][-1] for path in paths])
        task = "Waterfowl simulation, per trajectory"
        return Row(task, seconds / RUNS, rival, min(timings) / runs, target, agrees, scaling)

    model = rival_model(rates, total, times)
    rows = [against("GillesPy2, NumPy solver", gillespy2.NumPySSASolver(model=model), 300, 20)]
    if shutil.which("g++"):
        # GillesPy2 looks for scons on the path, and otherwise outside the virtual environment.
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        rows.append(against("GillesPy2, C++ solver", gillespy2.SSACSolver(model=model), RUNS, 10))
    else:
        print("GillesPy2's C++ solver was not measured, because g++ is not installed.\n")

    def monte_carlo(replicates):
        return gk.aggregation.correlation_test(experiments, replicates, seed=SEED)

    small, large = (cpu_time(lambda n=n: monte_carlo(n), repeats=1)[0] for n in (499, 4990))
    print(
        f"Waterfowl Monte Carlo test, 39 experiments and both estimators: {small:.1f} s for 499 "
        f"replicates; {large:.1f} s and {peak_memory(lambda: monte_carlo(4990)) / 1e6:.0f} MB "
        "for 4,990.\n"
    )
    return rows
