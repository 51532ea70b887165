"""These calls would run for hours, so each test ends only if the call is stopped."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pushfight as pf
import pytest

OPENING = ".OX.....oxY....Oox.....OX."

INTERRUPTED = """
import os, signal, threading, time
import pushfight as pf

OPENING = {opening!r}
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", pf.mate("#Ox").answer)
"""


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs the signals of Unix")
@pytest.mark.parametrize(
    "call",
    [
        "pf.solve(OPENING)",
        "pf.solve(OPENING, engine='sat')",
        "pf.solve([OPENING] * 4)",
        "pf.analyse(OPENING)",
        "pf.Position('moves: unlimited\\n' + 'Oo......Xx\\n' * 10).turns()",
        "pf.find_gadget(like='diode', squares=14)",
        "pf.verify_reduction(lambda _: time.sleep(9999), source='sat', to='win', random=5)",
    ],
)
def test_ctrl_c_stops_a_call_and_the_package_still_works(call):
    script = INTERRUPTED.format(opening=OPENING, call=call)
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (run.stdout, run.stderr) == ("interrupted yes\n", "")


def test_other_threads_run_during_a_call():
    solving = threading.Thread(target=pf.solve, args=(OPENING,), kwargs={"timeout": 1})
    solving.start()
    wakings = 0
    while solving.is_alive():
        solving.join(0.001)
        wakings += 1
    assert wakings > 10


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_of_processes_takes_positions_and_returns_answers(method):
    positions = [pf.Position("#.O.o.x"), pf.Position("oO.x")]
    answers = [pf.solve(position) for position in positions]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(pf.solve, positions) == answers
