"""Prints Markdown tables, and remembers the rows that miss their tolerance."""

_misses = []


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")


def row(*cells, holds=True):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
    if not holds:
        _misses.append(cells)


def conclude():
    raise SystemExit(f"Outside their tolerances: {_misses}" if _misses else 0)
