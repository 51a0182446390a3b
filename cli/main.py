"""The entry point, which turns errors into short messages."""

import errno
import io
import os
import sys
import warnings
from importlib.metadata import version
from typing import Annotated, Any, TextIO

import typer

from ..visualization.errors import describe_error
from .app import app
from .calibrate import calibrate
from .compare import compare
from .download import download
from .fit import fit
from .network import network
from .parameters import parameters
from .reproduce import reproduce
from .run import run
from .sensitivity import sensitivity
from .sweep import sweep

command = typer.Typer(
    help="Epidemics in which people decide: whether to vaccinate, whether to keep their distance.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for function in (
    *(run, app, sweep, compare, fit, sensitivity, calibrate),
    *(reproduce, parameters, network, download),
):
    command.command()(function)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"epichoice {version('epichoice')}")
        raise typer.Exit


@command.callback()
def _show_warnings_in_a_line(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)


class _Pipe(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
                raise
            return len(data)


def _outlive_reader(stream: TextIO) -> TextIO:
    """A stream that drops its output once its reader, such as `head`, has gone."""
    if stream is None or stream not in (sys.__stdout__, sys.__stderr__) or stream.isatty():
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, line_buffering=True)


def main() -> None:
    """Run the command. Set EPICHOICE_TRACEBACK=1 to see where an error came from."""
    sys.stdout, sys.stderr = _outlive_reader(sys.stdout), _outlive_reader(sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # not every console can print the papers' symbols
            stream.reconfigure(errors="replace")
    try:
        command()
    except Exception as error:
        if os.environ.get("EPICHOICE_TRACEBACK"):
            raise
        print(f"Error: {describe_error(error)}", file=sys.stderr)
        sys.exit(1)
