"""A study written out with its defaults."""

from collections.abc import Callable, Iterable

from moorc.files.documents import Document, leaves, locate, overlaid, shared_part, with_changes


def with_defaults(
    given: Document,
    swept: Iterable[str],
    completed: list[Document],
    has_same_cases: Callable[[Document], bool],
) -> Document:
    """The document, with what the completed settings of all its cases share.

    A default that is written out counts as given, and other defaults may depend on that. So where
    the cases differ in the keys that they have, fewer are written until the cases stay the same.
    """
    shared, own = shared_part(completed), with_changes(given, dict.fromkeys(swept))
    shapes = {frozenset(key for key, _ in leaves(each)) for each in completed}
    varied = {locate(key)[0] for key in frozenset.union(*shapes) - frozenset.intersection(*shapes)}
    for defaults in (shared, {name: each for name, each in shared.items() if name not in varied}):
        document: Document = overlaid(overlaid(defaults, own), defaults)
        if not varied or has_same_cases(document):
            return document
    return own
