"""A summary as tables of plain text, for the terminal and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..master.needs import STEP_CONTROL_NEEDS
from ..parts.route import Route
from ..results.plain_data import finite
from ..results.statistics import Moments
from ..results.summary import RailwayFigures, Summary

FORCE_TITLES = "mean", "deviation", "max", "min"


@dataclass(frozen=True)
class TextTable:
    """A table of plain text, for the terminal or a page.

    `stretches` are those that a click on each row shows in the page's chart of the route.
    """

    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    caption: str = ""
    stretches: Sequence[tuple[float, float]] = ()


def _span_name(railway: RailwayFigures, span: int) -> str:
    if not (names := railway.route):
        return str(span)
    return names.span(span) + f", to mast {names.masts[span]}" * (not any(names.spans))


def breakdown_tables(railway: RailwayFigures) -> list[TextTable]:
    """A route has too many spans to list, and has masts.csv."""
    bands, spans = list[tuple[str, ...]](), list[tuple[str, ...]]()
    for name, figures in railway.pantographs.items():
        whose = f"{name}, " * (len(railway.pantographs) > 1)
        bands += _force_rows({f"{whose}{band} Hz": x for band, x in figures.bands.items()})
        for span, own in figures.spans.items() if not railway.scheduled else ():
            spans += _force_rows({f"{whose}span {_span_name(railway, span)}": own})
    return _filled(
        TextTable("Contact force by band", ("", *FORCE_TITLES), bands),
        TextTable("Contact force by span", ("", *FORCE_TITLES), spans),
    )


def _force_rows(forces: dict[str, Moments]) -> list[tuple[str, ...]]:
    return [(name, *force_cells(x)) for name, x in forces.items() if x.mean is not None]


def vehicle_tables(summary: Summary) -> list[TextTable]:
    return _filled(_vehicle(summary))


def interface_tables(summary: Summary) -> list[TextTable]:
    return _filled(_energies(summary), _pacing(summary))


def coupling_table(summary: Summary) -> TextTable:
    coupling, counts = summary.coupling, summary.coupling.counts
    rows = [
        ("passes over the FMUs", str(coupling.iterations)),
        ("steps rejected", str(counts.rejected_steps)),
        ("steps taken over their tolerance", str(counts.forced_steps)),
        ("connection with the largest error", coupling.worst_connection or "-"),
    ]
    return TextTable("Coupling", ("", "value"), rows, coupling_sentence(summary))


def provenance_table(summary: Summary) -> TextTable:
    source = summary.provenance
    assert source
    rows = [
        ("Pantolink", f"{summary.pantolink} on {source.platform}"),
        ("libraries", ", ".join(f"{name} {x}" for name, x in source.versions.items())),
        *((key, str(seed)) for key, seed in source.seeds.items()),
        *((path, f"digest {digest[:16]}") for path, digest in source.files.items()),
    ]
    return TextTable("Versions, seeds and files", ("", "value"), rows)


def stretch_text(section: tuple[float, float], route: Route | None) -> str:
    if route:
        return "from {} to {}".format(*(route.chainage_text(round(x, 1)) for x in section))
    return "from {:g} to {:g} m".format(*section)


def force_cells(force: Moments) -> list[str]:
    return [amount(x, "N") for x in (force.mean, force.std, force.max, force.min)]


def coupling_sentence(summary: Summary) -> str:
    coupling, counts, timing = summary.coupling, summary.coupling.counts, summary.timing
    steps = f"{counts.steps} steps"
    if STEP_CONTROL_NEEDS[coupling.step_control].variable_step and counts.steps:
        sizes = f"{1e3 * counts.smallest_step:.3g} to {1e3 * counts.largest_step:.3g} ms"
        steps += f" of {sizes} ({counts.rejected_steps} rejected)"
    if timing.stretches:
        steps += f" in {timing.stretches} stretches"
    for name, step in coupling.own_steps.items():
        steps += f", {name} in steps of {1e3 * step:.4g} ms"
    return (
        f"{coupling.scheme}, {steps}, coupling error estimate {_percent(coupling.error_estimate)}; "
        f"{timing.setup:.1f} s of set-up and {timing.stepping:.1f} s of stepping"
        + _backends(coupling.backends or {})
    )


def _backends(backends: dict[str, str]) -> str:
    words = {"native": "native FMUs", "pythonfmu": "PythonFMU", "python": "the Python back end"}
    slower = [name for name, kind in backends.items() if kind != "native"]
    if not slower:
        return f" with {words['native']}" if backends else ""
    which = f" for {', '.join(slower)}, and otherwise native FMUs" * (len(slower) < len(backends))
    return f" with {words[backends[slower[0]]]}{which}"


def _percent(estimate: float | None) -> str:
    return "unbounded" if estimate is None else f"{float(f'{100 * estimate:.2g}'):g}%"


def _filled(*candidates: TextTable) -> list[TextTable]:
    return [table for table in candidates if table.rows]


def amount(value: float | None, unit: str) -> str:
    if (value := finite(value)) is None:
        return "-"
    if unit == "m/m":
        return f"{1e3 * value:z.2f} mm/m"
    return {"N": f"{value:z.1f} N", "m": f"{1e3 * value:z.1f} mm", "1": f"{value:.3f}"}.get(
        unit, f"{value:.3g} {unit}"
    )


def _vehicle(summary: Summary) -> TextTable:
    rows = []
    if figures := summary.railway and summary.railway.vehicle:
        critical = figures.critical_speed
        rows += [
            ("wheel load Q", f"{figures.min_q / 1e3:.1f} to {figures.max_q / 1e3:.1f} kN"),
            ("largest lateral force Y", f"{figures.max_y / 1e3:.1f} kN"),
            ("largest Y/Q over 2 m", f"{figures.max_y_over_q.value:.2f}"),
            ("equivalent conicity at 3 mm", f"{figures.equivalent_conicity:.3f}"),
            ("linear critical speed", f"{3.6 * critical:.0f} km/h" if critical else "none found"),
            ("comfort index, worst place", f"{figures.worst_comfort:.2f}"),
        ]
        if deck := figures.bridge:
            rows += [
                ("bridge: lowest frequency", amount(deck.frequencies[0], "Hz")),
                ("bridge: deflection", f"{1e3 * deck.max_deflection:.2f} mm"),
                ("bridge: acceleration", amount(deck.max_acceleration, "m/s²")),
            ]
    return TextTable("Vehicle, over the whole run", ("", "value"), rows)


def _energies(summary: Summary) -> TextTable:
    rows = [
        (name, amount(energy.created, "J"), amount(energy.exchanged, "J"))
        for name, energy in summary.coupling.interfaces.items()
    ]
    return TextTable("Energy at the interfaces", ("", "created by the coupling", "exchanged"), rows)


def _pacing(summary: Summary) -> TextTable:
    rows = []
    if paced := summary.real_time:
        times = (f"{1e3 * x:.3g} ms" for x in (paced.median, paced.percentile_99_9, paced.worst))
        rows.append(("step time", *times, f"{paced.missed_deadlines} of {paced.steps}"))
    return TextTable("Real time", ("", "median", "99.9%", "worst", "missed deadlines"), rows)
