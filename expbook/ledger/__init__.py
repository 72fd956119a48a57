"""Hold freshly computed results against those that the papers print.

Every row of a printed table gets one verdict, and `check` raises unless it is earned:

agrees
    The computed value is within tolerance of the printed one.
erratum
    It is not, and a second, independent route confirms the computed value.
not reproducible
    The paper leaves out an input, which the caller names. Nothing is asserted.

`correction` does the same for a misprinted formula.
"""

from ._formulas import Correction, correction
from ._tables import (
    Erratum,
    Mismatch,
    NotReproducible,
    Verdicts,
    check,
    printed,
    rounding,
    tables,
)

__all__ = [
    "Correction",
    "Erratum",
    "Mismatch",
    "NotReproducible",
    "Verdicts",
    "check",
    "correction",
    "printed",
    "rounding",
    "tables",
]
