import shutil

import pytest

from moorc.costs import curves

SOUND = """
[curves.mine]
source = "Author 2027"
cepci = 800
currency = "USD"
size = "area_m2"
form = "power"
coefficients = [20000, 50, 0.7]
materials = { steel = 1.8 }
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(curves, "_DATA", shutil.copytree(curves._DATA, tmp_path / "data"))
    monkeypatch.setattr(curves, "_files", curves._files.__wrapped__)
    return tmp_path / "data"


def test_a_new_file_is_read_and_an_editors_backup_is_not(folder):
    (folder / "vendor.toml").write_text(SOUND)
    (folder / "vendor.toml~").write_text(SOUND.replace("800", "1"))
    assert curves.curves.__wrapped__()["mine"].cepci == 800


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("curves.mine", "curves.flat_plate", "name of a curve of Turton"),
        ("curves.mine", "curve.mine", r"has \[curve\]"),
        ("form", "fomr", 'Did you mean "form"'),
        ("area_m2", "area_m", "size is unknown"),
        (", 0.7", "", "cost, size and exponent"),
        ("= 800", "800", "line 4"),
    ],
)
def test_a_slip_names_its_file(folder, right, wrong, words):
    (folder / "vendor.toml").write_text(SOUND.replace(right, wrong))
    with pytest.raises(curves.CostDataError, match=rf"vendor\.toml.*{words}"):
        curves.curves.__wrapped__()
