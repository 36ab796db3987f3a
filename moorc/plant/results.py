"""The formula of every result that `moorc.study.result_names` lists.

Formulas give SI units, for a whole batch of designs at once. They use only + − × ÷ and √, which are
rounded exactly, so a value does not depend on the batch that it came in.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.kernels.records import Floats, Records
from moorc.plant.exergy import exergy_losses
from moorc.study.result_names import EXCHANGER_TABLES, EXERGY_LOSSES, Column


@dataclass
class Outcome:
    """A batch of evaluated designs. `outcome["net_power"]` is a result in SI units."""

    designs: Records  # of `cycles.records.Design`
    results: Records  # of `cycles.records.Result`
    investment: Floats

    def __getitem__(self, name: str) -> Any:
        return FORMULAS[name](self)

    def values(self, column: Column) -> Floats:
        """A result in the unit of its column."""
        with np.errstate(divide="ignore", invalid="ignore"):  # designs that were cut short
            return np.asarray(column.unit.from_si(self[column.name]), dtype=float)

    def state(self, index: int) -> Records:
        return self.results["states"][:, index]

    def exchangers(self, table: str) -> Records:
        """A row for each exchanger of a study's table. The first is the main one."""
        return self.results["exchangers"][:, records.exchangers_of(table)].T

    def geometries(self, table: str) -> Records:
        return self.results["geometries"][:, records.exchangers_of(table)].T

    def of_turbines(self, field: str) -> Any:
        """The larger value, if there are two."""
        turbines = self.results["machines"][:, [records.TURBINE, records.LOW_TURBINE]]
        return turbines[field].max(axis=1)

    @functools.cached_property
    def exergy_losses(self) -> dict[str, Any]:
        return exergy_losses(self.designs, self.results)


Formula = Callable[[Outcome], Any]


def _field(name: str) -> Formula:
    """As the kernels return it."""
    return lambda of: of.results[name]


def _exergy_loss(place: str) -> Formula:
    return lambda of: of.exergy_losses[place]


def _of_exchanger(table: str) -> dict[str, Formula]:
    def main(field: str) -> Formula:
        return lambda of: of.exchangers(table)[field][0]

    def total(field: str) -> Formula:
        return lambda of: sum(of.exchangers(table)[field])

    def built(field: str) -> Formula:
        return lambda of: of.geometries(table)[field][0]

    def ratio(above: Formula, below: Formula) -> Formula:
        return lambda of: above(of) / below(of)

    def pinch(of: Outcome) -> Any:
        exchangers = of.exchangers(table)
        return np.where(exchangers["area"] > 0, exchangers["pinch"], np.inf).min(axis=0)

    def count(of: Outcome) -> Any:
        return np.ceil(sum(of.geometries(table)["count"]))

    def secondary_pressure(of: Outcome) -> Any:
        return of.designs["source" if table == "evaporator" else "sink"]["pressure"]

    # The source passes all its exchangers in turn; the exhaust is shared among its own.
    secondary_drop = (total if table == "evaporator" else main)("secondary_pressure_drop")
    formulas = {
        "duty": total("duty"),
        "area": total("area"),
        "pinch": pinch,
        "mean_u": ratio(total("conductance"), total("area")),
        "pressure_drop": main("pressure_drop"),
        "secondary_pressure_drop": secondary_drop,
        "relative_pressure_drop": ratio(main("pressure_drop"), main("inlet_pressure")),
        "relative_secondary_pressure_drop": ratio(secondary_drop, secondary_pressure),
        "mass_flux": main("mass_flux"),
        "velocity": main("velocity"),
        "secondary_velocity": main("secondary_velocity"),
        "length": built("length"),
        "plate_count": count,
        "tube_count": count,
        "shell_diameter": built("shell_diameter"),
        "tube_rows": ratio(total("area"), built("row_area")),
    }
    return {f"{table}_{name}": formula for name, formula in formulas.items()}


FORMULAS: dict[str, Formula] = {
    "net_power": _field("net_power"),
    "turbine_power": _field("turbine_power"),
    "pump_power": _field("pump_power"),
    "auxiliary_power": lambda of: of.results["source"]["power"] + of.results["sink"]["power"],
    "auxiliary_share": lambda of: of["auxiliary_power"] / of["turbine_power"],
    "heat_input": _field("heat_input"),
    "heat_rejected": _field("heat_rejected"),
    "source_exergy": _field("available_exergy"),
    "thermal_efficiency": lambda of: of["net_power"] / of["heat_input"],
    "exergy_efficiency": lambda of: of["net_power"] / of["source_exergy"],
    "heat_recovery": lambda of: of["heat_input"] / of.results["available_heat"],
    "investment": lambda of: of.investment,
    "sic": lambda of: of["investment"] / of["net_power"],
    "area_per_power": lambda of: sum(of.results["exchangers"]["area"].T) / of["net_power"],
    "working_fluid_flow": _field("flow"),
    "low_flow": _field("low_flow"),
    "sink_flow": lambda of: of.results["sink"]["flow"],
    "source_outlet_temperature": lambda of: of.results["source"]["outlet_temperature"],
    "sink_outlet_temperature": lambda of: of.results["sink"]["outlet_temperature"],
    "evaporation_pressure": lambda of: of.state(records.TURBINE_INLET)["pressure"],
    "evaporation_temperature": _field("evaporation_temperature"),
    "low_evaporation_pressure": lambda of: of.state(records.LOW_VAPOUR)["pressure"],
    "condensation_pressure": lambda of: of.state(records.PUMP_INLET)["pressure"],
    "condensation_temperature": _field("condensation_temperature"),
    "turbine_inlet_temperature": lambda of: of.state(records.TURBINE_INLET)["temperature"],
    "superheat": _field("superheat"),
    "subcooling": lambda of: of.designs["cycle"]["subcooling"],
    "size_parameter": lambda of: of.of_turbines("size_parameter"),
    "volume_ratio": lambda of: of.of_turbines("volume_ratio"),
    "turbine_efficiency": lambda of: of.of_turbines("efficiency"),
    "expansion_quality": _field("expansion_quality"),
    **{f"{place}_exergy_loss": _exergy_loss(place) for place in EXERGY_LOSSES},
    **{name: each for table in EXCHANGER_TABLES for name, each in _of_exchanger(table).items()},
}
