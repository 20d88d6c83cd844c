"""From an assessment file to its keys, and to the scenario of any of its runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...errors import InputError
from ...results.criteria import CRITERIA, as_applied
from ...scenario.layers import check_format, from_folder, is_scenario, override
from ...scenario.loading import Loaded, load
from ...scenario.messages import problems
from ...scenario.notices import collecting
from ...scenario.origin import Key, Origin, Problem, dotted, parse_key
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.limits import Limits
from ...scenario.schema.scenario import RailwayScenario
from ...scenario.shipped import (
    FOLDER,
    find,
    shipped_assessments,
    shipped_presets,
    shipped_scenarios,
)
from ...scenario.text import keeping
from ...scenario.yaml_source import read_yaml
from .matrix import Arrangement, matrix_speeds, spacing_warnings, spacings
from .schema import AssessedLine, Assessment, PantographType

_OWN_KEYS = {
    "speed": "design_speed and speeds",
    "speed_profile": "design_speed and speeds",
    "pantographs": "pantographs and spacing",
    "duration": "the analysed stretch",
    "limits.preset": "supply",
    "limits.system": "supply",
}


@dataclass(frozen=True)
class Line:
    """A line that has been found. `keys` are laid over its scenario `file` in every run."""

    key: Key
    file: Path
    keys: dict[str, Any]
    room: float | None = None
    has_stop: bool = False


@dataclass
class LoadedAssessment:
    """An assessment that has been read, which gives the scenario of each run."""

    spec: Assessment
    origin: Origin
    folder: Path
    warnings: list[str]
    lines: dict[str, Line] = field(default_factory=dict)
    models: dict[str, PantographType] = field(default_factory=dict)
    # So that a file which is edited meanwhile changes none of the runs.
    texts: dict[Path, bytes] = field(default_factory=dict)
    _scenarios: dict[Arrangement, Loaded] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return self.origin.file

    def arrangements(self, speeds: list[float] | None = None) -> list[Arrangement]:
        """At those speeds, or else the whole matrix."""
        return [
            Arrangement(line, model, speed, spacing)
            for line in self.lines
            for model in self.models
            for speed in speeds or matrix_speeds(self.spec)
            for spacing in (None, *spacings(self.spec, speed))
        ]

    def scenario(self, changes: Mapping[str, Any]) -> Loaded:
        """`changes` are the fields of an arrangement."""
        if (run := Arrangement(**changes)) not in self._scenarios:
            self._scenarios[run] = self.load(self.lines[run.line], run)
        return self._scenarios[run]

    def railway(self, run: Arrangement) -> RailwayScenario:
        scenario = self.scenario(vars(run)).scenario
        assert isinstance(scenario, RailwayScenario)
        return scenario

    def load(self, line: Line, run: Arrangement) -> Loaded:
        own = {"model": self.models[run.model].model, "mean_force": "en50367"}
        pair = {"rear": own | {"offset": run.spacing}} if run.spacing else {}
        keys = line.keys | {
            "name": "assessment",  # which is part of a run's identity
            "speed": run.speed,
            "pantographs": {"front": own} | pair,
            "duration": None,
            "checkpoint": None,
            "real_time": None,
        }
        given = {k: from_folder(x, k.rpartition(".")[2], self.folder) for k, x in keys.items()}
        try:
            with keeping(self.texts):
                return load(line.file, given)
        except InputError as error:
            raise self.blamed(error, line, run.model) from None

    def blamed(self, error: InputError, line: Line, model: str) -> InputError:
        """A fault in a key that the assessment has set is told at the assessment's own key."""
        told = []
        for text in str(error).splitlines():
            if own := re.match(r"--set pantographs\.(?:front|rear)(?:\.model)?", text):
                key: Key = "pantographs", list(self.models).index(model)
                text = f"{self.origin.place(key)} {dotted(key)}{text[own.end() :]}"
            elif text.startswith("--set "):
                keys = (k for k in self.origin.places if k[1:] and text[6:].startswith(str(k[-1])))
                text = self.origin.place(next(keys, line.key)) + text.removeprefix("--set")
            told.append(text)
        return InputError("\n".join(dict.fromkeys(told)))


