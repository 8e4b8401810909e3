"""How many threads a search may use."""

import os


def cores() -> int:
    """The cores that this process may run on, where the system says, and otherwise all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
