"""Repair logs."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from advice import figures, follow, outcome, table
from hypothesis import given
from hypothesis import strategies as st
from oracles import DATA
from scipy import stats

import expbook as eb
from expbook._one_sample.reductions import evidence
from expbook._report.logs import trend

VALVES = DATA / "field" / "valve_seats.csv"
LOG = "A,400,1 A,900,1 A,1000,0 B,700,1 B,800,0 C,500,0"


def trend_of(reading):
    return trend(evidence("", reading["all"], 0), reading._structure.logs["all"])


def test_nelsons_valve_seats():
    found = follow(eb.read_samples, VALVES, "system")
    assert figures(found) == {"all": (48, 25363)}
    text = " ".join(eb.report(found, unit="days").paragraphs)
    assert "48 repairs of 41 systems" in text
    assert "estimated at 528.4 days" in text
    assert "repairs come more often as systems age" in text
    assert "B10" not in text
    eb.plots.survival(found["all"], 0)


@pytest.mark.parametrize("name", ["machine", "Asset ID", "serial no", "Lokomotive"])
def test_a_repeated_identifier_is_named_whatever_it_is_called(read, name):
    found = follow(read, table(f"{name},hours,status", LOG), "system")
    assert figures(found) == {"all": (3, 2300)}


def test_so_is_one_that_was_given_as_the_group(read):
    _, said = outcome(read, table("truck,hours,status", LOG), group="truck")
    assert "system='truck'" in said


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("id,lot,hours", "1,A,10 2,A,20 1,B,15 2,B,30"),
        ("site id,hours", "1,10 1,20 2,15"),
        ("id,hours", "NA,10 NA,20 7,15"),
        ("id,entry,hours,status", "1,0,10,1 1,10,20,0"),
    ],
)
def test_harmless_repeats_are_not(read, header, rows):
    assert read(table(header, rows))


@given(
    st.lists(st.lists(st.integers(0, 9), max_size=4), min_size=1, max_size=5),
    st.integers(0, 2),
    st.randoms(),
    st.sampled_from([(0, 0), (0, 1), (0, 2), (1, 2)]),
)
def test_any_log_in_any_order_gives_each_system_its_last_age(
    repairs, beyond, random, sorted_by
):
    ends = [max([1, *ages]) + beyond for ages in repairs]
    rows = [(i, age, 1) for i, ages in enumerate(repairs) for age in ages]
    rows += [(i, end, 0) for i, end in enumerate(ends)]
    random.shuffle(rows)
    rows.sort(key=lambda row: row[slice(*sorted_by)])
    frame = pd.DataFrame(rows, columns=["id", "age", "status"])
    with warnings.catch_warnings():
        if 2 * rows[-1][1] == frame.age.sum():  # by chance, the sum of the others
            warnings.filterwarnings("ignore", ".*if it is a total")
        sample = eb.read_samples(frame, system="id")["all"]
    assert sample.times.tolist() == sorted(age for ages in repairs for age in ages)
    assert sample.total_time() == sum(ends)
    entries = np.repeat(sample.entry_times, sample.entry_counts).tolist()
    assert entries == sorted(age for ages in repairs for age in ages if age)
    assert np.repeat(
        sample.withdrawal_times, sample.withdrawal_counts
    ).tolist() == sorted(ends)


@pytest.mark.parametrize(
    ("header", "rows", "right"),
    [
        ("id,hours,status", "m1,5,1 M1,9,0", (1, 9)),
        ("id,hours,count,status", "A,5,2,1 A,7,0,1 A,9,1,0", (2, 9)),
        ("id,entry,hours,status", "A,2,5,1 A,2,9,0", (1, 7)),
        ("id,entry,hours,status", "A,0,5,1 A,5,6,0 A,6,7,1 A,8,9,0", (2, 8)),
        ("id,hours", "A,5 A,9+ B,4+", (1, 13)),
    ],
)
def test_other_ways_to_keep_a_log(read, header, rows, right):
    found, said = outcome(read, table(header, rows), system="id")
    assert figures(found) == {"all": right}
    assert bool(said) == ("M1" in rows or "count" in header)


def test_readings_of_the_meter_are_not_further_systems(read):
    text = table("id,hours,status", "A,1,1 A,3,0 A,5,0 A,9,0 B,2,0 B,4,0")
    with pytest.warns(UserWarning, match="if two systems have one name"):
        sample = read(text, system="id")["all"]
    assert (sample.withdrawal_times.tolist(), sample.total_time()) == ([4, 9], 13)


def test_gaps_given_as_ages_are_questioned(read):
    text = table("id,hours,status", "A,400,1 A,500,1 A,100,0")
    assert re.search("'A' goes on after.*the gaps", outcome(read, text, system="id")[1])


def test_a_log_with_no_end_says_what_it_assumed(read):
    with pytest.warns(UserWarning, match="no end of observation for 2 systems"):
        found = read(table("id,hours", "A,5 A,9 B,4"), system="id")
    assert figures(found) == {"all": (3, 13)}
    assert "only up to its last repair" in " ".join(eb.report(found).paragraphs)
    assert trend_of(found).statistic == pytest.approx((5 / 9 - 0.5) * 12**0.5)


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        ("A,2024-01-01,2024-01-21 A,2024-01-01,2024-01-11 B,2024-01-21,", 40),
        ("A,2024-01-01,2024-01-11 A,2024-01-01,2024-01-11 A,2024-01-01,", 30),
        ("A,2024-01-01,2024-01-11 A,2024-01-13,2024-01-21 A,2024-01-22,", 27),
    ],
)
def test_a_log_of_dates_runs_until_as_of(read, rows, days):
    dates = {"start": "on", "end": "off", "as_of": "2024-01-31"}
    found = read(table("id,on,off", rows), system="id", **dates)
    assert figures(found) == {"all": (2, days)}
    _, said = outcome(read, table("id,on,off", rows), **dates)
    assert ("system='id'" in said) == (days != 27)


def test_groups_may_number_their_systems_alike(read):
    text = table("id,lot,hours,status", "1,X,5,1 1,X,9,0 1,Y,2,1 1,Y,3,1 1,Y,7,0")
    found = read(text, system="id")
    assert figures(found) == {"X": (1, 9), "Y": (2, 7)}
    assert "2.57 times as often" in eb.report(found).paragraphs[-1]


def test_a_column_that_describes_repairs_does_not_split_a_system(read):
    text = table("id,type,hours,status", "A,oil,5,1 A,belt,7,1 A,end,9,0 B,end,3,0")
    found = follow(read, text, "mode", system="id")
    assert figures(found) == {"oil": (1, 12), "belt": (1, 12)}
    text = " ".join(eb.report(found).paragraphs)
    assert "2 repairs of 2 systems" in text
    assert "'belt' caused 1 of the 2" in text


@pytest.mark.parametrize(
    ("rows", "arguments", "message"),
    [
        ("A,5,1 ,9,0", {}, "row 3.*empty"),
        ("A,5,1 A,9,0", {"stopped_by": "failure"}, "a repair log takes no"),
        ("A,5,1 A,9,0", {"lower": "hours"}, "cannot be used together"),
    ],
)
def test_a_log_that_does_not_fit_is_refused(read, rows, arguments, message):
    _, said = outcome(read, table("id,hours,status", rows), system="id", **arguments)
    assert re.search(message, said)


def test_the_trend_is_laplaces(read):
    fractions = np.array([400 / 1000, 900 / 1000, 700 / 800])
    test = trend_of(read(table("id,hours,status", LOG), system="id"))
    assert test.pvalue == pytest.approx(2 * stats.irwinhall(3).sf(fractions.sum()))


def fleet(rng, rates, ends, shape, step):
    rows = []
    for i, (rate, end) in enumerate(zip(rates, ends, strict=True)):
        ages = (rng.exponential(1 / rate, 200).cumsum()) ** (1 / shape)
        ages = np.ceil(ages / step) * step if step else ages
        rows += [(i, age, 1) for age in ages[ages <= end]] + [(i, end, 0)]
    frame = pd.DataFrame(rows, columns=["id", "age", "status"])
    return eb.read_samples(frame, system="id")


@pytest.mark.parametrize(
    ("rates", "shape", "step", "least", "most"),
    [
        ([1, 1, 1], 1, 0, 0.02, 0.09),
        ([6, 1, 0.3], 1, 0, 0.02, 0.09),  # unlike systems, the worst watched least
        ([5, 5, 5], 1, 1, 0, 0.09),
        ([0.2, 0.2, 0.2], 2, 0, 0.9, 1),
    ],
)
def test_size_and_power_of_the_trend_test(rates, shape, step, least, most):
    rng = np.random.default_rng(1)
    tests = [trend_of(fleet(rng, rates, [4, 8, 16], shape, step)) for _ in range(300)]
    assert least <= np.mean([test.rejects() for test in tests]) <= most


def test_a_column_named_as_gaps_is_no_log(read):
    text = table("unit,time between failures,status", "A,100,1 A,50,1 A,400,0")
    assert figures(read(text)) == {"all": (2, 550)}
    with pytest.raises(ValueError, match="names the gaps"):
        read(text, system="unit")


def test_rounded_repairs_do_not_bias_a_logs_exposure(read):
    found = read(table("id,hours,status", LOG), system="id")
    assert set(eb.report(found).to_frame().exactness) == {"conservative"}
