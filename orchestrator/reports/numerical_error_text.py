"""A run's numerical error as a table, for the terminal and the report."""

import html
import re

from ..results.numerical_error import HALVED, Verification
from ..results.plain_data import Data, from_data
from ..results.summary import read_summary
from .summary_text import TextTable, amount
from .verdict_text import headline

_FINER = {"N": (1, 2, " N"), "m": (1e3, 2, " mm"), "1": (1, 4, "")}
_HEADLINE = re.compile(r'<p class="headline [^>]*>.*?</p>|(?=</body>)', re.DOTALL)


def fine_amount(value: float | None, unit: str) -> str:
    """With one more digit, for small differences."""
    if value is None or unit not in _FINER:
        return amount(value, unit)
    scale, digits, suffix = _FINER[unit]
    return f"{scale * value:z.{digits}f}{suffix}"


def verification_table(summary: Data) -> TextTable:
    found = from_data(Verification, summary["verification"])
    if "verdict" not in summary:
        signals = [
            (
                x.part,
                *(f"{v:.4g} {x.unit}" for v in (x.value, x.refined, x.difference) if v is not None),
            )
            for x in found.figures
        ]
        caption = f"Each signal where it differs most from a run with {HALVED}."
        return TextTable(
            "Numerical error", ("", "value", "repeated", "difference"), signals, caption
        )
    judged = {own.name for own in found.checks}
    rows = [
        (
            own.name,
            *(amount(x, own.unit) for x in (own.value, own.refined)),
            *(fine_amount(x, own.unit) for x in (own.difference, own.margin)),
            "undecided" if own.undecided else "decided" * (own.name in judged),
        )
        for own in [*found.checks, *(x for x in found.figures if x.name not in judged)]
    ]
    caption = (
        f"The run was repeated with {HALVED}, at the same uplift forces. A margin smaller than the "
        "difference is undecided."
    )
    header = "", "value", "repeated", "difference", "margin", "result"
    return TextTable("Numerical error", header, rows, caption)


def amended_page(page: str, summary: Data) -> str:
    """The report of the first run, with the headline as it now stands and the table beneath it."""
    (sentence, news), table = headline(read_summary(summary)), verification_table(summary)
    rows = [_row("th", table.header), *(_row("td", row) for row in table.rows)]
    block = (
        f'<p class="headline {news}">{html.escape(sentence)}</p>\n<section><h2>{table.title}</h2>'
        f'<p class="note">{table.caption}</p><table>{"".join(rows)}</table></section>'
    )
    head, mark, body = page.rpartition("</head>")
    return head + mark + _HEADLINE.sub(lambda _: block, body, count=1)


def _row(tag: str, cells: tuple[str, ...]) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"
