import copy
import json
import os
import shutil

import nbformat
import openpyxl
import pytest

from book._tools.coursework import marks, submissions
from book._tools.coursework import problem_sets as sets
from book._tools.coursework.feedback import judge
from book._tools.coursework.typed_answers import typed_answers

STUDENTS = ["ada", "ada.b", "bo", "007"]
SET = "1-foundations"
FULL = 27
ENTRY = {"value": 0.25, "marks": 2, "exact": False, "mistakes": {"Wrong tail.": 0.75}}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """One set, handed out with the salt x, and made again with the salt y."""
    folder = tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sets, "SOURCES", sets.SOURCES[:1])
        for salt in "xy":
            out = folder / salt
            sets.write_problem_sets(STUDENTS, salt, out / "sets", out / "keys")
    return folder


@pytest.fixture
def keys(course):
    return sets.read_keys(course / "x/keys")


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def hand_in(course, keys, inbox):
    """Save a student's copy with the right answers, except those given."""

    def save(student, file, answers=(), edit=lambda text: text):
        notebook = nbformat.read(course / f"x/sets/{student}/{SET}.ipynb", 4)
        key = keys["sets"][SET]["copies"][student]["key"]
        typed = {name: f"{entry['value']:.4g}" for name, entry in key.items()}
        for cell in notebook.cells:
            for name, text in (typed | dict(answers)).items():
                cell.source = cell.source.replace(
                    f'"{name}": None', f'"{name}": {text}'
                )
            cell.source = edit(cell.source)
        (inbox / file).parent.mkdir(parents=True, exist_ok=True)
        (inbox / file).write_text(json.dumps(notebook))
        return inbox / file

    return save


@pytest.fixture
def run(course, inbox, tmp_path):
    def main(salt="x"):
        keys, out = course / salt / "keys", tmp_path / "marks"
        marks.main([str(inbox), "--keys", str(keys), "--out", str(out)])
        return openpyxl.load_workbook(out / "marks.xlsx")

    return main


def marked(inbox, keys):
    results, problems = marks.mark(*submissions.read_submissions(inbox, keys), keys)
    totals = {each.student: each.marks for each in results if each.file}
    return totals, {each.file: each.message for each in problems}


@pytest.mark.parametrize(
    ("text", "feedback"),
    [
        ("0.2504", "Right."),
        ("+2.5E-1", "Right."),
        ("'0.25'", "Right."),
        ("np.float64(0.25)", "Right."),
        ("0.25,  # or 0.75", "Right."),
        ("0.2506", "Close"),
        ("0.75", "Wrong tail."),
        ("4", "rate"),
        ("-0.25", "Not right"),
        ("None", "Not answered"),
        ("", "Not answered"),
        ("25", "percentage"),
        ("25%", "Right."),
        ("'25 %'", "Right."),
        ("0.25%", "Not right"),
        ("0,25", "comma"),
        ("'1,234'", "comma"),
        ("1 / 4", "Right."),
        ("2^-2", "Right."),
        ("(1 / 2)^2", "Right."),
        ("(2 / 4)^3", "Not right"),
        ("1 - 75%", "Right."),
        ("1 - np.exp(-math.log(4 / 3))", "Right."),
        ("'1 − 3 × 0.25'", "Right."),
        ("1 / 0", "Type the number"),
        ("9**9**9**9", "Type the number"),
        ("(-1) ** 0.5", "Type the number"),
        ("0.25 thousand", "Type the number"),
        ("0.25 or 0.75", "Type the number"),
        ("0.25 per hour", "Right."),
        ("2.5e-01 / h", "Right."),
        ("'0.25 failures/hour'", "Right."),
        ("0.75 hours", "Wrong tail."),
        ("p", "runs no code"),
        ("True", "runs no code"),
        ("'=1/4'", "runs no code"),
        ("0.25 hours", "Right."),
        ("(0.25", "runs no code"),
        ("float('nan')", "finite"),
        ("1e999", "finite"),
        pytest.param("9" * 5000, "Type the number", id="long"),
        pytest.param("-" * 50_000 + "1", "Type the number", id="deep"),
        pytest.param("'\0\ud800'", "Type the number", id="null"),
    ],
)
def test_every_answer_gets_a_line_and_costs_no_other(text, feedback):
    comma = "" if "#" in text else ","
    cell = f'answers_1 = {{\n"a": 0.25,\n"b": {text}{comma}\n"c": 0.25,\n}}'
    a, b, c = (judge(each, ENTRY) for each in typed_answers([cell], "abc").values())
    assert a.marks == c.marks == 2
    assert feedback in b.feedback
    assert b.marks == 2 * (feedback == "Right.")


