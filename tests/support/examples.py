"""Simulate the files in data/examples/. Run `python -m tests.support.examples` to remake them."""

import numpy as np
import pandas as pd

import gullkit as gk
from run import ROOT

SEED = 1
PACIFIC = "America/Los_Angeles"
COASTAL = {"alpha": 8, "beta": 120, "sun": 3, "tide": -4}
INLAND = {"alpha": 2, "beta": 150, "sun": -4, "hour": 2, "wind": 1.5}
POPULATIONS = {
    "G0": 300,
    "E0": 20,
    "r": 0.8,
    "K": 2000,
    "alpha": 0.01,
    "s": 0.1,
    "C": 10,
    "beta": 0.002,
}
EVENT_RATES = {"r_a": 2e-4, "r_d": 1e-3}
FLOWS = [[0, 0.02, 0.01], [0.03, 0, 0.01], [0.02, 0.04, 0]]
ALPHA12 = 0.1


def census(params, latitude, longitude, zone, rng, first="2025-06-02"):
    times = pd.date_range(first, periods=21 * 24, freq="h", tz=zone)
    times = times[(times.hour >= 6) & (times.hour <= 20)]
    drift = pd.Series(rng.standard_normal(len(times))).ewm(alpha=0.1, adjust=False).mean()
    conditions = pd.DataFrame(
        {
            "sun": gk.environment.solar_elevation(times, latitude, longitude).clip(0),
            "hour": (times.tz_convert("UTC").hour + longitude / 15) % 24,
            "tide": gk.environment.tide_height(times, "9444900"),
            "wind": (4 * np.exp(1.5 * drift)).round(1),
        }
    )
    scalings = {name: gk.environment.Scaling.of(conditions[name]) for name in list(params)[2:]}
    model = gk.loafing.Model(pd.Series(params), scalings, None)
    birds = model.simulate(conditions, sigma=0.9, correlation=0.4, seed=rng).astype("Int64")
    birds[rng.choice(len(birds), 6, replace=False)] = pd.NA
    stamps = {"date": times.strftime("%Y-%m-%d"), "time": times.strftime("%H:%M")}
    return pd.DataFrame({**stamps, "birds": birds, "wind": conditions.wind})


def populations(rng):
    years = np.arange(1995, 2025)
    exact = np.asarray(gk.predator_prey.solve(POPULATIONS, years))
    counts = (exact * rng.lognormal(0, 0.05, exact.shape)).round()
    table = pd.DataFrame(counts, columns=["prey", "predators"]).astype("Int64")
    table.loc[[2, 11], "prey"] = pd.NA
    table.insert(0, "year", years)
    return table


def events(rng):
    log = gk.aggregation.simulate(EVENT_RATES, total=400, duration=1800, seed=rng)
    return log.round(1).rename(columns={"time": "seconds"})


def survey(rng):
    hours = pd.date_range("2025-06-02 05:00", periods=17, freq="h", tz=PACIFIC)
    start = {"Pier": 45, "Beach": 50, "Elsewhere": 205}
    flights = gk.movement.simulate_flights(FLOWS, hours, start, seed=rng)
    times = pd.date_range(hours[1], periods=28, freq="30min")
    schedule = pd.DataFrame({"time": times, "habitat": ["Pier", "Beach"] * 14})
    tables = gk.movement.simulate_survey(flights, schedule, times)
    for table in tables:
        if "time" in table:
            table["time"] = table["time"].dt.strftime("%Y-%m-%d %H:%M")
    watches, followed, counts = tables
    followed = followed[["habitat", "destination"]]
    return {"watches": watches, "followed": followed, "habitat-counts": counts}


def recoveries(rng):
    parts, minutes = [], np.arange(0, 21, 2)
    for number, tide in enumerate([1.1, 1.9, 1.4, 1.7, 1.2, 2.0], 1):
        rates = ALPHA12 * np.array([[0, tide**2], [1, 0]])
        birds = gk.timescales.simulate_recovery(rates, 150, [5], minutes, seed=rng)[:, 0]
        rows = {"disturbance": number, "minutes": minutes, "birds": birds, "tide": tide}
        parts.append(pd.DataFrame(rows))
    return pd.concat(parts)


def main():
    rng = np.random.default_rng(SEED)
    tables = {
        "coastal-census": census(COASTAL, 48.11, -122.76, PACIFIC, rng),
        "inland-census": census(INLAND, 41.70, -93.68, "America/Chicago", rng),
        "populations": populations(rng),
        "events": events(rng),
        **survey(rng),
        "recoveries": recoveries(rng),
    }
    for name, table in tables.items():
        note = "# Simulated example for gullkit. No real birds were counted.\n"
        text = note + table.to_csv(index=False, lineterminator="\n")
        (ROOT / "data" / "examples" / f"simulated-{name}.csv").write_bytes(text.encode())


if __name__ == "__main__":
    main()
