"""Times of day as loggers write them, turned into seconds from the first."""

import re

_CLOCK = re.compile(
    r"(?:(\d{1,4}[-./]\d\d?[-./]\d{1,4})[T\s]+)?(?:(\d{1,3}):)?(\d\d?):(\d\d(?:[.,]\d+)?)"
    r"\s*(?:([AP])M)?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d))?",
    re.IGNORECASE,
)
_HOUR, _DAY = 3600.0, 86400.0


class Clock:
    """Follows a column's times in their order, and so counts on past midnight."""

    def __init__(self) -> None:
        self._first: float | None = None
        self._last, self._date = 0.0, ""

    def seconds(self, text: str) -> float | None:
        """None for text that is no time of day. Raises ValueError in doubt."""
        if not (match := _CLOCK.fullmatch(text)):
            return None
        date, hours, minutes, seconds, half, sign, *offset = match.groups("")
        if not hours and seconds.isdigit():
            raise ValueError(
                "which may be hours and minutes, or minutes and seconds: write h:mm:ss"
            )
        hour = int(hours or 0) % 12 + 12 * (half in "pP") if half else int(hours or 0)
        time = _HOUR * hour + 60 * int(minutes) + float(seconds.replace(",", "."))
        # The offset from UTC changes with summer time.
        ahead = (_HOUR * int(offset[0]) + 60 * int(offset[1])) * int(sign + "1") if sign else 0.0
        # Excel shows times with fractions as mm:ss.0, which start again every hour.
        period = _DAY if hours else _HOUR
        if self._first is None:
            self._first = time - ahead
        elif date != self._date or time < self._last - period / 2:
            self._first -= period
        self._last, self._date = time, date
        return round(time - ahead - self._first, 9)
