"""CPU time as a ratio of two pieces of work measured in turn."""

import gc
import os
import resource
import statistics
import subprocess
import tempfile
import time


def cpu_time(work, repeat=1):
    gc.collect()
    start = time.process_time()
    for _ in range(repeat):
        work()
    return time.process_time() - start


def process_time(*arguments, statuses=(0,)):
    """The CPU time of a whole process. Python gets cached bytecode, as an installed package has."""
    cache = os.path.join(tempfile.gettempdir(), "jsonkeep-benchmark-bytecode")
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(arguments, capture_output=True, env=environment)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode in statuses, done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def median_ratio(measure, measure_baseline, rounds):
    """A shared machine changes speed from moment to moment, so only neighbours are compared."""
    return statistics.median(measure() / measure_baseline() for _ in range(rounds))


def ratio(work, baseline, rounds=21, repeat=1):
    return median_ratio(lambda: cpu_time(work, repeat), lambda: cpu_time(baseline, repeat), rounds)
