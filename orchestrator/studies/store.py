"""A study's trials in SQLite, each committed as it ends."""

import json
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from ..errors import InputError, RunError
from .trial import Trial

FORMAT = 1
DATABASE = "study.sqlite"
_LEAST_ROOM = 1 << 16
_TABLES = """
CREATE TABLE IF NOT EXISTS study (identity TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS search (course INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS trials (
    number INTEGER PRIMARY KEY, identity TEXT NOT NULL, pantolink TEXT NOT NULL, trial TEXT NOT NULL
);
"""


class Store:
    """The open database of one study."""

    def __init__(self, connection: sqlite3.Connection, folder: Path) -> None:
        self._connection, self._folder, self._release = connection, folder, version("pantolink")

    def claim(self, identity: str, is_finished: bool) -> None:
        """Make it this study's, unless it holds another's trials or results."""
        with self._connection as database:
            known = database.execute("SELECT identity FROM study").fetchone()
            is_used = is_finished or database.execute("SELECT 1 FROM trials").fetchone()
            if known and known[0] != identity and is_used:
                raise self._changed()
            database.execute("DELETE FROM study")
            database.execute("INSERT INTO study VALUES (?)", [identity])

    def course(self, newest: int) -> int:
        """That of the optimisers with which the study began. The first release stored none."""
        with self._connection as database:
            if not database.execute("SELECT 1 FROM trials").fetchone():
                database.execute("DELETE FROM search")
                database.execute("INSERT INTO search VALUES (?)", [newest])
            course: int = (database.execute("SELECT course FROM search").fetchone() or [1])[0]
        if course > newest:
            raise InputError(f"--out {self._folder} holds a search that a later release began")
        return course

    def forget(self, chosen: Callable[[Trial], bool]) -> None:
        with self._connection as database:
            stored = (
                Trial(**json.loads(row[0])) for row in database.execute("SELECT trial FROM trials")
            )
            numbers = [[trial.number] for trial in stored if chosen(trial)]
            database.executemany("DELETE FROM trials WHERE number = ?", numbers)

    def find(self, number: int, identity: str) -> Trial | None:
        query = "SELECT identity, trial FROM trials WHERE number = ?"
        if (row := self._connection.execute(query, [number]).fetchone()) is None:
            return None
        if row[0] != identity:
            raise self._changed()
        return Trial(**json.loads(row[1]))

    def add(self, trial: Trial, identity: str, forget_after: int | None = None) -> None:
        """In place of any earlier attempt, and at once with forgetting the later trials."""
        with self._connection as database:
            if forget_after is not None:
                database.execute("DELETE FROM trials WHERE number > ?", [forget_after])
            row = trial.number, identity, self._release, json.dumps(asdict(trial))
            database.execute("INSERT OR REPLACE INTO trials VALUES (?, ?, ?, ?)", row)

    def trials(self, count: int) -> Iterator[Trial]:
        """Those that are done of the first `count`. Number 0 is a Monte Carlo study's nominal."""
        query = "SELECT trial FROM trials WHERE number BETWEEN 1 AND ? ORDER BY number"
        return (Trial(**json.loads(row[0])) for row in self._connection.execute(query, [count]))

    def _changed(self) -> InputError:
        return InputError(
            f"--out {self._folder} holds the trials of another study, or of this one before it, "
            "its scenario or one of their files changed: choose another folder"
        )


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / DATABASE
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, path)
            yield Store(connection, folder)
    except sqlite3.Error as error:
        # SQLite may report a full disk as any failure to open or to write.
        is_full = shutil.disk_usage(folder).free < _LEAST_ROOM
        raise RunError(
            f"{path} cannot be used: {'the disk is full' if is_full else error}. "
            "The trials that are done are kept: repeat the command once that is mended"
        ) from None


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    try:
        stored = connection.execute("PRAGMA user_version").fetchone()[0]
        is_empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
    except sqlite3.OperationalError:
        raise  # the disk is at fault, and not the file
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged, or is not a study's: {error}") from None
    if stored != FORMAT and not is_empty:
        raise InputError(f"{path} has format {stored}, and this release reads {FORMAT}")
    connection.executescript(f"PRAGMA user_version = {FORMAT};{_TABLES}")
