"""Which code has decided a design's numbers."""

import functools
from importlib.metadata import version

from moorc.kernels.sources import digest_of_files
from moorc.version import __version__

DECIDING_LIBRARIES = ("CoolProp", "chemicals", "thermo", "pymoo", "scipy")
_DECIDING_PACKAGES = (
    "kernels",
    "fluids",
    "correlations",
    "exchangers",
    "cycles",
    "costs",
    "plugins",
    "study",
    "plant",
    "operation",
    "optimise",
)
_DECIDING_FILES = [
    f"appraisal/{name}.py"
    for name in ("cash_flows", "figures", "emissions", "draws", "investment_band", "ranking")
]


def own_version() -> str:
    """The release, and a hash of all its code that decides a design's numbers."""
    sources = (
        f"{name}/**/*.{kind}" for name in _DECIDING_PACKAGES for kind in ("py", "csv", "toml")
    )
    return f"{__version__}+{digest_of_files(*sources, *_DECIDING_FILES)}"


@functools.cache
def _library_versions() -> str:
    return ", ".join(f"{name} {version(name)}" for name in DECIDING_LIBRARIES)


def code_version() -> str:
    """Results of different versions are never mixed."""
    return f"{own_version()} with {_library_versions()}"
