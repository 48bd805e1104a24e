#!/usr/bin/env python3
"""Generate partly annotated training sentences with names, from templates and the names of a lexicon.

The format of the templates is in models/supplements/README.md. The same inputs and seed give the same output.
"""

import argparse
import random
import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from expand_supplement import CHOICES, NO_SPACE, SupplementError, Word, parse_token, to_conllu
from lexicon_list import LexiconError, read_lexicon
from output import is_same_file, replacing

CASES = ("nom", "gen", "dat", "acc", "ins", "loc")
GENDERS = ("m", "f")
BY_GENDER = re.compile(r"\[([^][|]*)\|([^][|]*)\]")
SLOT = re.compile(r"<(\w+)((?:\.\w+)*)>")


def fold(word: str) -> str:
    return word.lower().replace("ё", "е")


def replace_ending(word: str, table: dict[str, str]) -> list[str]:
    """The forms that the longest matching ending of `table` gives, or none. `-` stands for an empty ending."""
    for start in range(len(word) + 1):
        endings = table.get(word[start:] or "-")
        if endings is not None:
            return [word[:start] + ending.strip("-") for ending in endings.split()]
    return []


@dataclass
class Pool:
    """Words that share a tag and a table of endings."""

    words: list[str]
    upos: str
    features: list[str]
    endings: dict[str, str]

    def inflect(self, word: str, case: str) -> Word:
        """The word in a case. Without a table of endings it does not change."""
        forms = replace_ending(word, self.endings)
        form = forms[CASES.index(case)] if forms else word
        feats = "|".join(self.features).replace("Case=?", f"Case={case.title()}")
        return Word(form, word.rstrip(".").replace("ё", "е"), self.upos, feats, complete=True)


def select_words(config: dict[str, Any], entries: Iterable[tuple[str, str, str]]) -> dict[str, list[str]]:
    """For each entry of `[lexicon]`, the forms that match its patterns, with capitals."""
    selectors = config.get("lexicon", {})
    is_name = re.compile(config["name_tags"]).search
    matching: dict[str, tuple[bool, list[str]]] = {}
    found: dict[str, set[str]] = defaultdict(set)
    name_forms, common_forms = set(), set()
    for form, _, tag in entries:
        if tag not in matching:
            matching[tag] = bool(is_name(tag)), [key for key in selectors if re.search(selectors[key]["tag"], tag)]
        named, keys = matching[tag]
        if named:
            name_forms.add(form.lower())
        elif len(form) <= config["max_homograph_length"]:
            common_forms.add(form)
        for key in keys:
            if re.fullmatch(selectors[key]["form"], form.lower()):
                found[key].add(form.lower())

    def fits(word: str, selector: dict[str, Any]) -> bool:
        if selector.get("homographs") and word not in common_forms:
            return False
        # This drops the names that the table would decline wrongly, such as those with a fleeting vowel.
        table = config["endings"][selector["endings"]] if "endings" in selector else {}
        return name_forms.issuperset(replace_ending(word, table))

    return {key: sorted(word.title() for word in found[key] if fits(word, selectors[key])) for key in selectors}


def build_pools(config: dict[str, Any], lists: dict[str, list[str]], excluded: set[str]) -> dict[str, Pool]:
    """The entries of `[pools]`, with the words of their lists."""
    lists = lists | {name: words.split() for name, words in config["lists"].items()}
    pools = {}
    for name, pool in config["pools"].items():
        words = [word for key in pool["lists"].split() for word in lists[key]]
        if "derive" in pool:
            words = [form for word in words for form in replace_ending(word, config["endings"][pool["derive"]])]
        words = [word for word in words if fold(word) not in excluded]
        if not words:
            raise SupplementError(f"the pool {name!r} has no words")
        upos, feats = config["tags"][pool["tag"]].split()
        endings = config["endings"][pool["endings"]] if "endings" in pool else {}
        if any(len(forms.split()) != len(CASES) for forms in endings.values()):
            raise SupplementError(f"each row of the endings {pool['endings']!r} must have {len(CASES)} cases")
        pools[name] = Pool(words, upos, feats.split("|"), endings)
    return pools


