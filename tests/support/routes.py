"""Mast schedules for tests, and scenarios of them."""

import csv

from support.scenarios import write_scenario

MODEL = {"masses": [7.12, 6, 5.8], "springs": [9430, 14100, 0.1], "dampers": [0, 0, 70]}
PANTOGRAPHS = {"front": {"model": MODEL, "uplift_force": 100}}


def plain_rows(spans=8, length=50.0, start=12_000.0):
    """One level wire run, with a row as a dict for each of the masts M0, M1 and so on."""
    return [
        {"mast": f"M{i}", "chainage": start + i * length, "stagger": 0.2 * (-1) ** i, "height": 5.3}
        for i in range(spans + 1)
    ]


def overlapping_rows(runs=2, spans=8, length=50.0, start=12_000.0):
    """Wire runs of so many spans, with overlaps of four spans, and anchors beside the track."""
    rows = []
    for run in range(runs):
        for step in range(spans + 1):
            mast, from_end = run * (spans - 4) + step, min(step, spans - step)
            side = 1 if step > spans / 2 else -1
            ends = [(3.0 * side, 5.8), (0.4 * side, 5.7), (0.1 * side, 5.3)]
            stagger, height = ends[from_end] if from_end < 3 else (0.2 * (-1) ** mast, 5.3)
            place = {
                "wire run": f"WR{run + 1}",
                "mast": f"M{mast}",
                "chainage": start + mast * length,
            }
            kind = "support" if from_end else "anchor"
            rows.append(place | {"kind": kind, "stagger": stagger, "height": height})
    return rows


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_route(folder, rows, catenary=None, **keys):
    """On the benchmark's equipment, coarsely meshed."""
    write_rows(folder / "masts.csv", rows)
    line = {"preset": "benchmark", "schedule": "masts.csv", "element_length": 2} | (catenary or {})
    speed = {} if "speed_profile" in keys else {"speed": "160 km/h"}
    return write_scenario(folder, **({"catenary": line, "pantographs": PANTOGRAPHS} | speed | keys))
