"""The run folder."""

import json
import os
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from moorc.appraisal.tables import csv_text, read_table
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files import write_atomically
from moorc.study.study import Study, cases, load
from moorc.version import __version__

FORMAT_VERSION = 1
_LIBRARIES = ("CoolProp", "numba", "numpy", "pymoo")
_FILES = ("study.toml", "manifest.json", "front.csv", "pareto.png")


def prepare(folder: Path, study: Study) -> Path | None:
    """Make the folder ready. If it held another study's results, return where they now are."""
    if folder.is_file() or (any(folder.glob("[!.]*")) and not (folder / "manifest.json").exists()):
        raise InputError(f"{folder}: exists and is not a run folder. Choose another with --out.")
    stored = folder / "study.toml"
    if not stored.exists() or stored.read_text("utf-8") == study.to_toml():
        folder.mkdir(parents=True, exist_ok=True)
        return None
    earlier = folder / "earlier" / str(len(list(folder.glob("earlier/*"))) + 1)
    earlier.mkdir(parents=True)
    for name in _FILES:
        if (folder / name).exists():
            write_atomically(earlier / name, (folder / name).read_bytes())
    return earlier


def write(folder: Path, results: Results) -> None:
    seeds = [case.settings.optimise.seed for case in cases(results.study)]
    manifest = {
        "format_version": FORMAT_VERSION,
        "versions": {"moorc": __version__} | {name: version(name) for name in _LIBRARIES},
        "cases": results.cases.assign(seed=seeds).to_dict("records"),
    }
    write_atomically(folder / "manifest.json", json.dumps(manifest, indent=1) + "\n")
    write_atomically(folder / "study.toml", results.study.to_toml())
    write_atomically(folder / "front.csv", csv_text(results.front))


def open_run(path: str | os.PathLike[str]) -> Results:
    """The results that a run folder holds."""
    folder = Path(path)
    if not (folder / "manifest.json").exists():
        raise InputError(f"{folder}: is not a run folder. Name one that moorc run has written.")
    manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    front = read_table(folder / "front.csv")
    return Results(load(folder / "study.toml"), front, pd.DataFrame(manifest["cases"]), folder)
