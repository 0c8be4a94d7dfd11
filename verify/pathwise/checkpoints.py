"""Remembers how far a sweep has come, in a file whose name is a hash of all that the verdict depends on."""

import hashlib
import inspect
import json
import os
import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from ...grammar.errors import Location, SpecError
from ..families.choices import Picks
from ..goals.goal import Goal
from ..verdicts import Coverage
from .path_prover import Report

FORMAT = 1
_EPOCH = 1  # Raise it when a release corrects a wrong `proved`: what was settled before then counts for nothing.
_SIBLING = re.compile(r"^ *from \.(\w+) import", re.MULTILINE)


def _code_of(goal: Goal) -> set[Path]:
    """The files of the Python functions that the statement calls, and of the code that those lean on."""
    files = {Path(inspect.getfile(each.function)) for each in goal.plugins.values()}
    files.update(file for reach in goal.reaches.values() for file in reach.files())
    ours = [Path(inspect.getfile(each.function)) for name, each in goal.functions.items() if name not in goal.plugins]
    for file in ours:
        if file not in files:
            files.add(file)
            ours += [file.with_stem(name) for name in _SIBLING.findall(file.read_text(encoding="utf-8"))]
    return files


class Checkpoint:
    def __init__(self, file: Path) -> None:
        self.file = file

    @staticmethod
    def of(goal: Goal, folder: Path | None) -> "Checkpoint | None":
        """None where the verdict depends on something that cannot be hashed."""
        if folder is None or "read" in goal.called:
            return None
        texts = [str(_EPOCH), *(each.span.text for each in (*goal.declarations, goal.statement))]
        try:
            texts += sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in _code_of(goal))
        except (OSError, TypeError):
            return None
        return Checkpoint(folder / f"{hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:32]}.json")

    def load(self) -> tuple[Report, Picks | None]:
        """The structures that held, and that of the worst value among them. A damaged file means starting again."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = json.loads(self.file.read_text())
            if saved["format"] != FORMAT:
                cause = f"this checkpoint has format {saved['format']}, and this version reads format {FORMAT}"
                raise SpecError(cause, Location(str(self.file)), "delete it, or name another folder")
            body = saved["sweep"]
            if saved["hash"] == self._hash(body):
                report = Report(Coverage(**body["coverage"]), body["witnessed"], body["by_solver"])
                return report, None if body["worst"] is None else tuple(body["worst"])
        return Report(), None

    def save(self, report: Report) -> None:
        if report.is_final or report.unknown_reason:
            return
        worst = list(report.at) if report.supremum else None
        body = {"coverage": asdict(report.coverage), "witnessed": report.witnessed, "by_solver": report.by_solver}
        body["worst"] = worst
        draft = self.file.with_suffix(f".{os.getpid()}.tmp")
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps({"format": FORMAT, "sweep": body, "hash": self._hash(body)}))
            draft.replace(self.file)
        except OSError as error:
            raise SpecError(f"cannot write a checkpoint to {self.file.parent}: {error.strerror}") from None

    def _hash(self, body: object) -> str:
        return hashlib.sha256(json.dumps([self.file.name, body], sort_keys=True).encode()).hexdigest()
