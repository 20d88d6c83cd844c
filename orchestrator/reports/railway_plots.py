"""The plots of a railway run along the track."""

import html
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..master import spool
from ..master.observers import Signals
from ..master.system import Floats
from ..parts.probes import PantographSignals, SlackSignals
from ..results.criteria import UPLIFT, as_applied
from ..results.force_record import ForceRecord
from ..results.summary import RailwayFigures
from ..scenario.schema.scenario import RailwayScenario
from .force_plots import along_masts
from .plotting import LIMIT_COLOUR, Plot, add_crosses, add_line, colour, new_figure

_Choice = Callable[[PantographSignals], Floats | None]


def _places(blocks: Iterator[tuple[Floats, ...]], choose: Callable[..., Floats]) -> Floats:
    """Those chosen from each block, to a centimetre or 10 ms."""
    return np.unique(np.concatenate([np.unique(choose(*block).round(2)) for block in blocks]))


class RailwayPlots:
    """Draws a run along the track, or against time where the train stands."""

    def __init__(self, scenario: RailwayScenario, signals: Signals) -> None:
        self._scenario, self._names = scenario, list(scenario.pantographs)
        self._signals = {name: PantographSignals.of(signals, name) for name in self._names}
        self._droppers = SlackSignals.of(signals)

    def force(self, record: ForceRecord) -> Plot:
        x, shade = self._abscissa(record.name), colour(self._names.index(record.name))
        figure = self._figure("contact force [N]", 340)
        add_line(figure, "unfiltered", x, record.force, shade, width=0.7, opacity=0.35)
        places = record.places if self._scenario.speed else record.even_times
        add_line(figure, "0-20 Hz", places, record.filtered, shade)
        add_crosses(
            figure,
            "contact lost",
            _places(spool.blocks(x, record.force), lambda at, f: at[f <= 0.0]),
        )
        figure.update_yaxes(rangemode="tozero")
        caption = "Vertical lines are masts. Drag to zoom; double-click for the whole run."
        return Plot(f"Contact force of {record.name}", caption, figure)

    def uplifts(self, railway: RailwayFigures) -> Iterator[Plot]:
        if railway.catenary.uplifts:
            yield self._uplift(
                railway.catenary.uplifts, railway.route.masts if railway.route else []
            )

    def droppers(self) -> Iterator[Plot]:
        slack, events = self._droppers.slack_droppers, self._droppers.slack_events
        if slack is not None and events is not None:
            yield self._slack(slack, events)

    def contact_points(self) -> Iterator[Plot]:
        figure = self._figure("height [mm]", 300)
        self._add(figure, lambda own: own.wire_z, "wire at {}")
        self._add(figure, lambda own: own.head_z, "head of {}", width=0.8, opacity=0.6)
        caption = "Above the wire's nominal height. A head presses into the contact's spring."
        yield Plot("Contact point height", caption, figure)
        figure = self._figure("to the left [mm]", 260)
        if self._add(figure, lambda own: own.wire_y, "wire at {}"):
            if limit := self._scenario.limits.max_lateral_offset:
                for side in -1e3, 1e3:
                    figure.add_hline(side * limit, line_color=LIMIT_COLOUR, line_width=1, opacity=1)
                figure.update_yaxes(autorangeoptions_include=[-1.1e3 * limit, 1.1e3 * limit])
            caption = "The contact point from the track's centre. Red lines are the limits."
            yield Plot("Stagger", caption, figure)

    def roofs(self) -> Iterator[Plot]:
        if self._scenario.vehicle:
            self._add(
                figure := self._figure("height [mm]", 240), lambda own: own.base_z, "roof at {}"
            )
            yield Plot("Roof height", "Above its place at rest.", figure)

    def _add(self, figure: Any, signal: _Choice, label: str, **style: float) -> bool:
        """Each pantograph's signal in millimetres. A foreign FMU may not give it."""
        for index, name in enumerate(self._names):
            if (values := signal(self._signals[name])) is not None:
                x = self._abscissa(name)
                add_line(figure, label.format(name), x, values, colour(index), scale=1e3, **style)
        return bool(figure.data)

    def _figure(self, y_title: str, height: int) -> Any:
        scenario = self._scenario
        if scenario.speed == 0:
            return new_figure("time [s]", y_title, height)
        section = scenario.analysis_range
        is_through = all(self._abscissa(name)[-1] >= section[1] for name in self._names)
        return along_masts(y_title, scenario.masts, section if is_through else None, height)

    def _abscissa(self, name: str) -> Floats:
        return self._signals[name].position if self._scenario.speed else self._signals[name].time

    def _uplift(self, uplifts: dict[int, float | None], names: list[str]) -> Plot:
        masts = self._scenario.masts
        figure = new_figure("steady arm at [m]", "highest uplift [mm]", 280)
        x, span = [masts[arm] for arm in uplifts], min(np.diff(masts))
        figure.add_bar(
            x=x,
            y=[1e3 * (value or 0.0) for value in uplifts.values()],
            name="highest uplift",
            marker_color=colour(0),
            texttemplate="%{y:.1f}",
            textposition="outside",
            cliponaxis=False,
            width=span / 3,
        )
        if limit := self._scenario.limits.max_uplift:
            ends = np.array([x[0] - span / 2, x[-1] + span / 2])
            is_rule = as_applied(UPLIFT, self._scenario.limits).standing == "rule"
            add_line(
                figure,
                "limit" if is_rule else "guidance",
                ends,
                np.full(2, 1e3 * limit),
                LIMIT_COLOUR,
            )
        figure.update_xaxes(tickvals=x[:: len(x) // 15 + 1])
        if names:
            labels = [
                f"{masts[arm]:g}<br>{html.escape(names[arm], quote=False)}" for arm in uplifts
            ]
            figure.update_xaxes(ticktext=labels[:: len(x) // 15 + 1])
        return Plot("Uplift at the steady arms", "The highest rise of the contact wire.", figure)

    def _slack(self, slack: Floats, events: Floats) -> Plot:
        figure, last_x = self._figure("droppers", 230), self._droppers.last_slack_x
        add_line(figure, "slack at once", self._abscissa(self._names[0]), slack, colour(0), 1.1)
        if self._scenario.speed and last_x is not None:
            steps = spool.blocks(last_x, events, shared=1)
            places = _places(steps, lambda x, count: x[1:][np.diff(count) > 0])
            add_crosses(figure, "a dropper that went slack", places)
        top = max(spool.extent(slack)[1], 1.0)
        figure.update_yaxes(range=[-0.15 * top, 1.1 * top], dtick=np.ceil(top / 5))
        caption = f"{events[-1]:.0f} slackenings on the whole line."
        caption += f" The count stands where {self._names[0]} is." * (self._scenario.speed > 0)
        return Plot("Slack droppers", caption, figure)
