"""Run every bench_*.py in this folder, or the named ones, and print one Markdown table."""

import argparse
import importlib
import os
from pathlib import Path

# BLAS reads these once, when NumPy is first imported.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
os.environ["GULLKIT_PROGRESS"] = "0"


def main():
    known = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")

    from .timing import report

    modules = [importlib.import_module(f".bench_{name}", __package__) for name in names]
    print(report([row for module in modules for row in module.run()]))


if __name__ == "__main__":
    main()
