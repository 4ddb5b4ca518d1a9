"""Benchmarks of fjsp_torch. Each prints a Markdown table."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from fjsp_torch._problem.errors import InputError

# Each module has add_arguments(parser) and run(arguments); its docstring is the command's help.
COMMANDS = {
    "quality": "_quality",
    "speedup": "_speedup",
    "scaling": "_scaling",
    "islands": "_islands",
    "kernels": "_kernels",
    "shops": "_shops",
    "large": "_large",
    "steady": "_steady",
    "startup": "_startup",
    "gpu": "_gpu",
}


def main(words: Sequence[str] | None = None) -> int:
    """Run a command and return the exit status."""
    arguments = _parser().parse_args(words)
    try:
        return arguments.run(arguments) or 0
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m fjsp_torch.bench", description=__doc__)
    commands = parser.add_subparsers(metavar="command", required=True)
    for name, module_name in COMMANDS.items():
        module = import_module(f"fjsp_torch.bench.{module_name}")
        about = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=about.partition("\n")[0],
            description=about,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


if __name__ == "__main__":
    sys.exit(main())
