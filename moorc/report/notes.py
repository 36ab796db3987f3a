"""A caveat for the reader, and what the study's author could do about it."""

from typing import NamedTuple


class Note(NamedTuple):
    words: str = ""  # for a client, so with no key of the study
    hint: str = ""  # for the study file; it must make sense by itself
