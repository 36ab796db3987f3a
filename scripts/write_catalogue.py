"""Write catalogue.csv, liquids.csv and pairs.csv in moorc/fluids/data, when CoolProp or thermo changes."""

import contextlib
import csv
import re
from pathlib import Path

import CoolProp
import numpy as np
from chemicals import environment
from CoolProp import CoolProp as library  # noqa: N813

from moorc.fluids.catalogue import TRANSPORT, Entry
from moorc.fluids.properties import transport
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.properties.pure import PureFluid
from moorc.fluids.tables.building import build_table

FOLDER = Path(__file__).parents[1] / "moorc" / "fluids" / "data"

# Where CoolProp's spelling is not the usual one. CoolProp knows both, but for R1224yd(Z).
SPELLINGS = {
    "CycloHexane": "Cyclohexane",
    "CycloPropane": "Cyclopropane",
    "IsoButane": "Isobutane",
    "IsoButene": "Isobutene",
    "n-Propane": "Propane",
    "R1224YDZ": "R1224yd(Z)",
    "R152A": "R152a",
    "R227EA": "R227ea",
    "R236EA": "R236ea",
    "R236FA": "R236fa",
    "R365MFC": "R365mfc",
}
FURTHER_NAMES = {
    "Ammonia": ["NH3"],
    "CarbonDioxide": ["CO2"],
    "Cyclopentane": ["c-pentane"],
    "Cyclopropane": ["RC270"],
    "D4": ["octamethylcyclotetrasiloxane"],
    "D5": ["decamethylcyclopentasiloxane"],
    "D6": ["dodecamethylcyclohexasiloxane"],
    "DiethylEther": ["R610"],
    "DimethylEther": ["DME"],
    "Ethanol": ["ethyl alcohol"],
    "Isobutane": ["i-butane", "2-methylpropane"],
    "Isobutene": ["isobutylene"],
    "Isohexane": ["2-methylpentane"],
    "Isopentane": ["2-methylbutane"],
    "MD2M": ["decamethyltetrasiloxane"],
    "Methane": ["R50"],
    "Neopentane": ["2,2-dimethylpropane"],
    "Novec649": ["FK-5-1-12"],
    "Propylene": ["propene"],
    "R1224yd(Z)": ["R1224yd"],
    "R1233zd(E)": ["R1233zd"],
    "R1234ze(E)": ["R1234ze"],
    "SES36": ["Solkatherm SES36", "Solkatherm"],
    "SulfurDioxide": ["R764", "sulphur dioxide"],
    "Toluene": ["methylbenzene"],
    "Water": ["steam"],
}
# CoolProp's liquid viscosity is 10 to 35 % below other sources for these.
UNSOUND_VISCOSITY = ("n-Pentane", "Isopentane", "Cyclopentane", "R22")
# ASHRAE 34, where CoolProp has no class or one from before the 2L subclass.
SAFETY = {
    "A1": "R115 R1224yd(Z) R1233zd(E) R125 R13I1 R14",
    "A2L": "R1234ze(E) R143a R32",
    "A3": "Isobutane n-Pentane",
    "B2L": "Ammonia",
    "B2": "R1130(E) R1132(E) R40",
}
# The IPCC's fourth report, where the chemicals package lacks it.
FURTHER_GWP = {"R41": 92, "R161": 12, "R236ea": 1370, "R245ca": 693, "HFE143m": 756}
# Regulation (EU) 517/2014, Annex IV, for fluids that the IPCC's reports do not list.
EU_GWP = {"Ammonia": 0, "Isobutane": 3, "n-Pentane": 5, "Isopentane": 5, "Cyclopentane": 5}
EU_GWP |= {"Propylene": 2, "DiethylEther": 4, "Water": 0}
# Makers' and WMO figures for molecules with chlorine, and for the one oxide that depletes ozone.
FURTHER_ODP = {"R1233zd(E)": 0.00034, "R1224yd(Z)": 0.00012, "R1130(E)": 0.00024}
FURTHER_ODP |= {"NitrousOxide": 0.017, "R13I1": 0.008, "R40": 0.015}
# Those values of the tables above for which no source has been seen. The others are in the ASHRAE
# Handbook of Fundamentals 2021, in Regulation (EU) 517/2014, or in makers' data.
UNCONFIRMED = {
    "R13I1": "safety_class|odp",
    "R1130(E)": "safety_class",
    "R1132(E)": "safety_class",
    "R40": "odp",
    "SES36": "flammable|gwp",
}
AZEOTROPES = ["SES36"]  # CoolProp has each as one fluid
LIQUID_NAMES = {
    "DowJ": "Dowtherm J",
    "NaK": "solar salt|nitrate salt|molten salt",
    "DowQ": "Dowtherm Q",
    "MCA": "calcium chloride",
    "MEG": "ethylene glycol|glycol",
    "MITSW": "seawater",
    "MNA": "sodium chloride|brine",
    "MPG": "propylene glycol",
    "PNF": "Paratherm NF",
    "S800": "Syltherm 800",
    "T66": "Therminol 66",
    "T72": "Therminol 72",
    "TD12": "Therminol D12",
    "TVP1": "Therminol VP-1",
    "TX22": "Texatherm 22",
    "XLT": "Syltherm XLT",
}


