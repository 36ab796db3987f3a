"""A design's profiles, in the units that are shown."""

import pandas as pd

from moorc.kernels.records import Floats
from moorc.plant.profiles import Profiles
from moorc.units import AREA, CELSIUS, COEFFICIENT, ENTROPY, HEAT

_QUANTITIES = {
    **dict.fromkeys(("heat", "own_heat"), HEAT),
    **dict.fromkeys(("temperature", "secondary_temperature"), CELSIUS),
    **dict.fromkeys(("overall", "coefficient", "secondary_coefficient"), COEFFICIENT),
    **dict.fromkeys(("area", "edge"), AREA),
    "entropy": ENTROPY,
}


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        **{name: each.shown(table[name]) for name, each in _QUANTITIES.items() if name in table}
    )


class ShownProfiles(Profiles):
    def along(self, name: str) -> pd.DataFrame:
        return _shown(super().along(name))

    def films(self, name: str) -> pd.DataFrame:
        return _shown(super().films(name))

    def tower_air(self) -> tuple[Floats, Floats]:
        heats, wet_bulbs = super().tower_air()
        return HEAT.shown(heats), CELSIUS.shown(wet_bulbs)

    def source(self) -> tuple[Floats, Floats]:
        heats, temperatures = super().source()
        return HEAT.shown(heats), CELSIUS.shown(temperatures)

    def dome(self) -> tuple[Floats, Floats]:
        entropies, temperatures = super().dome()
        return ENTROPY.shown(entropies), CELSIUS.shown(temperatures)

    def steps(self) -> list[tuple[Floats, Floats]]:
        return [
            (ENTROPY.shown(entropies), CELSIUS.shown(temperatures))
            for entropies, temperatures in super().steps()
        ]
