"""The `%%spec` cell magic. `%load_ext approxspec` brings it in."""

import argparse
import shlex
import sys
from typing import Any

from ..grammar.errors import SpecError
from .settings import Settings
from .spec import loads


def load_ipython_extension(shell: Any) -> None:
    parser = argparse.ArgumentParser(prog="%%spec", description="Run a spec's statements, and keep the spec.")
    parser.add_argument("name", nargs="?", default="spec", help="the variable that gets the spec (default: spec)")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)

    def spec(line: str, cell: str) -> None:
        """%%spec [NAME] [--time-limit SECONDS] [--seed N]: run the cell as a spec, and keep it as NAME."""
        from IPython.display import display

        try:
            options = parser.parse_args(shlex.split(line))
            loaded = shell.user_ns[options.name] = loads(cell)
            for result in loaded._results(list(loaded._program.statements), Settings(options.time_limit, options.seed)):
                display(result)
                if result.exit_code == 130:
                    break
        except SpecError as error:
            print(error, file=sys.stderr)
        except SystemExit:  # The parser has said what is wrong.
            return

    shell.register_magic_function(spec, "cell", "spec")