def load_assessment(source: str | Path, overrides: Mapping[str, object]) -> LoadedAssessment:
    """An override whose key is not an assessment's goes to the scenario."""
    path, label = find(source, shipped_assessments(), "assessment")
    texts: dict[Path, bytes] = {}
    with collecting(warnings := list[str]()), keeping(texts):
        data, origin = read_yaml(path, label)
    origin.raise_faults()
    with origin.reporting():
        check_format(data)
        if is_scenario(data):
            raise Problem((), "is a scenario: an assessment names one with `scenario`")
        for text, value in overrides.items():
            key = _own_key(text)
            override(data, origin, key, _from_here(key, value))
    data.setdefault("name", path.stem)
    try:
        spec = Assessment.model_validate(data)
    except ValidationError as error:
        is_list = isinstance(data.get("scenario"), list)
        raise origin.error(_as_written(x, is_list) for x in problems(error)) from None
    warnings += spacing_warnings(spec)
    loaded = LoadedAssessment(spec, origin, path.resolve().parent, warnings, texts=texts)
    with origin.reporting():
        for index, own in enumerate(spec.pantographs):
            name = own.name or _model_name(own.model, index)
            _add(loaded.models, name, own, ("pantographs", index))
        for index, line in enumerate(spec.scenario):
            key = ("scenario", index) if spec.scenario[1:] else ("scenario",)
            name = line.name or Path(line.scenario).name.removesuffix(".yaml")
            _add(loaded.lines, name, _line(loaded, line, key), key)
    return loaded


def _own_key(text: str) -> Key:
    if text.startswith("set."):
        return "set", text.removeprefix("set.")
    key = parse_key(text)
    return key if key[0] in Assessment.model_fields else ("set", text)


def _from_here(key: Key, value: object) -> object:
    """A file that an override names is looked for in the working folder first."""
    if key[0] == "set":
        return from_folder(value, str(key[-1]).rpartition(".")[2], Path.cwd())
    if isinstance(value, list):
        return [_from_here(key, item) for item in value]
    is_file = key[0] in ("scenario", "pantographs") and key[-1] != "name"
    return from_folder(value, "model", Path.cwd()) if is_file else value


def _as_written(problem: Problem, is_list: bool) -> Problem:
    """One line alone is checked as a list of one."""
    if problem.key[:2] == ("scenario", 0) and not is_list:
        return Problem(("scenario", *problem.key[2:]), problem.cause)
    return problem


def _add(named: dict[str, Any], name: str, item: object, key: Key) -> None:
    if name in named:
        raise Problem(key, f"is called {name!r}, as an earlier one is: give it another `name`")
    named[name] = item


def _model_name(model: object, index: int) -> str:
    if isinstance(model, dict):
        model = model.get("preset") or model.get("fmu") or model.get("class")
    if not isinstance(model, str):
        return f"type {index + 1}"
    return re.sub(r"\.(ya?ml|fmu)$", "", Path(model).name, flags=re.IGNORECASE)


