"""A verdict for every row of a printed table."""

import html
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from importlib import resources
from typing import Any

import pandas as pd

from .._ground import checks

#: The output type under which a notebook stores each check's verdicts.
MIME_TYPE = "application/vnd.expbook.verdicts+json"
VERDICTS = ("agrees", "erratum", "not reproducible")

_PUBLISHED = resources.files("expbook") / "data" / "published"
_ROWS_SHOWN = 12

Row = Any  # a named tuple with the table's columns as attributes
Rule = Callable[[Row], float]


class Mismatch(AssertionError):
    """A printed value did not earn the verdict claimed for it."""


@dataclass(frozen=True)
class Erratum:
    """A claim that the paper prints some values wrongly.

    Attributes
    ----------
    where : mapping
        Column values that pick the rows. A list picks any of its members.
    reason : str
        What is wrong.
    confirm : callable
        From a row to the right value, by a route that shares no code with the first.
    rtol : float
        How closely the two routes must agree.
    """

    where: Mapping[str, Any]
    reason: str
    confirm: Rule
    rtol: float = 1e-8


@dataclass(frozen=True)
class NotReproducible:
    """A statement that some values cannot be recomputed.

    Attributes
    ----------
    where : mapping
        As in `Erratum`.
    reason : str
        The input that the paper leaves out.
    """

    where: Mapping[str, Any]
    reason: str


