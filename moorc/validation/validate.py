"""Running the comparisons."""

import contextlib
import logging
from collections.abc import Sequence

import pandas as pd

from moorc import api
from moorc.campaign.campaign import default_workers
from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.study.study import Study
from moorc.units.numerals import figure
from moorc.validation import ameen, bonamico, decagone, encabo, lecompte, machines, prices, white
from moorc.validation.checks import Check

logger = logging.getLogger(__name__)

PAPERS = {
    "lecompte": lecompte,
    "ameen": ameen,
    "bonamico": bonamico,
    "encabo": encabo,
    "white": white,
    "decagone": decagone,
    "machines": machines,
    "prices": prices,
}
DESIGN_POINTS, OPTIMA, FINDINGS = "design points", "optima", "findings"


def comparisons(
    names: Sequence[str], with_optima: bool, workers: int | None = None
) -> pd.DataFrame:
    """A row for each `Check`, with its `study` and its `part`."""
    for name in names:
        if name not in PAPERS:
            raise InputError(f'There is no published study "{name}". {hint(name, PAPERS)}')
    rows = []
    with contextlib.ExitStack() as stack:
        if with_optima:
            from moorc.campaign.cluster.connection import local_client

            client = stack.enter_context(local_client(workers or default_workers()))

        def optimise(study: Study) -> pd.DataFrame:
            logger.info("Running %r.", study)
            return api.run(study, client, progress=False).front

        for name in names or PAPERS:
            found = [(DESIGN_POINTS, check) for check in PAPERS[name].design_points()]
            optima = PAPERS[name].optima(optimise) if with_optima else ()
            found += [(FINDINGS if check.evidence else OPTIMA, check) for check in optima]
            rows += [{"study": name, "part": part} | check._asdict() for part, check in found]
    return pd.DataFrame(rows, columns=["study", "part", *Check._fields])


def as_text(checks: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    """The headings and cells of one part of one study."""
    rows = checks.to_dict("records")
    if rows[0]["part"] == FINDINGS:
        return ["Finding", "Verdict", "moorc"], [
            [row["item"], row["verdict"], row["evidence"]] for row in rows
        ]
    cells = []
    for row, earlier in zip(rows, [None, *checks["item"]], strict=False):
        unit = "points" if row["quantity"].endswith("(%)") else "%"
        tolerance = "" if pd.isna(row["tolerance"]) else f"{row['tolerance']:.2g} {unit}"
        numbers = [
            figure(row["published"], 4),
            figure(row["moorc"], 4),
            f"{row['deviation']:+.2f} {unit}",
        ]
        cells.append(
            [
                "" if row["item"] == earlier else row["item"],
                row["quantity"],
                *numbers,
                tolerance,
                row["verdict"],
            ]
        )
    return ["Design", "Quantity", "Published", "moorc", "Deviation", "Tolerance", "Verdict"], cells
