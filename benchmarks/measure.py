"""One measurement in a process of its own, so that nothing is cached between two."""

import multiprocessing
import os
import re
import resource
import signal
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    """The peak beyond imports and input; for another program, its whole peak."""
    answer: Any


def _megabytes(field: str) -> float:
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _work(pipe: Connection, solver_class: Callable[[], Any], task: str, arguments: Any) -> None:
    os.setsid()  # A time-out then stops the programs that this one starts.
    try:
        solver = solver_class()
        solver.warm_up(task)
        pipe.send("ready")
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
        before, start = _megabytes("VmRSS"), time.perf_counter()
        answer = getattr(solver, task)(*arguments)
        seconds = time.perf_counter() - start
        others = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        memory = others if solver.is_program() else _megabytes("VmHWM") - before
        pipe.send(Measurement(solver.seconds or seconds, memory, answer))
    except Exception as error:
        pipe.send(f"fails ({type(error).__name__})")


def measure(
    solver_class: Callable[[], Any], task: str, arguments: Any, patience: float
) -> Measurement | str:
    """The measurement, or words for why there is none."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(theirs, solver_class, task, arguments))
    process.start()
    theirs.close()
    try:
        if (state := ours.recv()) != "ready":
            return state
        return ours.recv() if ours.poll(patience) else f"over {patience:g} s"
    except EOFError:
        return "fails (crash)"
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.join()
