"""The catalogue as rows for people: filtered, in their units, and screened for a study."""

from typing import TYPE_CHECKING, Any

from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.fluids.catalogue import TRANSPORT, Entry, catalogue, safety_class
from moorc.fluids.names import squeezed
from moorc.units import BAR, CELSIUS

if TYPE_CHECKING:
    from moorc.study.schema.screening import Verdict
    from moorc.study.study import Study

_EXPANSIONS = ("dry", "wet", "isentropic")


def fluid_rows(
    study: "Study | None" = None,
    name: str | None = None,
    max_gwp: float | None = None,
    max_odp: float | None = None,
    safety: list[str] | None = None,
    expansion: str | None = None,
    flammable: bool = True,
    pfas: bool = True,
) -> list[dict[str, Any]]:
    try:
        classes = [safety_class(each) for each in safety or []]
    except ValueError as error:
        raise InputError(f"--safety {error}") from None
    if expansion and expansion.lower() not in _EXPANSIONS:
        raise InputError(f"--expansion {expansion} is unknown. {hint(expansion, _EXPANSIONS)}")
    rows = [
        _row(entry)
        for entry in sorted(catalogue().values(), key=lambda entry: entry.critical_temperature)
        if any(
            squeezed(name or "") in squeezed(each)
            for each in (entry.name, entry.cas, *entry.aliases)
        )
        and _within(entry.gwp, max_gwp)
        and _within(entry.odp, max_odp)
        and (not classes or entry.safety_class in classes)
        and (not expansion or entry.expansion == expansion.lower())
        and (flammable or entry.flammable == "no")
        and (pfas or not entry.pfas)
    ]
    if study:
        verdicts = _verdicts(study)
        for row in rows:
            row["candidate"], row["reason"] = verdicts[row["fluid"]]
    return rows


def _within(value: float | None, most: float | None) -> bool:
    return most is None or (value is not None and value <= most)


def _verdicts(study: "Study") -> "dict[str, Verdict]":
    """Under a sweep, a fluid is a candidate if it is one at any point."""
    from moorc.study.schema.screening import screen  # slow to import, and only for a study

    conditions = dict.fromkeys(
        (each.screening, each.hottest_supply, each.coldest) for each in study.internal.points
    )
    every = [screen(*condition) for condition in conditions]
    return {
        name: max((each[name] for each in every), key=lambda v: v.chosen) for name in catalogue()
    }


def _row(entry: Entry) -> dict[str, Any]:
    def celsius(kelvin: float | None) -> float | None:
        return None if kelvin is None else round(CELSIUS.from_si(kelvin), 3)

    return {
        "fluid": entry.name,
        "cas": entry.cas or None,
        "critical_temperature_C": celsius(entry.critical_temperature),
        "critical_pressure_bar": BAR.from_si(entry.critical_pressure),
        "boiling_temperature_C": celsius(entry.boiling_temperature),
        "highest_temperature_C": celsius(entry.highest_temperature),
        **entry.model_dump(include={"expansion", "gwp", "gwp_source", "odp", "safety_class"}),
        **entry.model_dump(
            include={
                "flammable",
                "pfas",
                "stability_limit_C",
                "stability_source",
                "orc_use",
                "objection",
            }
        ),
        "glide_K": entry.glide,
        "components": entry.components or None,
        "unconfirmed": list(entry.unconfirmed),
        **{f"{name}_from": getattr(entry, name) for name in TRANSPORT},
    }
