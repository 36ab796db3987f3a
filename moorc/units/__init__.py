"""Every unit in which moorc holds, writes or shows a quantity.

A key and its result column have one unit. Values are held in that unit, and become SI only on their way
into a kernel, so a row of results gives back its inputs to the last bit. Plots and reports show the same
unit, or its US customary counterpart.
"""

import contextlib
import contextvars
import functools
import math
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from moorc.errors import InputError
from moorc.units.names import registry

ATMOSPHERE = 101325.0
MOLES_IN_A_NORMAL_CUBIC_METRE = 44.615  # of an ideal gas at 0 °C and 1 atm
SYSTEMS = METRIC, US = ("metric", "us")
_SYSTEM = contextvars.ContextVar("moorc.display_units", default=METRIC)


@contextlib.contextmanager
def display_units(system: str) -> Iterator[None]:
    """Choose the units of the plots, reports and workbooks that are made within a `with` block.

    DataFrames and stored results stay as they are.

    Args:
        system: "metric", or "us" for US customary units.

    Example:
        >>> with moorc.display_units("us"):
        ...     ax = moorc.plots.temperature_entropy(moorc.open_run("run"))
        >>> ax.get_ylabel()
        'Temperature (°F)'
    """
    name = str(system).strip().lower()
    name = METRIC if name == "si" else name
    if name not in SYSTEMS:
        raise InputError(f'There are no units "{system}". Write "{METRIC}" or "{US}".')
    token = _SYSTEM.set(name)
    try:
        yield
    finally:
        _SYSTEM.reset(token)


def is_us() -> bool:
    return _SYSTEM.get() == US


class Customary(NamedTuple):
    """The US counterpart of a unit."""

    text: str  # as it is printed
    symbol: str  # as Pint reads it
    metric_symbol: str = ""  # likewise, where Pint cannot read the metric unit's own
    factor: float = 1.0  # besides the two units


class Unit(NamedTuple):
    symbol: str  # as a study writes it
    suffix: str = ""  # that ends the name of a result column
    kind: str = ""  # the quantity in words, for messages
    scale: float = 1.0  # to SI
    offset: float = 0.0
    text: str = ""  # as it is printed, if that is not the symbol
    us: Customary | None = None

    def to_si(self, value: Any) -> Any:
        return value * self.scale + self.offset

    def from_si(self, value: Any) -> Any:
        return (value - self.offset) / self.scale

    @property
    def is_converted(self) -> bool:
        """Whether its US counterpart is shown just now."""
        return bool(self.us) and is_us()

    @property
    def printed(self) -> str:
        return self.us.text if self.us and is_us() else self.text or self.symbol

    def shown(self, value: Any) -> Any:
        """Convert a value or an array from this unit to the one that is printed."""
        if not (self.us and is_us()):
            return value
        scale, offset = _conversion(self.us.metric_symbol or self.symbol, self.us.symbol)
        return value * self.us.factor * scale + offset

    def titled(self, words: str) -> str:
        return f"{words} ({self.printed})"


@functools.cache
def _conversion(given: str, wanted: str) -> tuple[float, float]:
    zero, one = (registry().Quantity(each, given).to(wanted).magnitude for each in (0.0, 1.0))
    return float(f"{one - zero:.12g}"), round(zero, 9)  # so that 100 °C is 212 °F to the last digit


_PSI = Customary("psi", "psi")
# A normal cubic metre is at 0 °C, and a standard cubic foot at 60 °F.
_SCFM = Customary("scfm", "ft^3/min", "m^3/h", 288.7056 / 273.15)
# fmt: off
# The units of keys and results.
NUMBER = Unit("", "", "a number")
PERCENT = Unit("%", "_percent", "a share", 0.01)
CELSIUS = Unit("degC", "_C", "a temperature", offset=273.15, text="°C", us=Customary("°F", "degF"))
KELVIN = Unit("K", "_K", "a temperature difference", us=Customary("°F", "degR"))
BAR = Unit("bar", "_bar", "a pressure", 1e5, us=Customary("psia", "psi"))
BAR_DIFFERENCE = BAR._replace(kind="a pressure difference", us=_PSI)
KILOPASCAL = Unit("kPa", "_kPa", "a pressure difference", 1e3, us=_PSI)
KILOWATT = Unit("kW", "_kW", "a power", 1e3)
MASS = Unit("kg", "_kg", "a mass", us=Customary("lb", "lb"))
MASS_FLOW = Unit("kg/s", "_kg_s", "a mass flow", us=Customary("lb/h", "lb/h"))
MASS_FLUX = Unit("kg/m^2/s", "_kg_m2_s", "a mass flux", text="kg/m²s",
                 us=Customary("lb/h·ft²", "lb/h/ft^2"))
CAPACITY_RATE = Unit("kW/K", "_kW_K", "a heat capacity rate", 1e3,
                     us=Customary("Btu/h·°F", "Btu_it/h/degR"))
POWER_FOR_A_PRESSURE = Unit("kW/kPa", "_kW_kPa", "a power for each pressure difference")
CONCENTRATION = Unit("mg/kg", "_mg_kg", "a concentration by mass", 1e-6)
VOLUME_FLOW = Unit("m^3/s", "_m3_s", "a volume flow", text="m³/s", us=Customary("ft³/s", "ft^3/s"))
HOURLY_VOLUME = Unit("m^3/h", "_m3_h", "a volume flow", 1 / 3600, text="m³/h",
                     us=Customary("US gpm", "gallon/min"))
