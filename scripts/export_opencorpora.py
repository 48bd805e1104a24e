#!/usr/bin/env python3
"""Export the OpenCorpora lexicon as lines of form, lemma, tag and lexeme.

Needs: pip install 'pymorphy3[fast]' pymorphy3-dicts-ru==2.4.417150.4580142
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from output import write_lexicon

VERB_CLASSES = ("VERB", "INFN", "GRND", "PRTF", "PRTS")


def mark_reflexive(tag: str, lemma: str) -> str:
    """Add the grammeme Refl to reflexive verbs. UD's Voice depends on it, and the source does not mark it."""
    return f"{tag},Refl" if tag.startswith(VERB_CLASSES) and lemma.endswith(("ся", "сь")) else tag


def entries() -> Iterator[tuple[str, str, str, str]]:
    """Every entry of the installed dictionary, in the order of its forms. Its paradigm identifies its lexeme."""
    import pymorphy3

    dictionary = pymorphy3.MorphAnalyzer(lang="ru").dictionary
    print(f"OpenCorpora revision {dictionary.meta['source_revision']}", file=sys.stderr)
    for form, tag, lemma, paradigm, _slot in dictionary.iter_known_words():
        yield form, lemma, mark_reflexive(str(tag), lemma), str(paradigm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="TSV", help="the lexicon to write")
    output = parser.parse_args().output
    try:
        count = write_lexicon(output, entries())
    except ImportError as error:
        sys.exit(f"{error}; run: pip install 'pymorphy3[fast]' pymorphy3-dicts-ru")
    except OSError as error:
        sys.exit(f"{output}: {error.strerror}")
    print(f"{output}: {count:,} entries", file=sys.stderr)


if __name__ == "__main__":
    main()
