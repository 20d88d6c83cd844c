"""From a study file to its keys, and to the scenario of any of its trials."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from ..errors import InputError
from ..scenario.layers import check_format, from_folder, is_assessment, is_scenario, override
from ..scenario.loading import Loaded, load
from ..scenario.messages import problems
from ..scenario.notices import collecting
from ..scenario.origin import Key, Origin, Problem, parse_key
from ..scenario.shipped import find, shipped_scenarios, shipped_studies
from ..scenario.text import keeping
from ..scenario.yaml_source import read_yaml
from .schema import Study

# Under these, the rest of a dotted key is one of the scenario's.
_BY_SCENARIO_KEY = "set.", "sweep.", "random.", "optimise.keys.", "optimise.search_with."


@dataclass(frozen=True)
class LoadedStudy:
    """A study that has been read, which gives the scenario of each trial."""

    study: Study
    origin: Origin
    folder: Path
    source: str
    warnings: list[str] = field(default_factory=list)
    # So that a file which is edited while the study runs changes none of its trials.
    texts: dict[Path, bytes] = field(default_factory=dict)

    def scenario(self, changes: Mapping[str, object]) -> Loaded:
        """With the study's `set`, and then `changes`. A fault is blamed on the key that made it."""
        given = {key: x for key, x in self.study.set.items() if key not in changes} | dict(changes)
        keys = {
            key: from_folder(x, key.rpartition(".")[2], self.folder) for key, x in given.items()
        }
        try:
            with keeping(self.texts):
                return load(self.source, keys)
        except InputError as error:
            raise self.blamed(error) from None

    def blamed(self, error: InputError) -> InputError:
        lines = []
        for line in str(error).splitlines():
            if line.startswith("--set "):
                places = self.origin.places.items()
                named = (p for key, p in places if key[1:] and line[6:].startswith(str(key[-1])))
                line = next(named, self.origin.file) + line.removeprefix("--set")
            lines.append(line)
        return InputError("\n".join(lines))


def load_study(source: str | Path, overrides: Mapping[str, object]) -> LoadedStudy:
    """An override whose key is not a study's goes to the scenario."""
    path, label = find(source, shipped_studies(), "study")
    with collecting(warnings := list[str]()):
        data, origin = read_yaml(path, label)
    origin.raise_faults()
    with origin.reporting():
        check_format(data)
        if is_scenario(data):
            raise Problem((), "is a scenario: a study names one with `scenario`, and varies it")
        if is_assessment(data):
            raise Problem((), "is an assessment and not a study: give it to `pantolink assess`")
        for text, value in overrides.items():
            key = _study_key(text)
            override(data, origin, key, from_folder(value, text.rpartition(".")[2], Path.cwd()))
            if key[0] == "set" and key[1:]:  # so that it comes after the file's own
                data["set"][key[-1]] = data["set"].pop(key[-1])
    data.setdefault("name", path.stem)
    for group in "sweep", "random":
        if isinstance(data.get(group), dict):
            data[group] = {key: x for key, x in data[group].items() if x is not None}
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        raise origin.error(problems(error)) from None
    folder = path.resolve().parent
    if (folder / study.scenario).is_file():
        return LoadedStudy(study, origin, folder, str(folder / study.scenario), warnings)
    if study.scenario not in shipped_scenarios():
        cause = f"is {study.scenario!r}, which is neither a file in {folder} nor a shipped scenario"
        raise origin.error([Problem("scenario", cause)])
    return LoadedStudy(study, origin, folder, str(shipped_scenarios()[study.scenario]), warnings)


def _study_key(text: str) -> Key:
    for prefix in _BY_SCENARIO_KEY:
        if text.startswith(prefix):
            return *prefix.split(".")[:-1], text.removeprefix(prefix)
    key = parse_key(text)
    return key if key[0] in Study.model_fields else ("set", text)
