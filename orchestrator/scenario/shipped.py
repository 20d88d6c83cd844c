"""The scenarios and presets that come with Pantolink."""

import difflib
from pathlib import Path

from ... import scenarios
from ..errors import InputError

FOLDER = Path(scenarios.__file__).parent
PRESET_KINDS = "catenaries", "pantographs", "vehicles", "limits"


def shipped_scenarios() -> dict[str, Path]:
    return _by_name(FOLDER)


def shipped_studies() -> dict[str, Path]:
    return _by_name(FOLDER / "studies")


def shipped_assessments() -> dict[str, Path]:
    return _by_name(FOLDER / "assessments")


def shipped_presets(kind: str) -> dict[str, Path]:
    return _by_name(FOLDER / "presets" / kind)


def find(source: str | Path, shipped: dict[str, Path], kind: str) -> tuple[Path, str]:
    """The user's file, or else the shipped one of that name; and what messages call it."""
    path = Path(source)
    try:
        if path.exists() and not path.is_dir():
            return path, str(source)
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}") from None
    if str(source) in shipped:
        return shipped[str(source)], f"{source}.yaml"
    close = difflib.get_close_matches(path.stem, shipped, n=1)
    hint = f"did you mean {close[0]}?" if close else "`pantolink presets` lists those"
    raise InputError(f"{source} is neither a file nor a shipped {kind}: {hint}")


def shipped_files() -> dict[str, dict[str, Path]]:
    """By kind and name."""
    files = {"scenarios": shipped_scenarios(), "studies": shipped_studies()}
    files["assessments"] = shipped_assessments()
    return files | {kind: shipped_presets(kind) for kind in PRESET_KINDS}


def catalogue() -> dict[str, dict[str, str]]:
    """By kind and name, the comment that opens each shipped file."""
    return {
        kind: {
            name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
            for name, path in paths.items()
        }
        for kind, paths in shipped_files().items()
    }


def _by_name(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
