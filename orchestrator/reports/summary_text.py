"""A summary as tables of plain text, for the terminal and the report alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..results.summary import Summary

FORCE_TITLES = "mean", "deviation", "max", "min"


@dataclass(frozen=True)
class TextTable:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    caption: str = ""


def breakdown_tables(summary: Summary) -> list[TextTable]:
    pantographs, found = summary["pantographs"], []
    for key, title, label in ("bands", "band", "{} Hz"), ("spans", "span", "span {}"):
        rows = [
            (f"{name}, " * (len(pantographs) > 1) + label.format(part), *force_cells(moments))
            for name, figures in pantographs.items()
            for part, moments in figures[key].items()
            if moments["mean"] is not None
        ]
        found.append(TextTable(f"Contact force by {title}", ("", *FORCE_TITLES), rows))
    return _filled(*found)


def vehicle_tables(summary: Summary) -> list[TextTable]:
    return _filled(_vehicle(summary))


def interface_tables(summary: Summary) -> list[TextTable]:
    return _filled(_energies(summary), _pacing(summary))


def coupling_table(summary: Summary) -> TextTable:
    coupling = summary["coupling"]
    rows = [
        ("passes over the FMUs", str(coupling["iterations"])),
        ("steps rejected", str(coupling["rejected_steps"])),
        ("steps taken over their tolerance", str(coupling["forced_steps"])),
        ("connection with the largest error", coupling["worst_connection"] or "-"),
    ]
    return TextTable("Coupling", ("", "value"), rows, coupling_sentence(summary))


def provenance_table(summary: Summary) -> TextTable:
    source = summary["provenance"]
    rows = [
        ("Pantolink", f"{summary['pantolink']} on {source['platform']}"),
        ("libraries", ", ".join(f"{name} {x}" for name, x in source["versions"].items())),
        *((key, str(seed)) for key, seed in source["seeds"].items()),
        *((path, f"digest {digest[:16]}") for path, digest in source["files"].items()),
    ]
    return TextTable("Versions, seeds and files", ("", "value"), rows)


def force_cells(moments: Mapping[str, float | None]) -> list[str]:
    return [amount(moments[key], "N") for key in ("mean", "std", "max", "min")]


def coupling_sentence(summary: Summary) -> str:
    coupling, timing = summary["coupling"], summary["timing"]
    steps = f"{coupling['steps']} steps"
    if coupling["step_control"] != "fixed" and coupling["steps"]:
        sizes = f"{1e3 * coupling['smallest_step']:.3g} to {1e3 * coupling['largest_step']:.3g} ms"
        steps += f" of {sizes} ({coupling['rejected_steps']} rejected)"
    for name, step in coupling.get("own_steps", {}).items():
        steps += f", {name} in steps of {1e3 * step:.4g} ms"
    return (
        f"{coupling['scheme']}, {steps}, coupling error estimate {_error(coupling)}; "
        f"{timing['setup']:.1f} s of set-up and {timing['stepping']:.1f} s of stepping"
    )


def _error(coupling: Summary) -> str:
    estimate = coupling["error_estimate"]
    return "unbounded" if estimate is None else f"{float(f'{100 * estimate:.2g}'):g}%"


def _filled(*candidates: TextTable) -> list[TextTable]:
    return [table for table in candidates if table.rows]


def amount(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    if unit == "m/m":
        return f"{1e3 * value:z.2f} mm/m"
    return {"N": f"{value:z.1f} N", "m": f"{1e3 * value:z.1f} mm", "1": f"{value:.3f}"}.get(
        unit, f"{value:.3g} {unit}"
    )


def _vehicle(summary: Summary) -> TextTable:
    rows = []
    if figures := summary.get("vehicle"):
        critical, comfort = figures["critical_speed"], figures["comfort"]
        rows += [
            ("wheel load Q", f"{figures['min_q'] / 1e3:.1f} to {figures['max_q'] / 1e3:.1f} kN"),
            ("largest lateral force Y", f"{figures['max_y'] / 1e3:.1f} kN"),
            ("largest Y/Q over 2 m", f"{figures['max_y_over_q']['value']:.2f}"),
            ("equivalent conicity at 3 mm", f"{figures['equivalent_conicity']:.3f}"),
            ("linear critical speed", f"{3.6 * critical:.0f} km/h" if critical else "none found"),
            ("comfort index, worst place", f"{max(place['index'] for place in comfort):.2f}"),
        ]
        if deck := figures.get("bridge"):
            rows += [
                ("bridge: lowest frequency", amount(deck["frequencies"][0], "Hz")),
                ("bridge: deflection", f"{1e3 * deck['max_deflection']:.2f} mm"),
                ("bridge: acceleration", amount(deck["max_acceleration"], "m/s²")),
            ]
    return TextTable("Vehicle, over the whole run", ("", "value"), rows)


def _energies(summary: Summary) -> TextTable:
    rows = [
        (name, amount(energy["created"], "J"), amount(energy["exchanged"], "J"))
        for name, energy in summary["coupling"]["interfaces"].items()
    ]
    return TextTable("Energy at the interfaces", ("", "created by the coupling", "exchanged"), rows)


def _pacing(summary: Summary) -> TextTable:
    rows = []
    if paced := summary.get("real_time"):
        times = (f"{1e3 * paced[key]:.3g} ms" for key in ("median", "percentile_99_9", "worst"))
        rows.append(("step time", *times, "{missed_deadlines} of {steps}".format(**paced)))
    return TextTable("Real time", ("", "median", "99.9%", "worst", "missed deadlines"), rows)
