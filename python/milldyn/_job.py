"""The jobs, made from the library's table."""
from __future__ import annotations

import csv
import ctypes
import inspect
import keyword
import os
import re
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _workers
from ._case import Case, CaseLike, Settings
from ._errors import BadInput, ResultWarning
from ._library import SUMMARY_ONLY, Handle, call, decoded, encoded, texts
from ._result import Result

Reporter = Callable[[float], object]
POLL = 0.1  # s between looks at the progress
PATIENCE = 5.0  # s for a cancelled job to end; after that it ends by itself
QUIET = 1.0  # s before work counts as long
UNITS = {"MM": "mm", "UM": "µm", "HZ": "Hz", "PERCENT": "%"}  # of options, by their names in --help


def _python_name(name: str) -> str:
    return name.replace("-", "_") + "_" * keyword.iskeyword(name)


def _option_text(value: Any) -> str:
    return ",".join(map(str, value)) if isinstance(value, (list, tuple, range)) else str(value)


def _as_file(table: Any, name: str, files: ExitStack) -> str:
    """The path of a table that lasts as long as `files`, for an option that names a data file."""
    path = os.path.join(files.enter_context(tempfile.TemporaryDirectory(prefix="milldyn-")), f"{name}.csv")
    headings, columns = _table(table)
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headings, *zip(*(column.tolist() for column in columns))])
    return path


def _add_option(request: Handle, name: str, value: Any, files: ExitStack) -> None:
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or value is False:
        return
    if hasattr(value, "items"):
        value = _as_file(value, name, files)
    try:
        call("request_option", request, name.rstrip("_").replace("_", "-"),
             None if value is True else _option_text(value))
    except BadInput as refusal:
        words = str(refusal)
        raise BadInput(words.replace("-", "_") if words.startswith("unknown option") else words) from None


