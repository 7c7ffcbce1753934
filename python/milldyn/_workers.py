"""The threads on which the library works, so that the caller's is free to hear Ctrl-C.

To start a thread takes as long as a short job, so a worker waits a while for the next one. OpenMP's threads
belong to the worker. A forked process starts new workers, and so never waits for threads that it lacks.
"""
from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue

IDLE = 1.0  # s without work, after which a worker ends

# The waiting workers, by the processors that they may use. Each change is one step, so it needs no lock.
_waiting: dict[frozenset[int], list[_Worker]] = {}
os.register_at_fork(after_in_child=_waiting.clear)


class _Worker(threading.Thread):
    def __init__(self, waiting: list[_Worker]) -> None:
        super().__init__(name="milldyn", daemon=True)
        self.waiting = waiting
        self.tasks: SimpleQueue[tuple[Callable[[], None], threading.Lock]] = SimpleQueue()

    def run(self) -> None:
        while True:
            try:
                work, busy = self.tasks.get(timeout=IDLE)
            except Empty:
                with suppress(ValueError):  # a caller has just taken this worker
                    self.waiting.remove(self)
                    return
                continue
            work()
            del work  # with the case and the result that it refers to
            self.waiting.append(self)
            busy.release()


def start(work: Callable[[], None], busy: threading.Lock) -> None:
    """Has a worker call `work`, which must not raise, and then release `busy`."""
    waiting = _waiting.setdefault(frozenset(os.sched_getaffinity(0)), [])
    try:
        waiting.pop().tasks.put((work, busy))
    except IndexError:
        worker = _Worker(waiting)
        worker.tasks.put((work, busy))
        worker.start()