def describe(coolprop_name: str) -> dict[str, object]:
    name = SPELLINGS.get(coolprop_name, coolprop_name)
    state = CoolProp.AbstractState("HEOS", coolprop_name)
    cas, formula, safety = (
        library.get_fluid_param_string(coolprop_name, key) for key in ("CAS", "formula", "ASHRAE34")
    )
    # Structure keys (InChI, SMILES) are aliases too, but nobody types them.
    aliases = [alias for alias in library.get_aliases(coolprop_name) if len(alias) < 25]
    aliases = {alias.lower(): alias for alias in aliases if "=" not in alias and "/" not in alias}
    aliases.pop(name.lower(), None)
    elements = set(re.findall("[A-Z][a-z]?", formula)) if formula != "N/A" else set()
    safety = next((group for group, names in SAFETY.items() if name in names.split()), safety)
    gwp, gwp_source = warming_potential(name, coolprop_name, cas)
    row = {
        "name": name,
        "coolprop_name": coolprop_name,
        "cas": None if name in AZEOTROPES else cas,
        "aliases": "|".join(dict.fromkeys([*aliases.values(), *FURTHER_NAMES.get(name, [])])),
        "critical_temperature": state.T_critical(),
        "critical_pressure": state.p_critical(),
        "lowest_temperature": state.Tmin(),
        "highest_temperature": state.Tmax(),
        "highest_pressure": state.pmax(),
        "boiling_temperature": boiling_point(state),
        "acentric_factor": state.acentric_factor(),
        "expansion": expansion(state),
        "gwp": gwp,
        "gwp_source": gwp_source,
        "odp": 0.0 if name in AZEOTROPES else depletion_potential(name, cas, elements),
        "safety_class": safety if re.fullmatch("[AB][123]L?", safety) else None,
        "unconfirmed": UNCONFIRMED.get(name),
        "glide": 0.0 if name in AZEOTROPES else None,
    }
    return row | origins(
        Entry.model_validate({key: each for key, each in row.items() if each is not None})
    )


def boiling_point(state: CoolProp.AbstractState) -> float | None:
    if state.keyed_output(CoolProp.iP_triple) > 101325:
        return None
    state.update(CoolProp.PQ_INPUTS, 101325, 0)
    return state.T()


def expansion(state: CoolProp.AbstractState) -> str:
    """By the dew line's entropy from 0.7 to 0.9 Tc, against the entropy of evaporation."""
    coldest = max(0.7 * state.T_critical(), state.Tmin())
    entropies = []
    for quality, temperature in ((0, coldest), (1, coldest), (1, 0.9 * state.T_critical())):
        state.update(CoolProp.QT_INPUTS, quality, temperature)
        entropies.append(state.smass())
    return expansion_of(entropies)


def expansion_of(entropies: list[float]) -> str:
    """From those of the cold liquid, the cold vapour and the warm vapour."""
    slope = (entropies[2] - entropies[1]) / (entropies[1] - entropies[0])
    return "isentropic" if abs(slope) < 0.04 else "dry" if slope > 0 else "wet"


def warming_potential(name: str, coolprop_name: str, cas: str) -> tuple[float | None, str | None]:
    """The IPCC's fourth report, which regulations cite; else its sixth."""
    if name == "SES36":  # the report lists only a heavier grade of its polyether
        return round(0.65 * 794 + 0.35 * 10_300), "IPCC AR4 for R365mfc and for PFPMIE"
    if name in FURTHER_GWP:
        return FURTHER_GWP[name], "IPCC AR4"
    known = environment.GWP_methods(cas) if re.fullmatch(r"[\d-]+", cas) else []
    for method, source in (("IPCC (2007) 100yr", "IPCC AR4"), ("IPCC (2021) 100yr", "IPCC AR6")):
        if method in known:
            return environment.GWP(cas, method), source
    if name in EU_GWP:
        return EU_GWP[name], "EU 517/2014"
    try:
        value = library.PropsSI("GWP100", coolprop_name)
    except ValueError:
        return None, None
    return (value, "CoolProp") if value > 0 else (None, None)  # it writes 0 for unknown


