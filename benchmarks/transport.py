"""Error of the transport estimates, with CoolProp's data withheld: mean / worst, in %."""

import numpy as np

from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties import transport
from moorc.fluids.properties.pure import PureFluid
from tests.plain.media import fluid_named

FLUIDS = [
    "R245fa",
    "R134a",
    "R1234yf",
    "R152a",
    "R123",
    "Isobutane",
    "n-Hexane",
    "Toluene",
    "Ammonia",
    "Ethanol",
]


def states_of(name):
    """Saturated and 20 K off saturation, from 20 °C (or 0.55 Tc) to 0.9 pc."""
    fluid, entry = fluid_named(name), catalogue()[name]
    hottest = fluid.pq(0.9 * entry.critical_pressure, 0).T()
    boiling = np.linspace(max(293, 0.55 * entry.critical_temperature), hottest, 30)
    pressures = [fluid.tq(temperature, 0).p() for temperature in boiling]
    states = {
        phase: np.array(
            [
                (find(pressure, temperature + step).T(), fluid.state.rhomass())
                for pressure, temperature in zip(pressures, boiling, strict=True)
                for step in (0, distance)
            ]
        ).T
        for phase, find, distance in (("liquid", fluid.liquid, -20), ("vapour", fluid.vapour, 20))
    }
    return boiling, states


def errors(name, origin):
    entry, (boiling, states) = catalogue()[name], states_of(name)
    substance = PureFluid(entry).substance
    for quantity in ("viscosity", "conductivity"):
        for phase, where in states.items():
            found = transport.transport_values(quantity, origin, entry, substance, *where)
            yield f"{phase} {quantity}", found / transport.coolprop_values(quantity, entry, *where)
    boiling = boiling[boiling < 0.98 * entry.critical_temperature]  # beyond, it is all but zero
    exact = [fluid_named(name).tq(temperature, 0).surface_tension() for temperature in boiling]
    yield "surface tension", transport.tension_values(origin, entry, substance, boiling) / exact


def main():
    for origin in ("thermo", "predicted"):
        table = {name: dict(errors(name, origin)) for name in FLUIDS}
        print(f"\n| {origin} | " + " | ".join(table["R245fa"]) + " |")
        for name, ratios in table.items():
            misses = [100 * abs(ratio - 1) for ratio in ratios.values()]
            print(
                f"| {name} | "
                + " | ".join(f"{m.mean():.0f} / {m.max():.0f}" for m in misses)
                + " |"
            )
