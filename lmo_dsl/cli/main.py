"""The entry point. Only the command that was asked for is imported, so that each starts fast."""

from __future__ import annotations

import gc
import importlib
import os
import sys
import traceback
from collections.abc import Sequence

import typer

from lmo_dsl import __version__
from lmo_dsl.errors import LmoError, RuleError

# Each is a module of this package with `command`: a function, or a Typer of subcommands.
COMMANDS = (
    "plan",
    "trace",
    "explain",
    "check",
    "fmt",
    "test",
    "graph",
    "init",
    "schema",
    "import-flowchart",
    "reference",
    "lsp",
    "weather",
    "access",
    "catalog",
    "optimise",
    "sweep",
    "compare",
)
INTERNAL_ERROR = 70


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in commands:
        try:
            command = importlib.import_module(f"lmo_dsl.cli.{name.replace('-', '_')}").command
        except ModuleNotFoundError:
            if len(commands) == 1:
                raise
            continue
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"lmo-dsl {__version__}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Plan marine operations for wave, tidal and offshore wind farms."""


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    asked = [name for name in arguments[:1] if name in COMMANDS]
    try:
        build_app(asked or COMMANDS)(args=list(arguments), prog_name="lmo")
    except SystemExit as stop:
        return int(stop.code or 0)
    except LmoError as error:
        print(error if isinstance(error, RuleError) else f"error: {error}", file=sys.stderr)
        return error.exit_status
    except Exception as error:
        if os.environ.get("LMO_DEBUG"):
            traceback.print_exc()
        print(
            f"internal error: {type(error).__name__}: {error}\n"
            "This is a fault in lmo-dsl. Run again with LMO_DEBUG=1 and report what it prints.",
            file=sys.stderr,
        )
        return INTERNAL_ERROR
    return 0


def main() -> None:
    # Nearly all that a command makes lives until it ends, so searching for garbage is wasted time.
    gc.set_threshold(200_000, 20, 100)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
