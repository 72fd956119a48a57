import math

import pytest

from expbook import ledger
from expbook.ledger import Erratum, Mismatch, NotReproducible

TABLE = "hazard-table11"
PRINTED = {"T_ml": 0.6048, "T_ct": 0.6428, "T_mt": 1.0, "T_pb": 0.0}
WHERE = {"test": "T_ct"}


def computing(**changes):
    return lambda row: (PRINTED | changes)[row.test]


@pytest.mark.parametrize(
    ("printed", "corrected", "message"),
    [(2.0, 1.2, "the correction gives 1.2"), (1.05, 1.0, "within tolerance")],
)
def test_a_correction_must_be_right_and_needed(printed, corrected, message):
    with pytest.raises(Mismatch, match=message):
        ledger.correction(
            "(1)",
            printed=("old", printed),
            corrected=("new", corrected),
            witness=("simulation", 1.0),
            tolerance=0.1,
        )


def test_all_published_values_ship():
    assert sum(len(ledger.printed(table)) for table in ledger.tables()) == 1552


def test_the_default_tolerance_is_half_the_last_printed_digit():
    assert ledger.check(TABLE, computing(T_mt=0.99996)).counts["agrees"] == 4
    with pytest.raises(Mismatch, match=r"(?s)1 of 4 .*T_mt.*outside tolerance"):
        ledger.check(TABLE, computing(T_mt=0.99994))


@pytest.mark.parametrize(
    ("value", "tolerance"), [(math.nan, 1), (0.5, math.inf), (0.5, math.nan)]
)
def test_a_check_that_cannot_fail_is_refused(value, tolerance):
    with pytest.raises(Mismatch, match="must be finite"):
        ledger.check(TABLE, lambda row: value, lambda row: tolerance)


def test_an_erratum_needs_a_real_gap_and_a_second_route():
    confirmed = [Erratum(WHERE, "a slip", lambda row: 0.7)]
    verdicts = ledger.check(TABLE, computing(T_ct=0.7), exceptions=confirmed)
    assert verdicts.counts == {"agrees": 3, "erratum": 1, "not reproducible": 0}
    assert verdicts.side_by_side(["test"]).T_ct.tolist() == ["0.6428 †", "0.7000"]
    with pytest.raises(Mismatch, match="within tolerance"):
        ledger.check(TABLE, computing(), exceptions=confirmed)
    with pytest.raises(Mismatch, match="second route gives"):
        ledger.check(TABLE, computing(T_ct=0.71), exceptions=confirmed)


def test_a_row_that_is_not_reproducible_is_not_computed():
    gap = [NotReproducible(WHERE, "the seed")]
    verdicts = ledger.check(TABLE, computing(T_ct=None), exceptions=gap)
    assert verdicts.frame.reason.tolist() == ["", "the seed", "", ""]
    assert "not reproducible 1" in repr(verdicts)


@pytest.mark.parametrize(
    ("exceptions", "message"),
    [
        ([NotReproducible({"test": "T_xx"}, "")], "no row"),
        ([NotReproducible({"method": "T_ct"}, "")], "column name must be one of"),
        ([NotReproducible(WHERE, "")] * 2, "already has a verdict"),
    ],
)
def test_stray_claims_are_refused(exceptions, message):
    with pytest.raises(ValueError, match=message):
        ledger.check(TABLE, computing(), exceptions=exceptions)


def test_only_published_tables_can_be_read():
    with pytest.raises(ValueError, match="table must be one of"):
        ledger.printed("../datasets")
