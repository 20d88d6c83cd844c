"""Small studies, and their tables."""

import csv
import json

SMALL = {
    "catenary.spans": 4,
    "catenary.element_length": 2,
    "analysis.spans": [2, 3],
    "coupling.step": 0.003,
}


def write_study(folder, **keys):
    path = folder / "study.yaml"
    path.write_text(json.dumps({"scenario": "benchmark", "set": SMALL} | keys, indent=1))
    return path


def rows(folder):
    with (folder / "trials.csv").open() as stream:
        return list(csv.DictReader(stream))