NORMAL_VOLUME = Unit("Nm3/h", "_Nm3_h", "a volume flow at a standard state", 1 / 3600, text="Nm³/h", us=_SCFM)
SWEPT_VOLUME = Unit("cm^3", "", "a volume", 1e-6, text="cm³")
ROTATION = Unit("rpm", "", "a speed of rotation", 1 / 60)
VELOCITY = Unit("m/s", "_m_s", "a velocity", us=Customary("ft/s", "ft/s"))
METRE = Unit("m", "_m", "a length", us=Customary("ft", "ft"))
MILLIMETRE = Unit("mm", "_mm", "a length", 1e-3, us=Customary("in", "inch"))
AREA = Unit("m^2", "_m2", "an area", text="m²", us=Customary("ft²", "ft^2"))
AREA_PER_POWER = Unit("m^2/kW", "_m2_kW", "an area for each kW", 1e-3, text="m²/kW",
                      us=Customary("ft²/kW", "ft^2/kW"))
DEGREE = Unit("deg", "_deg", "an angle", math.pi / 180, text="°")
CONDUCTIVITY = Unit("W/m/K", "_W_m_K", "a thermal conductivity", text="W/mK",
                    us=Customary("Btu/h·ft·°F", "Btu_it/h/ft/degR"))
COEFFICIENT = Unit("W/m^2/K", "_W_m2_K", "a heat transfer coefficient", text="W/m²K",
                   us=Customary("Btu/h·ft²·°F", "Btu_it/h/ft^2/degR"))
RESISTANCE = Unit("m^2*K/W", "_m2_K_W", "a fouling resistance", text="m²K/W",
                  us=Customary("h·ft²·°F/Btu", "h*ft^2*degR/Btu_it"))
ENTHALPY = Unit("kJ/kg", "_kJ_kg", "an energy for each kg", 1e3, us=Customary("Btu/lb", "Btu_it/lb"))
MONEY = Unit("", "", "a sum of money")
PER_KILOWATT = Unit("", "_per_kW", "money for each kW", 1e-3)
PER_MEGAWATT_HOUR = Unit("", "_per_MWh", "money for each MWh")
HOUR = Unit("h", "_h", "a time", 3600.0)
# Sums over a year or a life are held in these units, and not in SI.
MEGAWATT_HOUR = Unit("MWh", "_MWh", "an energy")
TONNE = Unit("t", "_t", "a mass")
VOLUME = Unit("m^3", "_m3", "a volume", text="m³", us=Customary("US gal", "gallon"))

# These are only shown. Some differ from one above only in their US counterpart.
HEAT = Unit("kW", us=Customary("MMBtu/h", "MBtu_it/h"))
YEARLY_HEAT = Unit("MWh", us=Customary("MMBtu", "MBtu_it"))
GAUGE_PRESSURE = Unit("barg", us=Customary("psig", "psi", "bar"))
DRAUGHT = Unit("kPa", us=Customary("inH₂O", "inch_H2O"))
GAS_FLOW = Unit("m^3/h", text="m³/h", us=Customary("acfm", "ft^3/min"))
ENTROPY = Unit("kJ/kg/K", text="kJ/kg K", us=Customary("Btu/lb·°R", "Btu_it/lb/degR"))
HEAT_CAPACITY = ENTROPY._replace(us=Customary("Btu/lb·°F", "Btu_it/lb/degR"))
DENSITY = Unit("kg/m^3", text="kg/m³", us=Customary("lb/ft³", "lb/ft^3"))
VISCOSITY = Unit("mPa*s", text="mPa s", us=Customary("cP", "cP"))
HEAT_FLUX = Unit("W/m^2", text="W/m²", us=Customary("Btu/h·ft²", "Btu_it/h/ft^2"))
# fmt: on
_ALL = [each for each in globals().values() if isinstance(each, Unit)]
_BY_SUFFIX = sorted((each for each in _ALL if each.suffix), key=lambda each: -len(each.suffix))


def with_symbol(symbol: str) -> Unit:
    """Return the unit that is written so, with its powers raised or not. An unknown one is only printed."""
    written = (
        each
        for each in _ALL
        if _level(symbol) in (_level(each.symbol), _level(each.text or each.symbol))
    )
    return next(written, Unit(symbol))


def _level(symbol: str) -> str:
    return unicodedata.normalize("NFKC", symbol).replace("^", "")


def of_heading(heading: str) -> Unit:
    """Return the unit whose suffix ends the name of a column. A column without one is a plain number."""
    return next((each for each in _BY_SUFFIX if heading.endswith(each.suffix)), NUMBER)


def water_price(currency: str) -> Unit:
    return Unit(f"{currency}/m³", us=Customary(f"{currency}/kgal", "1/kilogallon", "1/m^3"))


def priced_volume() -> tuple[str, float]:
    """Return the unit by which water is priced, and how many m³ that is."""
    return water_price("").printed.removeprefix("/"), water_price("").shown(1.0)
