"""The commands and their options."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ..api import case, commands, validation
from ..errors import CommandError, InputError

app = typer.Typer(
    help="Does a pantograph collect current well from an overhead line?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Scenario = Annotated[
    str, typer.Argument(help="A scenario file, an SSP file, or the name of a shipped scenario.")
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write into.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a key, as in "speed=250 km/h".'),
]


@app.command()
def init(
    file: Annotated[
        Path | None, typer.Argument(help="By default line.yaml, study.yaml or route.yaml.")
    ] = None,
    study: Annotated[bool, typer.Option("--study", help="Write a study instead.")] = False,
    route: Annotated[
        bool, typer.Option("--route", help="Write a route, with a workbook of masts to fill in.")
    ] = False,
) -> None:
    """Write a commented scenario to start from, and a JSON Schema for your editor."""
    from . import display

    file = file or Path("study.yaml" if study else "route.yaml" if route else "line.yaml")
    file, *others = commands.init(file, study=study, route=route)
    command = ["pantolink", "study" if study else "run", str(file), "--out", f"results/{file.stem}"]
    written = f"{', '.join(map(str, [file, *others[:-1]]))} and {others[-1]}"
    if route:
        written += f". Put your masts in place of the example in {others[-1]}"
        command = ["pantolink", "check", str(file)]
    display.show_text(f"Wrote {written}. Next:\n  {display.command_line(command)}")


@app.command()
def run(
    scenario: Scenario,
    out: Out,
    assignments: Assignments = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from DIR's checkpoint.")] = False,
    verify: Annotated[
        bool, typer.Option("--verify", help="Repeat it with half the element length and step.")
    ] = False,
    workers: Annotated[
        int | None, typer.Option(help="Split a route into stretches among so many processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Split it on this Dask cluster instead.")
    ] = None,
) -> None:
    """Run a scenario, and write its signals, summary and report."""
    from . import display

    with display.progress_bar() as progress:
        changes = _overrides(assignments)
        result = case.run(
            scenario,
            out,
            changes,
            resume=resume,
            verify=verify,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    display.show_result(result)
    if result.folder != out:  # or a script would go on to read the earlier result
        raise typer.Exit(1)


@app.command()
def report(
    sources: Annotated[
        list[Path], typer.Argument(help="Folders of runs, and CSV files of measured force.")
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The page to write.")] = Path(
        "comparison.html"
    ),
    origin: Annotated[
        str, typer.Option(metavar="POSITION", help="The record's at the line's start, or auto.")
    ] = "0",
) -> None:
    """Compare runs with each other, or with a measured force along the track."""
    from . import display

    display.show_comparison(commands.compare(sources, out, origin=origin), out)


@app.command()
def check(scenario: Scenario, assignments: Assignments = None) -> None:
    """Check a scenario, its line's design and its FMUs, without running it."""
    from . import display

    display.show_check(facts := commands.check(scenario, _overrides(assignments)))
    if not facts["ready"]:
        raise typer.Exit(2)


