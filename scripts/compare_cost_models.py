"""Optimise a small and a large plant under two cost models, and rewrite the table of docs/costs.md."""

import moorc
from moorc.units.numerals import figure
from scripts.write_reference import DOCS, table
from scripts.write_validation import rewrite_block

PLANTS = {
    "Small": ("small-unit", ["R1233zd(E)", "R1234ze(E)", "R245fa", "Isobutane", "Isopentane"]),
    "Large": ("geothermal", ["Isobutane", "n-Butane", "R1234ze(E)", "Isopentane"]),
}
MODELS = ("turton", "market")
ROWS = {
    "net_power_kW": "Net power, kW",
    "source_flow_kg_s": "Source's flow, kg/s",
    "evaporator_pinch_K": "Evaporator's pinch, K",
    "condenser_pinch_K": "Condenser's pinch, K",
    "heating_area_m2": "Evaporator and preheater, m²",
    "condenser_area_m2": "Condenser, m²",
    "condensation_temperature_C": "Condensation, °C",
    "sic_per_kW": "SIC, per kW",
}


def best_design(problem: str, fluids: list[str], model: str) -> dict:
    changes = {"fluids": fluids, "cost.model": model}
    study = moorc.load(DOCS.parent / "problems" / f"{problem}.toml", changes)
    results = moorc.run(study, progress=False)
    name = moorc.best_designs(results.front, study.scenario)["design"].iloc[0]
    sheet = moorc.evaluate(results, design=name)
    area = sheet["evaporator_area_m2"] + sheet.get("preheater_area_m2", 0.0)
    return sheet | {"heating_area_m2": area}


if __name__ == "__main__":
    designs = {
        f"{size}, `{model}`": best_design(*plant, model)
        for size, plant in PLANTS.items()
        for model in MODELS
    }
    rows = [["Fluid", *(each["fluid"] for each in designs.values())]]
    for name, words in ROWS.items():
        rows.append([words, *(figure(each[name], 3) for each in designs.values())])
    content = table(["", *designs], rows)
    rewrite_block("comparison", content)
