"""Remembers how far a sweep has come, in a file whose name is a hash of all that the verdict depends on."""

import hashlib
import inspect
import json
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from ..grammar.errors import Location, SpecError
from .choices import Picks
from .results import Coverage
from .structures import Report
from .tasks import Task

FORMAT = 1
_PACKAGE = Path(__file__).resolve().parents[1]


class Checkpoint:
    def __init__(self, file: Path) -> None:
        self.file = file

    @staticmethod
    def of(task: Task, folder: Path | None) -> "Checkpoint | None":
        """None where the verdict depends on something that cannot be hashed."""
        if folder is None or "read" in task.called:
            return None
        texts = [each.span.text for each in (*task.declarations, task.statement)]
        code = [
            file for part in ("grammar", "compiler", "backends", "verify") for file in (_PACKAGE / part).rglob("*.py")
        ]
        try:
            code += [Path(inspect.getfile(each.function)) for each in task.plugins.values()]
            texts += sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in code)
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
        if report.is_final or report.doubt:
            return
        worst = list(report.at) if report.peak else None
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
