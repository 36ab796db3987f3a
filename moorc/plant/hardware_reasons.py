"""What is wrong with the fluid's temperature or the expander of an infeasible design."""

from moorc.cycles import records
from moorc.plant.cycle_reasons import celsius, kilowatts
from moorc.plant.site_reasons import SiteReasons
from moorc.study.keys import AUTO
from moorc.units import BAR


class HardwareReasons(SiteReasons):
    """With a method for each of the remaining violations."""

    @property
    def fluid_limit(self) -> str:
        limit = f"cycle.max_fluid_temperature = {celsius(self._cycle.max_fluid_temperature)}"
        if self._settings.cycle.max_fluid_temperature != AUTO:
            return limit
        return f"{limit} (its stability limit, or 150 °C if that is unknown)"

    def fluid_temperature(self) -> str:
        keys = " and ".join(self._hottest_vapour[1])
        return f"with {keys}, {self._fluid} is hotter than {self.fluid_limit}"

    def expander(self) -> str:
        turbines = self._result.machines[[records.TURBINE, records.LOW_TURBINE]]
        machine = max((each for each in turbines if each.flow), key=lambda each: each.misfit)
        inlet, name = self._result.states[machine.inlet], records.EXPANDERS[machine.kind]
        kind = getattr(self._settings.expanders, name)
        wetness = (
            f" and a quality of {inlet.quality:.2f}"
            if 0 <= inlet.quality < 1 and self._cycle.quality
            else ""
        )
        return (
            f"no expander suits {kilowatts(machine.power)} at a volume ratio of {machine.volume_ratio:.3g}, "
            f"from {BAR.from_si(inlet.pressure):.3g} bar and {celsius(inlet.temperature)}{wetness}, "
            f"with a size parameter of {machine.size_parameter:.2g} m. "
            f"The nearest, [expanders.{name}], is for {kilowatts(kind.min_power.si)} to "
            f"{kilowatts(kind.max_power.si)}, with max_stages = {kind.max_stages.low:g} of a ratio of "
            f"{kind.max_stage_volume_ratio.low:g}, from up to {kind.max_inlet_pressure.low:g} bar, "
            f"{celsius(kind.max_inlet_temperature.si)} and "
            f"a quality of {kind.min_inlet_quality.low:g} or more"
        )
