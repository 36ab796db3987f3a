"""The `moorc` command."""

import atexit
import gc
import io
import logging
import os
import sys
from typing import Annotated

import typer

from moorc.cli import (
    appraise,
    compare,
    evaluate,
    explain,
    export,
    fit,
    fluids,
    methods,
    new,
    plot,
    rate,
    report,
    reprice,
    run,
    schema,
    sensitivity,
    sites,
    status,
    validate,
    verify,
    year,
)
from moorc.cli.printing import say
from moorc.cli.stopping import interrupts_unwrapped, signals_as_interrupts
from moorc.errors import MoorcError
from moorc.version import __version__

_INTERRUPTED = 130  # the exit status that shells give to Ctrl-C

app = typer.Typer(
    help="Thermo-economic design of organic Rankine cycles. Start with: moorc new",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    new.new,
    run.run,
    status.status,
    report.report,
    export.export,
    plot.plot,
    evaluate.evaluate,
    explain.explain,
    sensitivity.sensitivity,
    rate.rate,
    year.year,
    fit.fit,
    appraise.appraise,
    compare.compare,
    sites.sites,
    sites.modules,
    reprice.reprice,
    methods.methods,
    fluids.fluids,
    schema.schema,
    verify.verify,
    validate.validate,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"moorc {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


class _StandardError(logging.Handler):
    """Looks the stream up for each message, because a progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        say(prefix + record.getMessage(), file=sys.stderr)


def _spare_the_collector() -> None:
    if "CoolProp" in sys.modules:  # whose binding complains of each state that is never freed
        gc.collect()
    gc.freeze()


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack a name's letters
        sys.stdout.reconfigure(errors="replace")
    logger = logging.getLogger("moorc")
    logger.handlers, logger.propagate = [_StandardError()], False
    logger.setLevel(logging.INFO)
    # Imports make a million lasting objects, which the collector would walk again and again.
    gc.set_threshold(100_000, 20, 100)
    atexit.register(_spare_the_collector)
    try:
        with signals_as_interrupts(), interrupts_unwrapped():
            app(prog_name="moorc")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except MoorcError as error:
        say(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        say(f"Error: {place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(1)
