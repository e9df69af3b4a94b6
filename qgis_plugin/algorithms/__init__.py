"""The Processing algorithms: one for each command, and one for the PDF."""

from .check import Check
from .compare import Compare
from .evaluate import Evaluate
from .layout import Layout
from .plan import Plan
from .sweep import Sweep

COMMANDS = (Plan, Check, Evaluate, Compare, Sweep)
ALL = (*COMMANDS, Layout)

__all__ = ["ALL", "COMMANDS", "Evaluate", "Plan"]
