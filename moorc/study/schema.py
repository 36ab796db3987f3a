"""The tables and keys of a study. A default of None is derived in `defaults`, or means "unused"."""

from typing import Annotated, Any

from pydantic import BeforeValidator, field_validator

from moorc.appraisal.scenario import Scenario
from moorc.cycles.records import LAYOUTS
from moorc.fluids.media import secondary_fluid
from moorc.fluids.names import working_fluid
from moorc.study.cost_schema import Cost
from moorc.study.exchanger_schema import Exchanger
from moorc.study.keys import (
    Difference,
    Efficiency,
    FixedPressure,
    FixedTemperature,
    Fraction,
    Pressure,
    Table,
    Temperature,
    Whole,
    choice,
    key,
)
from moorc.study.results import Limit, objective_name
from moorc.study.screening import Screening
from moorc.study.units import (
    BAR,
    CAPACITY_RATE,
    KELVIN,
    KILOPASCAL,
    MASS_FLOW,
    NUMBER,
    Measure,
    Value,
)

SecondaryFluid = Annotated[str, BeforeValidator(secondary_fluid)]
PressureLoss = Annotated[Value, Measure(KILOPASCAL, at_least=0, variable=False)]


class Source(Table):
    """The heat source."""

    fluid: SecondaryFluid | None = key(
        None,
        'Water (the default), air, an oil such as "Therminol 66" or a solution such as "MEG-30%".',
    )
    temperature: FixedTemperature = key(..., "At the inlet.")
    flow: Annotated[Value, Measure(MASS_FLOW, above=0, variable=False)] | None = key(
        None, "Mass flow."
    )
    heat_capacity_rate: Annotated[Value, Measure(CAPACITY_RATE, above=0, variable=False)] | None = (
        key(None, "In place of `flow`. The heat capacity is then constant.")
    )
    pressure: FixedPressure | None = key(None, "Default: high enough to stay liquid.")
    min_temperature: FixedTemperature | None = key(None, "It is cooled no further than this.")
    pressure_loss: PressureLoss = key("0 kPa", "Of its circuit outside the evaporator.")
    pump_efficiency: Efficiency | None = key(None, "Default: as `cycle.pump_efficiency`.")


class Sink(Table):
    """The cooling medium."""

    fluid: SecondaryFluid = key("Water", "One of the same fluids.")
    temperature: FixedTemperature = key(..., "At the inlet. It is also the dead state of exergy.")
    pressure: FixedPressure | None = key(None, "Default: 3 bar for a liquid.")
    temperature_rise: Annotated[Value, Measure(KELVIN, at_least=0.1)] | None = key(
        None, "Sets the flow, and makes the condenser's pinch a limit."
    )
    flow: Annotated[Value, Measure(MASS_FLOW, above=0)] | None = key(
        None, "In place of `temperature_rise`. With neither, the least flow that keeps the pinch."
    )
    pressure_loss: PressureLoss | None = key(
        None, "Of its circuit outside the condenser. Default: 100 kPa for a liquid."
    )
    specific_power: Fraction | None = key(
        None, "Auxiliary power for each unit of heat rejected, in place of the hydraulic one."
    )
    pump_efficiency: Efficiency | None = key(None, "Default: as `cycle.pump_efficiency`.")


class Cycle(Table):
    """The working fluid's loop."""

    layout: Annotated[str, choice(LAYOUTS)] = key("subcritical", "The arrangement of the cycle.")
    evaporation_temperature: Temperature | None = key(
        None, "The dew point at the turbine inlet. Default: from 15 K above the sink to the source."
    )
    evaporation_pressure: Pressure | None = key(None, "In place of the temperature.")
    reduced_pressure: Annotated[Value, Measure(NUMBER, above=0, at_most=4)] | None = key(
        None, "Evaporation pressure over critical pressure, in place of the temperature."
    )
    condensation_temperature: Temperature | None = key(
        None,
        "The bubble point at the condenser outlet. "
        "Default: from 5 K above the sink, 40 % of the way to the source.",
    )
    condensation_pressure: Pressure | None = key(None, "In place of the temperature.")
    superheat: Difference | None = key(
        None, "Above the dew point. Default: from 2 K to 60 % of the span from sink to source."
    )
    turbine_inlet_temperature: Temperature | None = key(
        None, "In place of `superheat`. Below the dew point it gives saturated vapour."
    )
    subcooling: Difference = key("2 K", "Below the bubble point.")
    turbine_efficiency: Efficiency = key(0.8, "Isentropic.")
    pump_efficiency: Efficiency = key(0.7, "Isentropic, with its motor.")
    generator_efficiency: Efficiency = key(0.96, "From shaft to grid.")
    max_reduced_pressure: (
        Annotated[Value, Measure(NUMBER, above=0, at_most=0.98, variable=False)] | None
    ) = key(None, "Caps evaporation. Default: 0.97, or 0.9 if evaporation is left to its default.")
    min_condensation_pressure: Annotated[Value, Measure(BAR, at_least=0, variable=False)] = key(
        "0 bar", "A limit on vacuum."
    )
    min_expansion_quality: Fraction | None = key(
        None, "The least vapour fraction anywhere along the expansion. Default: 0.9."
    )


class Optimise(Table):
    """The search."""

    algorithm: Annotated[str, choice(["nsga2"])] = key("nsga2", "pymoo's NSGA-II.")
    objectives: tuple[Annotated[str, BeforeValidator(objective_name)], ...] = key(
        ("exergy_efficiency", "sic"),
        "Result names without their unit.",
        min_length=1,
        max_length=3,
    )
    population: Whole = key(100, "Designs in each generation.", ge=4, le=100_000)
    generations: Whole = key(100, "How many are bred.", ge=1, le=100_000)
    seed: Whole = key(1, "The same seed gives the same front.", ge=0, lt=2**32)


class Settings(Table):
    """A whole study, but for its sweep."""

    name: str = key("", "A title. Default: the file's name.")
    fluids: tuple[Annotated[str, BeforeValidator(working_fluid)], ...] | None = key(
        None,
        'The working fluids, or "auto" (the default) for those that `[screening]` admits.',
        min_length=1,
    )
    screening: Screening = key({}, "")
    source: Source
    sink: Sink
    cycle: Cycle = key({}, "")
    evaporator: Exchanger = key({}, "")
    condenser: Exchanger = key({}, "")
    cost: Cost = key({}, "")
    limits: dict[str, Limit] = key({}, "Bounds on any result, as `volume_ratio = { max = 50 }`.")
    optimise: Optimise = key({}, "")
    scenario: Scenario = key({}, "")

    @field_validator("fluids", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        if isinstance(given, str):
            return None if given.strip().lower() == "auto" else [given]
        return given

    @property
    def hottest(self) -> float:
        """The source's inlet temperature, in K."""
        return self.source.temperature.si

    @property
    def exchangers(self) -> dict[str, Exchanger]:
        return {"evaporator": self.evaporator, "condenser": self.condenser}

    def written(self) -> dict[str, Any]:
        """As a study file has it."""
        return self.model_dump(mode="json", exclude_none=True)
