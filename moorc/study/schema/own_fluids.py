"""Entries of `fluids` that CoolProp's library lacks: by their constants, from a file, or of another backend."""

import base64
import contextlib
import functools
import hashlib
import json
import logging
import math
import re
import zlib
from typing import Any

from moorc.files.hints import hint
from moorc.fluids.catalogue import TRANSPORT, Entry, catalogue, safety_class
from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import OwnFluid
from moorc.units import BAR, CELSIUS, NUMBER, Unit
from moorc.units.quantities import Measure, Value, is_in

logger = logging.getLogger(__name__)

MOST_FLUID_BYTES = 5 * 10**6
BACKEND_MARK = "::"
_BACKENDS = ("HEOS", "PR", "SRK", "REFPROP")
_MOLAR_MASS = Unit("g/mol", kind="a molar mass", scale=1e-3)
_BY_MASS = Unit("J/kg/K", kind="a heat capacity")
_BY_MOLE = Unit("J/mol/K", kind="a heat capacity")
_TEMPERATURE = Measure(CELSIUS, at_least=-200, at_most=1200, variable=False)
_CONSTANTS = {
    "critical_temperature": _TEMPERATURE,
    "critical_pressure": Measure(BAR, at_least=1, at_most=300, variable=False),
    "acentric_factor": Measure(NUMBER, at_least=-0.1, at_most=1.2, variable=False),
    "molar_mass": Measure(_MOLAR_MASS, at_least=2, at_most=1000, variable=False),
}
_HEAT_CAPACITY = "ideal_gas_heat_capacity"
_OF_ANY = ("name", "gwp", "safety_class", "stability_limit")
_KEYS_OF_CONSTANTS, _KEYS_OF_A_FILE = (
    (*_OF_ANY, "cas", *_CONSTANTS, _HEAT_CAPACITY),
    (*_OF_ANY, "file"),
)
OWN_KEYS = {*_KEYS_OF_CONSTANTS, *_KEYS_OF_A_FILE}
_OF_SERVICE = {
    "name",
    "cas",
    "gwp",
    "gwp_source",
    "odp",
    "safety_class",
    "flammable",
    "pfas",
    "stability_limit_C",
    "stability_source",
}
# In gas constants: that of a gas of single atoms, and far above any molecule that boils without breaking.
_LEAST_HEAT_CAPACITY, _MOST_HEAT_CAPACITY = 2.4 * 8.314, 300 * 8.314


def packed(text: str) -> str:
    return base64.b64encode(zlib.compress(text.encode())).decode()


def read_own_fluid(given: str | dict[str, Any]) -> OwnFluid:
    """A ValueError says how to mend it."""
    return _read(json.dumps(given, default=str))


@functools.lru_cache(maxsize=64)  # each case reads it again
def _read(text: str) -> OwnFluid:
    if isinstance(keys := json.loads(text), str):
        return _of_a_backend(keys)
    known = _KEYS_OF_A_FILE if "file" in keys else _KEYS_OF_CONSTANTS
    for key in keys.keys() - {*known, "packed"}:
        raise ValueError(f'has no use for "{key}". {hint(key, known)}')
    return _of_a_file(keys) if "file" in keys else _of_constants(keys)


def _of_a_backend(given: str) -> OwnFluid:
    backend, _, name = (each.strip() for each in given.partition(BACKEND_MARK))
    if (backend := backend.upper()) not in _BACKENDS:
        raise ValueError(f"has an unknown backend. {hint(backend, _BACKENDS)}")
    if backend != "REFPROP" or _in_the_catalogue(name):  # which may have more fluids
        name = working_fluid(name)
        if catalogue()[name].is_blend:
            raise ValueError(f"is a blend. Only a pure fluid can have the backend {backend}.")
    label = f"{backend}{BACKEND_MARK}{name}"
    own_name = catalogue()[name].coolprop_name if name in catalogue() else name
    return _fluid(label, label, name, {"backend": backend, "coolprop_name": own_name})


def _of_a_file(keys: dict[str, Any]) -> OwnFluid:
    try:
        text = zlib.decompressobj().decompress(base64.b64decode(keys["packed"]), MOST_FLUID_BYTES)
        content = json.loads(text)
        (fluid,) = content if isinstance(content, list) else [content]
        name, cas = fluid["INFO"]["NAME"], str(fluid["INFO"].get("CAS", ""))
    except (AttributeError, KeyError, TypeError, ValueError, zlib.error):
        raise ValueError(
            f"has {keys['file']}, which is not one fluid in CoolProp's JSON format, with INFO, STATES and EOS."
        ) from None
    keys = {"name": name} | keys
    return _fluid(_name(keys), keys, cas, {"definition": json.dumps(fluid)})


