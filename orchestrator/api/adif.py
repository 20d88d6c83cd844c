"""Our S0 beside the design figures of Adif, the Spanish infrastructure manager."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..results.summary import read_summary
from ..scenario.shipped import FOLDER
from ..studies.assessment.matrix import table_spacings
from .case import run

# One set of assumptions for all the lines. It was fixed before any of them was run.
PANTOGRAPH, COLUMN = "dsa380", "A"
SETTINGS = {
    "catenary.spans": 16,
    "catenary.element_length": 1.0,
    "coupling.step": 0.002,
    "analysis.spans": [5, 12],
}


@dataclass(frozen=True)
class AdifLine:
    """A row of Adif's table: its top speed in km/h, and its S0 in mm."""

    name: str
    preset: str
    supply: str
    speed: int
    s0: float

    @property
    def spacing(self) -> float:
        return table_spacings(self.supply, COLUMN, self.speed / 3.6)[-1]


# Second-hand, from lesson notes on Adif's NAE 107, Annex 2.
LINES = (
    AdifLine("CA-160 A, 3 kV", "adif-ca-160-a", "dc-3kv", 160, 67),
    AdifLine("CA-160 B, 3 kV", "adif-ca-160-b", "dc-3kv", 160, 61),
    AdifLine("CA-220, 3 kV", "adif-ca-220-3kv", "dc-3kv", 200, 41),
    AdifLine("CA-160H, 3 kV", "adif-ca-160h", "dc-3kv", 160, 60),
    AdifLine("CA-160H, 25 kV", "adif-ca-160h", "ac", 160, 34),
    AdifLine("CA-200H, 3 kV", "adif-ca-200h", "dc-3kv", 200, 55),
    AdifLine("CA-200H, 25 kV", "adif-ca-200h", "ac", 200, 35),
    AdifLine("CA-200, 25 kV", "adif-ca-200", "ac", 200, 46),
    AdifLine("CA-220, 25 kV", "adif-ca-220-25kv", "ac", 220, 43),
    AdifLine("C-350", "adif-c-350", "ac", 350, 110),
    AdifLine("C-350-TR-250", "adif-c-350-tr-250", "ac", 250, 95.5),
    AdifLine("C-350-TR-200", "adif-c-350-tr-200", "ac", 200, 43),
    AdifLine("SICAT H1.0", "sicat-h1.0", "ac", 330, 94.9),
)


def s0(line: AdifLine, changes: Mapping[str, object] | None = None) -> float:
    """In mm, under two pantographs that each press with the upper mean force."""
    own = {"model": PANTOGRAPH, "mean_force": "en50367"}
    keys = {
        "speed": line.speed / 3.6,
        "catenary.preset": line.preset,
        "limits.preset": line.supply,
        "pantographs": {"front": own, "rear": own | {"offset": line.spacing}},
    }
    keys |= SETTINGS | dict(changes or {})
    railway = read_summary(
        run(FOLDER / "templates" / "preset-line.yaml", None, keys).summary
    ).railway
    assert railway and railway.catenary.max_uplift is not None
    return 1e3 * railway.catenary.max_uplift


def uplifts() -> Iterator[tuple[str, float, float]]:
    """The name of each figure, ours and Adif's."""
    for line in LINES:
        yield f"{line.name}, S0 at {line.speed} km/h [mm]", s0(line), line.s0
