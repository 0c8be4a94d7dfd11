"""The public result classes: the records of reports/records.py, with methods that print them."""

from typing import Any

from .reports import records
from .reports.records import Counterexample as Counterexample
from .reports.records import Guarantee as Guarantee


class Result(records.Result):
    def to_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        from .reports.json_report import as_json

        return as_json(self)

    def to_html(self) -> str:
        """What `--report` writes."""
        from .reports.html_report import page

        return page([self])

    def _repr_html_(self) -> str:
        from .reports.html_report import fragment

        return fragment(self)

    def __repr__(self) -> str:
        from .reports.text_report import as_text

        return as_text(self)


class Solution(records.Solution, Result):
    __doc__ = records.Solution.__doc__


class Verification(records.Verification, Result):
    __doc__ = records.Verification.__doc__


class WorstCase(records.WorstCase, Result):
    __doc__ = records.WorstCase.__doc__


class Check(records.Check, Result):
    __doc__ = records.Check.__doc__


class Export(records.Export, Result):
    __doc__ = records.Export.__doc__
