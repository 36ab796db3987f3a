"""Run the five published studies, and rewrite the tables of docs/validation.md."""

import logging
import re
import sys

from moorc.validation.checks import MISSED
from moorc.validation.validate import as_text, comparisons
from scripts.write_reference import DOCS, table

if __name__ == "__main__":
    logging.getLogger("moorc").addHandler(logging.StreamHandler())
    logging.getLogger("moorc").setLevel(logging.INFO)
    checks, page = comparisons(sys.argv[1:], with_optima=True), DOCS / "validation.md"
    text = page.read_text("utf-8")
    for name, rows in checks.groupby("study"):
        parts = rows.groupby("part", sort=False)
        tables = "".join(
            f"**{part.capitalize()}**\n\n{table(*as_text(each))}\n" for part, each in parts
        )
        block = re.search(f"(?s)<!-- validated: {name} -->\n(.*?)<!-- end -->", text)
        text = text[: block.start(1)] + tables + text[block.end(1) :]
    page.write_text(text, "utf-8")
    sys.exit(int((checks["verdict"] == MISSED).any()))
