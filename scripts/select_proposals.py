#!/usr/bin/env python3
"""Keep those Russian proposals of `flexia dict learn` that are reliable enough to add without reading them.

A frequency list in lower case does not show whether a word is a name. So a proposal is kept only if its spelling
confirms its class, as the suffix -ость does for a common noun.
"""

import argparse
import csv
import re
import sys
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from output import is_same_file, replacing

MIN_CONFIDENCE = 0.9
NAME_GRAMMEMES = {"Name", "Surn", "Patr", "Geox", "Orgn", "Trad"}
NOUN_SUFFIXES = "ость|[аеия]ние|ция|изм|ство|логия|графия|метрия|скопия|терапия|патия|щик|чик|ник|тель|ист|[нщ]ица"
FIRST_PARTS = (
    "авиа|авто|агро|анти|аудио|аэро|био|вело|видео|газо|гео|гидро|гипер|гос|евро|интер|кибер|кино|макро|мега|медиа|микро|"
    "мото|мульти|нано|нарко|нейро|нефте|пневмо|полит|полу|псевдо|психо|радио|само|сверх|сельхоз|соц|спец|супер|теле|"
    "тепло|термо|турбо|ультра|фото|эко|электро|энерго"
)
# Russian words do not start with these letters, so a word that does is a piece of another.
FRAGMENT = re.compile("[ыьъй]|нн|ющ|тель|ств[оеау]|ност|[^аеиоуэюя]{5}")


@dataclass(frozen=True)
class Rule:
    """Accepts a lemma that has these grammemes and this spelling, if enough of its forms occur."""

    grammemes: str
    spelling: str
    min_forms: int
    needs_lemma: bool = True


RULES = [
    # An adjective in -ский may be a surname, so more of its forms must occur.
    Rule("ADJF", r".{6,}(ный|[ое]вый|ческий)", 2, needs_lemma=False),
    Rule("ADJF", r".{5,}[сц]кий", 3, needs_lemma=False),
    Rule("ADJF", r".{8,}(ный|ческий)", 1, needs_lemma=False),
    # A verb in не- is usually a misspelling of two words.
    Rule("INFN", r"(?!не).{6,}ть(ся)?", 2),
    Rule("INFN", r"(?!не).{4,}ировать(ся)?", 1, needs_lemma=False),
    Rule("NOUN", rf".{{5,}}({NOUN_SUFFIXES})", 2, needs_lemma=False),
    Rule("NOUN", r".{6,}(ость|ание|ация|изм|логия|графия|метрия|скопия|терапия)", 1, needs_lemma=False),
    Rule("NOUN", rf"({FIRST_PARTS}).{{5,}}", 2),
    Rule("NOUN,Surn", r".{3,}([ое]в|ин)", 2),
    Rule("NOUN,Surn", r".{3,}([ое]в|кин)", 1),
    Rule("NOUN,Surn", r".{3,}(ян|[чю]к|чук|сон|ман|берг|штейн|[ое]вич|енко|швили|дзе)", 1),
]


def is_reliable(row: dict[str, str]) -> bool:
    lemma = row["lemma"].lower().replace("ё", "е")
    forms = [evidence.split()[0] for evidence in row["evidence"].split(", ")]
    grammemes = row["class"].split(",")
    kind = ",".join([grammemes[0], *sorted(NAME_GRAMMEMES.intersection(grammemes))])
    return (
        float(row["confidence"]) >= MIN_CONFIDENCE
        and not FRAGMENT.match(lemma)
        and any(
            kind == rule.grammemes
            and re.fullmatch(rule.spelling, lemma)
            and len(forms) >= rule.min_forms
            and (lemma in forms or not rule.needs_lemma)
            for rule in RULES
        )
    )


def select(rows: Iterable[dict[str, str]], rejected: Container[str]) -> Iterator[str]:
    """The lines of a table of lemma and like, with its header."""
    yield "lemma\tlike\n"
    for row in rows:
        if row["lemma"].lower() not in rejected and is_reliable(row):
            yield f"{row['lemma']}\t{row['like']}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("proposals", type=Path, help="the output of flexia dict learn")
    parser.add_argument("rejected", type=Path, help="lemmas to leave out, one on each line and in lower case")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="TSV", help="the table to write")
    args = parser.parse_args()
    if any(is_same_file(args.output, source) for source in (args.proposals, args.rejected)):
        sys.exit(f"{args.output}: the table would overwrite an input")
    try:
        rejected = set(args.rejected.read_text(encoding="utf-8").splitlines())
        with args.proposals.open(encoding="utf-8", newline="") as file:
            lines = list(select(csv.DictReader(file, delimiter="\t"), rejected))
        with replacing(args.output) as output:
            output.write("".join(lines).encode())
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")
    except (KeyError, ValueError, AttributeError):
        sys.exit(f"{args.proposals}: not a table that flexia dict learn wrote")
    print(f"{args.output}: {len(lines) - 1:,} lemmas", file=sys.stderr)


if __name__ == "__main__":
    main()
