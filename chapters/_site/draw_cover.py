"""Redraw chapters/cover.png from the five models: python chapters/_site/draw_cover.py."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import gullkit as gk
from gullkit.book import BLUE, GRAY, GREEN, INK, ORANGE, SKY


def seconds(ax: Axes) -> None:
    times = np.arange(600)
    rates = {"r_a": 4e-5, "r_d": 1e-3}
    ax.plot(gk.aggregation.simulate_counts(rates, times, 4, total=900, seed=1), color=BLUE, lw=1)
    ax.set(title="Seconds", xlabel="ducks on a pond")


def minutes(ax: Axes) -> None:
    rates = [[0, 0.01, 0.01], [0.06, 0, 0.02], [0.02, 0.05, 0]]
    matrix = gk.movement.transition_matrix(rates, 4)
    shares = np.array([np.linalg.matrix_power(matrix, step)[:, 0] for step in range(12)])
    for share, floor, color in zip(
        shares.T, (shares.cumsum(axis=1) - shares).T, (BLUE, SKY, GREEN), strict=True
    ):
        ax.bar(range(12), share, bottom=floor, color=color)
    ax.set(title="Minutes", xlabel="gulls among habitats")


def hours(ax: Axes) -> None:
    times = np.linspace(0, 240, 200)
    for speed, color in [(0.08, BLUE), (0.03, GREEN), (0.012, ORANGE)]:
        rates = speed * gk.timescales.rate_matrix(r12=1, r21=1)
        ax.plot(times, gk.timescales.inner_solution(rates, 100, [0], times), color=color)
    ax.set(title="Hours", xlabel="a pier refills")


def weeks(ax: Axes) -> None:
    census = gk.loafing.simulate_census("pier-2002", seed=1)
    expected = gk.loafing.published("pier-2002").predict(census).to_numpy()
    ax.imshow(expected.reshape(-1, 16).T, aspect="auto", cmap="Blues")
    ax.set(title="Weeks", xlabel="a loafing calendar")


def decades(ax: Axes) -> None:
    counts = gk.datasets.eagles_and_gulls()
    fit = gk.predator_prey.fit(counts, time="year", prey="gull_nests", predator="eagle_territories")
    years = np.arange(1980, 2081)
    for _, params in fit.bootstrap(120, seed=1).samples.iterrows():
        ax.plot(gk.predator_prey.solve(params, years).prey, color=BLUE, lw=0.7, alpha=0.15)
    ax.plot(counts.year, counts.gull_nests, "o", color=INK, label="field counts")
    ax.plot(fit.predict(years).prey, color=ORANGE, lw=2.5, label="best fit")
    ax.plot([], color=BLUE, lw=0.7, label="other fits that the counts allow")
    ax.set(title="Decades", ylabel="Gull nests", xlim=(1979, 2080), ylim=(0, 6200))
    ax.legend()


def main() -> None:
    gk.book.setup()
    figure = plt.figure(figsize=(7.6, 4.6))
    grid = figure.add_gridspec(2, 4, height_ratios=[2, 5])
    for column, draw in enumerate((seconds, minutes, hours, weeks)):
        ax = figure.add_subplot(grid[0, column], xticks=[], yticks=[])
        draw(ax)
        ax.spines[:].set_color(GRAY)
    decades(figure.add_subplot(grid[1, :]))
    figure.savefig(Path(__file__).parents[1] / "cover.png", dpi=170)


if __name__ == "__main__":
    main()
