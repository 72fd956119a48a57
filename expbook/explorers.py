"""Figures with a slider, for a static page or a live notebook."""

import base64
import html
import importlib.util
import io
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._ground import checks

__all__ = ["Explorer", "explore"]

_MOST_FRAMES = 60
# An inline handler needs no element ids, so the page is the same at every build.
_SHOW_FRAME = (
    "const box = this.closest('.expbook-explorer');"
    "box.querySelectorAll('img').forEach((img, i) => {"
    "img.style.display = i == this.value ? '' : 'none';"
    "if (i == this.value) {"
    "box.querySelector('output').textContent = img.dataset.value;"
    "this.setAttribute('aria-valuetext', img.dataset.value); } });"
)


@dataclass(frozen=True, repr=False)
class Explorer:
    """A figure for each position of a slider. Made by `explore`.

    In a kernel started by Jupyter's server or by nbconvert, with ipywidgets installed,
    it displays as a widget that redraws on every move. Anywhere else it is a plain HTML
    slider over frames drawn in advance, which needs no kernel and no network.
    """

    draw: Callable[[Any, Axes], object]
    values: tuple[float, ...]
    label: str
    alt: str
    start: int

    def frame(self, value: float) -> bytes:
        """The figure for one value, as a PNG image."""
        figure, image = Figure(), io.BytesIO()
        self.draw(value, figure.subplots())
        figure.savefig(image, format="png", dpi=110, metadata={"Software": None})
        return image.getvalue()

    def widget(self) -> Any:
        """The live version. It needs ipywidgets."""
        import ipywidgets

        first = self.values[self.start]
        image = ipywidgets.Image(value=self.frame(first), layout={"max_width": "46em"})
        slider = ipywidgets.SelectionSlider(
            options=[(f"{value:g}", value) for value in self.values],
            value=first,
            description=self.label,
            style={"description_width": "initial"},
            layout={"width": "32em", "max_width": "95%"},
        )

        def redraw(change: Any) -> None:
            image.value = self.frame(change.new)

        slider.observe(redraw, names="value")
        return ipywidgets.VBox([slider, image])

    def __repr__(self) -> str:
        return f"Explorer({self.label}: {self.values[0]:g} to {self.values[-1]:g})"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if "JPY_SESSION_NAME" in os.environ and importlib.util.find_spec("ipywidgets"):
            return self.widget()._repr_mimebundle_(**options)
        frames = [base64.b64encode(self.frame(value)).decode() for value in self.values]
        # The lone image is for print, where nothing slides.
        return {"text/html": self._html(frames), "image/png": frames[self.start]}

    def _html(self, frames: list[str]) -> str:
        label, first = html.escape(self.label), f"{self.values[self.start]:g}"
        images = "".join(
            f'<img src="data:image/png;base64,{frame}" data-value="{value:g}" '
            f'alt="{html.escape(self.alt)} Shown for {label} {value:g}."'
            + ("" if index == self.start else ' style="display:none"')
            + ">"
            for index, (value, frame) in enumerate(
                zip(self.values, frames, strict=True)
            )
        )
        return (
            '<div class="expbook-explorer tex2jax_ignore mathjax_ignore">'
            f'<p>{label} <input type="range" aria-label="{label}" min="0" '
            f'max="{len(frames) - 1}" value="{self.start}" aria-valuetext="{first}" '
            f'autocomplete="off" oninput="{html.escape(_SHOW_FRAME)}"> '
            f"<output>{first}</output></p>{images}</div>"
        )


def explore(
    draw: Callable[[Any, Axes], object],
    values: Sequence[float],
    *,
    label: str,
    alt: str,
    start: float | None = None,
) -> Explorer:
    """A figure that follows a slider.

    Parameters
    ----------
    draw : callable
        ``draw(value, ax)`` draws the figure for one position of the slider.
    values : sequence of float
        The slider's positions: at most 60.
    label, alt : str
        The slider's name, and the figure described for those who cannot see it.
    start : float, optional
        The position to begin at, if not the first.

    Examples
    --------
    >>> explore(lambda k, ax: ax.plot([0, k]), [1, 2, 3], label="slope", alt="A line.")
    Explorer(slope: 1 to 3)
    """
    checks.vector("values", checks.reals("values", values))
    positions = tuple(values)
    if len(positions) > _MOST_FRAMES:
        raise ValueError(f"values has more than {_MOST_FRAMES} entries")
    if start is not None and start not in positions:
        raise ValueError(f"start must be one of values, not {start!r}")
    index = 0 if start is None else positions.index(start)
    return Explorer(draw, positions, str(label), str(alt), index)