def depletion_potential(name: str, cas: str, elements: set[str]) -> float | None:
    if name in FURTHER_ODP:
        return FURTHER_ODP[name]
    if elements and not elements & {"Cl", "Br", "I"}:
        return 0.0  # nothing in the molecule attacks ozone
    return environment.ODP(cas) if re.fullmatch(r"[\d-]+", cas) else None


def origins(entry: Entry) -> dict[str, str]:
    """CoolProp where it is sound, then thermo, then a prediction."""
    found, failures = {}, {}

    class Probe(PureFluid):
        def transport(self, states):
            for name in TRANSPORT[:2]:
                values = transport.coolprop_values(name, entry, states.temperature, states.density)
                failures[name] = np.isnan(values).mean()
            raise PropertyError

    with contextlib.suppress(PropertyError):
        build_table(Probe(entry), min(273.15, 0.6 * entry.critical_temperature), 573.15)
    with contextlib.suppress(ValueError):
        hot = ("T", 0.985 * entry.critical_temperature, "Q", 0, entry.coolprop_name)
        failures["surface_tension"] = library.PropsSI("I", *hot) <= 0
    for name in TRANSPORT:
        has_own = library.get_fluid_param_string(entry.coolprop_name, f"BibTeX-{name.upper()}")
        is_unsound = name == "viscosity" and entry.name in UNSOUND_VISCOSITY
        # Next to the states at which it fails, its values are wrong too.
        if has_own and not is_unsound and not failures.get(name):
            found[name] = "CoolProp"
        else:
            found[name] = (
                "thermo" if entry.cas and transport.thermo_data(name, entry.cas)[0] else "predicted"
            )
    return found


def describe_liquid(code: str, is_solution: bool) -> dict[str, object]:
    state = CoolProp.AbstractState("INCOMP", code)
    ends = (CoolProp.ifraction_min, CoolProp.ifraction_max)
    least, most = map(state.keyed_output, ends) if is_solution else (None, None)
    try:
        name = f"INCOMP::{code}" + (f"[{least}]" if is_solution else "")
        vapour_pressure = library.PropsSI("P", "T", state.Tmax(), "Q", 0, name)
    except ValueError:
        vapour_pressure = 0.0
    return {
        "code": code,
        "names": LIQUID_NAMES.get(code),
        "lowest_temperature": state.Tmin(),
        "highest_temperature": state.Tmax(),
        "highest_vapour_pressure": vapour_pressure,
        "least": least,
        "most": most,
    }


def write(name: str, rows: list[dict[str, object]]) -> None:
    with (FOLDER / name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(rows[0])
        for row in sorted(rows, key=lambda row: str(next(iter(row.values()))).lower()):
            writer.writerow(f"{v:.6g}" if isinstance(v, float) else v for v in row.values())


def main() -> None:
    pure = [n for n in library.FluidsList() if library.get_fluid_param_string(n, "pure") == "true"]
    write("catalogue.csv", [describe(name) for name in (*pure, *AZEOTROPES)])
    by_cas = {
        library.get_fluid_param_string(name, "CAS"): SPELLINGS.get(name, name) for name in pure
    }
    pairs = (
        pair.split("&")
        for pair in library.get_global_param_string("mixture_binary_pairs_list").split(",")
    )
    write(
        "pairs.csv",
        [
            {"first": by_cas[a], "second": by_cas[b]}
            for a, b in sorted(pairs)
            if a in by_cas and b in by_cas
        ],
    )
    # Left out: examples, foods, slurries, and fluids without transport data or with better ones.
    unfit = "Example|Food|Ice|Acetone|Air|Water|LiBr"
    liquids = [
        describe_liquid(code, kind == "solution")
        for kind in ("pure", "solution")
        for code in library.get_global_param_string(f"incompressible_list_{kind}").split(",")
        if not re.match(unfit, code)
    ]
    write("liquids.csv", liquids)


if __name__ == "__main__":
    main()
