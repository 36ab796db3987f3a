"""A verified front for every named blend, and for every fitted pair at half and half; or the reason why not.

`python -m scripts.survey_mixtures [EVERY]` takes only every so many, and ends with the counts.
"""

import collections
import multiprocessing
import re
import sys

import moorc
from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties.interface import CannotCondenseError, TwoLiquidsError
from moorc.fluids.tables import store
from moorc.fluids.tables.states import saturation_temperature
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.tables.table import VAPOUR_HALF
from moorc.fluids.working_fluids import fitted_pairs
from moorc.study.schema.fluid_entries import read_fluid

VERIFIED, FAILED = "a verified front", "FAILED"
SINK = 275.15
# As docs/mixtures.md says. Any other failure ends it with status 1.
KNOWN_FAILURES = {
    "Ammonia/Benzene", "Ammonia/m-Xylene", "HydrogenSulfide/n-Octane", "Isobutane/n-Decane",
    "Isobutane/n-Nonane", "Propane/SulfurDioxide", "n-Butane/n-Nonane",
    "Benzene/Methanol", "MethylPalmitate/n-Butane", "NitrousOxide/R125",
}  # fmt: skip


def blends():
    return [name for name, entry in catalogue().items() if entry.is_blend]


def pairs():
    return [{"mixture": pair, "mass_fraction": 0.5} for pair in sorted(map(sorted, fitted_pairs()))]


def suitable_study(entry, table):
    """A source a little above its highest dew point, and cold water."""
    highest = 0.97 * table.highest_subcritical * table.critical_pressure
    lowest = max(table.lowest_pressure, 2e4)
    hot = max(1.05 * saturation_temperature(table, highest, VAPOUR_HALF), 370)
    return moorc.Study(
        {
            "basis": "textbook",
            "fluids": [entry],
            "source": {"temperature": f"{hot} K", "heat_capacity_rate": "60 kW/K"},
            "sink": {"temperature": f"{SINK} K"},
            "cycle": {
                "evaporation_pressure": [f"{(lowest * highest) ** 0.5} Pa", f"{highest} Pa"],
                "condensation_pressure": [f"{lowest} Pa", f"{lowest**0.25 * highest**0.75} Pa"],
                "subcooling": "0.5 K",
            },
            "evaporator": {"type": "plate", "mass_flux": ["1 kg/m^2/s", "60 kg/m^2/s"]},
            "optimise": {"population": 40, "generations": 15, "polish": False},
        }
    )


def outcome(entry):
    """Its kind, and the words that go with it."""
    fluid = entry if isinstance(entry, str) else read_fluid(entry).candidates[0]
    try:
        (table,) = store.table(TableRequest.between(fluid, SINK, 400))
        results = moorc.run(suitable_study(entry, table), progress=False)
        checks = moorc.verify(results, sample=1)
    except CannotCondenseError as error:
        return "cannot condense", str(error)
    except TwoLiquidsError as error:
        return "two liquids", str(error)
    except moorc.InfeasibleError as error:
        return "no cycle: " + re.search(r"blocked by ([\w.]+)", str(error))[1], str(error)
    except moorc.MoorcError as error:
        return FAILED, str(error)
    if not checks["passed"].all():
        return FAILED, checks[~checks["passed"]].to_string(header=False)
    return VERIFIED, ""


def main():
    every, failures = int(sys.argv[1]) if sys.argv[1:] else 1, 0
    with multiprocessing.get_context("spawn").Pool(maxtasksperchild=60) as pool:
        for title, entries in (("Blends", blends()[::every]), ("Pairs", pairs()[::every])):
            counts = collections.Counter()
            for entry, (kind, words) in zip(entries, pool.imap(outcome, entries), strict=True):
                counts[kind] += 1
                name = entry if isinstance(entry, str) else "/".join(entry["mixture"])
                failures += kind == FAILED and name not in KNOWN_FAILURES
                print(f"{name}: {kind}. {' '.join(words.split())}", flush=True)
            print(f"{title}: {dict(counts.most_common())}", flush=True)
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
