"""The scenarios and presets that come with Pantolink."""

from pathlib import Path

from ... import scenarios

FOLDER = Path(scenarios.__file__).parent
PRESET_KINDS = "catenaries", "pantographs", "vehicles", "limits"


def shipped_scenarios() -> dict[str, Path]:
    return _by_name(FOLDER)


def shipped_studies() -> dict[str, Path]:
    return _by_name(FOLDER / "studies")


def shipped_presets(kind: str) -> dict[str, Path]:
    return _by_name(FOLDER / "presets" / kind)


def catalogue() -> dict[str, dict[str, str]]:
    """By kind and name, the comment that opens each shipped file."""
    files = {"scenarios": shipped_scenarios(), "studies": shipped_studies()}
    files |= {kind: shipped_presets(kind) for kind in PRESET_KINDS}
    return {
        kind: {
            name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
            for name, path in paths.items()
        }
        for kind, paths in files.items()
    }


def _by_name(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
