"""The order in which Gauss-Seidel steps the components."""

from graphlib import TopologicalSorter

from .system import System, Table


def stepping_order(system: System, given: tuple[str, ...]) -> list[str]:
    """Tables, then those `given`, then producers before consumers, each loop as it is listed."""
    names = [component.name for component in system.components]
    producers: dict[str, set[str]] = {name: set() for name in names}
    for connection in system.connections:
        producers[connection.target.component].add(connection.source.component)
    upstream = {name: _reachable(name, producers) for name in names}
    loop_of = {
        name: tuple(n for n in names if n in upstream[name] and name in upstream[n])
        for name in names
    }
    sorter: TopologicalSorter[tuple[str, ...]] = TopologicalSorter()
    for name, loop in loop_of.items():
        sorter.add(loop, *(loop_of[n] for n in names if n in producers[name] and n not in loop))
    tables = [part.name for part in system.components if isinstance(part.model, Table)]
    by_graph = [name for loop in sorter.static_order() for name in loop]
    return list(dict.fromkeys([*tables, *given, *by_graph]))


def _reachable(start: str, producers: dict[str, set[str]]) -> set[str]:
    found, waiting = {start}, [start]
    while waiting:
        new = producers[waiting.pop()] - found
        found |= new
        waiting += new
    return found
