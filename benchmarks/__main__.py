"""`python -m benchmarks [NAME ...]`."""

import importlib
import sys

NAMES = (
    "kernel",
    "peer",
    "rating",
    "year",
    "fit",
    "process",
    "commands",
    "racing",
    "search",
    "convergence",
    "candidates",
    "optimum",
    "campaign",
    "sites",
    "limits",
    "screening",
    "live_report",
    "comparing",
    "own_models",
    "molecules",
    "transport",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        module = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{module.__doc__}", flush=True)
        module.main()
