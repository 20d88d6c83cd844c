"""Prints the table of Adif's uplifts in docs/validation.md."""

import sys

from pantolink.orchestrator.api.adif import LINES, s0

VARIANTS = {
    "ours": {},
    "DSA250": {"pantographs.front.model": "dsa250", "pantographs.rear.model": "dsa250"},
    "35 m": {"pantographs.rear.offset": 35},
    "100 m": {"pantographs.rear.offset": 100},
    "finer": {"catenary.element_length": 0.5, "coupling.step": 0.001},
}

if __name__ == "__main__":
    for variant in sys.argv[1:] or VARIANTS:
        for line in LINES:
            ours = s0(line, VARIANTS[variant])
            print(f"{variant} | {line.name} | {line.s0:g} | {ours:.1f} | {ours / line.s0 - 1:+.0%}")
