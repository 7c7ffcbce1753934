"""A case, from a file, a dict or text."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from html import escape
from numbers import Integral, Real
from typing import Any, Union

from ._errors import BadInput, Error
from ._library import TEXT, Handle, PathLike, call, encoded, own_text

Settings = Mapping[str, Any]
Changes = tuple[tuple[str, str], ...]
CaseLike = Union["Case", PathLike, Settings]
NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda sign: f"\\x{ord(sign[0]):02x}", text) + '"'


def _members(group: Settings, path: str) -> str:
    for name in group:
        if not (isinstance(name, str) and NAME.fullmatch(name)):
            raise BadInput(f"{path + str(name)!r} is not a name: nest the dicts, or give the key in `set`")
    return "".join(f"{name} = {case_syntax(value, path + name)};\n"
                   for name, value in group.items() if value is not None)


def case_syntax(value: Any, key: str) -> str:
    """A Python value as it is typed in a case file."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real):
        return str(value) if isinstance(value, Integral) else repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return _quoted(os.fspath(value))
    if isinstance(value, Mapping):
        return "{\n" + _members(value, f"{key}.") + "}"
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return "(" + ", ".join(case_syntax(item, key) for item in value) + ")"
    raise BadInput(f"{key}: a case cannot hold a {type(value).__name__}")


class Case:
    """A checked case, which never changes. `source` is a path, a dict shaped like a case file, or a case.

    `set` changes keys as --set does: {"cut.depth_mm": 2, "machine.x[1].mass_kg": 0.5}. None removes one.
    """

    __module__ = "milldyn"
    _handle: Handle
    _origin: tuple[str, str, Changes]  # "file" and its path, or "text" and that text; and what was set in it
    _changes: Changes  # those made later
    _unsaid = ""  # a pattern for what messages would say of its source that the user never gave

    def __init__(self, source: CaseLike, set: Settings | None = None) -> None:
        changes = tuple((key, "unset" if value is None else case_syntax(value, key))
                        for key, value in (set or {}).items())
        if isinstance(source, Case):
            self._handle = Handle("case", "case_copy", source._handle)
            self._origin, self._changes, self._unsaid = source._origin, source._changes, source._unsaid
            self._change(changes)
        elif isinstance(source, Mapping):
            self._unsaid = r"\btext(:\d+)+: "
            self._read("text", _members(source, ""), changes)
        elif isinstance(source, (str, os.PathLike)):
            # The files that it names are found beside it even if the working directory changes.
            here = os.path.join(os.getcwd(), "") if not os.path.isabs(source) else ""
            self._unsaid = re.escape(here)
            self._read("file", here + os.fspath(source), changes)
        else:
            raise TypeError(f"a case is a path, a dict or a Case, and not a {type(source).__name__}")

    @classmethod
    def from_text(cls, text: str) -> Case:
        """From what a case file would hold."""
        case = cls.__new__(cls)
        case._read("text", text)
        return case

    def _read(self, kind: str, source: str, changes: Changes = ()) -> None:
        words = [encoded(word) for change in changes for word in change]
        with self._in_own_terms():
            self._handle = Handle("case", f"case_from_{kind}_with", source, (TEXT * (len(words) + 1))(*words))
        self._origin, self._changes = (kind, source, changes), ()

    @contextmanager
    def _in_own_terms(self) -> Iterator[None]:
        try:
            yield
        except BadInput as refusal:
            refusal.args = (re.sub(self._unsaid, "", str(refusal)),)
            raise

    def _change(self, changes: Iterable[tuple[str, str]]) -> None:
        for key, value in changes:
            call("case_set", self._handle, key, value)
            self._changes += ((key, value),)

    @cached_property
    def text(self) -> str:
        """As a case file, with its presets, includes and data files resolved."""
        return own_text("case_text", self._handle)

    # A pickle repeats how the case was made. The resolved text alone would lose which values came from a
    # preset or a tap test, and a later change of the preset would then have no effect.
    def __getstate__(self) -> tuple[Any, ...]:
        return self._origin, self._changes, self.text

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        origin, changes, text = state
        self._read(*origin)
        self._change(changes)
        if self.text != text:
            raise Error(f"{self!r}, or a file that it names, has changed since the case was pickled")

    def __repr__(self) -> str:
        return f"<milldyn.Case from {self._origin[1] if self._origin[0] == 'file' else 'text'}>"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self.text)}</pre>"