@dataclass(frozen=True, repr=False, eq=False)
class Verdicts:
    """The outcome of `check`. Shows a tally over printed and computed values.

    Attributes
    ----------
    table : str
        The printed table's name.
    frame : pandas.DataFrame
        Its rows, with columns computed, tolerance, verdict and reason added.
    """

    table: str
    frame: pd.DataFrame

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows with each verdict."""
        return {name: int((self.frame.verdict == name).sum()) for name in VERDICTS}

    def side_by_side(self, columns: Sequence[str], **where: Any) -> pd.DataFrame:
        """Printed values over computed ones, with the keys `columns` across the top.

        Keyword arguments pick rows, as in `Erratum.where`. A dagger marks an erratum.
        """
        rows = self._as_text()[_matches(self.frame, where)]
        rows["printed"] += rows.verdict.map(lambda v: " †" if v == "erratum" else "")
        fixed = [key for key, value in where.items() if not isinstance(value, list)]
        down = [key for key in self._keys if key not in (*columns, *fixed)]
        long = rows.melt([*down, *columns], ["printed", "computed"], var_name="source")
        # Categories keep the paper's order, where pivoting would sort.
        for key in (*down, *columns, "source"):
            long[key] = pd.Categorical(long[key], long[key].unique())
        wide = long.pivot(index=[*down, "source"], columns=columns, values="value")
        return wide.sort_index().sort_index(axis=1).fillna("")

    @property
    def _keys(self) -> list[str]:
        return list(self.frame.columns[: self.frame.columns.get_loc("printed")])

    def _as_text(self) -> pd.DataFrame:
        """The frame with computed values rounded as their printed ones are."""
        text = self.frame.drop(columns="reason")
        text["computed"] = [
            "" if math.isnan(value) else f"{value:z.{_decimals(digits)}f}"
            for digits, value in zip(text.printed, text.computed, strict=True)
        ]
        text["tolerance"] = [
            "" if math.isnan(t) else f"{t:.3g}" for t in text.tolerance
        ]
        return text

    def _display(self) -> tuple[str, pd.DataFrame]:
        tally = ", ".join(f"{name} {n}" for name, n in self.counts.items() if n)
        title = f"{self.table}: {len(self.frame)} printed values ({tally})."
        if len(self.frame) <= _ROWS_SHOWN:
            return title, self._as_text()
        gap = (self.frame.printed.astype(float) - self.frame.computed).abs()
        strain = (gap / self.frame.tolerance).round(2)
        worst = strain.nlargest(max(5, self.counts["erratum"] + 2)).index
        title += " Furthest from print, relative to tolerance:"
        return title, self._as_text().loc[worst]

    def __repr__(self) -> str:
        title, rows = self._display()
        return f"{title}\n{rows.to_string(index=False)}"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        title, rows = self._display()
        exceptions = self._as_text().assign(reason=self.frame.reason)
        errata = exceptions[exceptions.verdict == "erratum"].to_dict("records")
        missing = exceptions.reason[exceptions.verdict == "not reproducible"]
        return {
            "text/plain": repr(self),
            "text/html": f"<p>{html.escape(title)}</p>"
            + rows.to_html(index=False, border=0),
            MIME_TYPE: {
                "table": self.table,
                "counts": self.counts,
                "errata": errata,
                "not reproducible": missing.value_counts(sort=False).to_dict(),
            },
        }


def tables() -> list[str]:
    """The names of all printed tables.

    >>> "linear-table3" in tables()
    True
    """
    return sorted(file.name.removesuffix(".csv") for file in _PUBLISHED.iterdir())


def printed(table: str) -> pd.DataFrame:
    """One row for each value of a printed table. `printed` is text, digits intact.

    >>> printed("linear-table3").printed[9]
    '162.00'
    """
    with (_PUBLISHED / f"{checks.choice('table', table, tables())}.csv").open() as file:
        return pd.read_csv(file, dtype={"printed": str})


def rounding(row: Row) -> float:
    """Half a unit in the last printed place: the tolerance of an unsimulated value.

    >>> rounding(printed("linear-table3").iloc[0])
    0.005
    """
    return float(0.5 / 10 ** _decimals(row.printed))


def check(
    table: str,
    compute: Rule,
    tolerance: Rule = rounding,
    exceptions: Sequence[Erratum | NotReproducible] = (),
) -> Verdicts:
    """Give every row of a printed table a verdict, or raise `Mismatch`.

    Parameters
    ----------
    table : str
        One of `tables`.
    compute : callable
        From a row, whose attributes are the table's columns, to our value for it.
    tolerance : callable
        From a row to the largest gap that rounding and simulation can explain.
    exceptions : sequence of Erratum or NotReproducible
        Claims about rows that do not agree. Every other row must.

    Examples
    --------
    >>> check("hazard-table8", lambda row: 0.5)
    Traceback (most recent call last):
        ...
    expbook.ledger._tables.Mismatch: hazard-table8: 4 of 4 values fail ...
    """
    frame = printed(table)
    claims = _claims_by_row(frame, exceptions)
    entries, failures = [], []
    for index, row in enumerate(frame.itertuples(index=False, name="Row")):
        claim = claims.get(index)
        if isinstance(claim, NotReproducible):
            entries.append((math.nan, math.nan, "not reproducible", claim.reason))
            continue
        value, allowed = float(compute(row)), float(tolerance(row))
        if fault := _fault(row, value, allowed, claim):
            failures.append(f"{row}: computed {value:.8g} ± {allowed:.2g}; {fault}")
        verdict = ("erratum", claim.reason) if claim else ("agrees", "")
        entries.append((value, allowed, *verdict))
    if failures:
        summary = f"{table}: {len(failures)} of {len(frame)} values fail their check"
        raise Mismatch("\n  ".join([summary, *failures[:_ROWS_SHOWN]]))
    added = pd.DataFrame(
        entries, columns=["computed", "tolerance", "verdict", "reason"]
    )
    return Verdicts(table, frame.join(added))


def _fault(row: Row, value: float, allowed: float, erratum: Erratum | None) -> str:
    """Why a row does not earn its verdict, or nothing if it does."""
    if not (math.isfinite(value) and 0 <= allowed < math.inf):
        return "the value and its tolerance must be finite"
    agrees = abs(value - float(row.printed)) <= allowed
    if erratum is None:
        return "" if agrees else "the printed value is outside tolerance"
    second = float(erratum.confirm(row))
    if agrees or abs(second - float(row.printed)) <= allowed:
        return "listed as an erratum, but the printed value is within tolerance"
    if not math.isclose(second, value, rel_tol=erratum.rtol):
        return f"listed as an erratum, but the second route gives {second:.8g}"
    return ""


def _claims_by_row(
    frame: pd.DataFrame, exceptions: Sequence[Erratum | NotReproducible]
) -> dict[int, Erratum | NotReproducible]:
    claims: dict[int, Erratum | NotReproducible] = {}
    for claim in exceptions:
        rows = frame.index[_matches(frame, claim.where)]
        if not claims.keys().isdisjoint(rows):
            raise ValueError(
                f"{dict(claim.where)} picks a row that already has a verdict"
            )
        claims |= dict.fromkeys(rows, claim)
    return claims


def _matches(frame: pd.DataFrame, where: Mapping[str, Any]) -> pd.Series:
    chosen = pd.Series(True, index=frame.index)
    for key, value in where.items():
        column = frame[checks.choice("a column name", key, list(frame.columns))]
        chosen &= column.isin(value if isinstance(value, list) else [value])
    if not chosen.any():
        raise ValueError(f"no row of the table has {dict(where)}")
    return chosen


def _decimals(digits: str) -> int:
    return -int(Decimal(digits).as_tuple().exponent)
