"""A layout as data: its parts, the states between them, its keys, its results and its kernels.

Exergy, prices, limits, stream tables, diagrams, data sheets and the flow sheet all loop over these parts.
No design interprets them: the layout's kernels are written by hand.
"""

import enum
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from moorc.cycles import records
from moorc.cycles.records import CONDENSER_INLET, EXHAUST, PUMP_INLET, Place, Wiring
from moorc.kernels.records import Records

# From a `plant.results.Outcome` to an SI value for each of its designs.
Formula = Callable[[Any], Any]


class Flow(enum.Enum):
    """Which part of the working fluid passes a state."""

    WHOLE = enum.auto()  # `Result.flow`
    SIDE = enum.auto()  # `Result.low_flow`
    REST = enum.auto()  # the whole, less the side flow

    def of(self, results: Any) -> Any:
        whole, side = results["flow"], results["low_flow"]
        return whole if self is Flow.WHOLE else side if self is Flow.SIDE else whole - side


class Station(NamedTuple):
    """A state of the working fluid."""

    name: str  # in the `states` of a data sheet
    flow: Flow = Flow.WHOLE
    words: str = ""  # in a table of streams, if that is not its name


class Part:
    """A piece of the working fluid's way. "HP" or "LP" begins its words only while two turbines run."""

    def __init__(
        self, name: str, inlets: tuple[int, ...], outlets: tuple[int, ...], words: str = ""
    ) -> None:
        self.name, self.inlets, self.outlets, self.words = name, inlets, outlets, words


class Junction(Part):
    """Pipes that join or divide."""


class Vessel(Junction):
    """An open feed heater: its first inlet is the liquid, and its second the vapour that heats it."""


class InLine(Part):
    """A part with one inlet and one outlet, and with a `slot` among the kernels' machines or exchangers."""

    def __init__(self, name: str, slot: int, inlet: int, outlet: int, words: str = "") -> None:
        super().__init__(name, (inlet,), (outlet,), words or name.replace("_", " "))
        self.slot, self.inlet, self.outlet = slot, inlet, outlet


class Pump(InLine):
    """A feed pump. Its slot is `PUMP` if it feeds the evaporator, and else `LOW_PUMP`."""


class Turbine(InLine):
    """A turbine, in the slot `TURBINE` or `LOW_TURBINE`. If no part takes its outlet, the condenser does."""


class Heater(InLine):
    """An exchanger on the source or the loop, with the keys of `[evaporator]`. Its slot is 0, 1 or 2."""


class Recuperator(InLine):
    """The liquid's side of one, straight after a pump. It is built only if the study has that table."""


class Holds(enum.Enum):
    """What a key holds. Its range is narrowed to what the fluid and the site allow for that."""

    DEW_POINT = enum.auto()
    BUBBLE_POINT = enum.auto()
    PRESSURE = enum.auto()
    VAPOUR_TEMPERATURE = enum.auto()
    DIFFERENCE = enum.auto()  # of temperature
    FRACTION = enum.auto()


class Key(NamedTuple):
    """A key of `[cycle]` that only some layouts have."""

    name: str
    place: int  # in `Cycle.own`, where kernels find it in SI units; zero there if it is not given
    quantity: Holds
    description: str
    default: Any = None  # as in study/defaults/textbook.toml: a value, a range or a rule
    practice_default: Any = None  # if that differs


class Output(NamedTuple):
    """A result that only some layouts have. It is a column of their fronts, and can be limited."""

    name: str
    symbol: str  # of its unit in `moorc.units`
    meaning: str
    formula: Formula


class Prospects(NamedTuple):
    """What `layout = "auto"` knows of a site and a fluid before it tries a layout."""

    source_cools: bool  # far enough that one level of boiling follows it badly
    source_is_hot: bool  # from 200 °C
    heat_is_dear: bool  # it is bought, or the source must stay warm
    fluid_is_wet: bool  # its saturated vapour gets wet as it expands
    can_be_supercritical: bool


TOP, FEED = "top", "feed"
UP, DOWN, LEFT, RIGHT = (0, -1), (0, 1), (-1, 0), (1, 0)


class At(NamedTuple):
    """Where a part stands on the flow sheet, in about the widths of a letter.

    The heaters stand in a column from x = -11 to 11, and the exhaust runs down at x = 76.
    """

    x: float
    row: str = TOP  # or `FEED`, beside the condenser; or "NAME inlet" or "NAME outlet" of a heater
    down: float = 0.0  # from that row
    way: tuple[int, int] = UP  # in which a pump delivers


_Part = TypeVar("_Part", bound=Part)


