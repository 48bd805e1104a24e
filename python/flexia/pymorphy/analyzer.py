"""The analyzer and its parses."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple

from . import _engine
from . import units as _units
from .tagset import OpencorporaTag
from .units import BaseAnalyzerUnit

# How many words an analyzer keeps the parses of. Each takes about a kilobyte.
_CACHED_WORDS = 50_000

UnitGroups = Sequence[BaseAnalyzerUnit | Sequence[BaseAnalyzerUnit]]


class Parse(NamedTuple):
    """One analysis of a word. `word` and `normal_form` are in lower case, and have ё where the dictionary has it."""

    word: str
    tag: OpencorporaTag
    normal_form: str
    score: float
    methods_stack: _units.Stack

    @property
    def is_known(self) -> bool:
        """Whether the word is in the dictionary."""
        return _dictionary_parser().is_known(self.word, True)

    @property
    def lexeme(self) -> list[Parse]:
        """All forms of the word, starting with the normal form."""
        forms = _units._lexeme(self.methods_stack, self.tag)
        return [type(self)(word, tag, self.normal_form, 1.0, stack) for word, tag, stack in forms]

    @property
    def normalized(self) -> Parse:
        """The parse of the normal form."""
        word, tag, stack = _units._lexeme(self.methods_stack, self.tag)[0]
        return type(self)(word, tag, self.normal_form, 1.0, stack)

    def inflect(self, required_grammemes: Iterable[str]) -> Parse | None:
        """The form that has these grammemes and is otherwise most like this one, or None if there is none.

        If the word lacks a rare case, such as loc2, the usual case replaces it.
        """
        if isinstance(required_grammemes, str):
            raise TypeError(f"expected a set of grammemes, found a string: write {{{required_grammemes!r}}}")
        forms, asked = _units._lexeme(self.methods_stack, self.tag), frozenset(required_grammemes)
        for required in (asked, self.tag.fix_rare_cases(asked)):
            wanted = self.tag.updated_grammemes(required)
            if found := [form for form in forms if required <= form.tag.grammemes]:
                word, tag, stack = _most_similar(found, wanted)
                return type(self)(word, tag, self.normal_form, 1.0, stack)
        return None

    def make_agree_with_number(self, num: float) -> Parse | None:
        """The form that follows the numeral `num`, or None if the word has no such form."""
        return self.inflect(self.tag.numeral_agreement_grammemes(num))


def _most_similar(forms: Iterable[_units._Form], wanted: frozenset[str]) -> _units._Form:
    """The first form that has the most of the wanted grammemes and, among those, the fewest others."""
    return min(forms, key=lambda form: (len(wanted - form.tag.grammemes), len(form.tag.grammemes)))


def _new_parser(groups: UnitGroups, substitutes: Mapping[str, str], uses_frequency: bool) -> _engine.Parser:
    steps = []
    for group in groups:
        members = list(group) if isinstance(group, (list, tuple)) else [group]
        for count, unit in enumerate(members, 1):
            if not isinstance(unit, BaseAnalyzerUnit) or not unit._kind:
                raise TypeError(f"expected a unit from flexia.pymorphy.units, found {unit!r}")
            steps.append((unit, count == len(members)))
    pairs = [(letter, other) for letter, others in substitutes.items() for other in others]
    return _engine.Parser(_units._vocabulary(), steps, pairs, uses_frequency, Parse, _units.FakeDictionary())


@lru_cache(1)
def _dictionary_parser() -> _engine.Parser:
    """A parser that finds dictionary words, and gives each parse the score 1."""
    return _new_parser([_units.DictionaryAnalyzer()], MorphAnalyzer.DEFAULT_SUBSTITUTES, uses_frequency=False)


def _known_parses(prefix: str) -> Iterator[Parse]:
    """The parses of the dictionary words that start with a prefix, by a depth-first search of their letters."""
    starts = [prefix]
    while starts:
        start = starts.pop()
        yield from (parse for parse in _dictionary_parser().parse(start) if parse.word == start)
        starts += reversed(_units._vocabulary().continuations(start))


class Dictionary:
    """The bundled Russian dictionary."""

    lang = "ru"
    Tag = OpencorporaTag

    def word_is_known(self, word: str) -> bool:
        """Whether the dictionary has exactly this spelling."""
        return word == word.lower() and _dictionary_parser().is_known(word, True)

    def iter_known_words(self, prefix: str = "") -> Iterator[tuple[str, OpencorporaTag, str, int, int]]:
        """The word, tag, normal form, paradigm and cell of each entry that starts with a prefix."""
        for word, tag, normal_form, _, ((_, _, paradigm, cell),) in _known_parses(prefix):
            yield word, tag, normal_form, paradigm, cell


class MorphAnalyzer:
    """Analyzes and inflects Russian words.

    `result_type` is called with the five fields of each parse; None is the same as `Parse`. `units` lists the ways to
    analyze a word: they are tried in order until one succeeds, and those in a nested list are tried together.
    `probability_estimator_cls=None` turns off ranking by frequency. `char_substitutes` maps a letter to the letter
    that it may stand for. The dictionary is built in, so `path` is ignored with a warning.

    Threads may share an analyzer, and it can be pickled.
    """

    DEFAULT_SUBSTITUTES: ClassVar[dict[str, str]] = {"е": "ё"}
    DEFAULT_UNITS: ClassVar[UnitGroups] = [
        [_units.DictionaryAnalyzer(), _units.AbbreviatedFirstNameAnalyzer(), _units.AbbreviatedPatronymicAnalyzer()],
        _units.NumberAnalyzer(),
        _units.PunctuationAnalyzer(),
        [_units.RomanNumberAnalyzer(), _units.LatinAnalyzer()],
        _units.HyphenSeparatedParticleAnalyzer(),
        _units.HyphenAdverbAnalyzer(),
        _units.HyphenatedWordsAnalyzer(),
        _units.KnownPrefixAnalyzer(),
        [_units.UnknownPrefixAnalyzer(), _units.KnownSuffixAnalyzer()],
        _units.UnknAnalyzer(),
    ]

    TagClass = OpencorporaTag
    dictionary = Dictionary()
    lang = "ru"

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        lang: str | None = None,
        result_type: Callable[..., Any] | None = Parse,
        units: UnitGroups | None = None,
        probability_estimator_cls: object = True,
        char_substitutes: Mapping[str, str] | None = MappingProxyType(DEFAULT_SUBSTITUTES),
    ) -> None:
        if lang not in (None, "ru"):
            raise ValueError(f"flexia.pymorphy has a dictionary only for the language 'ru', and not for {lang!r}")
        if path is not None:
            warnings.warn(f"{path} is ignored: flexia.pymorphy uses its built-in Russian dictionary", stacklevel=2)
        self._result_type = Parse if result_type is None else result_type
        groups = list(self.DEFAULT_UNITS if units is None else units)
        self._settings = (groups, dict(char_substitutes or {}), probability_estimator_cls is not None)
        self._open()

    def _open(self) -> None:
        self._parser = _new_parser(*self._settings)
        self._parses = lru_cache(_CACHED_WORDS)(self._parser.parse)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_parser", "_parses")}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(state)
        self._open()

    def _results(self, parses: Iterable[Parse]) -> list[Any]:
        if self._result_type is Parse:
            return list(parses)
        return [self._result_type(*parse) for parse in parses]

    def parse(self, word: str) -> list[Parse]:
        """Every parse of a word, most probable first."""
        if self._result_type is Parse:
            return [*self._parses(word)]
        return self._results(self._parses(word))

    def parse_sentence(self, sentence: str | Sequence[str]) -> list[list[Parse]]:
        """The parses of each token of a sentence, scored and ordered by their context.

        The sentence is a list of tokens, or a string, which may also hold several sentences. Each token has the same
        parses as in `parse`.
        """
        return [self._results(parses) for parses in self._parser.parse_sentence(sentence)]

    def tag(self, word: str) -> list[OpencorporaTag]:
        """The tag of every parse of a word."""
        return [parse.tag for parse in self._parses(word)]

    def normal_forms(self, word: str) -> list[str]:
        """The distinct normal forms of a word, most probable first."""
        return [*{parse.normal_form: None for parse in self._parses(word)}]

    def word_is_known(self, word: str, strict: bool = False) -> bool:
        """Whether a word is in the dictionary, in any letter case. With `strict`, е does not stand for ё."""
        return self._parser.is_known(word, strict)

    def get_lexeme(self, form: Sequence[Any]) -> list[Parse]:
        """All forms of a parse's word, starting with the normal form."""
        return self._results(Parse(*form).lexeme)

    def iter_known_word_parses(self, prefix: str = "") -> Iterator[Parse]:
        """The parses of all dictionary words that start with a prefix, in the order of their spellings."""
        for parse in _known_parses(prefix):
            yield from self._results([parse])

    def lat2cyr(self, tag_or_grammeme: str | OpencorporaTag) -> str:
        """Replaces each grammeme in a string by its Cyrillic name."""
        return self.TagClass.lat2cyr(tag_or_grammeme)

    def cyr2lat(self, tag_or_grammeme: str) -> str:
        """Replaces each Cyrillic name in a string by its grammeme."""
        return self.TagClass.cyr2lat(tag_or_grammeme)
