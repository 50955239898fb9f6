"""Runs races, and gathers their figures and any differing answers in a Markdown table."""

import sys
from typing import NamedTuple

from job import Array

from . import timing
from .agreement import Difference
from .races import Race
from .scipy_peers import UsualCall

USUAL = "SciPy as usually called"
TEXT_COLUMNS = ["Data", USUAL]


def duration(seconds: float) -> str:
    units = [("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3)]
    unit, size = next(((unit, size) for unit, size in units if seconds >= size), ("µs", 1e-6))
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


class Figures(NamedTuple):
    ours: str
    peer: str
    speed_up: str


class Table:
    def __init__(self, title: str) -> None:
        self.title, self.has_fault = title, False
        self.rows: list[dict[str, str]] = []
        self.notes: list[str] = []

    def note(self, case: str, who: str, difference: Difference) -> None:
        if difference.differing:
            reason = difference.reason or "THIS IS NOT EXPECTED"
            self.notes.append(
                f"- On {case}, {who} differs in {difference.differing} of the answers: {reason}."
            )
        self.has_fault |= difference.is_fault()

    def run(self, case: str, race: Race) -> tuple[Figures, timing.Timed]:
        """The race's figures, and hullbench's run."""
        ours, peer = timing.alternate(race.ours, race.peer)
        self.note(case, "the peer", race.compare(ours.answer, peer.answer))
        ratio = peer.seconds / ours.seconds
        # A loss is never rounded up to 1.
        speed_up = f"**{min(ratio, 0.99):.2g}×**" if ratio < 1 else f"{ratio:.{int(ratio < 10)}f}×"
        figures = Figures(duration(ours.seconds / race.calls), duration(peer.seconds / race.calls), speed_up)
        print(f"{case}: {', '.join(figures)}", file=sys.stderr)
        return figures, ours

    def usual(
        self, case: str, race: Race, ours: timing.Timed, call: UsualCall, points: Array, queries: Array
    ) -> str:
        """The cell for SciPy's usual call."""
        timed, name = timing.estimate(call, points, queries), f"`{call.__name__}`"
        if timed is None:
            return f"{name}, stopped after {duration(timing.USUAL_CAP)}"
        done = len(timed.answer)
        self.note(case, name, race.compare(ours.answer[:done], timed.answer))
        return f"{name}, {duration(timed.seconds)}" + (f", scaled from {done}" if done < len(queries) else "")

    def __str__(self) -> str:
        columns = list(dict.fromkeys(column for row in self.rows for column in row))
        rule = ["---" if column in TEXT_COLUMNS else "---:" for column in columns]
        cells = [columns, rule, *([row.get(column, "") for column in columns] for row in self.rows)]
        table = "\n".join(f"| {' | '.join(line)} |" for line in cells)
        return "\n\n".join(filter(None, [f"### {self.title}", table, "\n".join(self.notes)]))
