import pytest

import moorc
from tests.commands import ROOT
from tests.report.checks import assert_data_sheets_balance, assert_nothing_overlaps

SHOWN = {
    "geothermal": "Heat sold from the source",
    "cement-kiln": "Tower's air",
    "gas-engine": "Dry cooler's air",
    "biomass-chp": "Heat sold from the condenser",
    "small-unit": "Sink",
}


@pytest.mark.parametrize("name", SHOWN)
def test_an_example_runs_verifies_and_shows_its_site(name, tmp_path):
    from matplotlib.figure import Figure

    study = moorc.load(ROOT / "problems" / f"{name}.toml")
    quick = {"optimise.population": 60, "optimise.generations": 45, "optimise.polish": False}
    study = study.changed(quick | {"fluids": study.internal.cases[0].fluid})
    moorc.run(study, out=tmp_path / "run", progress=False)
    results = moorc.open_run(tmp_path / "run")
    assert moorc.verify(results, sample=3)["passed"].all()
    moorc.write_workbook(results, tmp_path / "plant.xlsx")
    assert_data_sheets_balance(tmp_path / "plant.xlsx")
    assert_nothing_overlaps(moorc.plots.flowsheet(results, ax=Figure((11, 9)).subplots()))
    legend = moorc.plots.heat_path(results, ax=Figure().subplots()).get_legend()
    assert SHOWN[name] in " ".join(
        text.get_text().replace("\n", " ") for text in legend.get_texts()
    )
    assert (
        moorc.sensitivity(
            results,
            vary=["source[1].temperature" if name == "gas-engine" else "source.temperature"],
            steps=3,
        )["net_power_kW"]
        .notna()
        .any()
    )
