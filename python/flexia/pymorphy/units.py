"""The units: the ways in which a word may be analyzed.

The native parser reads their settings and applies them. A parse records its units in `methods_stack`, and each unit
here rebuilds the lexeme from its own step of that record.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple

from . import _engine, shapes
from ._prefixes import KNOWN_PREFIXES
from .tagset import OpencorporaTag

Stack = tuple[tuple[Any, ...], ...]

# How many lexemes are kept, so that inflecting a word several times builds its lexeme once.
_CACHED_LEXEMES = 1024


def _initial_tags(kind: str) -> tuple[str, ...]:
    cases = ("nomn", "gent", "datv", "accs", "ablt", "loct")
    return tuple(
        f"NOUN,anim,{gender},Sgtm,{kind},Fixd,Abbr,Init sing,{case}" for gender in ("masc", "femn") for case in cases
    )


_NAME_INITIAL, _PATRONYMIC_INITIAL = _initial_tags("Name"), _initial_tags("Patr")
# The tags that units give without the dictionary, each with the parts of speech that it may have in a treebank.
_TOKEN_TAGS = {
    "NUMB,intg": ["NUM", "ADJ"],
    "NUMB,real": ["NUM"],
    "PNCT": ["PUNCT"],
    "ROMN": ["NUM", "ADJ", "X"],
    "LATN": ["X", "PROPN", "NOUN"],
    "ADVB": ["ADV"],
    "UNKN": ["X"],
    **{tag: ["PROPN"] for tag in _NAME_INITIAL + _PATRONYMIC_INITIAL},
}


@cache
def _vocabulary() -> _engine.Vocabulary:
    return _engine.Vocabulary(OpencorporaTag._from_dictionary, list(_TOKEN_TAGS.items()))


class _Form(NamedTuple):
    word: str
    tag: OpencorporaTag
    stack: Stack


@lru_cache(_CACHED_LEXEMES)
def _lexeme(stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
    """The forms of the lexeme of a parse with this `methods_stack` and tag. The normal form comes first."""
    unit: BaseAnalyzerUnit = stack[-1][0]
    return unit._forms(stack, tag)


class BaseAnalyzerUnit:
    """The base class of the units. The analyzer accepts only the subclasses in this module."""

    # The name of the native code that applies the unit.
    _kind: ClassVar[str] = ""

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        """The lexeme of a parse whose last step this unit took. By default, the word does not inflect."""
        return [_Form(stack[-1][1].lower(), tag, stack)]


@dataclass(frozen=True)
class DictionaryAnalyzer(BaseAnalyzerUnit):
    """Looks a word up in the dictionary."""

    _kind = "dictionary"

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        _, word, paradigm, cell = stack[-1]
        members = _vocabulary().lexeme(word, cell)
        return [_Form(form, own, ((self, form, paradigm, cell),)) for form, own, cell in members]


@dataclass(frozen=True)
class FakeDictionary(DictionaryAnalyzer):
    """The first step of a word that is not in the dictionary, but inflects by one of its paradigms."""


@dataclass(frozen=True)
class _TokenAnalyzer(BaseAnalyzerUnit):
    """Recognizes a token by its shape."""

    _kind = "token"
    score: float = 0.9

    def _tags(self, token: str) -> Sequence[str]:
        raise NotImplementedError


class NumberAnalyzer(_TokenAnalyzer):
    """Tags a number in digits as `NUMB,intg` or `NUMB,real`. The decimal mark may be a comma."""

    def _tags(self, token: str) -> Sequence[str]:
        try:
            float(token.replace(",", "."))
        except ValueError:
            return ()
        return ("NUMB,intg",) if token.strip().lstrip("+-").replace("_", "").isdecimal() else ("NUMB,real",)


class PunctuationAnalyzer(_TokenAnalyzer):
    """Tags punctuation as `PNCT`."""

    def _tags(self, token: str) -> Sequence[str]:
        return ("PNCT",) if shapes.is_punctuation(token) else ()


class RomanNumberAnalyzer(_TokenAnalyzer):
    """Tags a Roman numeral as `ROMN`."""

    def _tags(self, token: str) -> Sequence[str]:
        return ("ROMN",) if shapes.is_roman_number(token) else ()


class LatinAnalyzer(_TokenAnalyzer):
    """Tags a word in Latin letters as `LATN`."""

    def _tags(self, token: str) -> Sequence[str]:
        return ("LATN",) if shapes.is_latin(token) else ()


@dataclass(frozen=True)
class _InitialAnalyzer(BaseAnalyzerUnit):
    """Reads a single capital letter as an initial, in every gender and case."""

    _kind = "token"
    _all_tags: ClassVar[tuple[str, ...]]
    letters: str = field(default="АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЭЮЯ", repr=False)
    score: float = 0.1

    def _tags(self, token: str) -> Sequence[str]:
        return self._all_tags if len(token) == 1 and token in self.letters else ()

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        return [_Form(stack[-1][1].lower(), OpencorporaTag(text), stack) for text in self._all_tags]


class AbbreviatedFirstNameAnalyzer(_InitialAnalyzer):
    """Reads a single capital letter as the initial of a first name."""

    _all_tags = _NAME_INITIAL

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        # A man's name and a woman's are different lexemes, whereas a patronymic has forms of both genders.
        return [form for form in super()._forms(stack, tag) if form.tag.gender == tag.gender]


class AbbreviatedPatronymicAnalyzer(_InitialAnalyzer):
    """Reads a single capital letter as the initial of a patronymic."""

    _all_tags = _PATRONYMIC_INITIAL


class _AffixAnalyzer(BaseAnalyzerUnit):
    """A unit whose step holds a string, and follows the steps of the word that it builds on."""

    # How the forms of that word and the string are joined.
    _template: ClassVar[str]

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        step = stack[-1]
        return [
            _Form(self._template.format(word=form.word, affix=step[1]), form.tag, (*form.stack, step))
            for form in _lexeme(stack[:-1], tag)
        ]


@dataclass(frozen=True)
class HyphenSeparatedParticleAnalyzer(_AffixAnalyzer):
    """Parses a word without the particle that follows it, as in `смотри-ка`."""

    _kind = "particle"
    _template = "{word}{affix}"
    particles_after_hyphen: Sequence[str] = field(
        default=("-то", "-ка", "-таки", "-де", "-тко", "-тка", "-с", "-ста"), repr=False, compare=False
    )
    score_multiplier: float = 0.9


@dataclass(frozen=True)
class KnownPrefixAnalyzer(_AffixAnalyzer):
    """Parses a word without a listed prefix, as in `псевдокошка`."""

    _kind = "known prefix"
    _template = "{affix}{word}"
    known_prefixes: Sequence[str] = field(default=KNOWN_PREFIXES, repr=False, compare=False)
    score_multiplier: float = 0.75
    min_remainder_length: int = 3


@dataclass(frozen=True)
class UnknownPrefixAnalyzer(_AffixAnalyzer):
    """Parses a word as up to five letters followed by a dictionary word, as in `байткод`."""

    _kind = "unknown prefix"
    _template = "{affix}{word}"
    score_multiplier: float = 0.5


@dataclass(frozen=True)
class KnownSuffixAnalyzer(_AffixAnalyzer):
    """Parses a word like the dictionary words that end in the same letters."""

    _kind = "ending"
    _template = "{word}"
    score_multiplier: float = 0.5
    min_word_length: int = 4


@dataclass(frozen=True)
class HyphenAdverbAnalyzer(BaseAnalyzerUnit):
    """Tags `по-` followed by an adjective in the dative singular as an adverb, as in `по-кошачьему`."""

    _kind = "adverb"
    score_multiplier: float = 0.7


@dataclass(frozen=True)
class HyphenatedWordsAnalyzer(BaseAnalyzerUnit):
    """Parses a word with one hyphen. Its first half inflects too, as in `человек-паук`, or stays the same."""

    _kind = "compound"
    skip_prefixes: Sequence[str] = field(default=KNOWN_PREFIXES, repr=False, compare=False)
    score_multiplier: float = 0.75

    def _forms(self, stack: Stack, tag: OpencorporaTag) -> Sequence[_Form]:
        _, first, second = stack[-1]
        seconds = _lexeme(second, tag)
        if isinstance(first, str):
            return [_Form(f"{first}-{form.word}", form.tag, ((self, first, form.stack),)) for form in seconds]
        firsts, forms = _lexeme(first, tag), []
        for right in seconds:
            left = _partner(firsts, right.tag)
            forms.append(_Form(f"{left.word}-{right.word}", left.tag, ((self, left.stack, right.stack),)))
        return forms


# Grammemes that agree with another in a compound: a rare case with its usual one, and -ою with -ею.
_AGREES_WITH = {**OpencorporaTag.RARE_CASES, "V-oy": "V-ey"}


def _partner(forms: Sequence[_Form], tag: OpencorporaTag) -> _Form:
    """The form that agrees best with the other half of a compound."""

    def generalized(grammemes: frozenset[str]) -> set[str]:
        return {_AGREES_WITH.get(own, own) for own in grammemes}

    def disagreement(form: _Form) -> tuple[int, int]:
        return len(generalized(form.tag.grammemes) ^ wanted), len(form.tag.grammemes ^ tag.grammemes)

    wanted = generalized(tag.grammemes)
    return min(forms, key=disagreement)


@dataclass(frozen=True)
class UnknAnalyzer(BaseAnalyzerUnit):
    """Tags any token as `UNKN`."""

    _kind = "unknown"
