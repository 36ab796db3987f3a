"""Where the example studies are."""

from pathlib import Path


def examples_folder() -> Path:
    """problems/ is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "problems" if (package / "problems").is_dir() else package.parent / "problems"
