"""In the browser numpy's index type has 32 bits, and wider counts are refused."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from notebooks import NOTEBOOKS, cells

import expbook as eb
from book._tools.coursework import assignments
from expbook._ground import checks

PACKAGE = Path(eb.__file__).parent
FIXED_WIDTH = re.compile(r"\b(u?int64|u?longlong)\b|[\"'][<=]?[iu]8[\"']")


@pytest.fixture
def narrow(monkeypatch):
    """Make counts, and np.repeat, behave as they do on a 32-bit machine."""
    repeat = np.repeat

    def strict_repeat(values, counts, axis=None):
        if isinstance(counts, np.ndarray):
            counts = counts.astype(np.int32, casting="safe")
        return repeat(values, counts, axis)

    monkeypatch.setattr(checks, "INDEX", np.int32)
    monkeypatch.setattr(np, "repeat", strict_repeat)


def test_only_one_helper_names_a_64_bit_integer():
    """Without such a name, numpy makes every integer array of the machine's width."""
    sources = {path.name: path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
    for name in [*NOTEBOOKS, "_course/assignment"]:
        sources[name] = "\n".join(cell.source for cell in cells(name, "code"))
    found = [name for name in sources for _ in FIXED_WIDTH.finditer(sources[name])]
    # The reader's is for words of eight bytes of text, and never counts or indices.
    assert sorted(found) == ["checks.py", "spans.py"]


def test_wide_counts_are_refused_as_in_the_browser(narrow):
    with pytest.raises(TypeError, match="Cannot cast"):
        np.repeat([1.0], np.array([2], dtype=np.int64))


def test_every_samples_counts_can_be_given_to_repeat(narrow):
    wide = np.array([2, 0, 1], dtype=np.int64)
    for sample in (
        eb.Sample.progressive([1, 2, 4], wide),
        eb.Sample.type2([1, 2, 4], 6),
        eb.Sample.doubly([1, 2, 4], 7, 2),
    ):
        assert np.repeat(sample.times, sample.removals).size == 3
        eb.plots.lifelines(sample)
    eb.plots.lifelines(eb.Sample.right_censored([1, 2, 2], [1, 0, 0]))


def test_a_sample_stored_on_a_wide_machine_is_narrowed(request):
    stored = pickle.dumps(eb.Sample.type2([1, 2], 5))
    request.getfixturevalue("narrow")
    assert pickle.loads(stored).removals.dtype == np.int32


def test_counts_too_large_to_narrow_stay_whole(narrow):
    sample = eb.Sample.progressive([1, 2], [2**31 - 1, 2**31 - 1])
    assert sample.n == 2**32


def test_an_assignment_and_a_file_of_counts_are_read(narrow, tmp_path):
    path = tmp_path / "data.csv"
    path.write_text(assignments.life_test("ada", "x")[0])
    assert eb.read_samples(path)["all"].m == 12
    path.write_text("time,status,count\n5,1,2\n9,0,7")
    assert eb.read_samples(path)["all"].n == 9
