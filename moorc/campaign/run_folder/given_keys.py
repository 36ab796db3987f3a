"""Which keys of a study its user has given, and which are defaults."""

import contextlib
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from moorc.campaign.run_folder.manifest import read_manifest
from moorc.errors import InputError
from moorc.files.documents import Document, leaves
from moorc.files.run_folder import MANIFEST, STUDY
from moorc.files.spelling import plain
from moorc.study.schema.keys import AUTO
from moorc.study.study import Study


def given_keys(study: Study) -> list[str] | None:
    """Dotted, and without those left to "auto". None if it is the study of a run that did not note them."""
    given, origin = dict(_values(study.internal.document)), Path(study.internal.origin)
    if origin.name == STUDY:
        with contextlib.suppress(InputError, tomllib.TOMLDecodeError):  # then it is no run's
            manifest = read_manifest(origin.with_name(MANIFEST))
            if manifest.given is None:
                return None
            as_run = dict(_values(tomllib.loads(manifest.study)))
            noted = manifest.given
            return [key for key in given if is_among(key, noted) or given[key] != as_run.get(key)]
    return list(given)


def stated_keys(study: Study) -> list[str]:
    return [key for key, _ in _values(study.internal.document)]


def is_among(key: str, given: Iterable[str]) -> bool:
    """Tell whether a key is given. One value may stand for a whole table, as one U does for all phases."""
    return any(f"{key}.".startswith(f"{each}.") or each.startswith(f"{key}.") for each in given)


def _values(document: Document) -> Iterator[tuple[str, Any]]:
    tables = {name: table for name, table in document.items() if name != "override"}
    if isinstance(sources := tables.get("source"), list):
        del tables["source"]
        for number, source in enumerate(sources, 1):
            tables[f"source[{number}]" if len(sources) > 1 else "source"] = source
    for key, value in leaves(tables):
        if not (isinstance(value, str) and plain(value) == AUTO):
            yield key.removeprefix("sweep."), value
