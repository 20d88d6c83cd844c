"""The files from which the native wrapper reads a model. instance.h is their other side."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...models.numerics.block import filled_part, place
from ...models.numerics.core import Runner
from ..ports import Port

FORMAT = 3


class _Contents(NamedTuple):
    """The start of core.bin. Places and sizes count words of the block."""

    format: int
    words: int
    filled: int
    values_at: int
    values: int
    ports: int
    state_at: int
    state: int
    bulk: int
    details_at: int
    slots_at: int
    slots: int
    slot_words: int
    first_name: int
    texts: int
    text_bytes: int


def resource_files(
    runner: Runner[Any, Any], variables: list[Port], token: str
) -> Iterator[tuple[str, bytes]]:
    """By name, core.bin first. The runner must not have run, and is left with the start values."""
    core, filled = runner.core, filled_part(runner.core)
    core.values[:] = [variable.start for variable in variables]
    kinds = (
        own.variability if own.causality == "parameter" else own.causality for own in variables
    )
    names = [variable.name for variable in variables]
    texts = [*runner.texts, *names, "".join(kind[0] for kind in kinds), token]
    characters = b"".join(text.replace("\0", "").encode(errors="replace") + b"\0" for text in texts)
    contents = _Contents(
        FORMAT,
        len(runner.memory),
        len(filled),
        runner.offset(core.values),
        len(core.values),
        len(core.values) - len(core.tuning.values),
        runner.offset(core.state),
        len(core.state),
        runner.blueprint.bulk,
        runner.offset(core.details),
        *runner.slots,
        len(runner.texts),
        len(texts),
        len(characters),
    )
    yield "core.bin", np.array(contents, np.int64).tobytes() + characters + filled.tobytes()
    for number in range(len(runner.blueprint.pages)):
        yield page_file(runner, number)


def page_file(runner: Runner[Any, Any], number: int) -> tuple[str, bytes]:
    """Its name and its content, which begins with its length."""
    memory = filled_part(place(runner.blueprint.pages[number]))
    return f"page-{number}.bin", np.int64(len(memory)).tobytes() + memory.tobytes()
