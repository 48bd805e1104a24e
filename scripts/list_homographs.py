#!/usr/bin/env python3
"""List the pairs of common lexemes that share forms, commonest first.

A lexeme's frequency is estimated from the forms that it shares with no other. A pair is ranked by its rarer lexeme,
since that side needs training sentences. The columns are the commoner lexeme, the rarer one, and the shared forms.

Needs: pip install wordfreq
"""

import argparse
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path

from lexicon_list import LexiconError, read_lexicon

# Names and abbreviations are left out, because capitals and dots usually tell them apart.
SKIPPED_TAGS = re.compile(r"\b(Name|Surn|Patr|Geox|Orgn|Trad|Abbr|Init|name)\b")


def homographs(
    entries: Iterable[tuple[str, str, str]], frequencies: Mapping[str, float]
) -> list[tuple[str, str, list[str]]]:
    """The commoner lemma, the rarer lemma and the shared forms of each pair."""
    lemmas: dict[str, set[str]] = defaultdict(set)
    for form, lemma, tag in entries:
        form = form.replace("ё", "е")
        if form in frequencies and not SKIPPED_TAGS.search(tag):
            lemmas[form].add(lemma.replace("ё", "е"))
    own: dict[str, float] = defaultdict(float)
    shared: dict[tuple[str, str], list[str]] = defaultdict(list)
    for form in sorted(lemmas, key=lambda form: (-frequencies[form], form)):
        if len(lemmas[form]) == 1:
            own[min(lemmas[form])] += frequencies[form]
        for pair in combinations(sorted(lemmas[form]), 2):
            shared[pair].append(form)

    def rank(pair: tuple[str, str]) -> float:
        return min(own[pair[0]], own[pair[1]], sum(frequencies[form] for form in shared[pair]))

    rows = []
    for pair in sorted(filter(rank, shared), key=rank, reverse=True):
        commoner, rarer = sorted(pair, key=lambda lemma: -own[lemma])
        rows.append((commoner, rarer, shared[pair]))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("language", help="a language code of wordfreq")
    parser.add_argument("lexicon", type=Path, metavar="TSV", help="lines of form, lemma and tag")
    parser.add_argument("--limit", type=int, default=500, metavar="N", help="the number of pairs (default: 500)")
    args = parser.parse_args()
    try:
        import wordfreq

        rows = homographs(read_lexicon(args.lexicon), wordfreq.get_frequency_dict(args.language))
    except ImportError as error:
        sys.exit(f"{error}; run: pip install wordfreq")
    except (LexiconError, LookupError) as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{args.lexicon}: {error.strerror}")
    for commoner, rarer, forms in rows[: args.limit]:
        print(commoner, rarer, " ".join(forms), sep="\t")


if __name__ == "__main__":
    main()
