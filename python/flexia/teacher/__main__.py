"""The flexia-teacher command."""

import argparse
import importlib.util
import sys

from ._arguments import parse
from ._files import TeacherError

REQUIRED = ("torch", "transformers", "safetensors", "filelock")


def run(args: argparse.Namespace) -> None:
    if missing := [name for name in REQUIRED if importlib.util.find_spec(name) is None]:
        raise TeacherError(f"{missing[0]} is not installed: run pip install '.[teacher]' in a checkout of Flexia")
    # These are imported here so that --help and the message above work without PyTorch.
    from . import _labelling, _scoring, _training

    {"train": _training.run, "label": _labelling.run, "score": _scoring.run}[args.command](args)


def main() -> None:
    try:
        run(parse(sys.argv[1:]))
    except KeyboardInterrupt:
        print("flexia-teacher: interrupted; run the same command again to resume", file=sys.stderr)
        sys.exit(130)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        sys.exit(f"flexia-teacher: {cause}")
    except TeacherError as error:
        sys.exit(f"flexia-teacher: {error}")


if __name__ == "__main__":
    main()
