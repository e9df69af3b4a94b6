"""evacgis:evaluate."""

from __future__ import annotations

from ..settings import Setting
from .plan import Plan


class Evaluate(Plan):
    """Scores a given plan. Its output is a plan folder, as that of Plan is."""

    NAME = "evaluate"
    TITLE = "Evaluate a plan"
    GROUP = "Evaluated plan"
    FLAGS = ()
    MAIN = (
        *("plan", "shelter-rate", "deviation", "open-shelters"),
        *("roads", "population", "shelters"),
    )
    HELP = (
        "Tests a plan without changing it: its proven worst case, and how it does over many random turnouts.",
        "Choose the <b>folder of a saved plan</b>. Whatever you leave blank stays as "
        "it was in that plan, so set only what you want to try, such as a larger "
        "share of people coming.",
        "To score the shelters that you use today, give their <b>ids</b> instead, "
        "with a saved plan's folder or with roads, population and candidate shelters.",
    )

    def default(self, setting: Setting) -> object:
        # A blank setting is the saved plan's, which need not be the default.
        return None if "plan" in setting.commands else setting.default
