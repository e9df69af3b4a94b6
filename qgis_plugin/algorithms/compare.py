"""evacgis:compare."""

from .cases import Cases


class Compare(Cases):
    """Plans under each of the four models."""

    NAME = "compare"
    TITLE = "Compare ways to route and supply"
    GROUP = "Comparison"
    LAST_FILE = "comparison.csv"
    HELP = (
        "Makes four plans from the same inputs: with routes assigned or chosen by "
        "the evacuees, and with trailers that deliver or that stay at one shelter.",
        "The report says what directing traffic gains, what moving supplies gains, "
        "and what planning for the expected turnout alone would lose.",
    )
