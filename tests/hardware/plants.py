"""Plants in the practice basis."""

import moorc
from tests.designs import study

PRACTICE = {"basis": "practice"}
CYCLE = {
    "cycle.evaporation_temperature": "125 degC",
    "cycle.condensation_temperature": "42 degC",
    "cycle.superheat": "5 K",
    "evaporator.pinch": "6 K",
    "condenser.pinch": "8 K",
}
SHELLS = {f"{name}.tube_velocity": "1.3 m/s" for name in ("evaporator", "preheater", "condenser")}
SMALL = {
    "source.flow": "1 kg/s",
    "evaporator.mass_flux": "60 kg/m^2/s",
    "condenser.mass_flux": "30 kg/m^2/s",
}


def sheet_of(*changes):
    return moorc.evaluate(study(PRACTICE, CYCLE, *changes))


def settings_of(*changes):
    return study(PRACTICE, *changes).internal.cases[0].settings


def kinds_of(*changes):
    return {name: each.kind for name, each in settings_of(*changes).exchangers.items()}
