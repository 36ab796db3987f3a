"""A study written out with its defaults."""

from moorc.errors import InputError
from moorc.files.documents import Document, leaves, locate, overlaid, shared_part, with_changes
from moorc.study.expansion import Expansion
from moorc.study.result_names import EXCHANGER_TABLES


def with_defaults(study: Expansion) -> Document:
    """Its document, with what the completed settings of all its cases share.

    A default that is written out counts as given, and other defaults may depend on that. So where
    the cases differ in the keys that they have, fewer are written until the cases stay the same.
    """
    completed = [point.written() for point in study.points]
    if (
        "override" in study.document or study.cases_differ
    ):  # which may displace a default, or change one
        fluids = {"fluids": completed[0]["fluids"]}
        completed += [case.settings.written() | fluids for case in study.cases]
    shared = shared_part(completed)
    own = with_changes(study.document, dict.fromkeys(study.sweep))
    key_sets = {frozenset(key for key, _ in leaves(each)) for each in completed}
    in_some_only = frozenset.union(*key_sets) - frozenset.intersection(*key_sets)
    varied_tables = {locate(key)[0] for key in in_some_only}
    for name in EXCHANGER_TABLES:
        if len({each.get(name, {}).get("kind") for each in completed}) > 1:
            varied_tables |= {name, "limits"}
    of_other_tables = {name: each for name, each in shared.items() if name not in varied_tables}
    for defaults in (shared, of_other_tables):
        # Twice, for the order of the defaults' keys and then for their values.
        document: Document = overlaid(overlaid(defaults, own), defaults)
        if not varied_tables or _has_same_cases(document, study):
            return document
    return own


def _has_same_cases(document: Document, study: Expansion) -> bool:
    try:
        cases = Expansion(document, study.origin).cases
    except InputError:
        return False
    return [case.settings for case in cases] == [case.settings for case in study.cases]
