"""The designs of cases that a race has stopped early."""

import pandas as pd

ROUGH = "rough"
TO_FINISH = "To finish the rough fronts, run the study again with --set optimise.race=false."
# As spreadsheets write it, in some languages.
_FALSE = ("false", "falsch", "faux", "falso", "onwaar", "fałsz", "0", "0.0")


def is_rough(designs: pd.DataFrame) -> pd.Series:
    """By `converged`, which a table of offers lacks, and a spreadsheet may have respelled."""
    if "converged" not in designs:
        return pd.Series(False, designs.index)
    if designs["converged"].dtype == bool:
        return ~designs["converged"]
    return designs["converged"].astype(str).str.lower().isin(_FALSE)


def rough_share_words(rough: int, cases: int) -> str:
    return (
        f"{rough:,} of {cases:,} cases were unlikely to reach the overall front, so their search "
        "stopped early. Their fronts are rough, mostly within 2 % of converged ones, but some over 10 % short."
    )