@pytest.mark.parametrize(
    ("cells", "marks", "feedback"),
    [
        (['%%time\n!ls\nanswers_1 = {"a":\n0.25}'], 2, "Right."),
        (['answers_1 = {"a": 0.25, "b": 1 2}'], 2, "Right."),
        (['answers_1 = {"a": 0.25}', 'answers_1 = {"a": None}'], 2, "Right."),
        (['answers_1 = {"a": 0.75}', 'answers_1["a"] = 0.25'], 2, "several"),
        (['answers_1 = {"a": 0.25}', 'answers_1.update({"a": 9})'], 0, "several"),
        (['answers_1 = {"a": None, "b": ?}\n# "a": 0.25'], 0, "Not answered"),
        (['answers_1 = {"A": 0.25}\nworking = {"a": 0.25}'], 0, "No answer of this"),
    ],
)
def test_where_answers_are_found(cells, marks, feedback):
    verdict = judge(typed_answers(cells, "ab")["a"], ENTRY)
    assert verdict.marks == marks
    assert feedback in verdict.feedback


def test_a_wrong_number_with_a_unit_is_shown_to_the_instructor():
    assert judge(["15 minutes"], ENTRY).doubtful
    assert not judge(["15"], ENTRY).doubtful
    assert judge(["1,234.5 hours"], ENTRY | {"value": 1234.5}).marks == 2


def test_a_whole_number_must_match_exactly():
    entry = {"value": 1000.0, "marks": 1, "exact": True, "mistakes": {"Up.": 999.0}}
    lines = [judge([text], entry).feedback for text in ["1e3", "999", "1001", "999.5"]]
    assert lines == ["Right.", "Up.", "Not right.", "The answer is a whole number."]


def test_no_code_is_run(hand_in, inbox, keys, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w')"

    def edit(text):
        return text.replace("# Your working", f"{touch}\ndata = {touch}")

    hand_in("ada", "a.ipynb", {"1 new fan": touch}, edit)
    assert marked(inbox, keys)[0] == {"ada": FULL - 2}
    assert not (tmp_path / "ran").exists()


def test_a_notebook_is_known_by_what_is_in_it(hand_in, inbox, keys):
    hand_in("ada", "Lovelace_81_assignsubmission_file/Untitled.ipynb")
    unlabelled = hand_in(
        "ada.b", "ada.b_late.json", edit=lambda t: t.replace("# Set", "#")
    )
    unlabelled.write_text(unlabelled.read_text().replace("# Set", ""), "utf-8-sig")
    path = hand_in("bo", "BO/work.ipynb")
    path.write_text(path.read_text(), "utf-16")
    hand_in("007", "2.ipynb")
    for litter in ["BO/.ipynb_checkpoints/a.ipynb", "__MACOSX/a.ipynb", "._2.ipynb"]:
        hand_in("bo", litter)
    assert marked(inbox, keys) == (dict.fromkeys(STUDENTS, FULL), {})


def test_bad_files_are_reported_and_stop_nothing(hand_in, inbox, keys, monkeypatch):
    good = hand_in("ada", "good.ipynb").read_text()
    practice = sets.handout(nbformat.read(sets.SOURCES[0], 4), SET, sets.PRACTICE, {})
    bad = {
        "empty.ipynb": ("", "empty"),
        "cut.ipynb": (good[:999], "cut short"),
        "nested.ipynb": ("[" * 50_000, "not a notebook"),
        "odd.ipynb": ('{"cells": [1]}', "not a notebook"),
        "huge.ipynb": (good + " " * 100_000, "over"),
        "work.pdf": ("%PDF", "not a notebook"),
        "all.zip": ("PK", "unpack"),
        "other.ipynb": ('{"cells": []}', "neither the label nor the data"),
        "practice.ipynb": (json.dumps(practice), "practice copy"),
        "stranger.ipynb": (good.replace("for ada", "for eve"), "eve, who is not on"),
        "bo.ipynb": (good, "names bo, but it is ada's copy"),
        "mixed.ipynb": (
            good.replace("# Your working", practice.metadata.expbook_label, 1),
            "mixes",
        ),
    }
    monkeypatch.setattr(submissions, "MAX_BYTES", 100_000)
    for name, (text, _) in bad.items():
        (inbox / name).write_text(text)
    totals, problems = marked(inbox, keys)
    assert totals == {"ada": FULL}
    assert problems.pop("") == "Nothing to mark from: ada.b, bo, 007."
    assert problems.keys() == bad.keys()
    for name, (_, message) in bad.items():
        assert message in problems[name]


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace('"n": ', '"n": 1'),
        lambda text: "" if "data = {" in text else text,
    ],
)
def test_changed_data_are_reported(hand_in, inbox, keys, edit):
    hand_in("ada", "a.ipynb", edit=edit)
    totals, problems = marked(inbox, keys)
    assert totals == {"ada": FULL}
    assert "data were changed or removed" in problems["a.ipynb"]


def test_of_two_notebooks_the_fuller_and_then_the_newer_counts(hand_in, inbox, keys):
    os.utime(hand_in("ada", "z-old.ipynb"), (0, 0))
    hand_in("ada", "new.ipynb", {"1 new fan": "9"})
    hand_in("ada", "partial.ipynb", {"2 alarm": "None"})
    totals, problems = marked(inbox, keys)
    assert totals == {"ada": FULL - 2}
    assert f"would get {FULL} in place of {FULL - 2}" in problems["z-old.ipynb"]
    assert "Not counted" in problems["partial.ipynb"]


