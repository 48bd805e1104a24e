#!/usr/bin/env python3
"""Export a word list of the wordfreq package as lines of a word and its occurrences in a text of a given size.

Needs: pip install wordfreq==3.1.1
The data is by Robyn Speer, and is licensed under CC BY-SA 4.0.
"""

import argparse
import sys
from pathlib import Path

from output import replacing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("language", help="a language code, such as ru")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="TSV", help="the list to write")
    parser.add_argument("--words", type=float, default=1e9, metavar="N", help="the size of the text (default: 1e9)")
    args = parser.parse_args()
    try:
        import wordfreq

        frequencies = wordfreq.get_frequency_dict(args.language, "best")
        counts = ((word, round(share * args.words)) for word, share in frequencies.items())
        with replacing(args.output) as file:
            file.write("".join(f"{word}\t{count}\n" for word, count in counts if count).encode())
    except ImportError as error:
        sys.exit(f"{error}; run: pip install wordfreq==3.1.1")
    except LookupError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{args.output}: {error.strerror}")


if __name__ == "__main__":
    main()
