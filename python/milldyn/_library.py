"""Finds libmilldyn, and declares its functions as its header does. ctypes releases the GIL in each."""
from __future__ import annotations

import ctypes
import os
import re
import sys
import weakref
from collections.abc import Iterator
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Union

from ._errors import BadInput, Diverged, Error

PathLike = Union[str, "os.PathLike[str]"]

SONAME = "libmilldyn.so.0"
HERE = Path(__file__).resolve().parent
MESSAGE_BYTES = 1024
ERRORS = {2: BadInput, 3: Diverged}
SUMMARY_ONLY = 1

HANDLE, TEXT, MADE, STATUS = c_void_p, c_char_p, POINTER(c_void_p), c_int
# The arguments of the functions that return a status. Each takes an error after these.
FALLIBLE: dict[str, tuple[Any, ...]] = {
    "case_from_file_with": (TEXT, POINTER(TEXT), MADE),
    "case_from_text_with": (TEXT, POINTER(TEXT), MADE),
    "case_copy": (HANDLE, MADE),
    "case_set": (HANDLE, TEXT, TEXT),
    "request_new": (TEXT, MADE),
    "request_option": (HANDLE, TEXT, TEXT),
    "request_file": (HANDLE, TEXT),
    "request_arrays": (HANDLE, c_size_t, POINTER(TEXT), POINTER(c_void_p), c_size_t),
    "perform": (HANDLE, HANDLE, c_uint, MADE),
    "result_open": (TEXT, MADE),
    "result_save": (HANDLE, TEXT),
}
# The result and the arguments of the others.
OTHERS: dict[str, tuple[Any, ...]] = {
    "version": (TEXT,),
    "text_free": (None, c_void_p),
    "case_text": (c_void_p, HANDLE),
    "case_free": (None, HANDLE),
    "job_name": (TEXT, c_size_t),
    "job_needs_case": (c_int, TEXT),
    "job_option": (TEXT, TEXT, c_size_t, POINTER(TEXT)),
    "job_option_value": (TEXT, TEXT, c_size_t),
    "request_progress": (c_double, HANDLE),
    "request_cancel": (None, HANDLE),
    "request_free": (None, HANDLE),
    "result_json": (c_void_p, HANDLE),
    "result_name": (TEXT, HANDLE, c_size_t),
    "result_values": (POINTER(c_double), HANDLE, TEXT, POINTER(c_size_t)),
    "result_rank": (c_int, HANDLE, TEXT),
    "result_length": (c_size_t, HANDLE, TEXT, c_int, POINTER(TEXT)),
    "result_attribute": (TEXT, HANDLE, TEXT, TEXT),
    "result_warning": (TEXT, HANDLE, c_size_t),
    "result_free": (None, HANDLE),
}


def _location() -> str:
    """What MILLDYN_LIBRARY names, or the one installed here, or a checkout's build, or the system's."""
    own = [HERE / SONAME, *HERE.parents[1].glob(f"build/lib/{SONAME}.*")]
    found = [str(path) for path in own if path.exists()]
    return os.environ.get("MILLDYN_LIBRARY") or [*found, SONAME][0]


def _explanation(error: OSError, location: str) -> str:
    missing = re.match(r"(.+?): cannot open shared object file", str(error))
    if not missing:
        return f"milldyn cannot load {location}: {error}"
    if missing[1] == location:
        return f"milldyn cannot find {location}: run `make` in the checkout, or `pip install .`"
    return (f"milldyn needs the system library {missing[1]}, which is not installed. Install it (on Debian, "
            f"`apt-file search {missing[1]}` names the package), or name its folder in LD_LIBRARY_PATH")


@lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    location = _location()
    try:
        loaded = ctypes.CDLL(location)
    except OSError as error:
        raise ImportError(_explanation(error, location)) from None
    signatures = {name: (STATUS, *arguments, TEXT) for name, arguments in FALLIBLE.items()} | OTHERS
    for name, (result, *arguments) in signatures.items():
        function = getattr(loaded, f"milldyn_{name}", None)
        if not function:
            raise ImportError(f"{location} is older than this package: it lacks milldyn_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


def encoded(text: PathLike) -> bytes:
    data = text.encode("utf-8", "surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in data:
        raise BadInput(f"{text!r} holds a NUL character")
    return data


def decoded(text: bytes | None) -> str:
    return (text or b"").decode("utf-8", "replace")


def call(name: str, *arguments: Any) -> Any:
    """Texts and paths are encoded. A status that is not 0 is raised."""
    function = getattr(library(), f"milldyn_{name}")
    given = [encoded(each) if isinstance(each, (str, os.PathLike)) else each for each in arguments]
    if name not in FALLIBLE:
        return function(*given)
    message = ctypes.create_string_buffer(MESSAGE_BYTES)
    status = function(*given, message)
    if status:
        raise ERRORS.get(status, Error)(decoded(message.value))


def texts(name: str, *arguments: Any) -> Iterator[str]:
    """Of a function that counts from 0 and gives NULL after the last."""
    found = (call(name, *arguments, index) for index in count())
    return map(decoded, takewhile(lambda text: text is not None, found))


def own_text(name: str, handle: Handle) -> str:
    """Of a function whose text the caller frees."""
    address = call(name, handle)
    if not address:
        raise MemoryError
    try:
        return decoded(ctypes.string_at(address))
    finally:
        call("text_free", address)


class Handle:
    """A case, request or result that `maker` makes. It is freed when nothing refers to it any more."""

    def __init__(self, kind: str, maker: str, *arguments: Any) -> None:
        self._as_parameter_ = c_void_p()
        # At exit a job may still be using it.
        self.free = weakref.finalize(self, getattr(library(), f"milldyn_{kind}_free"), self._as_parameter_)
        self.free.atexit = False
        call(maker, *arguments, ctypes.byref(self._as_parameter_))


def start_program() -> None:
    """The command `milldyn` of an installation by pip."""
    own = HERE / "milldyn"
    os.execv(own if own.exists() else HERE.parents[1] / "build" / "milldyn", ["milldyn", *sys.argv[1:]])
