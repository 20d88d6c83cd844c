from dataclasses import dataclass

from pantolink.fmus.data import decode, encode


@dataclass(frozen=True)
class Spring:
    stiffness: float


@dataclass(frozen=True)
class Damper:
    damping: float


@dataclass(frozen=True)
class Mixed:
    mast: tuple[int, float, str]
    links: tuple[Spring | Damper, ...]
    heights: float | tuple[float, ...] | None


def test_each_item_of_a_tuple_and_each_member_of_a_union_keeps_its_own_type():
    for heights in 5.3, (5.3, 5.1), None:
        data = Mixed((3, 0.25, "12/3"), (Damper(5.0), Spring(7.0)), heights)
        assert repr(decode(Mixed, encode(data))) == repr(data)
