"""A verdict as summary.json holds it, also where an earlier release stored it."""

from typing import Any

from .criteria import MIN_FORCE
from .summary import Summary
from .verdict import Check

Data = dict[str, Any]

EARLIER_RULES = (
    "judged by an earlier release, which let guidance bind and did not mark edited limits. "
    "The minimum force is judged here from the stored figures; run again for a full verdict"
)


def is_earlier(summary: Summary) -> bool:
    return "verdict" in summary and "edits" not in summary["verdict"]


def current_verdict(summary: Summary) -> Data | None:
    """One that an earlier release stored gains today's keys, and the check of the minimum force."""
    verdict: Data | None = summary.get("verdict")
    if verdict is None or not is_earlier(summary):
        return verdict
    checks = [{"standing": "rule", "edit": "", "place": None} | x for x in verdict["checks"]]
    for name, figures in summary["pantographs"].items() if checks else ():
        if figures["min"] is not None:
            checks.append(Check(name, MIN_FORCE, figures["min"], 0.0).as_data())
    passed = verdict["passed"] and all(check["passed"] for check in checks)
    return {"passed": passed, "reason": "", "edits": {}, "checks": checks, "not_judged": []}


def edit_names(verdict: Data) -> list[str]:
    return [f"{quantity} {edit}" for quantity, edit in verdict["edits"].items()]


def check_name(check: Data) -> str:
    return f"{check['part']}: {check['quantity']}"
