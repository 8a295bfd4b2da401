"""The one thread that starts Kokkos, calls the library and stops Kokkos.

Kokkos serves only the thread that started it. With a thread of its own any thread may call, and the
main one stays free to take Ctrl-C.
"""

from __future__ import annotations

import atexit
import functools
import os
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future
from typing import Any, Callable, TypeVar

from . import _core

T = TypeVar("T")

_TRIAL = """\
import sys
sys.path.insert(0, sys.argv[1])
import _core
try:
    _core.start()
except Exception as error:
    sys.exit(str(error))
_core.finish()
"""


@functools.cache
def _fault_in_environment() -> str | None:
    """Kokkos and OpenMP end the process over some settings, so another process tries them first.

    The answer is kept, since OpenMP has read them for good.
    """
    settings = [f"{name}={value}" for name, value in sorted(os.environ.items())
                if name.startswith(("KOKKOS_", "OMP_", "GOMP_", "KMP_"))]
    if not settings or not sys.executable:
        return None
    try:
        trial = subprocess.run(
            [sys.executable, "-I", "-S", "-c", _TRIAL, os.path.dirname(_core.__file__)],
            stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=60)
        if trial.returncode == 0:
            return None
        cause = trial.stderr.split("Backtrace")[0].split("Traceback")[0].strip()
    except subprocess.TimeoutExpired:
        cause = "It hangs."
    return (f"Kokkos cannot start with {', '.join(settings)} in the environment. Correct the "
            f"setting, or unset it, and start Python again. {cause}".strip())


class _Worker:
    def __init__(self) -> None:
        if fault := _fault_in_environment():
            raise ValueError(fault)
        self.process = os.getpid()
        self._jobs: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]
        self._jobs = queue.SimpleQueue()
        self._stops: set[_core.StopFlag] = set()
        self.thread = threading.Thread(target=self._serve, name="fracwalk", daemon=True)
        self.thread.start()
        self.started = self.submit(_core.start, _core.StopFlag())
        atexit.register(self._close)

    def submit(self, job: Callable[[], T], stop: _core.StopFlag) -> Future[T]:
        future: Future[T] = Future()
        self._stops.add(stop)
        future.add_done_callback(lambda _: self._stops.discard(stop))
        self._jobs.put((job, future))
        return future

    def _serve(self) -> None:
        while (item := self._jobs.get()) is not None:
            self._run(*item)
            del item  # It holds a whole matrix.

    @staticmethod
    def _run(job: Callable[[], T], future: Future[T]) -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)

    def _close(self) -> None:
        if self.process != os.getpid():
            return
        for stop in list(self._stops):
            stop.set()
        if self.started.exception() is None:
            self.submit(_core.finish, _core.StopFlag())
        self._jobs.put(None)
        self.thread.join()


_worker: _Worker | None = None
_starting = threading.Lock()


def submit(job: Callable[[], T], stop: _core.StopFlag) -> Future[T]:
    """Queues `job` behind the others. `stop` is set if the interpreter ends first."""
    global _worker
    with _starting:
        if _worker is None:
            _worker = _Worker()
    if _worker.process != os.getpid():
        raise RuntimeError("Kokkos does not survive a fork. Fork before the first solve, or use "
                           "multiprocessing.get_context('spawn').")
    if threading.current_thread() is _worker.thread:
        raise RuntimeError("A source's function of time cannot itself call fracwalk.solve.")
    if not _worker.thread.is_alive():
        raise RuntimeError("Kokkos has stopped, since the interpreter is ending.")
    _worker.started.result()
    return _worker.submit(job, stop)


def call(job: Callable[[Callable[[str], None], _core.StopFlag], T],
         warn: Callable[[str], None]) -> T:
    """Waits for `job`, passes on its warnings as they come, and stops it on any exception."""
    news: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    stop = _core.StopFlag()
    try:
        future = submit(functools.partial(job, news.put, stop), stop)
        future.add_done_callback(lambda _: news.put(None))
        while not future.done() or not news.empty():
            try:
                # A signal that another thread takes would not end a wait without a limit.
                text = news.get(timeout=0.1)
            except queue.Empty:
                continue
            if text is not None:
                warn(text)
        return future.result()
    finally:
        stop.set()
