"""Takes a statement and a folder, and saves or loads how far the statement's sweep has come.

The file's name is a hash of all that the verdict depends on.
"""

import hashlib
import inspect
import json
import os
from dataclasses import asdict
from pathlib import Path

from ...grammar.errors import Location, SpecError
from ..families.choices import Picks
from ..goals.goal import Goal
from ..verdicts import Coverage
from . import checkpoint_migration as migration
from .path_prover import Report

FORMAT = 1
_EPOCH = 2  # Raise it when a release corrects a wrong `proved`, and say in `migration` which sweeps it may have met.
_AGAIN = "the sweep starts again, since"


def _file_name(epoch: int, goal: Goal, digests: list[str]) -> str:
    texts = [str(epoch), *(each.span.text for each in (*goal.declarations, goal.statement)), *sorted(digests)]
    return f"{hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:32]}.json"


def _checksum(file: Path, body: object) -> str:
    return hashlib.sha256(json.dumps([file.name, body], sort_keys=True).encode()).hexdigest()


class Checkpoint:
    """`earlier` is where the first release would have saved the same sweep. `notes` say why one starts again."""

    def __init__(self, goal: Goal, file: Path, earlier: Path) -> None:
        self.goal, self.file, self.earlier = goal, file, earlier
        self.notes: list[str] = []

    @staticmethod
    def of(goal: Goal, folder: Path | None) -> "Checkpoint | None":
        """None where the verdict depends on something that cannot be hashed."""
        if folder is None or "read" in goal.called:
            return None
        try:
            files = {Path(inspect.getfile(each.function)) for each in goal.plugins.values()}
            files.update(file for reach in goal.reaches.values() for file in reach.files())
            plugins = [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]
            library = [migration.code_digest(name, file) for name, file in migration.procedures_of(goal).items()]
        except (OSError, TypeError):
            return None
        earlier = _file_name(1, goal, [*plugins, *migration.released_hashes(goal)])
        return Checkpoint(goal, folder / _file_name(_EPOCH, goal, [*plugins, *library]), folder / earlier)

    def load(self) -> tuple[Report, Picks | None]:
        """The structures that held, and that of the worst value among them."""
        if self.file.exists():
            return self._read(self.file)
        rewritten = migration.rewritten(self.goal)
        if self.earlier.exists():
            report, worst = self._read(self.earlier)
            cause = rewritten or migration.corrected_fault(self.goal, report)
            if cause is None or self.notes:
                return report, worst
            self.notes.append(f"{_AGAIN} its checkpoint is from an earlier release, and {cause}")
        elif rewritten and any(map(_is_from_first_release, self.file.parent.glob("*.json"))):
            # The name of such a file was a hash of the old text, so it cannot be told from the others.
            self.notes.append(f"{_AGAIN} {rewritten}: no checkpoint of an earlier release counts for it")
        return Report(), None

    def _read(self, file: Path) -> tuple[Report, Picks | None]:
        try:
            saved = json.loads(file.read_text())
            if type(saved["format"]) is int and saved["format"] != FORMAT:
                cause = f"this checkpoint has format {saved['format']}, and this version reads format {FORMAT}"
                raise SpecError(cause, Location(str(file)), "delete it, or name another folder")
            body = saved["sweep"]
            if saved["format"] == FORMAT and saved["hash"] == _checksum(file, body):
                report = Report(Coverage(**body["coverage"]), body["witnessed"], body["by_solver"])
                return report, None if body["worst"] is None else tuple(body["worst"])
            damage = "its checksum is wrong"
        except OSError as error:
            damage = f"it cannot be read: {error.strerror}"
        except (ValueError, KeyError, TypeError, RecursionError):
            damage = "it is not in the format of a checkpoint"
        self.notes.append(f"{_AGAIN} the checkpoint {file} is damaged: {damage}")
        return Report(), None

    def save(self, report: Report) -> None:
        if report.is_final or report.unknown_reason or report.by_solver:
            return
        worst = list(report.at) if report.supremum else None
        body = {"coverage": asdict(report.coverage), "witnessed": report.witnessed, "by_solver": False, "worst": worst}
        saved = {"format": FORMAT, "epoch": _EPOCH, "sweep": body, "hash": _checksum(self.file, body)}
        draft = self.file.with_suffix(f".{os.getpid()}.tmp")
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps(saved))
            draft.replace(self.file)
        except OSError as error:
            raise SpecError(f"cannot write a checkpoint to {self.file.parent}: {error.strerror}") from None


def _is_from_first_release(file: Path) -> bool:
    try:
        saved = json.loads(file.read_text())
        return "sweep" in saved and "epoch" not in saved
    except (OSError, ValueError, TypeError, RecursionError):
        return False
