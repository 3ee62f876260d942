"""CPU time as a ratio of two pieces of work measured in turn."""

import gc
import time


def cpu_time(work, repeat=1):
    gc.collect()
    start = time.process_time()
    for _ in range(repeat):
        work()
    return time.process_time() - start


def ratio(work, baseline, rounds=15, repeat=1):
    """The best time of each, so that both see the machine at its quietest."""
    times = [(cpu_time(work, repeat), cpu_time(baseline, repeat)) for _ in range(rounds)]
    return min(ours for ours, _ in times) / min(theirs for _, theirs in times)
