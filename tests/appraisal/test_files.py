"""Files as people save them give the clean file's result, or a message that says where to look."""

import csv
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import moorc
from moorc.spreadsheets.writing import write_table
from tests.designs import QUICK, study

SCENARIOS = "name,electricity_price_per_MWh,hours_per_year,discount_rate\nMünchen,69.6,8000,0.06\nlow,50,7500,0.045\n"
DESIGNS = "design,net_power_kW,investment\nMünchen,681.8,2805000\n007,1250.5,5100000\n"
STUDY = (
    'name = "Kärnten"\nfluids = ["R245fa"]\n[source]\ntemperature = "180 °C"\nflow = "15.5 kg/s"\nmin_temperature = "70 °C"\npressure = "1500 kPa"\n'
    '[sink]\ntemperature = "25 °C"\n[optimise]\nobjectives = ["net_power", "sic"]\n[limits]\nevaporator_area = { max = "900 m²" }\n'
    "[scenario]\nelectricity_price_per_MWh = 90\ndiscount_rate = 0.06\n"
)


def german(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


def headings(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
}
TABLE_FORMS = ENCODINGS | {
    "semicolons and decimal commas": german,
    "tabs": lambda text: text.replace(",", "\t"),
    "a separator line": lambda text: "sep=;\n" + german(text),
    "a title": lambda text: "Offers, March 2026\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "empty columns": lambda text: re.sub("(?m)^(.+)$", r",\1,,", text),
    "spaces": lambda text: text.replace(",", " , "),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "capitals and spaces in headings": headings(lambda line: line.upper().replace("_", " ")),
    "units in headings": headings(
        lambda line: line.replace("_per_MWh", " [/MWh]").replace("_kW", " (kW)")
    ),
    "per cent": lambda text: text.replace("0.06", "6 %").replace("0.045", "4.5%"),
    "per cent in the heading": lambda text: (
        text.replace("rate", "rate (%)").replace("0.06", "6").replace("0.045", "4.5")
    ),
    "thousands with commas": lambda text: re.sub(
        r"\d{4,}(\.\d)?", lambda n: f'"{float(n[0]):,}"'.replace('.0"', '"'), text
    ),
    "thousands with points": lambda text: re.sub(
        r"\d{4,}", lambda n: f"{int(n[0]):,}".replace(",", "."), german(text)
    ),
    "thousands with spaces": lambda text: re.sub(
        r"\d{4,}", lambda n: f"{int(n[0]):,}".replace(",", "\u202f"), text
    ),
    "a total": lambda text: text + "Total,1932.3,7905000\n",
}
STUDY_FORMS = ENCODINGS | {
    "American": lambda text: text.replace("optimise", "optimize"),
    "capitals": lambda text: re.sub(r"(?m)^\[?\w+", lambda key: key[0].upper(), text),
    "spaces in keys": lambda text: (
        text.replace("min_temp", "Min temp")
        .replace("_per_", " per ")
        .replace("net_power", "Net power")
    ),
    "a word processor's quotes": lambda text: re.sub(r'"(.*?)"', "“\\1”", text).replace(
        " °", "\xa0°"
    ),
    "single curly quotes": lambda text: re.sub(r'"(.*?)"', "\u2018\\1\u2019", text),
    "separators": lambda text: (
        text.replace("15.5", "15,5").replace("1500", "1 500").replace("0.06", '"6 %"')
    ),
}


def saved(content, name="file.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("form", TABLE_FORMS)
def test_tables(form):
    change = TABLE_FORMS[form]
    scenarios, designs = (
        moorc.load_scenarios(saved(change(SCENARIOS))),
        moorc.load_designs(saved(change(DESIGNS))),
    )
    assert scenarios == [
        moorc.Scenario(name="München", electricity_price_per_MWh=69.6),
        moorc.Scenario(
            name="low", electricity_price_per_MWh=50, hours_per_year=7500, discount_rate=0.045
        ),
    ]
    assert designs.to_dict("list") == {
        "design": ["München", "007"],
        "net_power_kW": [681.8, 1250.5],
        "investment": [2805000, 5100000],
    }


@pytest.mark.parametrize("form", STUDY_FORMS)
def test_studies(form):
    assert (
        moorc.load(saved(STUDY_FORMS[form](STUDY), "a.toml")).internal.cases
        == moorc.load(saved(STUDY, "a.toml")).internal.cases
    )


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Cases")
    for row in (
        ["Scenarios"],
        [],
        ["Name", "Electricity price (€/MWh)", "Discount rate %", "Notes"],
        [2030, 69.6, 0.06, "x"],
        [],
        ["low", "50,5", 4.5],
    ):
        sheet.append(row)
    sheet["C4"].number_format = "0%"
    book.save("file.xlsx")
    found = [
        (each.name, each.electricity_price_per_MWh, each.discount_rate, each.currency)
        for each in moorc.load_scenarios("file.xlsx")
    ]
    assert found == [("2030", 69.6, 0.06, "EUR"), ("low", 50.5, 0.045, "EUR")]


@pytest.mark.parametrize(
    ("heading", "cell", "currency"),
    [
        ("Electricity price [ct/kWh]", "8", None),
        ("Electricity price in €/kWh", "0.08", "EUR"),
        ("electricity_price_per_kWh", "0.08", None),
        ("Electricity price (EUR/kWh)", "0.08 €", "EUR"),
        ("electricity_price_per_MWh (USD)", "80", "USD"),
        ("electricity_price_EUR_per_MWh", "80", "EUR"),
        ("electricity_price_per_MWh", "8 ct/kWh", None),
    ],
)
def test_a_price_in_its_headings_unit(heading, cell, currency):
    (found,) = moorc.load_scenarios(saved(f"name,{heading}\na,{cell}\n"))
    assert (found.electricity_price_per_MWh, found.currency) == (80, currency)


@pytest.mark.parametrize(
    ("rows", "kept", "warned"),
    [
        (",2200,10500000", "AB", True),
        ("Gesamtsumme,2200,10500000", "AB", True),
        ("Total,2200,10500000\nAverage,1100,5250000", "AB", True),
        ("Subtotal,2200,10500000\nC,900,4000000", "ABC", True),
        ("C,2200,10500000", "ABC", True),
        ("Total A+B,2200,10500000\nAverage,1100,5250000", "AB", True),
        (",2200,10500000\nC,500,3e6\nD,600,3.1e6\n,1100,6.1e6", "ABCD", True),
        (",1100,5250000", "AB", True),
        ("Mean,700,4000000", "ABMean", False),
        ("Total,700,4000000\nC,900,4000000", "ABTotalC", False),
        ("C,2200,9000000", "ABC", False),
    ],
)
def test_rows_of_sums(rows, kept, warned, caplog):
    table = f"name,net_power_kW,investment\nA,1000,5000000\nB,1200,5500000\n{rows}\n"
    assert "".join(moorc.load_designs(saved(table))["name"]) == kept
    assert ("total" in caplog.text) == warned


def test_columns_that_resemble_a_known_one_are_carried():
    headings = "net_power_kW;Net power (MW);investment;Investment (2019);Investment (€/kW);eta"
    table = f'Offers, ORC plant;;\nname;{headings}\n"A; x";900;0.9;5e6;4e6;5556;0.10\nB;900;0.9;5e6;4e6;5556;0.125\n'
    first = moorc.load_designs(saved(table)).iloc[0]
    assert list(first) == ["A; x", 900, 0.9, 5e6, 4e6, 5556, 0.1]


def test_a_scenario_may_be_called_average():
    table = "name,electricity_price_per_MWh\nLow,70\nHigh,130\nAverage,100\n"
    assert [each.name for each in moorc.load_scenarios(saved(table))] == ["Low", "High", "Average"]


@pytest.mark.parametrize("delimiter", ",;")
def test_carried_text_stays_text_and_numbers_stay_numbers(delimiter):
    table = "net_power_kW,investment,plant,variant,tag,yield,count\n900,5e6,007,1.10,2.10,0.80,3\n900,5e6,12,1.1,2.20,0.75,4\n"
    designs = moorc.load_designs(saved(table.replace(",", delimiter)))
    assert designs.iloc[:, 2:].to_dict("list") == {
        "plant": ["007", "12"],
        "variant": ["1.10", "1.1"],
        "tag": ["2.10", "2.20"],
        "yield": [0.8, 0.75],
        "count": [3, 4],
    }


@settings(max_examples=300)
@given(
    rows=st.lists(st.tuples(st.integers(1, 10**7), st.integers(1, 10**7)), min_size=1, max_size=3),
    decimals=st.tuples(st.integers(0, 4), st.integers(0, 4)),
    marks=st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]),
    delimiter=st.sampled_from(";\t,"),
    power=st.sampled_from(
        [("net_power_kW", "", 1), ("Net power [MW]", "", 1e3), ("net_power_kW", " MW", 1e3)]
    ),
    price=st.sampled_from(
        [("investment", "", 1), ("Investment (kEUR)", "", 1e3), ("investment", " M€", 1e6)]
    ),
    offer=st.sampled_from(["3.5", "3,5", "x"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_table_reads_back_or_is_refused(
    tmp_path_factory, rows, decimals, marks, delimiter, power, price, offer, encoding
):
    # Between commas, a point that nothing contradicts is a decimal point.
    assume(not (delimiter == "," and marks == (",", ".")))
    numbers = np.array(rows) / 10.0 ** np.array(decimals)
    regional = {ord("."): marks[0], ord(","): marks[1]}
    path = tmp_path_factory.getbasetemp() / "property.csv"
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow([power[0], price[0], "offer"])
        for row in numbers:
            columns = zip(row, decimals, (power[1], price[1]), strict=True)
            writer.writerow(
                [*(f"{n:,.{d}f}".translate(regional) + unit for n, d, unit in columns), offer]
            )
    try:
        designs = moorc.load_designs(path)
    except moorc.InputError as error:
        assert "could mean" in str(error)  # noqa: PT017
        return
    np.testing.assert_allclose(
        designs[["net_power_kW", "investment"]], numbers * [power[2], price[2]]
    )


def test_too_many_rows_for_a_sheet_are_refused_before_any_work(command, monkeypatch):
    monkeypatch.setattr("moorc.appraisal.ranking.best_designs", None)
    saved("net_power_kW,investment\n" + "".join(f"{100 + n},900000\n" for n in range(11_000)))
    grid = f"grid.electricity_price_per_MWh={list(range(50, 150))}"
    ended = command("appraise", "file.csv", "--set", grid, "--out", "o.xlsx")
    assert (ended.status, "1,100,000 rows" in ended.err) == (2, True)


def test_a_front_that_went_through_a_german_excel():
    front = moorc.run(study(QUICK), out="run").front
    front.to_csv(
        "german.csv",
        sep=";",
        decimal=",",
        float_format="%.9G",
        index=False,
        encoding="cp1252",
        lineterminator="\r\n",
    )
    pd.testing.assert_frame_equal(
        moorc.appraise(moorc.load_designs("german.csv")),
        moorc.appraise(moorc.load_designs("run")),
        check_dtype=False,
        rtol=1e-6,
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            SCENARIOS.replace("0.045", "6"),
            r"(?s)file.csv.*row 3, column discount_rate = 6 would be 600 %.*0\.06",
        ),
        (SCENARIOS.replace("0.045", ""), 'file.csv, row 3, column "discount_rate": is empty'),
        (
            SCENARIOS.replace("50", "n/a", 1),
            'row 3, column "electricity_price_per_MWh": "n/a" is not a number',
        ),
        (SCENARIOS.replace("69.6", "69,6"), "row 2: has more cells than there are headings"),
        (SCENARIOS.replace("discount", "discont"), 'Did you mean "discount_rate"'),
        (SCENARIOS.replace("low", "München"), "several scenarios"),
        (SCENARIOS.replace("hours_per_year", "Discount rate"), "twice"),
        (
            'Title\nname,electricity_price_per_MWh\nA,"1,234"\n',
            'row 3, column "electricity_price_per_MWh": "1,234" could mean',
        ),
        ("name;electricity_price_per_MWh\nA;1.234\n", "could mean 1234 or 1.234"),
        ("name,electricity_price_per_MWh,price_growth\nA,70,0.5\n", "would be 50 %"),
        ("name,Electricity price [ct]\nA,8\n", "lacks a part of its unit"),
        ("name,electricity_price_per_MWh\nA,8 ct\n", "lacks a part of its unit"),
        ("name,discount_rate\nA,0.06\n", "electricity_price_per_MWh is missing"),
        ("name,electricity_price_per_MWh\n", "has no rows"),
        ("", "has no row of headings"),
        (b"\xd0\xcf\x11\xe0\x00\x00\x81", "is not a text file"),
    ],
)
def test_faulty_scenarios(content, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.load_scenarios(saved(content))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (DESIGNS.replace("net_power_kW", "output"), "needs the columns net_power_kW"),
        (DESIGNS.replace("_kW", " (hp)"), 'heading "net_power \\(hp\\)" has the unit "hp"'),
        (DESIGNS.replace("_kW", "_kW (MW)"), "two units"),
        (DESIGNS.replace("2805000", "2805 kW"), 'row 2, column "investment"'),
        ("net_power_kW,investment [kEUR]\n100,2805 €\n", "another unit than its heading"),
        ("name;net_power_kW;investment;offer\nA;120;950.000;3.5\n", "could mean 950000 or 950.000"),
        (DESIGNS.replace("681.8", ""), 'row 2, column "net_power_kW": is empty'),
        (DESIGNS.replace("681.8", "-681.8"), "above zero"),
        (DESIGNS.replace("2805000", "€2805000").replace("5100000", "5100000 USD"), "EUR and USD"),
        (
            "net_power_kW;investment;sic_per_kW\n6.818.123.456;28.050.001.234;41.141.234\n",
            "separator of thousands",
        ),
    ],
)
def test_faulty_designs(content, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.load_designs(saved(content))


def test_scenarios_in_toml_with_a_base_a_grid_and_changes():
    text = 'Tax rate = "25 %"\n[[Scenario]]\nname = "a"\n[[Scenario]]\nyearly_prices_per_MWh = [50, 60]\n[grid]\nlifetime_years = [10, 20]\n'
    found = moorc.load_scenarios(
        saved(text, "a.toml"),
        {"electricity_price_per_MWh": 77},
        {"grid.subsidy": [0, 9], "Discount rate": "3 %"},
    )
    assert len(found) == 8
    assert found[1] == moorc.Scenario(
        name="a, lifetime_years=10, subsidy=9",
        electricity_price_per_MWh=77,
        lifetime_years=10,
        discount_rate=0.03,
        tax_rate=0.25,
        subsidy=9,
    )
    assert found[-1].yearly_prices_per_MWh == (50, 60)


@given(
    st.lists(
        st.tuples(
            st.floats(), st.text(st.sampled_from('ab,"\n é;')), st.integers(-9, 9), st.booleans()
        ),
        min_size=1,
    )
)
def test_a_written_table_reads_back_exactly(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "exact.csv"
    table = pd.DataFrame(rows, columns=["number", 'a, "text"', "count", "flag"])
    write_table(path, [table, table.iloc[:0], table])
    with path.open(newline="", encoding="utf-8") as file:
        headings, *found = csv.reader(file)
    assert headings == list(table)
    np.testing.assert_array_equal(
        [float(row[0] or "nan") for row in found], [row[0] for row in rows] * 2
    )
    assert [row[1:] for row in found] == [list(map(str, row[1:])) for row in rows] * 2
