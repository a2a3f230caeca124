"""The `aliquot` command. Each subcommand lives in a module that is imported only when it runs."""

import contextlib
import gc
import importlib
import sys
import time
from collections.abc import Sequence

import click

from pricing import language
from pricing.cli import streams
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.version import VERSION

INTERRUPTED = 130

# Command -> module of this package; the command is that module's function of the same name.
COMMANDS = {
    "value": "valuing",
    "explain": "valuing",
    "curve": "valuing",
    "risk": "valuing",
    "convert": "converting",
    "template": "converting",
    "import": "importing",
    "swap-points": "desk",
    "margin": "desk",
    "fx-positions": "desk",
    "benchmark": "desk",
    "check": "review",
    "reconcile": "review",
    "attribute": "review",
    "scenarios": "review",
    "overrides": "review",
    "seal": "review",
    "verify": "review",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"{__name__}.{COMMANDS[cmd_name]}")
        commands = (item for item in vars(module).values() if isinstance(item, click.Command))
        return next((command for command in commands if command.name == cmd_name), None)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="Aliquot")
def aliquot() -> None:
    """Value pension funds by Decree 246/2009 of the National Bank of Slovakia."""


def run() -> int:
    """The program's entry. Start-up makes many objects and little garbage, so collecting seldom saves a tenth of it."""
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0 done, 1 errors or breaks, 2 a wrong call or file."""
    streams.prepare()
    language.use(language.system_language())
    try:
        status = int(aliquot.main(arguments, "aliquot", standalone_mode=False) or 0)
        with streams.until_reader_leaves():
            sys.stdout.flush()
        return status
    except click.ClickException as error:
        error.show()
    except AliquotError as error:
        streams.tell(tr("Error: {message}", message=error))
    except (click.Abort, KeyboardInterrupt):
        streams.tell(tr("Interrupted."))
        return INTERRUPTED
    except Exception as error:
        streams.tell(tr("Aliquot failed unexpectedly: {message}", message=f"{type(error).__name__}: {error}"))
        _log_failure(sys.argv[1:] if arguments is None else arguments)
    return 2


def _log_failure(arguments: Sequence[str]) -> None:
    import traceback

    from pricing.files.folders import user_folder

    with contextlib.suppress(OSError):
        log = user_folder("logs") / "command-line.log"
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), f"Aliquot {VERSION}:", *arguments, file=file)
            traceback.print_exc(file=file)
        streams.tell(tr("The details are in {file}.", file=log))
