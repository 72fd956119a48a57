"""The groups that were read, and how the table was understood."""

from dataclasses import dataclass, field
from itertools import islice

from .._ground.display import Summary, counted, number
from .._ground.likelihood import Data
from .._one_sample.reductions import evidence
from .logs import Events

_GROUPS_SHOWN = 20


@dataclass
class Structure:
    """What a report must know of a table, beyond its samples. The keys are groups."""

    wholes: dict[str, Data] = field(default_factory=dict)  # failures by any mode
    modes: dict[str, dict[str, Data]] = field(default_factory=dict)
    logs: dict[str, Events] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    def samples(self) -> dict[str, Data]:
        """One for each group, or else for each mode in each group."""
        if not self.modes:
            return self.wholes
        return {
            mode if list(self.modes) == ["all"] else f"{group}, {mode}": data
            for group, modes in self.modes.items()
            for mode, data in modes.items()
        }


class Reading(Summary, dict[str, Data]):
    """A dict from each group's name to its data. Made by `read_samples`.

    It displays which column played which role, which codes meant a failure, what was
    left out, and each group's failures, units and total time. Check that first.
    It also remembers failure modes and repair logs, so give it to `report` whole.
    """

    _structure = Structure()

    def __init__(
        self,
        groups: dict[str, Data],
        source: str = "a table",
        understood: dict[str, str] | None = None,
    ) -> None:
        super().__init__(groups)
        self._source, self._understood = source, understood or {}

    def _summary(self) -> tuple[str, dict[str, str]]:
        rows, notes = dict(self._understood), dict[str, str]()
        for name, data in islice(self.items(), _GROUPS_SHOWN):
            found, parts = evidence(name, data, 0.0), [str(data)]
            if self._structure.logs:
                parts = [counted(found.failures, "repair")]
            if found.record:
                parts.append(f"total time {number(found.record.total_time())}")
            rows[repr(name)] = "; ".join(parts)
            if advice := found.exact_alternative:
                notes.setdefault("note", f"In {name!r}: {advice}")
        if len(self) > _GROUPS_SHOWN:
            rows["and"] = counted(len(self) - _GROUPS_SHOWN, "more group")
        return f"Read from {self._source}", rows | notes


def structure(data: object) -> Structure:
    """That of a reading which has not been changed since, and otherwise none."""
    unchanged = isinstance(data, Reading) and data._structure.samples() == data
    return data._structure if isinstance(data, Reading) and unchanged else Structure()
