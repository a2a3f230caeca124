"""The `aliquot` command. Each subcommand lives in a module that is imported only when it runs."""

import importlib
import sys
from collections.abc import Sequence

import click

from pricing.problems import AliquotError
from pricing.version import VERSION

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


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0 done, 1 errors or breaks, 2 a wrong call or file."""
    try:
        return int(aliquot.main(arguments, "aliquot", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
    except AliquotError as error:
        print(f"Error: {error}", file=sys.stderr)
    return 2