def test_a_set_that_nobody_handed_in_is_left_out(hand_in, inbox, keys):
    keys["sets"]["2-later"] = copy.deepcopy(keys["sets"][SET])
    hand_in("ada", "a.ipynb")
    results, problems = marks.mark(*submissions.read_submissions(inbox, keys), keys)
    assert {each.set_name for each in results + problems} == {SET}


def test_a_reworded_set_is_reported(hand_in, inbox, keys):
    keys["sets"][SET]["questions"] = "other"
    hand_in("ada", "a.ipynb")
    assert "reworded" in marked(inbox, keys)[1]["a.ipynb"]


def test_nothing_is_marked_against_another_salt(hand_in, run, tmp_path, capsys):
    hand_in("ada", "a.ipynb")
    with pytest.raises(SystemExit, match="nothing was written"):
        run("y")
    assert "key is for other data" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        run("no keys")
    assert "run make course" in capsys.readouterr().err
    assert not (tmp_path / "marks").exists()


def test_the_workbook_and_the_feedback(hand_in, inbox, keys, run, tmp_path):
    key = keys["sets"][SET]["copies"]["007"]["key"]
    dropped = "You left out the survivors' time."
    odd = {"1 new fan": "=1+1", "1 B10 life": "@A1", "1 used fan": "#N/A"}
    answers = {name: repr(text) for name, text in odd.items()}
    answers |= {"2 alarm": r"'\x07-1'", "4 scale": key["4 scale"]["mistakes"][dropped]}
    hand_in("007", "=cmd.ipynb", answers)
    (inbox / "bo.ipynb").touch()
    workbook = run()
    assert [row[:7] for row in workbook["Totals"].values][2:] == [
        ("ada.b", SET, "missing", None, FULL, None, 40 - FULL),
        ("bo", SET, "not marked; see Problems", None, FULL, None, 40 - FULL),
        ("007", SET, "marked; see Problems", FULL - 9, FULL, None, 40 - FULL),
    ]
    rows = {row[2]: row for row in workbook["Answers"].values}
    assert {name: rows[name][3] for name in odd} == odd
    assert rows["2 alarm"][3] == r"\x07-1"
    assert rows["4 scale"][5:8] == (0, 2, dropped)
    cells = [cell for sheet in workbook for row in sheet for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type not in "sn"]
    assert formulas == [f"=SUM(D{row},F{row})" for row in range(2, 6)]
    text = (tmp_path / "marks/feedback/007.txt").read_text("utf-8")
    assert all(part in text for part in ["by hand", dropped, *key])
    assert "no notebook" in (tmp_path / "marks/feedback/bo.txt").read_text("utf-8")


def test_marks_typed_by_hand_outlive_later_runs(hand_in, run, tmp_path, capsys):
    hand_in("007", "a.ipynb")
    workbook, path = run(), tmp_path / "marks/marks.xlsx"
    workbook["Totals"]["F5"], workbook["Totals"]["I5"] = 11.5, "Well argued"
    workbook["Answers"]["F2"] = 1
    workbook.save(path)
    typed = path.read_bytes()
    run()
    assert (tmp_path / "marks/earlier/0001/marks.xlsx").read_bytes() == typed
    assert "earlier" in capsys.readouterr().out
    path.write_text("damaged")
    workbook = run()
    assert [workbook["Totals"][at].value for at in ("F5", "I5")] == [
        11.5,
        "Well argued",
    ]
    assert "cannot be read" in list(workbook["Problems"].values)[-1][-1]


def test_marks_typed_by_hand_do_not_pass_to_other_data(hand_in, course, inbox, run):
    path = hand_in("007", "a.ipynb")
    workbook = run()
    workbook["Totals"]["F5"] = 11
    workbook.save(inbox.parent / "marks/marks.xlsx")
    shutil.copy(course / f"y/sets/007/{SET}.ipynb", path)
    assert run("y")["Totals"]["F5"].value is None


@pytest.mark.parametrize(
    "cell",
    [
        'answers = {\n "a":\n  VALUE\n "b":\n  7\n}',
        'answers = {"a": 1, "b": 1}\nanswers["a"], answers["b"] = VALUE, 7',
    ],
)
def test_a_value_on_its_own_line_or_in_a_tuple_counts(cell):
    typed = typed_answers([cell.replace("VALUE", str(ENTRY["value"]))], "ab")
    assert judge(typed["a"], ENTRY).marks == ENTRY["marks"]
    assert typed["b"][-1] == "7"


def test_a_number_in_a_comment_is_shown_to_the_instructor():
    cell = 'answers = {\n "a": None,  # 0.6776\n "b": None,  # to do\n}'
    a, b = (judge(each, ENTRY) for each in typed_answers([cell], "ab").values())
    assert (a.marks, a.doubtful, b.doubtful) == (0, True, False)
    assert "0.6776" in a.typed