@dataclass
class Generator:
    """Expands templates by a context-free grammar whose slots inherit gender and case."""

    rules: dict[str, list[str]]
    pools: dict[str, Pool]
    lower_case_lemmas: bool
    rng: random.Random

    def expand(self, template: str, gender: str, case: str) -> Iterator[Word]:
        text = BY_GENDER.sub(lambda match: match[GENDERS.index(gender) + 1], template)
        for token in CHOICES.sub(lambda match: self.rng.choice(match[1].split("|")), text).split():
            slot = SLOT.fullmatch(token)
            if slot:
                yield from self.fill(slot[1], slot[2].split(".")[1:], gender, case)
            else:
                yield parse_token(token, {})

    def fill(self, name: str, options: list[str], gender: str, case: str) -> Iterator[Word]:
        for option in options:
            if option in CASES:
                case = option
            elif option in GENDERS:
                gender = option
            elif option == "any":
                gender = self.rng.choice(GENDERS)
            else:
                raise SupplementError(f"{option!r} in the slot {name!r} is not a case, a gender or `any`")
        if name not in self.rules and name not in self.pools:
            name = f"{name}_{gender}"
        if name in self.rules:
            yield from self.expand(self.rng.choice(self.rules[name]), gender, case)
        else:
            word = self.pools[name].inflect(self.rng.choice(self.pools[name].words), case)
            yield word._replace(lemma=word.form.lower()) if self.lower_case_lemmas else word

    def sentence(self) -> list[Word]:
        words = list(self.fill("sentence", ["any"], GENDERS[0], CASES[0]))
        first = words[0].form
        words[0] = words[0]._replace(form=first[0].upper() + first[1:])
        # The dot of a final initial also ends the sentence.
        if words[-1].form == "." and words[-2].form.endswith("."):
            words.pop()
        return words


def generate(
    config: dict[str, Any], entries: Iterable[tuple[str, str, str]], excluded: set[str], size: int, seed: int
) -> Iterator[list[Word]]:
    """Yield sentences until they have `size` tokens in all."""
    pools = build_pools(config, select_words(config, entries), excluded)
    rules = {name: text.strip().splitlines() for name, text in config["rules"].items()}
    generator = Generator(rules, pools, config.get("lower_case_lemmas", False), random.Random(seed))
    while size > 0:
        words = generator.sentence()
        size -= sum(word.form != NO_SPACE for word in words)
        yield words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("templates", type=Path, metavar="TOML", help="the templates and lists of names")
    parser.add_argument("lexicon", type=Path, metavar="TSV", help="lines of form, lemma and tag")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="CONLLU", help="the file to write")
    parser.add_argument("--words", type=int, metavar="N", help="the number of tokens (default: as the templates say)")
    parser.add_argument("--exclude", type=Path, metavar="FILE", help="use no name that occurs in this text")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="the random seed (default: 1)")
    args = parser.parse_args()
    if any(path and is_same_file(path, args.output) for path in (args.templates, args.lexicon, args.exclude)):
        sys.exit(f"{args.output}: the output would overwrite an input")
    try:
        config = tomllib.loads(args.templates.read_text(encoding="utf-8-sig"))
        excluded = re.findall(r"\w+", fold(args.exclude.read_text("utf-8", "replace"))) if args.exclude else []
        size = config["words"] if args.words is None else args.words
        sentences = list(generate(config, read_lexicon(args.lexicon), set(excluded), size, args.seed))
        with replacing(args.output) as file:
            for number, words in enumerate(sentences, 1):
                file.write(to_conllu(f"{args.templates.stem}-names-{number}", words).encode())
    except LexiconError as error:
        sys.exit(str(error))
    except KeyError as error:
        sys.exit(f"{args.templates}: {error} is not defined")
    except (SupplementError, ValueError, re.error) as error:
        sys.exit(f"{args.templates}: {error}")
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")
    print(f"{args.output}: {len(sentences):,} sentences", file=sys.stderr)


if __name__ == "__main__":
    main()
