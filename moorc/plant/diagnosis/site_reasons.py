"""What is wrong around the cycle of an infeasible design: its loop, cooling, heat sale or expander."""

from moorc.cycles import records
from moorc.cycles.cooling import coolant_temperatures
from moorc.cycles.loop import LEAST_LOOP_SPAN
from moorc.fluids.secondary_fluids import WATER, in_words
from moorc.plant.diagnosis.cycle_reasons import CycleReasons, celsius, kilowatts
from moorc.study.schema.alternatives import EVAPORATION, SINK_FLOW
from moorc.study.schema.keys import AUTO
from moorc.units import BAR, HOURLY_VOLUME, KILOWATT


class SiteReasons(CycleReasons):
    """The reasons of `CycleReasons`, and a method for each violation of a loop, cooling or heat sale."""

    def source_cooling(self) -> str:
        result, loop = self._result, self._design.loop
        cycle = f"with {self._given(EVAPORATION)} and {self._key('evaporator.pinch')}"
        if self._settings.loop and result.loop.outlet_temperature > loop.return_temperature + 1e-3:
            wanted = self._key("loop.return_temperature")
            reached = celsius(result.loop.outlet_temperature)
            return f"{cycle} the loop is cooled only to {reached}, not to {wanted}"
        if self._settings.loop:
            cycle = f"with {self._key('loop.return_temperature')} and {self._key('heater.pinch')}"
        sources = zip(self._settings.source_names, self._settings.source, strict=True)
        outlet, name = min(
            (each.outlet_temperature.si, name) for name, each in sources if each.outlet_temperature
        )
        lacking = (
            self._source.required_heat * result.source.flow - result.heat_input - result.sale.duty
        )
        return (
            f"{cycle} the source is cooled only to {celsius(result.source.outlet_temperature)}, not to "
            f"{name}.outlet_temperature = {celsius(outlet)}: {KILOWATT.from_si(lacking):,.4g} kW are left over"
        )

    def heat_sale(self) -> str:
        return (
            f"{self._result.source.flow:,.4g} kg/s of the source leave no heat for the cycle beside "
            f"{self._key('heat_sale.duty')}, at {self._key('heat_sale.supply_temperature')} and "
            f"{self._key('heat_sale.pinch')}"
        )

    def loop_temperatures(self) -> str:
        return (
            f"{self._key('loop.return_temperature')} must be {LEAST_LOOP_SPAN:g} K or more below "
            f"{self._key('loop.supply_temperature')}"
        )

    def heater_pinch(self) -> str:
        return (
            f"the source of {celsius(self._settings.hottest)} must stay hotter by {self._key('heater.pinch')} "
            f"than the loop, with {self._key('loop.supply_temperature')}"
        )

    def coolant_temperatures(self) -> str:
        cold, warm = map(celsius, coolant_temperatures(self._design))
        fluid = self._settings.cooling and self._settings.cooling.fluid
        return (
            f"with {self._key('cooling.approach')} and {self._key('cooling.range')} the coolant goes from "
            f"{cold} to {warm}. {in_words(fluid or WATER)} freezes there, or is too hot"
        )

    def cooler_pinch(self) -> str:
        approach, pinch = self._key("cooling.approach"), self._key("cooler.pinch")
        given, cooler = self._given(SINK_FLOW, "sink"), self._exchangers[records.COOLER]
        if not (given and cooler.memory.marches):
            return f"{approach} must be more than {pinch}" + (
                f", and {given} must cool it" if given else ""
            )
        return (
            f"with {given} and {approach} the least temperature difference in the dry cooler is "
            f"{cooler.results.pinch:.2f} K, below {pinch}"
        )

    def tower_air(self) -> str:
        return (
            f"with {self._key('cooling.water_air_ratio')}, {self._key('cooling.range')} and "
            f"{self._key('cooling.approach')}, air with a wet bulb of {celsius(self._design.sink.wet_bulb)} "
            "is saturated before it has taken the heat"
        )


class HardwareReasons(SiteReasons):
    """The reasons of `SiteReasons`, and a method for each violation of the fluid's or the expander's limits."""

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
        most = getattr(kind, "max_outlet_flow", None)
        flow = HOURLY_VOLUME.from_si(machine.flow / machine.ideal.density)
        swallows = (
            f". It passes {most.low:,.0f} m3/h, and {flow:,.0f} would leave it"
            if most and flow > most.low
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
            f"a quality of {kind.min_inlet_quality.low:g} or more{swallows}"
        )
