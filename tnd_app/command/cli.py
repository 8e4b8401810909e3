"""The `tnd` command."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from tnd_app.command import arguments, compare_arguments, improve_arguments
from tnd_app.paths import ROOT
from tnd_core.errors import TndError

BAD_INPUT = 2

# Tracebacks stay plain, because rich ones can print variables that hold users' rows.
app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context, port: Annotated[int | None, typer.Option(help="The dashboard's port; 8501 if free.")] = None
) -> None:
    """Design a transit network. With no command, open the dashboard."""
    if context.invoked_subcommand is None:
        from streamlit.web.cli import main as streamlit

        streamlit(["run", str(ROOT / "dashboard.py"), *(["--server.port", str(port)] if port else [])], "streamlit")


class _TakesPairs(TyperCommand):
    """Typer cannot declare a repeatable option with two values, so `--forbid A B` becomes `--forbid A --forbid B`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        self._refuse_repeated_files(args)
        spread = []
        for position, word in enumerate(args):
            if position >= 2 and args[position - 2] in ("--require", "--forbid") and not word.startswith("--"):
                spread.append(args[position - 2])
            spread.append(word)
        return super().parse_args(ctx, spread)

    def _refuse_repeated_files(self, args: list[str]) -> None:
        """The parser would keep the last, and say nothing."""
        words = [part for word in args for part in (word.split("=", 1) if word.startswith("--") else [word])]
        for option in self.params:
            given = {value for flag, value in pairwise(words) if flag in option.opts}
            if option.metavar in ("FILE", "FOLDER") and not option.multiple and len(given) > 1:
                print(
                    f"Error: {option.opts[0]} takes one file, but has {len(given)}. Give one, or join them.",
                    file=sys.stderr,
                )
                raise typer.Exit(BAD_INPUT)


def solve(**values: Any) -> None:
    """Design a network without the dashboard. With no files, use the demo city."""
    from tnd_app.command.solving import run

    with _errors_told():
        run(arguments.Arguments.of(values))


def compare(**values: Any) -> None:
    """Judge today's timetable, and any proposal, from door to door."""
    from tnd_app.command.comparing import run

    with _errors_told():
        run(compare_arguments.CompareArguments.of(values))


def improve(**values: Any) -> None:
    """Find the best few changes to today's timetable, and write its feed."""
    from tnd_app.command.improving import run

    with _errors_told():
        run(improve_arguments.ImproveArguments.of(values))


@contextmanager
def _errors_told() -> Iterator[None]:
    try:
        yield
    except TndError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise typer.Exit(BAD_INPUT) from None


for command, options in ((solve, arguments), (compare, compare_arguments), (improve, improve_arguments)):
    vars(command)["__signature__"] = options.parameters()
    app.command(cls=_TakesPairs)(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its old code page, which lacks "≤" and many zones' letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    app(prog_name="tnd")
