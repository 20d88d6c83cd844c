"""Prints the studies' tables of docs/validation.md: `make validate-studies`. It resumes."""

import contextlib
import functools
import os
import sys
from pathlib import Path
from unittest import mock

import numpy as np
from scipy.interpolate import RBFInterpolator

from pantolink.models.catenary.design.defects import Installation
from pantolink.orchestrator import run, study
from pantolink.orchestrator.parts.catenary.line import erected_line
from pantolink.orchestrator.scenario.loading import load
from pantolink.orchestrator.studies.optimisation import Optimisation
from pantolink.orchestrator.studies.optimisers import cma_es, wide_cma_es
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
# The line, the seed and the budget of each search in the manual.
MADE = ("benchmark", 1, 600), ("stitched", 1, 1200), ("stitched", 2, 600)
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


def searched(folder, line, seed, runs):
    """The study's optimum, and the points of the cube that it tried with their scores."""
    points, scores, own = [], [], Optimisation._generation

    def noted(self, generation):
        scores.extend(found := own(self, generation))
        points.extend(generation)
        return found

    with mock.patch.object(Optimisation, "_generation", noted):
        keys = {"scenario": line, "seed": seed, "optimise.runs": runs}
        keys["optimise.search_with"] = QUICK | {"catenary.spans": 14, "analysis.spans": [7, 11]}
        found = study("optimise-droppers", folder / f"{line}-{seed}-{runs}", keys, workers=WORKERS)
    return found["optimisation"], np.array(points), np.array(scores)


def optimisation(folder, searches=MADE):
    fine = {"catenary.element_length": 0.25, "coupling.step": 5e-4}
    fine |= {"pantographs.front.mean_force": "en50367"}

    @functools.cache
    def finer(source):
        return run(source, overrides=fine).summary["pantographs"]["front"]["std"]

    table("line", "seed", "his cut", "runs", "deviation [N]", "optimised", "cut", "finer", "uplift")
    for line, seed, runs in searches:
        found, (published, least) = searched(folder, line, seed, runs)[0], SEARCHES[line]
        (reference,), (best,) = found["reference"], found["optimum"]
        cut = 1 - finer(folder / f"{line}-{seed}-{runs}" / "optimised.yaml") / finer(line)
        cells = [f"{published:.1%}", found["runs"], f"{reference['std']:.1f}"]
        cells += f"{best['std']:.1f}", f"{found['reduction']:.1%}", f"{cut:.1%}"
        uplifts = " to ".join(f"{1e3 * x['max_uplift']:.0f}" for x in (reference, best))
        row(line, seed, *cells, f"{uplifts} mm", holds=seed > 1 or found["reduction"] >= least)


def other_seeds(folder, seeds=range(2, 22)):
    """Replays the search on a surface through the real one's scores, which costs no runs.

    The surface is accurate only where that search has been, so a low score elsewhere is no success.
    """
    found, points, scores = searched(folder, "stitched", 1, 1200)
    budget, points, scores = len(scores), points[scores < 1], scores[scores < 1]
    # The score at which the cut would be the least that is asked for.
    goal = scores.min() * (1 - SEARCHES["stitched"][1]) / (1 - found["reduction"])
    is_known = np.arange(len(scores)) % 10 > 0
    surface, known = (
        RBFInterpolator(points[kept], scores[kept], smoothing=1e-4, kernel="cubic")
        for kept in (slice(None), is_known)
    )

    def succeeds(optimiser, seed):
        tried = []

        def evaluate(generation):
            if len(tried) + len(generation) > budget:
                raise TimeoutError
            tried.extend(generation)
            return surface(generation).tolist()

        with contextlib.suppress(TimeoutError):
            optimiser(evaluate, points.shape[1], 12, seed)
        best = tried[(values := surface(tried)).argmin()]
        return values.min() <= goal and np.abs(best - points[scores.argmin()]).max() < 0.15

    error = np.median(np.abs(known(points[~is_known]) / scores[~is_known] - 1))
    table("the surface's median error", "seeds", "wide searches succeed", "restarts succeed")
    counts = (sum(succeeds(own, seed) for seed in seeds) for own in (wide_cma_es, cma_es))
    row(f"{error:.1%}", len(seeds), *counts)


def evolution(folder):
    keys = {"scenario": "stitched", "optimise.method": "evolution", "optimise.population": 24}
    found = study("optimise-droppers", folder / "evolution", keys, workers=WORKERS)["optimisation"]
    table("evolution on the stitched line, runs", "cut")
    row(found["runs"], f"{found['reduction']:.1%}")


def five_seeds(folder):
    optimisation(folder, [(line, seed, 1200) for line in SEARCHES for seed in range(1, 6)])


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
    usual = (
        parametric,
        installation_errors,
        conventions_of_errors,
        optimisation,
        other_seeds,
        evolution,
    )
    for section in [globals()[name] for name in sys.argv[2:]] or usual:
        section(Path(sys.argv[1]))
    conclude()
