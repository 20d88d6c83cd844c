"""Small assessments."""

import json

SMALL = {
    "catenary.spans": 4,
    "catenary.element_length": 2,
    "analysis.spans": [2, 3],
    "coupling.step": 0.004,
}
KEYS = {
    "scenario": "benchmark",
    "set": SMALL,
    "supply": "ac",
    "design_speed": "80 km/h",
    "pantographs": ["dsa380", "benchmark"],
    "spacing": "B",
    "uplift_room": "200 mm",
}


def write_assessment(folder, **keys):
    (path := folder / "line.yaml").write_text(json.dumps(KEYS | keys, indent=1))
    return path