@app.command()
def study(
    file: Annotated[str, typer.Argument(help="A study file, or the name of a shipped study.")],
    out: Out,
    assignments: Assignments = None,
    workers: Annotated[int | None, typer.Option(help="Processes; by default one a core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
) -> None:
    """Run a sweep, a Monte Carlo study or an optimisation. The same command resumes it."""
    from . import display

    with display.progress_bar() as progress:
        summary = commands.study(
            file,
            out,
            _overrides(assignments),
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    display.show_study(summary, out)
    if summary["trials"] and len(summary["failures"]) == summary["trials"]:
        raise typer.Exit(1)


@app.command()
def assess(
    file: Annotated[str, typer.Argument(help="An assessment file, or the name of a shipped one.")],
    out: Out,
    assignments: Assignments = None,
    workers: Annotated[int | None, typer.Option(help="Processes; by default one a core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
) -> None:
    """Assess a line or a pantograph by the criteria of the TSI. The same command resumes it."""
    from . import display

    with display.progress_bar() as progress:
        changes = _overrides(assignments)
        found = commands.assess(
            file, out, changes, workers=workers, scheduler=scheduler, progress=progress
        )
    display.show_assessment(found, out)
    if any(run["passed"] is None and not run["checks"] for run in found["runs"]):
        raise typer.Exit(1)


@app.command()
def statics(
    scenario: Scenario,
    out: Out,
    assignments: Assignments = None,
    force: Annotated[float, typer.Option(help="The force for the elasticity, in N.")] = 100.0,
    modes: Annotated[int, typer.Option(help="How many of the lowest modes.")] = 20,
) -> None:
    """Write the line's dropper table, forces, elasticity, modes and blow-off."""
    from . import display

    summary = commands.statics(scenario, out, _overrides(assignments), force=force, modes=modes)
    display.show_statics(summary, out)


@app.command()
def export(
    scenario: Scenario,
    out: Out,
    assignments: Assignments = None,
    native: Annotated[
        bool, typer.Option("--native", help="Write FMUs that need no Python.")
    ] = False,
    fmi: Annotated[int, typer.Option(help="The version of FMI for native FMUs: 2 or 3.")] = 2,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="NAME",
            help="Build for linux64, win64, darwin64, aarch64-darwin, aarch64-linux or host, "
            "and not for the first two. May be repeated.",
        ),
    ] = None,
    merge: Annotated[
        bool,
        typer.Option("--merge", help="Write one native FMU of the pantographs, line and wind."),
    ] = False,
) -> None:
    """Write a scenario's FMUs with its data inside, and the system as an SSP file."""
    from . import display

    with display.progress_bar() as progress:
        exported = commands.export(
            scenario,
            out,
            _overrides(assignments),
            native=native,
            fmi=fmi,
            platforms=platforms,
            merge=merge,
            progress=progress,
        )
    display.show_warnings(exported["warnings"])
    display.show_text("\n".join(map(str, exported["files"])))


@app.command()
def inspect(
    fmu: Annotated[Path, typer.Argument(help="An FMU file.")],
    role: Annotated[
        str | None, typer.Option(help="vehicle, pantograph, catenary or wind: the ports to map.")
    ] = None,
) -> None:
    """List an FMU's capabilities and variables, and print a port mapping to start from."""
    from . import display

    display.show_text(commands.inspect(fmu, role))


@app.command()
def identify(
    model: Annotated[
        str, typer.Argument(help="A multibody preset or data file, or a table of apparent mass.")
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The preset to write.")],
    masses: Annotated[int, typer.Option(help="2 or 3.")] = 3,
    force: Annotated[float, typer.Option(help="The contact force to linearise at, in N.")] = 150.0,
) -> None:
    """Fit a lumped pantograph to a computed or measured response, and write it as a preset."""
    from ..scenario.notices import collecting
    from . import display

    with collecting(warnings := list[str]()):
        error = commands.identify(model, out, masses, force)
    display.show_warnings(warnings)
    display.show_text(f"{out} is within {error:.1%} (RMS) of {model}, up to 20 Hz")


@app.command()
def validate(
    cases: Annotated[list[str] | None, typer.Argument(help="By default all of them.")] = None,
) -> None:
    """Rerun the published cases, and print our figures beside theirs."""
    from . import display

    with display.progress_bar() as progress:
        found = validation.validate(cases or [], progress=progress)
    display.show_validation(found)
    if any(validation.is_alarming(figure) for figures in found.values() for figure in figures):
        raise typer.Exit(1)


@app.command()
def presets(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            help="A kind or words to look for, or a name to see its values and sources."
        ),
    ] = None,
) -> None:
    """List or search the shipped scenarios, presets and wires, or show one with its sources."""
    from ..api.catalogue import entries_named
    from . import display

    search = " ".join(words or ())
    if entries := entries_named(search):
        display.show_entries(entries)
    else:
        display.show_presets(commands.presets(search))


def main() -> None:
    # The libraries make many objects and little garbage, which usual collections would rescan.
    gc.set_threshold(200_000)
    # For what FMUs and libraries print. Windows writes redirected output in a code page.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="pantolink")
    except CommandError as error:
        _fail(error.message, 2 if isinstance(error, InputError) else 1, error.warnings)
    except Exception as error:
        if os.environ.get("PANTOLINK_DEBUG"):
            raise
        _fail(f"{type(error).__name__}: {error}\nSet PANTOLINK_DEBUG=1 to see where it arose.", 1)


def _fail(message: str, status: int, warnings: Sequence[str] = ()) -> None:
    from . import display

    display.show_warnings(list(warnings))
    display.show_error(message)
    sys.exit(status)


def _overrides(assignments: list[str] | None) -> dict[str, object]:
    from ..scenario.loading import parse_assignments

    return parse_assignments(assignments or [])