def _of_constants(keys: dict[str, Any]) -> OwnFluid:
    from moorc.fluids.properties import backends  # CoolProp is slow to import

    name, wanted = _name(keys), (*_CONSTANTS, _HEAT_CAPACITY)
    if lacking := [key for key in wanted if key not in keys]:
        substance = _in_the_catalogue(str(keys.get("cas", name)))
        known = backends.known_constants(
            catalogue()[substance].cas if substance else str(keys.get("cas", name))
        )
        if unknown := [key for key in lacking if key not in known]:
            raise ValueError(
                f'needs {", ".join(unknown)}: the package chemicals does not know them for "{name}". '
                'Give them, or its CAS number as cas = "460-73-1".'
            )
        given = (
            value_of("molar_mass", keys["molar_mass"], _CONSTANTS["molar_mass"])
            if "molar_mass" in keys
            else None
        )
        if given and not math.isclose(given.si, known["molar_mass"], rel_tol=0.01):
            raise ValueError(
                f"needs {', '.join(lacking)}. The package chemicals takes its name for {known['substance']}, "
                "which has another molar mass."
            )
        logger.warning(
            '"%s" is taken for %s (CAS %s), whose %s the package chemicals gives.',
            *(name, known["substance"], known["cas"], ", ".join(lacking)),
        )
        keys = keys | {
            key: _written(key, known[key]) for key in ("cas", *lacking) if key not in keys
        }
    values = {key: value_of(key, keys[key], measure).si for key, measure in _CONSTANTS.items()}
    capacities = _heat_capacities(keys[_HEAT_CAPACITY], values["molar_mass"])
    definition = backends.cubic_definition(
        backends.Constants(**values, ideal_gas_heat_capacity=capacities)
    )
    fields: dict[str, Any] = {
        "backend": "PR",
        "definition": definition,
        "cas": str(keys.get("cas", "")),
    }
    if len(capacities) > 1:
        fields["highest_temperature"] = capacities[-1][0]
    return _fluid(name, keys, str(keys.get("cas", name)), fields)


def _fluid(name: str, keys: Any, substance: str, fields: dict[str, Any]) -> OwnFluid:
    """What the catalogue knows of its hazards holds, unless the study says otherwise."""
    from moorc.fluids.properties import backends  # CoolProp is slow to import

    fields = {"name": name, "coolprop_name": "", "backend": "HEOS", "definition": ""} | fields
    equation = tuple(fields[key] for key in ("backend", "coolprop_name", "definition"))
    try:
        fields = backends.described(*equation) | fields
    except (RuntimeError, ValueError) as error:
        raise ValueError(
            f"is not a fluid that CoolProp can use: {str(error).strip()[:200]}"
        ) from None
    if known := _in_the_catalogue(substance):
        fields |= catalogue()[known].model_dump(include=_OF_SERVICE)
    elif "safety_class" not in keys:
        fields["unconfirmed"] = "flammable"
    if fields.get("cas"):  # by which thermo may have fits
        fields |= {each: "thermo" for each in TRANSPORT if fields[each] == "predicted"}
    entry = Entry.model_validate(fields | (_service(keys) if isinstance(keys, dict) else {}))
    deciding = repr((equation, entry.cas, [getattr(entry, each) for each in TRANSPORT]))
    return OwnFluid(name, hashlib.sha256(deciding.encode()).hexdigest(), entry, bool(known), keys)


def _service(keys: dict[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "gwp" in keys:
        gwp = value_of(
            "gwp", keys["gwp"], Measure(NUMBER, at_least=0, at_most=50_000, variable=False)
        )
        fields |= {"gwp": gwp.low, "gwp_source": "the study"}
    if "safety_class" in keys:
        try:
            grade = safety_class(keys["safety_class"])
        except ValueError as error:
            raise ValueError(f"has a safety_class that {error}") from None
        fields |= {
            "safety_class": grade,
            "flammable": {"1": "no", "2L": "mildly"}.get(grade[1:], "yes"),
        }
    if "stability_limit" in keys:
        limit = value_of("stability_limit", keys["stability_limit"], _TEMPERATURE)
        fields |= {"stability_limit_C": limit.low, "stability_source": "the study"}
    return fields


def _heat_capacities(given: Any, molar_mass: float) -> list[tuple[float, float]]:
    """Return pairs of a temperature and a heat capacity by mass."""
    pairs = given if isinstance(given, list) else [["300 K", given]]
    if not pairs or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        example = '[["300 K", "115 J/mol/K"], ["500 K", "160 J/mol/K"]]'
        raise ValueError(
            f"needs one {_HEAT_CAPACITY}, or pairs of temperature and value, as {example}."
        )
    found = {}
    for temperature, value in pairs:
        unit = _BY_MOLE if is_in(value, _BY_MOLE) else _BY_MASS
        molar = value_of(_HEAT_CAPACITY, value, Measure(unit, above=0, variable=False)).si
        molar *= molar_mass if unit == _BY_MASS else 1.0
        if not _LEAST_HEAT_CAPACITY < molar < _MOST_HEAT_CAPACITY:
            raise ValueError(
                f"has an {_HEAT_CAPACITY} of {molar:.4g} J/mol/K, which no gas has. Is its unit right?"
            )
        found[value_of("temperature", temperature, _TEMPERATURE).si] = molar / molar_mass
    if len(found) < len(pairs):
        raise ValueError(f"has two values of {_HEAT_CAPACITY} at one temperature. Keep one.")
    return sorted(found.items())


def _written(key: str, value: Any) -> Any:
    if key == _HEAT_CAPACITY:
        return [[f"{at:g} K", f"{each:.6g} {_BY_MASS.symbol}"] for at, each in value]
    if key not in _CONSTANTS:
        return value
    unit = _CONSTANTS[key].unit
    number = float(f"{unit.from_si(value):.8g}")
    return Value(number, number, unit).written()


def _name(keys: dict[str, Any]) -> str:
    if not re.fullmatch(
        r"[A-Za-z0-9][A-Za-z0-9(),.+ _-]{0,59}", name := str(keys.get("name", "")).strip()
    ):
        raise ValueError(
            'needs a name of up to 60 letters, digits, brackets and hyphens, as name = "HFO-X".'
        )
    return name


def _in_the_catalogue(name: str) -> str:
    with contextlib.suppress(ValueError):
        return "" if catalogue()[working_fluid(name)].is_blend else working_fluid(name)
    return ""


def value_of(name: str, given: Any, measure: Measure) -> Value:
    try:
        return measure.read(given)
    except ValueError as error:
        raise ValueError(f"has a {name} that {error}") from None
