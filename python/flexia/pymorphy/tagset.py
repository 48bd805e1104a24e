"""Tags in OpenCorpora's grammemes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cached_property, total_ordering
from typing import Any, ClassVar

from . import _grammemes

_GRAMMEME = re.compile(r"[^, ]+")


class _Grammeme(str):
    """The value of a tag's attribute. Comparing it with a grammeme that the attribute never has is an error."""

    _category: frozenset[str]

    def __eq__(self, other: object) -> bool:
        if other is None:
            return False
        if str(other) not in self._category:
            valid = ", ".join(sorted(self._category))
            raise ValueError(f"'{other}' is not a valid grammeme for this attribute. Valid grammemes: {valid}")
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def _attribute(category: frozenset[str]) -> cached_property[str | None]:
    """An attribute whose value is the tag's grammeme of a category, or None.

    A few accusatives have an animacy of their own after that of their lexeme, so the last grammeme wins.
    """
    values = {name: _Grammeme(name) for name in category}
    for value in values.values():
        value._category = category
    return cached_property(lambda tag: next((values[name] for name in tag._sequence[::-1] if name in values), None))


def _translate(text: object, names: Mapping[str, str]) -> str:
    return _GRAMMEME.sub(lambda found: names.get(found[0], found[0]), str(text))


