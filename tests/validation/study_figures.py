"""Prints the studies' tables of docs/validation.md: `make validate-studies`. It resumes."""

import sys
from pathlib import Path

from pantolink.orchestrator import run, study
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
EVOLUTION = {"optimise.method": "evolution", "optimise.population": 24}
SEARCHES = {
    "benchmark": ("benchmark", "56.5%", {}),
    "stitched": ("stitched", "36.6%", {}),
    "stitched-evolution": ("stitched", "36.6%", EVOLUTION),
}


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


def optimisation(folder):
    table("search", "his cut", "runs", "deviation [N]", "optimised", "cut", "on 0.25 m and 0.5 ms")
    for name, (line, published, changes) in SEARCHES.items():
        changes = {"scenario": line} | changes
        found = study("optimise-droppers", folder / name, changes)["optimisation"]
        fine = {"catenary.element_length": 0.25, "coupling.step": 5e-4}
        fine |= {"pantographs.front.mean_force": "en50367"}
        before, after = (
            run(source, overrides=fine).summary["pantographs"]["front"]["std"]
            for source in (line, folder / name / "optimised.yaml")
        )
        cells = [f"{found[kind][0]['std']:.1f}" for kind in ("reference", "optimum")]
        cells += f"{found['reduction']:.1%}", f"{1 - after / before:.1%}"
        holds = line == "stitched" or min(found["reduction"], 1 - after / before) >= 0.4
        row(name, published, found["runs"], *cells, holds=holds)


def parametric(folder):
    found = study("parametric-span", folder / "parametric")["parametric"]
    table("direct solves", "largest error [mm]")
    row(
        len(found["errors"]), f"{1e3 * max(found['errors']):.2g}", holds=max(found["errors"]) < 1e-3
    )


if __name__ == "__main__":
    sections = {f.__name__: f for f in (parametric, installation_errors, optimisation)}
    for name in sys.argv[2:] or sections:
        sections[name](Path(sys.argv[1]))
    conclude()