def _line(loaded: LoadedAssessment, given: AssessedLine, key: Key) -> Line:
    """The scenario is read once with its own limits, for what they say of the design."""
    spec, (file, keys) = loaded.spec, _source(loaded.folder, given.scenario, key)
    for holder, changes in ((), spec.set), (key, given.set):
        for name in changes:
            if taken := next((k for k in _OWN_KEYS if f"{name}.".startswith(f"{k}.")), None):
                cause = f"cannot be set, as an assessment takes it from {_OWN_KEYS[taken]}"
                raise Problem((*holder, "set", name), cause)
    with keeping(loaded.texts):
        is_yaml = file.suffix.lower() not in (".ssp", ".ssd")
        written = read_yaml(file, given.scenario)[0] if is_yaml else {}
    if "catenary" not in written | keys | spec.set | given.set:
        raise Problem(key, f"is {given.scenario!r}, which has no overhead line under `catenary`")
    changes = _flat_limits(spec.set) | _flat_limits(given.set)
    edits = {name: x for name, x in changes.items() if name.startswith("limits.")}
    run = Arrangement("", next(iter(loaded.models)), spec.design_speed, None)
    # The pantograph's mean force needs these, whatever the scenario has made of them.
    aimed = {"limits.max_mean_force": [{"constant": 100}]}
    own = loaded.load(Line(key, file, keys | changes | aimed), run).scenario
    assert isinstance(own, RailwayScenario)
    _warn_of_replaced_keys(loaded, written, own.limits, given.scenario, edits)
    keys |= {name: x for name, x in changes.items() if name not in edits}
    keys |= {"limits": {"preset": spec.supply}, "limits.head": spec.head or own.limits.head}
    # The room is judged afterwards, so that another room needs no new runs.
    keys |= {name: x for name, x in edits.items() if not name.startswith("limits.uplift_")}
    return Line(key, file, keys, *_room(loaded, given, own))


def _room(
    loaded: LoadedAssessment, given: AssessedLine, own: RailwayScenario
) -> tuple[float | None, bool]:
    """The room, and whether a stop limits it. A stop in the model cuts the uplift off."""
    spec = loaded.spec
    room = given.uplift_room or spec.uplift_room or own.limits.uplift_room
    stop = own.catenary.steady_arm.stop if isinstance(own.catenary, Catenary) else None
    if stop and room and room > stop:
        loaded.warnings.append(
            f"the steady arms of {given.scenario} stop at {1e3 * stop:g} mm, which is taken as "
            f"the room in place of {1e3 * room:g} mm"
        )
    choices = given.uplift_stop, spec.uplift_stop, own.limits.uplift_stop or bool(stop)
    return min(filter(None, (room, stop)), default=None), next(x for x in choices if x is not None)


def _flat_limits(changes: dict[str, Any]) -> dict[str, Any]:
    """`limits: {...}` edits the supply's limits key by key, as `limits.KEY` does."""
    if not isinstance(limits := changes.get("limits"), dict):
        return changes
    own = {f"limits.{name}": x for name, x in limits.items() if name not in ("preset", "system")}
    return own | {name: x for name, x in changes.items() if name != "limits"}


def _source(folder: Path, name: str, key: Key) -> tuple[Path, dict[str, Any]]:
    if (folder / name).is_file():
        return folder / name, {}
    if name in shipped_scenarios():
        return shipped_scenarios()[name], {}
    if name.lower() in shipped_presets("catenaries"):
        return FOLDER / "templates" / "preset-line.yaml", {"catenary": {"preset": name}}
    raise Problem(
        key,
        f"is {name!r}, which is not a file in {folder}, a shipped scenario or a preset of a line: "
        "`pantolink presets` lists those",
    )


def _warn_of_replaced_keys(
    loaded: LoadedAssessment,
    written: dict[str, Any],
    limits: Limits,
    name: str,
    edits: dict[str, Any],
) -> None:
    own = written.get("limits") or {}
    if own and limits.system != (supply := loaded.spec.supply) and "preset" in own:
        loaded.warnings.append(f"{name} has the limits of {limits.system}, but supply is {supply}")
    dropped = [
        criterion.quantity
        for criterion in CRITERIA
        if any(key in own and f"limits.{key}" not in edits for key in criterion.keys)
        and as_applied(criterion, limits).edit
        and "max_mean_force" not in criterion.keys
    ]
    if dropped:
        loaded.warnings.append(
            f"{name} has limits of its own for {', '.join(dropped)}, and the assessment takes the "
            "standard ones. To keep them, repeat them under `set`"
        )
    if written.get("speed_profile"):
        loaded.warnings.append(
            f"the speed_profile of {name} is not used: each run keeps one speed along the whole "
            "line. Assess a stretch with a lower line speed by itself"
        )
