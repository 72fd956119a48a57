"""How results look, as text and in a notebook."""

import html
import math


def number(value: float, resolution: float | None = None) -> str:
    """Five significant digits, or enough more to show four of `resolution`.

    Rounding keeps a notebook's output the same from one processor to the next.
    """
    digits = 5
    if resolution and value and math.isfinite(value) and math.isfinite(resolution):
        extra = math.floor(math.log10(abs(value)) - math.log10(resolution))
        digits = min(max(digits, 4 + extra), 15)
    if 1e5 <= abs(value) < 1e15:
        digits = max(digits, len(f"{abs(value):.0f}"))
    return f"{value + 0.0:.{digits}g}"


def roughly(value: float, digits: int = 2) -> str:
    """Rounded to a few significant digits, but shown as 1200 and not as 1.2e+03."""
    return f"{float(f'{value:.{digits}g}'):g}"


def percent(level: float) -> str:
    """'95%', with digits enough that a level near 1 is not shown as certainty."""
    return f"{100 * level:.10g}%"


def counted(count: int, noun: str) -> str:
    """'1 failure', '3 failures'."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def failures_among(m: int, n: int) -> str:
    """'3 failures among 19 units'."""
    return f"{counted(m, 'failure')} among {counted(n, 'unit')}"


class Summary:
    """Shows a result as a title over labelled rows."""

    def _summary(self) -> tuple[str, dict[str, str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows = self._summary()
        width = max(map(len, rows))
        lines = (f"  {label:<{width}}  {text}" for label, text in rows.items())
        return "\n".join([title, *lines])

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        left = 'style="text-align:left"'
        body = "".join(
            f'<tr><th scope="row" {left}>{html.escape(label)}</th>'
            f"<td {left}>{html.escape(text)}</td></tr>"
            for label, text in rows.items()
        )
        # The classes stop MathJax from reading a dollar sign in the text as TeX.
        return (
            '<table class="expbook-summary tex2jax_ignore mathjax_ignore">'
            f'<thead><tr><th colspan="2" {left}>{html.escape(title)}</th></tr></thead>'
            f"<tbody>{body}</tbody></table>"
        )
