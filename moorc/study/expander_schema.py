"""The keys that say what each kind of expander can do."""

from typing import Annotated

from moorc.study.keys import FixedPressure, FixedTemperature, Table, key
from moorc.study.streams import Duty
from moorc.units import ENTHALPY, NUMBER
from moorc.units.quantities import Measure, Value

Most = Annotated[Value, Measure(NUMBER, at_least=1, at_most=100, whole=True, variable=False)]
Ratio = Annotated[Value, Measure(NUMBER, at_least=1.1, at_most=1000, variable=False)]
Share = Annotated[Value, Measure(NUMBER, at_least=0, at_most=1, variable=False)]
Efficiency = Annotated[Value, Measure(NUMBER, at_least=0.01, at_most=1, variable=False)]


class _Kind(Table):
    min_power: Duty | None = key(None, "Of the isentropic expansion.")
    max_power: Duty | None = key(None, "At the shaft of one machine.")
    max_units: Most | None = key(None, "Machines side by side.")
    max_stages: Most | None = key(None, "It gets the fewest that keep the limits of a stage.")
    max_stage_volume_ratio: Ratio | None = key(None, "Isentropic.")
    max_inlet_temperature: FixedTemperature | None = key(None, "What its seals and bearings stand.")
    max_inlet_pressure: FixedPressure | None = key(None, "What its casing stands.")
    min_inlet_quality: Share | None = key(None, "1 if it takes no liquid.")
    wetness_loss: Share | None = key(None, "Efficiency lost for each share of mean wetness.")


class VolumetricExpander(_Kind):
    """A scroll or a screw. Its efficiency rises with the logarithm of its power."""

    built_in_volume_ratio: Ratio | None = key(None, "The largest. A stage with more loses work.")
    efficiency_at_min_power: Efficiency | None = key(None, "Isentropic, at the built-in ratio.")
    efficiency_at_max_power: Efficiency | None = key(None, "Likewise.")


class Turbine(_Kind):
    """A turbine. Its efficiency follows Macchi and Astolfi's, by size, volume ratio and stages."""

    max_stage_enthalpy_drop: Annotated[Value, Measure(ENTHALPY, above=0, variable=False)] | None = (
        key(None, "Isentropic. It stands for the speed of the blades.")
    )
    share_of_best: Efficiency | None = key(
        None, "Of that efficiency, which is the best attainable."
    )


class Expanders(Table):
    """The kinds among which `cycle.expander` chooses. [Hardware](hardware.md#expanders) has their defaults."""

    scroll: VolumetricExpander | None = None
    screw: VolumetricExpander | None = None
    radial: Turbine | None = None
    axial: Turbine | None = None
