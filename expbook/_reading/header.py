"""Finding the header row, and what each column is for."""

import re
from collections.abc import Mapping, Sequence

from .sources import Row

_TIME_WORDS = re.compile(
    r"t|(life|run|up)?times?|life|lives|lifespans?|durations?|age|ttf|tbf|h|hrs?|hours?"
    r"|sec(ond)?s?|min(ute)?s?|days?|weeks?|months?|years?|miles|mileage|km|cycles"
    r"|distance"
)
_FILLER = re.compile(
    r"to|of|on|in|at|or|between|until|fail(ures?)?|event|test|operating|running|run"
    r"|survival|service|observed|end|state|suspension"
)
_USUAL = {
    "status": r"status|state|event|(is )?failed|fail(ure)?|dead|died|death|observed"
    r"|outcome|delta|f (or )?s|(failure|event) (status|indicator|observed)",
    "censored": r"(is |right )?censored|suspended|suspension|survived|running|alive",
    "removals": r"removals?|removed|withdrawals|r|r ?i",
    "count": r"counts?|quantity|qty|freq(uency)?|number (in state|of units)",
    "group": r"group|sample|type|brand|treat(ment)?|arm|batch|lot|population|supplier",
}
# Names that different people use in opposite ways.
_DOUBTFUL = {
    r"cens|censor|censoring": "status= if 1 means a failure, or else censored=",
    r"n|number|units|failures": "count= if it holds numbers of units",
    r"withdrawn": "removals= if it counts units, or censored= if it is a flag",
}
_NOTES = r"notes?|comments?|remarks?"
_NO_DATA = rf"(\w+ )?id|unit|item|index|row|no|specimen|serial( n\w*)?|{_NOTES}"
_NUMBER_LIKE = re.compile(r"[>+\-−]?\s*[.,]?\d")
_NUMBER = re.compile(r"[>+\-−]?[\d.,]+([eE][-+]?\d+)?\+?")
_MISSING = {"", "na", "n a", "nan", "null", "none", "missing", "inf"}


def plain(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})", " ", name[:200])
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*\)|\[.*\]", " ", spaced).casefold())
    return " ".join(words)


def is_time(name: str) -> bool:
    words = [word for word in plain(name).split() if not _FILLER.fullmatch(word)]
    return bool(words) and all(_TIME_WORDS.fullmatch(word) for word in words)


def is_note(name: str) -> bool:
    return bool(re.fullmatch(_NOTES, plain(name)))


def _places(names: Sequence[str], wanted: str) -> list[int]:
    exact = [
        i
        for i, name in enumerate(names)
        if name.casefold() == wanted.strip().casefold()
    ]
    return exact or [
        i for i, name in enumerate(names) if plain(name) == plain(wanted) != ""
    ]


def find_header(rows: Sequence[Row], time: str | None) -> int | None:
    """The index of the row that names the time column. Rows above it are titles."""
    fallback = None
    for index, (_, cells) in enumerate(rows):
        if _NUMBER.fullmatch(cells[0]):
            break  # data, which must not pass for a title
        places = (
            _places(cells, time)
            if time
            else [i for i, c in enumerate(cells) if is_time(c)]
        )
        below = rows[index + 1][1] if index + 1 < len(rows) else []
        if any(i < len(below) and _NUMBER_LIKE.match(below[i]) for i in places):
            return index
        fallback = index if places else fallback
    return fallback


def lone_column_start(rows: Sequence[Row]) -> int | None:
    """Where the numbers start, in one column that has no name we know."""
    for index, (_, cells) in enumerate(rows):
        if len(cells) > 1 or plain(cells[0]) in _MISSING:
            break
        if _NUMBER_LIKE.match(cells[0]):
            # With no header, "450,1" could as well be a time and a status.
            split = index == 0 and any(re.search(r"[,;\t]", row[0]) for _, row in rows)
            # And a name with a digit in it may be a mistyped time.
            mistyped = index > 0 and re.search(r"\d", rows[index - 1][1][0])
            return None if split or mistyped else index
    return None


def assign_roles(
    names: Sequence[str], named: Mapping[str, Sequence[str]]
) -> tuple[dict[str, list[int]], list[int]]:
    """The columns for each role, and those that might matter but have none."""
    roles = {
        role: [_named(names, role, each) for each in given]
        for role, given in named.items()
    }
    taken = [place for places in roles.values() for place in places]
    if len(set(taken)) < len(taken):
        raise ValueError("the same column is named for two purposes")
    free = {i: plain(name) for i, name in enumerate(names) if i not in taken}
    settled = {
        *named,
        *(("status", "censored") if {"status", "censored"} & {*named} else ()),
    }
    for role in ("time", *_USUAL):
        if role in settled:
            continue
        if role == "time":
            found = [i for i in free if free[i] == "time"]
            found = found or [i for i in free if is_time(names[i])]
        else:
            found = [i for i in free if re.fullmatch(_USUAL[role], free[i])]
        if len(found) > 1 or (role == "time" and not found):
            listed = [names[i] for i in found] or list(names)
            raise ValueError(f"which of {listed} is the {role}? Name it with {role}=")
        if found:
            roles[role] = found
            del free[found[0]]
    for place, name in free.items():
        for pattern, advice in _DOUBTFUL.items():
            if re.fullmatch(pattern, name):
                raise ValueError(
                    f"column {names[place]!r} is ambiguous; name it with {advice}, "
                    "or leave it out with ignore="
                )
    # An unnamed first column is the row index that pandas and R write.
    spare = [i for i in free if not re.fullmatch(_NO_DATA, free[i]) and (i or names[i])]
    return roles, spare


def _named(names: Sequence[str], role: str, wanted: str) -> int:
    places = _places(names, wanted)
    if len(places) != 1:
        count = "several columns are" if places else "no column is"
        raise ValueError(f"{role}={wanted!r}, but {count} called that in {list(names)}")
    return places[0]
