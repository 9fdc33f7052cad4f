"""How every benchmark measures and reports. Each bench_*.py has a `run()` that returns Rows."""

import platform
import time
import tracemalloc
from dataclasses import dataclass

import numpy as np
import scipy


@dataclass(frozen=True)
class Row:
    """One task done by gullkit and by a rival, in CPU seconds for the same amount of work.

    `target` is the speedup to reach. `agrees` says that gullkit's answer was as good as the
    rival's; without that the target is missed at any speed. `growth` comes from `growth()`.
    """

    task: str
    seconds: float
    rival: str
    rival_seconds: float
    target: float
    agrees: bool
    growth: tuple[float, float] | None = None


def cpu_time(work, *, repeats=3):
    """The least CPU time that `work()` takes, in seconds, and what it returns."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def peak_memory(work):
    """The most that `work()` allocates at once, in bytes."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def growth(work, size):
    """The factors by which time and peak memory grow from `work(size)` to `work(10 * size)`."""
    small, large = (lambda: work(size)), (lambda: work(10 * size))
    slower = cpu_time(large, repeats=1)[0] / cpu_time(small)[0]
    return slower, peak_memory(large) / peak_memory(small)


def report(rows):
    """A Markdown table of `rows`, and a line that says how they were measured."""
    lines = [
        "| Task | gullkit | Rival | Rival's time | Ratio | Target | Verdict "
        "| Time at 10× size | Memory at 10× size |",
        "|:--|--:|:--|--:|--:|--:|:--|--:|--:|",
    ]
    for row in rows:
        ratio = row.rival_seconds / row.seconds
        verdict = "met" if ratio >= row.target else "missed"
        cells = [
            row.task,
            _duration(row.seconds),
            row.rival,
            _duration(row.rival_seconds),
            f"{ratio:,.{0 if ratio >= 10 else 1}f}×",
            f"{row.target:,g}×",
            verdict if row.agrees else "missed (worse answer)",
            *([f"{factor:.1f}×" for factor in row.growth] if row.growth else ["", ""]),
        ]
        lines.append(f"| {' | '.join(cells)} |")
    versions = (
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )
    return "\n".join([*lines, "", f"CPU time on one thread; {platform.machine()}, {versions}."])


def _duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"
