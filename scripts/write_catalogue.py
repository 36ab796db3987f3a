"""Write moorc/fluids/catalogue.csv. Run it after CoolProp has gained or changed a fluid."""

import csv
from pathlib import Path

import CoolProp
from CoolProp import CoolProp as library  # noqa: N813

TARGET = Path(__file__).parents[1] / "moorc" / "fluids" / "catalogue.csv"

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
    "SulfurDioxide": ["R764", "sulphur dioxide"],
    "Toluene": ["methylbenzene"],
    "Water": ["steam"],
}


def describe(coolprop_name: str) -> dict[str, object]:
    name = SPELLINGS.get(coolprop_name, coolprop_name)
    state = CoolProp.AbstractState("HEOS", coolprop_name)
    # Structure keys (InChI, SMILES) are aliases too, but nobody types them.
    aliases = [alias for alias in library.get_aliases(coolprop_name) if len(alias) < 25]
    aliases = {alias.lower(): alias for alias in aliases if "=" not in alias and "/" not in alias}
    aliases.pop(name.lower(), None)
    return {
        "name": name,
        "coolprop_name": coolprop_name,
        "cas": library.get_fluid_param_string(coolprop_name, "CAS"),
        "aliases": "|".join([*aliases.values(), *FURTHER_NAMES.get(name, [])]),
        "critical_temperature": f"{state.T_critical():.6g}",
        "critical_pressure": f"{state.p_critical():.6g}",
        "lowest_temperature": f"{state.Tmin():.6g}",
        "highest_temperature": f"{state.Tmax():.6g}",
        "highest_pressure": f"{state.pmax():.6g}",
    }


def main() -> None:
    pure = [n for n in library.FluidsList() if library.get_fluid_param_string(n, "pure") == "true"]
    rows = sorted(map(describe, pure), key=lambda row: str(row["name"]).lower())
    with TARGET.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
