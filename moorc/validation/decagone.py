"""The DECAGONE plant: a real air condenser and evaporator, sized for their duties."""

from collections.abc import Iterator
from pathlib import Path

from moorc import api
from moorc.study.study import load
from moorc.validation.checks import Check, Optimiser, compare

# Each result with the plant's figure, and the deviation in % that it is held to.
_FIGURES = {
    "Air condenser": (
        ("heat_rejected_kW", 5800, 1),
        ("condenser_area_m2", 801, 25),
        ("condenser_secondary_pressure_drop_kPa", 0.153, None),
        ("condenser_fan_diameter_m", 5.18, None),
        ("fan_power_kW", 63, None),
    ),
    "Evaporator": (
        ("working_fluid_flow_kg_s", 13.8, 1),
        ("evaporator_area_m2", 551, None),
        ("evaporator_mean_u_W_m2_K", 542, None),
        ("evaporator_shell_diameter_m", 0.743, None),
    ),
}


def design_points() -> Iterator[Check]:
    sheet = api.evaluate(load(Path(__file__).with_name("data") / "decagone.toml"))
    for item, figures in _FIGURES.items():
        for heading, real, tolerance in figures:
            yield compare(item, heading, real, sheet[heading], tolerance)


def optima(optimise: Optimiser) -> Iterator[Check]:
    """Yield no checks, since this is one plant and has no optima."""
    yield from ()