@dataclass(frozen=True, eq=False)
class Layout:
    """One arrangement of the cycle, from the condenser's outlet, `PUMP_INLET`, to the turbines' outlets."""

    name: str
    parts: tuple[Part, ...]  # in the order in which their outlets are numbered
    stations: Mapping[int, Station]  # by their places in `Result.states`
    drawing: Mapping[str, At]  # by the names of all parts but the heaters
    # Its kernels. `layouts/registry.py` gives their arguments.
    second_level: Callable[..., tuple[float, float]]
    size: Callable[..., bool]
    margins: Callable[..., tuple[float, float, float]]
    can_pay: Callable[[Prospects], bool]

    vapour: int = records.SUPERHEATED
    keys: tuple[tuple[Key, ...], ...] = ()  # in groups of alternatives. The first has the default
    needs: str = ""  # what those keys must keep, for the message of the violation `low_pressure`
    outputs: tuple[Output, ...] = ()
    # By a result's name, its value before the second turbine, which a limit on that result holds too.
    limited_too: Mapping[str, Formula] = field(default_factory=dict)
    practice_limits: Mapping[str, Any] = field(default_factory=dict)  # as under `[limits]`
    least_share: float = 0.0  # of the flow, that each of two pressure levels needs
    effort: float = 1.0  # the time of its search, over that of a subcritical cycle

    def parts_of(self, kind: type[_Part]) -> list[_Part]:
        return [part for part in self.every_part if isinstance(part, kind)]

    def takers_of(self, state: int) -> list[Part]:
        return [part for part in self.parts if state in part.inlets]

    @functools.cached_property
    def exhausting(self) -> list[Turbine]:
        turbines = (part for part in self.parts if isinstance(part, Turbine))
        return [each for each in turbines if not self.takers_of(each.outlet)]

    @functools.cached_property
    def every_part(self) -> tuple[Part, ...]:
        """The layout's parts, and after them the junction in which the turbines' exhausts meet."""
        exhausts = tuple(each.outlet for each in self.exhausting)
        return (*self.parts, Junction("exhaust", exhausts, (EXHAUST,)))

    @functools.cached_property
    def every_station(self) -> dict[int, Station]:
        """The layout's stations and those around the condenser, in the order of their places."""
        first, *others = self.exhausting
        flow = Flow.WHOLE if others else self.stations[first.outlet].flow
        common = {
            PUMP_INLET: Station("pump inlet", flow),
            EXHAUST: Station("exhaust", flow, "exhaust, mixed"),
            CONDENSER_INLET: Station("condenser inlet", flow),
        }
        return dict(sorted({**common, **self.stations}.items()))

    @functools.cached_property
    def machines(self) -> dict[str, InLine]:
        """The pumps and the turbines, in the order of their slots."""
        machines = [*self.parts_of(Pump), *self.parts_of(Turbine)]
        return {part.name: part for part in sorted(machines, key=lambda part: part.slot)}

    @property
    def has_two_turbines(self) -> bool:
        return len(self.parts_of(Turbine)) > 1

    @functools.cached_property
    def exchangers(self) -> dict[str, int]:
        """The slot of every exchanger that a plant with this layout can have, by its name."""
        names = {
            part.slot: part.name for part in (*self.parts_of(Heater), *self.parts_of(Recuperator))
        }
        for slot in (records.CONDENSER, records.HEATER, records.COOLER):
            names[slot] = records.TABLES[slot]
        return {names[slot]: slot for slot in sorted(names)}

    def name_of(self, slot: int) -> str:
        """Return the name of the exchanger in a slot."""
        return next(name for name, own in self.exchangers.items() if own == slot)

    @functools.cached_property
    def units(self) -> dict[str, Place]:
        """Every unit that those exchangers can have with one source, by its name."""
        names, usual = (
            {slot: name for name, slot in self.exchangers.items()},
            list(records.EXCHANGERS),
        )
        units = {}
        for key, place in records.UNITS.items():
            if (name := names.get(place.exchanger)) == usual[place.exchanger]:
                units[key] = place
            elif name:
                units[name if place.slot == 0 else f"{name}_{place.table}"] = place
        return units

    @functools.cached_property
    def own_keys(self) -> dict[str, Key]:
        return {key.name: key for group in self.keys for key in group}

    def wiring(self, number: int) -> Records:
        """Return what the common kernels read, for the layout that has this place in `LAYOUTS`."""
        wirings = Wiring.zeros()
        wiring = wirings[0]
        wiring.layout, wiring.vapour, wiring.vessels = (
            number,
            self.vapour,
            len(self.parts_of(Vessel)),
        )
        for machine in self.machines.values():
            wiring.machines[machine.slot] = (
                machine.inlet,
                machine.outlet,
                machine in self.exhausting,
            )
        for slot in self.exchangers.values():
            if slot < records.CYCLE_EXCHANGERS:
                wiring.has_exchanger[slot] = True
        pumps = {pump.outlet: pump.slot for pump in self.parts_of(Pump)}
        for section in self.parts_of(Recuperator):
            wiring.recuperator_pumps[section.slot - records.RECUPERATOR] = pumps[section.inlet]
            if section.slot == records.RECUPERATOR:
                wiring.hottest_feed = self.takers_of(section.outlet)[0].outlets[0]
        return wirings
