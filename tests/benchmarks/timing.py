"""CPU time as a ratio of two pieces of work measured in turn."""

import gc
import statistics
import time


def cpu_time(work, repeat=1):
    gc.collect()
    start = time.process_time()
    for _ in range(repeat):
        work()
    return time.process_time() - start


def median_ratio(measure, measure_baseline, rounds):
    """A shared machine changes speed from moment to moment, so only neighbours are compared."""
    return statistics.median(measure() / measure_baseline() for _ in range(rounds))


def ratio(work, baseline, rounds=21, repeat=1):
    return median_ratio(lambda: cpu_time(work, repeat), lambda: cpu_time(baseline, repeat), rounds)
