"""Pictures of solutions and plans. Each function returns a matplotlib Figure, and needs no display.

matplotlib is imported only when a picture is made, so this package imports without the `plot` extra.
"""

from .comparison import solution
from .diagram import circuit
from .plan_views import levels, overview, stages
from .scaling import cost_against_kappa

__all__ = ["circuit", "cost_against_kappa", "levels", "overview", "solution", "stages"]
