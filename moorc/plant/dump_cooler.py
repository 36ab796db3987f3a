"""The dry cooler that takes the condenser's heat while nobody buys it, for a batch of designs.

The customer's water keeps its temperatures and its flow, so the cycle runs as it was designed.
"""

from typing import Any

import numpy as np

from moorc.kernels.records import Records
from moorc.units import ATMOSPHERE

_HEAT_CAPACITY, _GAS_CONSTANT = 1007.0, 287.05  # of air, in J/kg/K
_AIR_WARMING = 0.5  # of the way to the hot water's temperature, as is usual for air coolers
_CROSSFLOW_FACTOR = 0.95  # of a few passes against the air


def air_outlet_temperature(designs: Records, results: Records) -> Any:
    air = designs["dump_cooler"]["air_temperature"]
    return air + _AIR_WARMING * (results["sink"]["outlet_temperature"] - air)


def air_flow(designs: Records, results: Records) -> Any:
    warming = air_outlet_temperature(designs, results) - designs["dump_cooler"]["air_temperature"]
    return results["heat_rejected"] / (_HEAT_CAPACITY * warming)


def air_volume_flow(designs: Records, results: Records) -> Any:
    """Through the fans, which blow the cold air in."""
    density = ATMOSPHERE / (_GAS_CONSTANT * designs["dump_cooler"]["air_temperature"])
    return air_flow(designs, results) / density


def fan_power(designs: Records, results: Records) -> Any:
    cooler = designs["dump_cooler"]
    return air_volume_flow(designs, results) * cooler["pressure_loss"] / cooler["fan_efficiency"]


def area(designs: Records, results: Records) -> Any:
    """Return the area of the bare tubes.

    Paterson's mean stands for the logarithmic one, which is not rounded exactly.
    """
    cooler = designs["dump_cooler"]
    hot_end = results["sink"]["outlet_temperature"] - air_outlet_temperature(designs, results)
    cold_end = designs["sink"]["temperature"] - cooler["air_temperature"]
    mean = (2 * np.sqrt(abs(hot_end * cold_end)) + 0.5 * (hot_end + cold_end)) / 3
    return results["heat_rejected"] / (cooler["u"] * _CROSSFLOW_FACTOR * mean)
