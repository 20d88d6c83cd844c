"""A page from its blocks. It holds all that it needs, so that it opens without a network."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import jinja2
from plotly.offline import get_plotlyjs

from .animation import Animation
from .plotting import Plot
from .route_chart import RouteChart
from .summary_text import TextTable


@dataclass(frozen=True)
class Listing:
    """A block of a page that shows a file's text."""

    title: str
    caption: str
    text: str


Block = TextTable | Plot | Animation | RouteChart | Listing


def document(
    title: str, headline: tuple[str, str] | None, warnings: list[str], blocks: Iterable[Block]
) -> str:
    """`headline` is a sentence, and whether it is `good`, `bad` or `neutral` news."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("page.html.jinja").render(
        plotly=get_plotlyjs(),
        title=title,
        headline=headline,
        warnings=warnings,
        blocks=[(type(block).__name__, block) for block in blocks],
    )


def is_ours(path: Path) -> bool:
    with path.open("rb") as stream:
        return b'<meta name="generator" content="Pantolink">' in stream.read(200)
