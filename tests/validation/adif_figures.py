"""Prints how the pantograph, its spacing and the mesh move S0, for docs/validation.md."""

from pantolink.orchestrator.api.adif import LINES, s0

CHOSEN = "CA-160 A, 3 kV", "CA-220, 25 kV", "C-350", "SICAT H1.0"
VARIANTS = {
    "DSA250": {"pantographs.front.model": "dsa250", "pantographs.rear.model": "dsa250"},
    "35 m": {"pantographs.rear.offset": 35},
    "100 m": {"pantographs.rear.offset": 100},
    "finer": {"catenary.element_length": 0.5, "coupling.step": 0.001},
}

if __name__ == "__main__":
    for variant, changes in VARIANTS.items():
        for line in (line for line in reversed(LINES) if line.name in CHOSEN):
            print(f"{variant} | {line.name} | {s0(line, changes):.1f} mm", flush=True)
