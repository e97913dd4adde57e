"""Run a command, and print its exit code, seconds and peak bytes as JSON. Its output goes to standard error.

A child's peak memory starts at its parent's, so the parent has to be this small, separate process.
"""

import json
import subprocess
import sys
import time


def peak_bytes() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) or None


if __name__ == "__main__":
    started = time.perf_counter()
    code = subprocess.call(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=sys.stderr)
    print(json.dumps([code, time.perf_counter() - started, peak_bytes()]))
