"""The page statics.html."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models.catenary.structure.network import X, Y, Z
from ..results.plain_data import Data, from_data
from ..results.statics import Statics
from ..results.verdict import Verdict
from . import verdict_text
from .chainage_axis import by_chainage
from .document import Block, document
from .line_plots import ALONG, add_paths, geometry_plots
from .plotting import LIMIT_COLOUR, Plot, add_line, colour, new_figure
from .summary_text import TextTable

_MODES_DRAWN = 4
_DECIMALS = {
    "length [m]": 4,
    "frequency [Hz]": 3,
    "position [m]": 2,
    "in span [m]": 2,
    "chainage [m]": 2,
    "from the mast [m]": 2,
}


def render(statics: Statics) -> str:
    summary = statics.summary
    titles = {
        "modes": "Natural frequencies",
        "supports": "Heights and loads at the supports",
        "heights": "Heights in the spans",
        "steady-arms": "Steady arms",
        "droppers": "Droppers",
    }
    listed = [_text_table(title, summary["tables"][name]) for name, title in titles.items()]
    judged = limits(summary), verdict_text.sources_table(_verdict(summary))
    blocks: list[Block] = [
        overview(summary),
        *(table for table in judged if table.rows),
        *geometry_plots(statics.line, summary["analysis_spans"][0]),
        *_plots(statics),
        *(table for table in listed if table.rows),
    ]
    if statics.route and statics.route.is_scheduled:
        by_chainage(blocks, statics.route)
    return document(summary["name"], headline(summary), summary["warnings"], blocks)


def headline(summary: dict[str, Any]) -> tuple[str, str]:
    """A few sentences, and whether they are `good`, `bad` or `neutral` news."""
    verdict, wind = _verdict(summary), f"{summary['wind_speed']:g} m/s"
    basis = f"This judges the line at rest, in a crosswind of {wind}"
    basis += " that is assumed: give the site's as wind.speed" * summary["wind_assumed"]
    found = verdict_text.sentences(verdict, bool(summary["warnings"]))
    return ". ".join([*found, basis]), verdict_text.news(verdict)


def limits(summary: dict[str, Any]) -> TextTable:
    conditions = f"in {summary['wind_speed']:g} m/s of wind, for {3.6 * summary['speed']:.4g} km/h"
    return verdict_text.limits_table(_verdict(summary), conditions)


def _verdict(summary: Data) -> Verdict:
    return from_data(Verdict, summary["verdict"])


def overview(summary: dict[str, Any]) -> TextTable:
    at, wind = f"at {summary['force']:g} N", f"in {summary['wind_speed']:g} m/s of wind"
    rows = [
        ("wave speed", f"{3.6 * summary['wave_speed']:.0f} km/h"),
        *(
            (f"tension of the {name}", "{:.0f} to {:.0f} N".format(*extremes))
            for name, extremes in summary["tensions"].items()
        ),
        (f"stiffness {at}", "{min_stiffness:.0f} to {max_stiffness:.0f} N/m".format(**summary)),
        (f"stiffness variation {at}", f"{summary['stiffness_variation']:.3f}"),
        ("lowest frequency", f"{summary['tables']['modes']['frequency [Hz]'][0]:.3f} Hz"),
        (f"blow-off {wind}", f"{1e3 * summary['max_blow_off']:.0f} mm"),
        (f"wire off centre {wind}", f"{1e3 * summary['max_lateral_offset']:.0f} mm"),
    ]
    return TextTable(
        "The line at rest", ("quantity", "value"), rows, f"Pantolink {summary['pantolink']}"
    )


def _text_table(title: str, table: dict[str, list[Any]]) -> TextTable:
    columns = [
        [
            f"{x:z.{_DECIMALS.get(name, 3 if name.endswith('[m]') else 1)}f}"
            if isinstance(x, float)
            else str(x)
            for x in values
        ]
        for name, values in table.items()
    ]
    caption = "A length is unstretched, between the wires' axes." * (title == "Droppers")
    return TextTable(title, tuple(table), list(zip(*columns, strict=True)), caption)


def _plots(statics: Statics) -> Iterator[Plot]:
    summary, line = statics.summary, statics.line
    tables = {
        name: {column: np.array(values) for column, values in table.items()}
        for name, table in summary["tables"].items()
    }
    figure, table = new_figure(ALONG, "elasticity [mm/N]", 300), tables["elasticity"]
    label = f"at {summary['force']:g} N"
    add_line(figure, label, table["position [m]"], table["elasticity [mm/N]"], colour(0))
    figure.update_yaxes(rangemode="tozero")
    yield Plot(
        "Elasticity", "Uplift over force in the analysis spans. Droppers may slacken.", figure
    )

    figure = new_figure(ALONG, "force [N]", 300)
    for index, name in enumerate(("droppers", "steady-arms")):
        points = {"x": tables[name]["position [m]"], "y": tables[name]["force [N]"]}
        marker = {"color": colour(index), "size": 5}
        figure.add_scatter(**points, name=name.replace("-", " "), mode="markers", marker=marker)
    figure.update_yaxes(rangemode="tozero")
    if not all(run.is_rail for run in line.runs):
        yield Plot("Forces at rest", "A dropper without force hangs slack.", figure)

    figure, table = new_figure(ALONG, "left of the track centre [m]", 300), tables["blow-off"]
    # Where one section ends and the next begins, the position steps back.
    breaks = np.flatnonzero(np.diff(table["position [m]"]) < 0) + 1
    for index, name in enumerate(("at rest", "wind from the left", "wind from the right")):
        x, y = (np.insert(table[key], breaks, np.nan) for key in ("position [m]", f"{name} [m]"))
        add_line(figure, name, x, y, colour(index))
    if np.abs(table["at rest [m]"]).max() > 1.0:
        figure.update_yaxes(range=[-1.0, 1.0])
    for check in summary["verdict"]["checks"]:
        for side in (-1, 1) if check["keys"] == ["max_lateral_offset"] else ():
            figure.add_hline(
                side * check["maximum"], line_color=LIMIT_COLOUR, line_width=1, opacity=1
            )
    yield Plot(
        "Blow-off",
        f"The contact wire in {summary['wind_speed']:g} m/s of wind. Red lines are the limits.",
        figure,
    )

    figure, modes = new_figure(ALONG, "contact wire's shape", 320), tables["modes"]
    for index in np.argsort(modes["direction"] != "vertical", kind="stable")[:_MODES_DRAWN]:
        mode, direction = statics.modes[index], modes["direction"][index]
        run, points = line.runs[mode.run], mode.shape.copy()
        points[:, X] = run.network.coordinates[:, X]
        name = f"{index + 1}: {mode.frequency:.3f} Hz, {direction}"
        paths, axis = [points[nodes] for nodes in run.chains()], Y if direction == "lateral" else Z
        add_paths(figure, name, paths, axis, colour(len(figure.data)))
    yield Plot("Modes", "The lowest, with the vertical ones first.", figure)
