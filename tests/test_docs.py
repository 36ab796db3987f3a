import pytest

from scripts.write_reference import DOCS, rewritten


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_generated_tables_are_up_to_date(page):
    text = page.read_text("utf-8")
    assert rewritten(text) == text, "run: make docs"
