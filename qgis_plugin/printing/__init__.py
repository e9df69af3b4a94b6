"""A plan as a print layout: an overview, then an atlas page for each shelter."""

from .document import build, export, keep
from .page import PAPERS, local_paper

__all__ = ["PAPERS", "build", "export", "keep", "local_paper"]
