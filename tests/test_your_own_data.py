"""The template chapter, run as a reader would: with one cell changed."""

import warnings
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest

import gullkit as gk
from run import ROOT
from tests.support import examples

CELLS = nbformat.read(ROOT / "chapters" / "your-own-data.ipynb", as_version=4).cells
INLAND = {
    "FILE": str(gk.datasets.simulated_example("inland-census")),
    "LATITUDE": 41.70,
    "LONGITUDE": -93.68,
    "TIMEZONE": "America/Chicago",
    "TIDE": None,
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the chapter in an empty folder. Returns its variables, and its prose as `text`."""
    shown = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gullkit.book._text.show", shown.append)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)

    def run_chapter(*, whole=False, draw=False, **settings):
        monkeypatch.setattr(plt, "show", lambda: draw and plt.gcf().draw_without_rendering())
        names = {}
        shown.clear()
        with plt.rc_context(), warnings.catch_warnings():
            warnings.simplefilter("ignore", gk.GullkitWarning)
            for cell in CELLS:
                if "## Other kinds of data" in cell.source and not whole:
                    break
                if cell.cell_type == "code":
                    exec(cell.source, names)
                if "parameters" in cell.metadata.get("tags", []):
                    assert set(settings) <= set(names)
                    names |= settings
        plt.close("all")
        text = " ".join(" ".join(data["text/markdown"] for data in shown).split())
        return SimpleNamespace(**names, text=text)

    yield run_chapter
    plt.close("all")


def write_tide_table(path, first, last):
    """Port Townsend's highs and lows, laid out as in NOAA's annual table. Returns the last."""
    times = pd.date_range(first, last, freq="3min", tz=examples.PACIFIC)
    meters = gk.environment.tide_height(times)
    rising = np.diff(meters) > 0
    lines = [
        "NOAA/NOS/CO-OPS",
        "Time Zone: LST/LDT",
        "Date \t\tDay\tTime\t\tPred(Ft)\tPred(cm)\tHigh/Low",
    ]
    for i in np.flatnonzero(rising[:-1] != rising[1:]) + 1:
        stamp = times[i].strftime("%Y/%m/%d\t%a\t%I:%M %p")
        heights = f"{meters[i] / 0.3048:.1f}\t\t{100 * meters[i]:.0f}"
        lines.append(f"{stamp}\t{heights}\t\t{'L' if rising[i] else 'H'}")
    path.write_text("\n".join(lines))
    return times[i]


def daily_counts(path, birds):
    """One count each morning, with the settings that go with it."""
    times = pd.date_range("2025-05-01 07:30", periods=len(birds), freq="D")
    pd.DataFrame({"time": times, "birds": birds}).to_csv(path, index=False)
    return {"FILE": path.name, "EXTRA": [], "TIDE": None}


def test_as_shipped_it_writes_nothing_and_recovers_what_was_simulated(run, tmp_path):
    page = run(whole=True)
    assert not list(tmp_path.iterdir())
    assert "Nothing has been saved" in page.text
    assert "Checks on the simulated counts" in page.text
    for name in ("sun", "tide"):
        assert page.limits.lower[name] < examples.COASTAL[name] < page.limits.upper[name]
    assert page.pair.params.r == pytest.approx(examples.POPULATIONS["r"], rel=0.3)
    assert page.pond.params.to_dict() == pytest.approx(examples.EVENT_RATES, rel=0.3)
    order = ["Pier", "Beach", "Elsewhere"]
    rates = page.flows.rates("all").loc[order, order].to_numpy()
    np.testing.assert_allclose(rates, examples.FLOWS, atol=0.01)
    assert page.contest.best.params.alpha12 == pytest.approx(examples.ALPHA12, rel=0.3)


def test_an_inland_site_needs_no_tide_and_a_rerun_overwrites_nothing(run, tmp_path):
    page = run(**INLAND, OUTPUT="forecast.csv")
    assert page.winner == ("sun", "hour", "wind")
    assert page.chosen == ["sun", "hour"]
    assert (round(page.ranking.best.sigma, 2), round(page.fit.sigma, 2)) == (0.88, 0.97)  # Ex. 1
    assert "This site has no tide" in page.text
    saved = (tmp_path / "forecast.csv").read_bytes()
    assert b"simulated-inland-census.csv" in saved

    assert "already in forecast.csv" in run(**INLAND, OUTPUT="forecast.csv").text
    assert "saved as forecast-2.csv" in run(**INLAND, OUTPUT="forecast.csv", THRESHOLD=60).text
    assert {path.name for path in tmp_path.iterdir()} == {"forecast.csv", "forecast-2.csv"}
    assert (tmp_path / "forecast.csv").read_bytes() == saved


@pytest.mark.parametrize("name", ["my counts.xlsx", "my counts.csv"])
def test_a_messy_file_across_the_end_of_daylight_saving(run, tmp_path, name):
    rng = np.random.default_rng(1)
    clean = examples.census(examples.COASTAL, 48.11, -122.76, examples.PACIFIC, rng, "2025-10-20")
    times = pd.to_datetime(clean.date + " " + clean.time)
    messy = pd.DataFrame(
        {
            "Day": times.dt.strftime("%d.%m.%Y"),
            " Start ": times.dt.strftime("%I:%M %p"),
            "Gull Count": clean.birds,
            "Wind $_{$ <b>": clean.wind,
            "Notes": "fog; calm",
        }
    ).sample(frac=1, random_state=1)
    if name.endswith("xlsx"):
        messy.to_excel(tmp_path / name, index=False, startrow=2)
    else:
        messy.to_csv(tmp_path / name, index=False, sep=";", decimal=",", encoding="utf-16")
    last_tide = write_tide_table(tmp_path / "tides.txt", "2025-10-19", "2025-11-15")

    page = run(
        draw=name.endswith("xlsx"),
        FILE=name,
        COUNT="Gull Count",
        EXTRA=["Wind $_{$ <b>"],
        READ_OPTIONS={"time": ["Day", "Start"]},
        SITE="=Pier *7* <script>",
        TIDE="tides.txt",
        TIDE_OPTIONS={"repeated_hour": "first"},  # a tide falls at 01:03 on November 2
        FIRST_DAY="2025-11-10",
        LAST_DAY="2025-11-16",
        OUTPUT="forecast.csv",
    )
    assert "| blank count | 6 |" in page.text
    assert "simulated" not in page.text
    assert r"=Pier \*7\* \<script\>" in page.text
    assert "<b>" not in page.text
    assert set(page.census.time) == set(times.dt.tz_localize(examples.PACIFIC))
    # On these days a small tide fades out, and the table is too sparse to interpolate.
    lost = page.census.dropna(subset="birds").drop(page.usable.index)
    assert set(lost.time.dt.day) <= {27, 28, 29, 30}
    assert f"does not cover {len(lost)} of the counts" in page.text
    harmonic = gk.environment.tide_height(page.usable.time)
    assert np.abs(page.usable.tide - harmonic).mean() < 0.1
    for variable in ("sun", "tide"):
        assert page.fit.params[variable] == pytest.approx(examples.COASTAL[variable], abs=1)

    saved = gk.read_census(tmp_path / "forecast.csv", timezone=examples.PACIFIC)
    assert saved.time.dt.hour.tolist() == 7 * list(range(6, 21))
    assert set(saved.site) == {"=Pier *7* <script>"}
    uncovered = saved.time > last_tide
    assert saved.predicted.isna().tolist() == uncovered.tolist()
    assert f"Another {uncovered.sum()} times are blank" in page.text
    known = saved.dropna()
    assert known.predicted.between(known.lower, known.upper).all()


def test_the_prose_owns_up_when_counts_follow_nothing(run, tmp_path):
    settings = daily_counts(tmp_path / "flat.csv", [20, 30, 30, 20] * 9)
    page = run(**settings)
    assert "uses no variables" in page.text
    assert "next to no skill" in page.text
    assert "Too few days have several counts" in page.text
    assert set(page.forecast.time.dt.strftime("%H:%M")) == {"07:30"}


def test_no_forecast_is_made_far_outside_the_conditions_counted(run, tmp_path):
    settings = daily_counts(tmp_path / "rising.csv", np.arange(30) * 3 + [10, 16] * 15)
    with pytest.raises(ValueError, match="Check FIRST_DAY"):
        run(**settings, FIRST_DAY="2025-12-01", LAST_DAY="2025-12-07")


def test_mistakes_in_the_settings_are_named(run, tmp_path):
    with pytest.raises(ValueError, match=r"no column 'gulls'.*'birds'"):
        run(COUNT="gulls")
    with pytest.raises(ValueError, match="5 days or more, not 4"):
        run(**daily_counts(tmp_path / "short.csv", [1, 2, 3, 4]))


def test_every_example_is_labeled_and_can_be_found():
    for path in (ROOT / "data" / "examples").iterdir():
        assert path.read_text().startswith("# Simulated")
        assert gk.datasets.simulated_example(path.stem.removeprefix("simulated-")).samefile(path)
    with pytest.raises(ValueError, match="coastal-census"):
        gk.datasets.simulated_example("coast")
