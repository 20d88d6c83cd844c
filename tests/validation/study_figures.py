"""Prints the studies' tables of docs/validation.md: `make validate-studies`. It resumes."""

import functools
import os
import sys
from pathlib import Path
from unittest import mock

import numpy as np

from pantolink.models.catenary.design.defects import Installation
from pantolink.orchestrator import run, study
from pantolink.orchestrator.parts.catenary.line import erected_line
from pantolink.orchestrator.scenario.loading import load
from support.tables import conclude, row, table

ERRORS = "catenary.defects.installation"
KINDS = "dropper_length", "dropper_spacing", "support_height"
# Gregori, Paper D, Table 4: deviation over mean without errors, then its mean and its deviation.
NOMINAL = 0.2589
PUBLISHED = {
    ("dropper_length",): (0.2649, 0.0047),
    ("dropper_spacing",): (0.2588, 0.0008),
    ("support_height",): (0.2599, 0.0039),
    ("dropper_length", "support_height"): (0.2667, 0.0061),
}
# By line: Paper C's cut, and what a search should reach.
SEARCHES = {"stitched": (0.366, 0.36), "benchmark": (0.565, 0.56)}
# The runs that a search may take. One is longer, to show what further runs gain.
BUDGET, LONGER_BUDGETS = 600, {("stitched", 1): 1200}
WORKERS = int(os.environ.get("WORKERS", "0")) or None
QUICK = {"catenary.element_length": 1, "coupling.step": 2e-3, "catenary.integrator.max_step": 2e-3}


def installation_errors(folder):
    table("errors in", "his rise", "ours", "its interval", "his deviation", "ours")
    for kinds, (mean, spread) in PUBLISHED.items():
        others = {f"{ERRORS}.{kind}": 0 for kind in KINDS if kind not in kinds}
        summary = study("installation-errors", folder / "-".join(kinds), others)
        nominal = summary["nominal"]["front.std_ratio"]
        ours = summary["monte_carlo"][0]["figures"]["front.std_ratio"]
        low, high = (bound - nominal for bound in ours["mean_interval"])
        is_like = 1 / 1.5 < ours["std"] / spread < 1.5
        holds = {KINDS[0]: low > 0 and is_like, KINDS[1]: max(-low, high, ours["std"]) < 0.0015}
        rises = f"{mean - NOMINAL:+.4f}", f"{ours['mean'] - nominal:+.4f}"
        cells = *rises, f"{low:+.4f} to {high:+.4f}", spread, f"{ours['std']:.4f}"
        row(", ".join(kinds), *cells, holds=holds.get(kinds[0], True))
    row("none", NOMINAL, f"{nominal:.4f}", "", "", "")


def conventions_of_errors(_):
    def spread(trials):
        forces = (
            run("benchmark", overrides=QUICK | keys).summary["pantographs"]["front"]
            for keys in trials
        )
        return f"{np.std([x['std'] / x['mean'] for x in forces], ddof=1):.4f}"

    def supports(seed, datum):
        """Raising the datum by e adds the lowest spring's 160 N/m times e to the uplift."""
        errors = np.random.default_rng(seed).normal(0, 0.02, 19).tolist()
        faults = [{"mast": mast, "height_error": x} for mast, x in enumerate(errors, start=1)]
        uplift = 168.47 + 160 * errors[0] * datum
        return {"catenary.defects.supports": faults, "pantographs.front.uplift_force": uplift}

    spacing = [{ERRORS: {"dropper_spacing": 0.02, "seed": seed}} for seed in range(24)]
    table("errors in", "reading", "spread")
    row("support height", "nominal datum", spread(supports(n, False) for n in range(48)))
    row("support height", "datum at mast 1", spread(supports(n, True) for n in range(48)))
    row("dropper spacing", "of each place", spread(spacing))
    row("dropper spacing", "fixed ends", spread(x | {"catenary.ends": "fixed"} for x in spacing))
    own = Installation.errors

    def added_up(self, kind, count):
        errors = own(self, kind, count)
        return errors.reshape(-1, 9).cumsum(axis=1).ravel() if kind == KINDS[1] else errors

    with mock.patch.object(Installation, "errors", added_up):
        row("dropper spacing", "of each gap", spread(spacing))

    line = load("benchmark").scenario.catenary
    x = np.array(line.droppers.positions)
    slopes = np.gradient(erected_line(line).runs[0].dropper_lengths[90:99], x, edge_order=2)
    table("a dropper that is moved by [mm]", "is too long or short by [mm]")
    row(20, f"{20 * np.sqrt(np.mean(slopes**2)):.2f}")


def optimisation(folder):
    fine = {"catenary.element_length": 0.25, "coupling.step": 5e-4}
    fine |= {"pantographs.front.mean_force": "en50367"}

    @functools.cache
    def finer(source):
        return run(source, overrides=fine).summary["pantographs"]["front"]["std"]

    def search(line, seed):
        runs = LONGER_BUDGETS.get((line, seed), BUDGET)
        keys = {"scenario": line, "seed": seed, "optimise.runs": runs}
        keys["optimise.search_with"] = QUICK | {"catenary.spans": 14, "analysis.spans": [7, 11]}
        place = folder / f"{line}-{seed}-{runs}"
        found = study("optimise-droppers", place, keys, workers=WORKERS)["optimisation"]
        (reference,), (best,) = found["reference"], found["optimum"]
        cut = 1 - finer(place / "optimised.yaml") / finer(line)
        cells = [f"{SEARCHES[line][0]:.1%}", found["runs"], f"{reference['std']:.1f}"]
        cells += f"{best['std']:.1f}", f"{found['reduction']:.1%}", f"{cut:.1%}"
        uplifts = " to ".join(f"{1e3 * x['max_uplift']:.0f}" for x in (reference, best))
        row(line, seed, *cells, f"{uplifts} mm")
        return found["reduction"]

    table("line", "seed", "his cut", "runs", "deviation [N]", "optimised", "cut", "finer", "uplift")
    cuts = {line: [search(line, seed) for seed in range(1, 6)] for line in SEARCHES}
    table("line", "goal", "seeds of five that reach it")
    for line, (_, least) in SEARCHES.items():
        count = sum(cut >= least for cut in cuts[line])
        row(line, f"{least:.0%}", count, holds=count >= 4)


def evolution(folder):
    keys = {"scenario": "stitched", "optimise.method": "evolution", "optimise.population": 24}
    found = study("optimise-droppers", folder / "evolution", keys, workers=WORKERS)["optimisation"]
    table("evolution on the stitched line, runs", "cut")
    row(found["runs"], f"{found['reduction']:.1%}")


def parametric(folder):
    found = study("parametric-span", folder / "parametric")["parametric"]
    table("direct solves", "largest error [mm]")
    row(
        len(found["errors"]), f"{1e3 * max(found['errors']):.2g}", holds=max(found["errors"]) < 1e-3
    )
    checks = study("parametric-passage", folder / "passage")["passage"]["checks"]
    table("the model", "runs", "with slack droppers", "largest RMS error [N]")
    for is_refused in False, True:
        own = [check for check in checks if bool(check["failure"]) == is_refused]
        slack, error = sum(not x["direct_is_linear"] for x in own), max(x["error"] for x in own)
        name = "refuses" if is_refused else "accepts"
        row(name, len(own), slack, f"{error:.2g}", holds=is_refused or not slack)


if __name__ == "__main__":
    usual = parametric, installation_errors, conventions_of_errors, optimisation, evolution
    for section in [globals()[name] for name in sys.argv[2:]] or usual:
        section(Path(sys.argv[1]))
    conclude()