@total_ordering
class OpencorporaTag:
    """A set of grammemes, such as "NOUN,anim,masc sing,nomn".

    `"NOUN" in tag` and `{"NOUN", "sing"} in tag` test for grammemes, and attributes such as `case` give the grammeme of
    one category, or None. A misspelled grammeme raises ValueError.
    """

    FORMAT = "opencorpora-int"
    PARTS_OF_SPEECH = frozenset(_grammemes.PARTS_OF_SPEECH)
    ANIMACY = frozenset(_grammemes.ANIMACY)
    ASPECTS = frozenset(_grammemes.ASPECTS)
    CASES = frozenset(_grammemes.CASES)
    GENDERS = frozenset(_grammemes.GENDERS)
    INVOLVEMENT = frozenset(_grammemes.INVOLVEMENT)
    MOODS = frozenset(_grammemes.MOODS)
    NUMBERS = frozenset(_grammemes.NUMBERS)
    PERSONS = frozenset(_grammemes.PERSONS)
    TENSES = frozenset(_grammemes.TENSES)
    TRANSITIVITY = frozenset(_grammemes.TRANSITIVITY)
    VOICES = frozenset(_grammemes.VOICES)
    KNOWN_GRAMMEMES: ClassVar[set[str]] = set(_grammemes.CYRILLIC)
    # The cases that few words have, each with the case that other words use instead.
    RARE_CASES: ClassVar[dict[str, str]] = {
        "gen1": "gent",
        "gen2": "gent",
        "acc1": "accs",
        "acc2": "accs",
        "loc1": "loct",
        "loc2": "loct",
        "voct": "nomn",
    }
    _CLOSED_CLASSES = frozenset({"NUMR", "NPRO", "PRED", "PREP", "CONJ", "PRCL", "INTJ", "Apro"})
    _CYRILLIC: ClassVar[dict[str, str]] = dict(_grammemes.CYRILLIC)
    _LATIN: ClassVar[dict[str, str]] = {cyrillic: latin for latin, cyrillic in _grammemes.CYRILLIC.items()}

    POS = _attribute(PARTS_OF_SPEECH)
    animacy = _attribute(ANIMACY)
    aspect = _attribute(ASPECTS)
    case = _attribute(CASES)
    gender = _attribute(GENDERS)
    involvement = _attribute(INVOLVEMENT)
    mood = _attribute(MOODS)
    number = _attribute(NUMBERS)
    person = _attribute(PERSONS)
    tense = _attribute(TENSES)
    transitivity = _attribute(TRANSITIVITY)
    voice = _attribute(VOICES)

    def __init__(self, tag: str) -> None:
        self._text = tag
        self._sequence = tuple(tag.replace(" ", ",").split(","))
        self.grammemes = frozenset(self._sequence)
        self._check(self.grammemes)

    @classmethod
    def _from_dictionary(cls, tag: str) -> OpencorporaTag:
        """Flexia's dictionary adds Refl to OpenCorpora's tags, and pymorphy's users do not expect it."""
        return cls(tag.replace(",Refl", ""))

    @classmethod
    def _check(cls, grammemes: set[str] | frozenset[str]) -> None:
        if not grammemes <= cls.KNOWN_GRAMMEMES:
            unknown = ", ".join(sorted(map(repr, grammemes - cls.KNOWN_GRAMMEMES)))
            raise ValueError(f"Grammemes are unknown: {{{unknown}}}")

    def __contains__(self, grammeme: object) -> bool:
        if isinstance(grammeme, (set, frozenset)):
            self._check(grammeme)
            return grammeme <= self.grammemes
        if grammeme not in self.KNOWN_GRAMMEMES:
            raise ValueError(f"Grammeme is unknown: {grammeme}")
        return grammeme in self.grammemes

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"OpencorporaTag({self._text!r})"

    def __len__(self) -> int:
        return len(self._sequence)

    def __eq__(self, other: object) -> bool:
        return self._sequence == other._sequence if isinstance(other, OpencorporaTag) else NotImplemented

    def __lt__(self, other: OpencorporaTag) -> bool:
        return self._sequence < other._sequence if isinstance(other, OpencorporaTag) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._sequence)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text,)

    @property
    def cyr_repr(self) -> str:
        """The tag in Cyrillic, such as "СУЩ,од,мр ед,им"."""
        return self.lat2cyr(self._text)

    @cached_property
    def grammemes_cyr(self) -> frozenset[str]:
        """The Cyrillic names of the grammemes."""
        return frozenset(self._CYRILLIC[grammeme] for grammeme in self.grammemes)

    @classmethod
    def lat2cyr(cls, tag_or_grammeme: str | OpencorporaTag) -> str:
        """Replaces each grammeme in a string by its Cyrillic name."""
        return _translate(tag_or_grammeme, cls._CYRILLIC)

    @classmethod
    def cyr2lat(cls, tag_or_grammeme: str) -> str:
        """Replaces each Cyrillic name in a string by its grammeme."""
        return _translate(tag_or_grammeme, cls._LATIN)

    @classmethod
    def grammeme_is_known(cls, grammeme: str) -> bool:
        """Whether a string is a grammeme."""
        return grammeme in cls.KNOWN_GRAMMEMES

    @classmethod
    def add_grammemes_to_known(cls, lat: str, cyr: str, overwrite: bool = True) -> None:
        """Declares a grammeme and its Cyrillic name, for the whole process."""
        if overwrite or lat not in cls.KNOWN_GRAMMEMES:
            cls.KNOWN_GRAMMEMES.add(lat)
            cls._CYRILLIC[lat], cls._LATIN[cyr] = cyr, lat

    @classmethod
    def fix_rare_cases(cls, grammemes: Iterable[str]) -> frozenset[str]:
        """Replaces rare cases, such as loc2, by the usual ones."""
        return frozenset(cls.RARE_CASES.get(grammeme, grammeme) for grammeme in grammemes)

    def is_productive(self) -> bool:
        """Whether new words can have this tag, which is not so for closed classes such as prepositions."""
        return self.grammemes.isdisjoint(self._CLOSED_CLASSES)

    def updated_grammemes(self, required: Iterable[str]) -> frozenset[str]:
        """This tag's grammemes and the required ones, without those that contradict a required one."""
        required = frozenset(required)
        for grammeme in required - self.KNOWN_GRAMMEMES:
            raise ValueError(f"Unknown grammeme: {grammeme}")
        return self.grammemes.difference(*(_grammemes.DISPLACED.get(own, ()) for own in required)) | required

    def numeral_agreement_grammemes(self, num: float) -> set[str]:
        """The number and case that this word takes after a numeral. Only nouns, adjectives and participles agree."""
        if self.POS not in {"NOUN", "ADJF", "PRTF"}:
            return set()
        last_digit = 0 if 11 <= num % 100 <= 19 else num % 10
        case, is_noun = str(self.case or "nomn"), self.POS == "NOUN"
        if is_noun and case not in {"nomn", "accs"}:
            return {"sing" if last_digit == 1 else "plur", case}
        if last_digit == 1:
            return {"sing", "nomn" if case == "nomn" else "accs"}
        if 2 <= last_digit <= 4 and is_noun:
            return {"sing", "gent"}
        if 2 <= last_digit <= 4 and self.gender == "femn":
            return {"plur", "nomn"}
        return {"plur", "gent"}
