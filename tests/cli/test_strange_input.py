"""Files and names that moorc cannot use get a message, and do no harm."""

import logging
import shutil
import zipfile
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from moorc.report.display import pictures
from moorc.report.display.pictures import picture
from tests.commands import ROOT, write_study
from tests.designs import FIXED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"a=" + b"[" * 1000 + b"]" * 1000, "over 20 deep"),
        (b"a=" + b"[" * 200 + b"]" * 200, "over 20 deep"),
        (b"a" + b".a" * 2000 + b"=1", "over 20 deep"),
        (b"[optimise]\nseed=" + b"9" * 5000, "seed has a whole number of over 18 digits"),
        (b"[cost]\nfactor=" + b"9" * 400, "cost.factor has a whole number of over 18 digits"),
        ('# 。\nname = "排熱、発電"'.encode("shift_jis"), "Shift-JIS"),
        (b"%PDF-1.7\n\0", "is a PDF"),
    ],
    ids=range(7),
)
def test_a_study_that_cannot_be_read(command, content, words):
    Path("study.toml").write_bytes(content)
    ended = command("run", "study.toml")
    assert (ended.status, words in ended.err) == (2, True)


@pytest.mark.parametrize("value", ["[" * 2000 + "]" * 2000, "9" * 5000], ids=["deep", "long"])
def test_the_same_in_an_option(command, value):
    assert command("run", write_study("study.toml"), "--set", f"optimise.seed={value}").status == 2


def test_tables_of_other_kinds(command):
    Path("old.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
    with zipfile.ZipFile("free.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "")
    for name, words in (("old.xls", "old Excel workbook"), ("free.ods", "OpenDocument")):
        ended = command("appraise", name)
        assert (ended.status, words in ended.err, "as .xlsx or CSV" in ended.err) == (2, True, True)


@pytest.mark.parametrize("name", ["appraise", "report", "status", "evaluate", "run"])
def test_a_zipped_run(command, name):
    shutil.make_archive("run", "zip", ROOT / "tests/data", "run-format-1")
    ended = command(name, "run.zip")
    assert (ended.status, "is a zipped run folder. Unpack it" in ended.err) == (2, True)


@pytest.mark.parametrize(
    "line", ['job_name = "a\\nrm x"', 'account = "my project"', 'job_extra_directives = ["-a\\rb"]']
)
def test_text_cannot_start_a_line_of_a_job_script(command, line):
    Path("slurm.toml").write_text(f'type = "slurm"\ncores = 2\nmemory = "4 GB"\n{line}\n')
    ended = command("run", write_study("study.toml", FIXED), "--cluster", "slurm.toml")
    assert (ended.status, "job script" in ended.err) == (2, True)


@pytest.mark.parametrize("options", [[], ["--show", "regret"], ["--design", "\x1b[2Jx"]])
def test_a_name_cannot_steer_the_terminal(command, options):
    Path("designs.csv").write_text(
        "name,net_power_kW,investment\n\x1b]0;A\x07\x9b,1000,5e6\n", "utf-8"
    )
    ended = command("appraise", "designs.csv", *options)
    assert "\\x1b" in ended.out + ended.err
    assert not set("\x1b\x07\x9b") & set(ended.out + ended.err)


def test_letters_that_no_font_has_are_flagged(caplog, monkeypatch):
    monkeypatch.setattr("moorc.report.display.pictures._FURTHER_FONTS", ())
    with caplog.at_level(logging.WARNING, "moorc"):
        picture(lambda ax: ax.set_title("180 °C, Kärnten"))
        assert caplog.messages == []
        picture(lambda ax: ax.set_title("余热"))
    assert '"余热"' in caplog.text


def test_another_font_is_found_for_a_letter(caplog):
    figure = Figure()
    title = figure.suptitle("Offer \N{CIRCLED LATIN CAPITAL LETTER A}")  # Matplotlib's STIX has it
    pictures._content(figure, "png", 50)
    assert ("STIXGeneral" in title.get_fontfamily(), caplog.messages) == (True, [])


@pytest.mark.parametrize("path", [r"C:\Users\me\site.epw", r"weather\tokyo.epw"])
def test_the_backslashes_of_a_windows_path_are_named(command, path):
    study = write_study("study.toml")
    study.write_text(f'{study.read_text()}\n[year]\nweather = "{path}"\n')
    assert "backslash" in command("run", study).err
