"""Run the published studies, and rewrite the tables of docs/validation.md."""

import logging
import re
import sys

from moorc.validation.checks import MISSED
from moorc.validation.validate import FINDINGS, as_text, comparisons
from scripts.write_reference import DOCS, table


def with_block(text: str, name: str, content: str) -> str:
    block = re.search(f"(?s)<!-- {name} -->\n(.*?)<!-- end -->", text)
    return text[: block.start(1)] + content + text[block.end(1) :]


if __name__ == "__main__":
    logging.getLogger("moorc").addHandler(logging.StreamHandler())
    logging.getLogger("moorc").setLevel(logging.INFO)
    checks, page = comparisons(sys.argv[1:], with_optima=True), DOCS / "validation.md"
    text = page.read_text("utf-8")
    for name, rows in checks.groupby("study"):
        parts = {part: table(*as_text(each)) for part, each in rows.groupby("part", sort=False)}
        if FINDINGS in parts:
            text = with_block(text, f"findings: {name}", parts.pop(FINDINGS) + "\n")
        figures = (f"**{part.capitalize()}**\n\n{cells}\n" for part, cells in parts.items())
        text = with_block(text, f"figures: {name}", "".join(figures))
    page.write_text(text, "utf-8")
    sys.exit(int((checks["verdict"] == MISSED).any()))
