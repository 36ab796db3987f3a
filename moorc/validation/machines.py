"""Measured machines: points of one screw and two scrolls, ElectraTherm's unit, and five small plants.

docs/validation.md credits those who measured them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from moorc import api
from moorc.analysis.rating import rate
from moorc.correlations.machines import (
    Chamber,
    chamber_efficiency,
    generator_loss,
    leakage,
    suited_built_in_ratio,
)
from moorc.study.study import Study
from moorc.validation.checks import Check, Optimiser, compare, published

_ANY_EXCHANGER = {"type": "fixed_u", "pinch": "1 K", "pressure_drop": False}
# Its pressures were not measured, so these temperatures are guesses.
_ELECTRATHERM = {
    "evaporation_temperature": "76 degC",
    "condensation_temperature": "24 degC",
    "superheat": "3 K",
    "expander": "screw",
    "generator_efficiency": 0.92,
}


def efficiencies(points: pd.DataFrame) -> Any:
    """Return those of one machine, from its first point as a data sheet would give it."""
    first = points.iloc[0]
    is_scroll = "scroll" in first["machine"]
    chambers = [
        Chamber(
            each["volume_ratio"],
            suited_built_in_ratio(first["volume_ratio"], first["built_in"], is_scroll),
            1e5 * each["inlet_bar"],
            each["speed_rpm"] / first["speed_rpm"],
            is_scroll,
        )
        for each in points.to_dict("records")
    ]
    leaking = leakage(chambers[0], first["efficiency"] / first["generator"])
    at_the_shaft = np.array([chamber_efficiency(each, leaking) for each in chambers])
    ideal = [
        each.inlet_pressure * np.log(each.volume_ratio) * (each.speed + leaking)
        for each in chambers
    ]
    loads = at_the_shaft * ideal / (at_the_shaft[0] * ideal[0])
    return at_the_shaft * [
        1 - (1 - first["generator"]) * generator_loss(each) / each for each in loads
    ]


def _expanders() -> Iterator[Check]:
    for machine, points in published("expanders").groupby("machine", sort=False):
        for point, found in list(zip(points.to_dict("records"), efficiencies(points), strict=True))[
            1:
        ]:
            item = "{machine}: {inlet_bar:.1f} bar, ratio {volume_ratio:.1f}, {speed_rpm:,} rpm".format_map(
                point
            )
            yield compare(
                item,
                "turbine_efficiency",
                point["efficiency"],
                found,
                5 if machine == "Screw" else None,
            )


def _electratherm() -> Iterator[Check]:
    """The unit is sized for the heat and the power of its first test, and rated in the others."""
    tests = published("electratherm")
    first = tests.iloc[0]
    streams = {
        name: {
            "temperature": f"{first[f'{name}_temperature_C']} degC",
            "flow": f"{first[f'{name}_flow_kg_s']} kg/s",
        }
        for name in ("source", "sink")
    }
    exchangers = dict.fromkeys(("evaporator", "condenser"), _ANY_EXCHANGER)
    plant = Study(
        {"basis": "textbook", "fluids": ["R245fa"], "cycle": _ELECTRATHERM} | streams | exchangers
    )

    def sized(pinch: float, efficiency: float = 0.7) -> Study:
        return plant.changed(
            {"evaporator.pinch": f"{pinch} K", "cycle.turbine_efficiency": efficiency}
        )

    pinch = brentq(
        lambda each: api.evaluate(sized(each))["heat_input_kW"] - first["heat_input_kW"],
        8,
        11,
        xtol=1e-3,
    )
    efficiency = 0.7 * first["gross_power_kW"] / api.evaluate(sized(pinch))["gross_power_kW"]
    rated = rate(sized(pinch, efficiency), tests.filter(regex="^(source|sink)"))
    for number in tests.index[1:]:
        for heading in ("heat_input_kW", "gross_power_kW"):
            yield compare(
                f"ElectraTherm, test {number + 1}",
                heading,
                tests[heading][number],
                rated[heading][number],
            )


def _small_plants() -> Iterator[Check]:
    """Each has its own kind of expander, its heat and its cycle's temperatures. Its source does not matter."""
    for plant in published("small_plants").to_dict("records"):
        cycle = {
            key: f"{plant[f'{key}_C']} degC"
            for key in ("evaporation_temperature", "condensation_temperature")
        }
        cycle |= {
            "superheat": "2 K",
            "expander": plant["expander"],
            "turbine_efficiency": "auto",
            "generator_efficiency": "auto",
        }
        source = {
            "temperature": "150 degC",
            "outlet_temperature": "140 degC",
            "duty": f"{plant['heat_input_kW']} kW",
        }
        keys = {
            "basis": "textbook",
            "fluids": ["R245fa"],
            "source": source,
            "sink": {"temperature": "5 degC"},
        }
        sheet = api.evaluate(
            Study(
                keys | {"cycle": cycle} | dict.fromkeys(("evaporator", "condenser"), _ANY_EXCHANGER)
            )
        )
        item = f"{plant['author']}, {plant['expander']}"
        yield compare(item, "gross_power_kW", plant["gross_power_kW"], sheet["gross_power_kW"])


def design_points() -> Iterator[Check]:
    yield from _expanders()
    yield from _electratherm()
    yield from _small_plants()


def optima(optimise: Optimiser) -> Iterator[Check]:
    """Yield no checks, since measurements have no optima."""
    yield from ()
