"""Hypothesis strategies for designs and samples."""

from hypothesis import strategies as st

import expbook as eb

levels = st.floats(0.05, 0.999)
multiples = st.one_of(st.just(0.0), st.floats(-3, 5), st.floats(-1e-3, 1e-3)).map(
    lambda a: round(a, 12)
)


@st.composite
def progressive_samples(draw, least=2):
    removals = draw(st.lists(st.integers(0, 4), min_size=least, max_size=12))
    design = eb.Design.progressive(removals)
    return eb.simulate(design, location=3, scale=10, rng=draw(st.integers(0, 999)))[0]


def moved(sample, origin, unit):
    """The same progressive test, measured from another origin in another unit."""
    return eb.Sample.progressive(origin + unit * sample.times, sample.removals)
