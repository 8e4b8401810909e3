"""Fit this process, and those that it starts, to a PC that we know nothing about."""

import os
import sys
from pathlib import Path

import numpy as np

# What the shipped kernels are compiled for. Unless it is given features, numba adds those of the present processor.
COMMON_PROCESSOR = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"}
LONGEST_FOLDER = 150  # characters. The build checks that every file then keeps to Windows' limit on paths

# Other GIS programs set these for the whole PC, to versions that ours cannot read.
_OF_OTHER_PROGRAMS = ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH")


def prepare() -> None:
    for name in _OF_OTHER_PROGRAMS:
        os.environ.pop(name, None)
    if "NUMBA_CPU_NAME" not in os.environ and has_common_processor():
        os.environ.update(COMMON_PROCESSOR)
    if len(str(Path(sys.executable).parents[1])) > LONGEST_FOLDER:
        print(
            f"WARNING: This folder's path has over {LONGEST_FOLDER} characters, so Windows may not find all its files. "
            "If anything fails, unpack the zip in a place with a shorter path.",
            file=sys.stderr,
        )


def has_common_processor() -> bool:
    """NumPy has asked the processor and the system already. Asking LLVM would slow the first screen."""
    extensions = np.show_config("dicts")["SIMD Extensions"]
    return "X86_V3" in [*extensions.get("baseline", ()), *extensions.get("found", ())]
