"""Published results, and ours in the same terms."""

from pantolink.orchestrator import run, statics

EN50318_RANGES = {
    "mean [N]": {250: (110, 120), 300: (110, 120)},
    "standard deviation [N]": {250: (26, 31), 300: (32, 40)},
    "mean + 3 sd [N]": {250: (190, 210), 300: (210, 230)},
    "mean - 3 sd [N]": {250: (20, 40), 300: (-5, 20)},
    "maximum [N]": {250: (175, 210), 300: (190, 225)},
    "minimum [N]": {250: (50, 75), 300: (30, 55)},
    "uplift [mm]": {250: (48, 55), 300: (55, 65)},
    "contact loss [%]": {250: (0, 0), 300: (0, 0)},
}
# Gregori (2018): the value, and the tolerance in its unit.
BENCHMARK = {
    "mean [N]": (157.3, 1.5),
    "standard deviation [N]": (40.73, 0.08 * 40.73),
    "maximum [N]": (256.2, 0.12 * 256.2),
    "uplift [mm]": (50.2, 0.12 * 50.2),
}
STIFFNESS_VARIATION = 0.431, 0.02


def figures(source, overrides=None):
    summary = run(source, overrides=overrides).summary
    force = summary["pantographs"]["front"]
    return {
        "mean [N]": force["mean"],
        "standard deviation [N]": force["std"],
        "mean + 3 sd [N]": force["mean"] + 3 * force["std"],
        "mean - 3 sd [N]": force["mean"] - 3 * force["std"],
        "maximum [N]": force["max"],
        "minimum [N]": force["min"],
        "uplift [mm]": 1e3 * summary["catenary"]["max_uplift"],
        "contact loss [%]": force["contact_loss_percent"],
    }


def stiffness_variation(name="benchmark"):
    return statics(name, overrides={"analysis.spans": [10, 10]}, modes=1)["stiffness_variation"]
