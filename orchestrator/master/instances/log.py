"""What an FMU instance has logged, and the callbacks through which it does so."""

import ctypes
import itertools
import re
from collections import Counter, deque
from functools import cache
from typing import Any

from ..description import Description

OK, WARNING, DISCARD, ERROR, FATAL, PENDING = range(6)

# Texts that differ only in their numbers would else be as many as there are steps.
_MOST_ALIKE, _MOST_KINDS = 5, 40
_NUMBER = re.compile(r"[-+]?\d[\d.]*(e[-+]?\d+)?", re.IGNORECASE)
_REFERENCE = re.compile(r"##|#([ribs]?)(\d+)#")

_Text, _Pointer = ctypes.c_char_p, ctypes.c_void_p
_Logger2 = ctypes.CFUNCTYPE(None, _Pointer, _Text, ctypes.c_int, _Text, _Text)
_Logger3 = ctypes.CFUNCTYPE(None, _Pointer, ctypes.c_int, _Text, _Text)

_logs: dict[int, "Log"] = {}
_numbers = itertools.count(1)


class _Callbacks(ctypes.Structure):
    """fmi2CallbackFunctions."""

    _fields_ = tuple(
        (name, _Pointer) for name in ("logger", "allocate", "free", "finished", "environment")
    )


class Log:
    """Counts an instance's complaints by their text, and keeps the latest for an error's message.

    `chatter` counts the messages that are no complaints.
    """

    def __init__(self, name: str, model: Description) -> None:
        self.instance_name = name.encode()
        self._model, self._number = model, next(_numbers)
        self._latest: deque[str] = deque(maxlen=5)
        self._alike: Counter[str] = Counter()
        self._callbacks: object = None
        self._explained = False
        self.counts: dict[str, int] = {}
        self.worst = OK
        self.chatter = 0
        _logs[self._number] = self

    def add(self, status: int, text: bytes | None) -> None:
        if status == OK:
            self.chatter += 1
            return
        words = _REFERENCE.sub(self._name, " ".join((text or b"").decode(errors="replace").split()))
        self.worst, self._explained = max(self.worst, status), True
        self._latest.append(words)
        self._count(words)

    def note_warning(self, function: str) -> None:
        """For the status Warning, which should have come with a message."""
        if not self._explained:
            self._count(f"{function} returned Warning")
        self._explained = False

    def explain(self, answer: str) -> str:
        """`answer` after the latest complaints, which then count as told."""
        for words in self._latest:
            if self.counts.get(words, 0) > 1:
                self.counts[words] -= 1
            else:
                self.counts.pop(words, None)
        logged = "; ".join(dict.fromkeys(filter(None, self._latest)))
        self._latest.clear()
        return f"{logged} ({answer})" if logged and answer else logged or answer

    def fmi3_logger(self) -> object:
        self._callbacks = _Logger3(lambda _, status, __, text: self.add(status, text))
        return self._callbacks

    def fmi2_callbacks(self) -> object:
        from fmpy import calloc, free

        functions = (ctypes.cast(function, _Pointer) for function in (_fmi2_logger(), calloc, free))
        callbacks = self._callbacks = _Callbacks(*functions, None, self._number)
        try:
            from fmpy.logging import addLoggerProxy
        except OSError:  # no proxy for this platform: messages keep their % marks
            return ctypes.byref(callbacks)
        # This native proxy fills in printf's arguments. It has one target for the whole process.
        addLoggerProxy(ctypes.byref(callbacks))
        return ctypes.byref(callbacks)

    def close(self) -> None:
        _logs.pop(self._number, None)

    def _count(self, words: str) -> None:
        if words not in self.counts:
            kind = _NUMBER.sub("…", words)
            if kind not in self._alike and len(self._alike) >= _MOST_KINDS:
                words = "further messages, too many to show"
            elif self._alike[kind] >= _MOST_ALIKE:
                words = kind
            else:
                self._alike[kind] += 1
        self.counts[words] = self.counts.get(words, 0) + 1

    def _name(self, match: re.Match[str]) -> str:
        """A message may name a variable as #r12# in FMI 2, or #12# in FMI 3."""
        if match[0] == "##":
            return "#"
        named = (
            variable.name
            for variable in self._model.variables.values()
            if variable.reference == int(match[2]) and variable.type.lower().startswith(match[1])
        )
        return next(named, match[0])


@cache
def _fmi2_logger() -> Any:
    def logger(number: int, instance: bytes, status: int, category: bytes, text: bytes) -> None:
        if number in _logs:
            _logs[number].add(status, text)
            return
        # Some FMUs do not hand their environment back.
        for log in reversed(_logs.values()):
            if log.instance_name == instance:
                log.add(status, text)
                break

    return _Logger2(logger)