def _columns(table: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    """A complex column becomes two, which keep the unit of its heading."""
    for heading, given in table.items():
        values = np.asarray(given)
        if values.ndim != 1 or values.dtype.kind not in "biufc":
            hint = "; to change a key of the case, give set={...}" * ("." in str(heading))
            raise BadInput(f"arrays: {heading!r} must be one row of numbers{hint}")
        if np.ma.is_masked(given):
            raise BadInput(f"arrays: {heading!r} has masked values; leave those rows out, or fill them in")
        if values.dtype.kind == "c":
            unit = re.sub(r"^[^[(]*", "", str(heading))
            yield from ((f"real {unit}", values.real), (f"imaginary {unit}", values.imag))
        else:
            yield str(heading), values


def _table(data: Any) -> tuple[list[str], list[NDArray[np.float64]]]:
    found = list(_columns(data))
    if len({len(values) for _, values in found}) > 1:
        lengths = ", ".join(f"{heading} has {len(values)}" for heading, values in found)
        raise BadInput(f"arrays: their lengths differ: {lengths}")
    return [heading for heading, _ in found], [np.ascontiguousarray(values, float) for _, values in found]


def _add_data(request: Handle, data: Any) -> None:
    if isinstance(data, (str, os.PathLike)):
        call("request_file", request, data)
        return
    if not hasattr(data, "items"):
        raise TypeError(f"data is a path, or a dict from headings to arrays, and not a {type(data).__name__}")
    headings, columns = _table(data)
    call("request_arrays", request, len(columns),
         (ctypes.c_char_p * len(columns))(*map(encoded, headings)),
         (ctypes.c_void_p * len(columns))(*(values.ctypes.data for values in columns)),
         len(columns[0]) if columns else 0)


class _ProgressLine:
    """One line on standard error, once the work has proved long."""

    def __init__(self, name: str) -> None:
        self.name, self.start, self.shown = name, time.monotonic(), ""

    def __call__(self, share: float) -> None:
        line = f"{self.name}: {100 * share:3.0f} %"
        if time.monotonic() - self.start > QUIET and line != self.shown:
            self.shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.shown:
            print(f"\r{' ' * len(self.shown)}\r", end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    """By a person, at a terminal or in a notebook."""
    has_screen = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return has_screen and threading.current_thread() is threading.main_thread()


def _perform(request: Handle, case: Case, flags: int, report: Reporter | None) -> Handle:
    """Waits for a worker to do the job. Ctrl-C, or an error in `report`, cancels it."""
    made: list[Handle] = []
    failures: list[Exception] = []
    working = threading.Lock()

    def work() -> None:
        try:
            made.append(Handle("result", "perform", request, case._handle, flags))
        except Exception as error:
            failures.append(error)

    working.acquire()
    try:
        _workers.start(work, working)
        while not working.acquire(timeout=POLL):
            if report:
                report(call("request_progress", request))
    except BaseException:
        call("request_cancel", request)
        if not (made or failures):
            working.acquire(timeout=PATIENCE)
        raise
    request.free()  # now, since a traceback would keep its temporary files
    if failures:
        raise failures.pop()
    return made[0]


class Job:
    """A job of the program, called as a function. Its own `__doc__` lists its options."""

    __module__ = "milldyn"

    def __init__(self, name: str) -> None:
        self.name, self.__name__ = name, _python_name(name)
        self.needs_case = bool(call("job_needs_case", name))
        self.options = dict(self._read_options())
        lines = "".join(f"\n    {option}: {words}" for option, words in self.options.items())
        inputs = "a case" if self.needs_case else "data"
        self.__doc__ = (f"Does what `milldyn {name}` does, on {inputs}, and returns a Result.\n\n"
                        f"{inspect.getdoc(Job.__call__)}\n\nOptions of this job:{lines or ' none'}")

    def _read_options(self) -> Iterable[tuple[str, str]]:
        words = ctypes.c_char_p()
        for index in count():
            option = call("job_option", self.name, index, ctypes.byref(words))
            if option is None:
                return
            value = decoded(call("job_option_value", self.name, index))
            takes = f" [{UNITS.get(value, value)}]" if value else ""
            yield _python_name(decoded(option)), decoded(words.value) + takes

    def __call__(self, *inputs: CaseLike | Any, set: Settings | None = None, summary_only: bool = False,
                 threads: int | None = None, progress: bool | Reporter | None = None,
                 **options: Any) -> Result:
        """inputs: the case, as a path, a dict or a Case; data, as a path or a dict from headings to arrays.
        set: keys to change, as in {"cut.depth_mm": 2}.
        summary_only: no traces, spectra or surface, which is faster.
        threads: at most so many; by default every core that the process is allowed.
        progress: True or False for a line on standard error, or a function that gets the share done.
        """
        if self.needs_case and not inputs:
            raise TypeError(f"{self.__name__} needs a case")
        source = inputs[0] if self.needs_case else {}
        case = source if isinstance(source, Case) and not set else Case(source, set)
        request = Handle("request", "request_new", self.name)
        line = _ProgressLine(self.name)
        progress = _is_watched() if progress is None else progress
        report = progress if callable(progress) else line if progress else None
        with ExitStack() as stack:
            stack.callback(line.clear)
            stack.enter_context(case._in_own_terms())
            for name, value in {"threads": threads or 0, **options}.items():
                _add_option(request, name, value, stack)
            for data in inputs[self.needs_case:]:
                _add_data(request, data)
            result = Result(_perform(request, case, SUMMARY_ONLY * summary_only, report))
        for warning in result.warnings:
            warnings.warn(warning, ResultWarning, stacklevel=2)
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.name,)

    def __repr__(self) -> str:
        return f"<milldyn.{self.__name__}>"


@lru_cache(maxsize=None)
def jobs() -> Mapping[str, Job]:
    """Every job, by its name in Python."""
    return {job.__name__: job for job in map(Job, texts("job_name"))}


def version() -> str:
    """The library's release."""
    return decoded(call("version"))
