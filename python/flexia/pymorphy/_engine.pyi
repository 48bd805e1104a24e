from collections.abc import Callable, Sequence

from .analyzer import Parse
from .tagset import OpencorporaTag
from .units import BaseAnalyzerUnit

class Vocabulary:
    def __new__(
        cls, make_tag: Callable[[str], OpencorporaTag], token_tags: Sequence[tuple[str, Sequence[str]]]
    ) -> Vocabulary: ...
    def lexeme(self, word: str, cell: int) -> list[tuple[str, OpencorporaTag, int]]: ...
    def continuations(self, start: str) -> list[str]: ...

class Parser:
    def __new__(
        cls,
        vocabulary: Vocabulary,
        units: Sequence[tuple[BaseAnalyzerUnit, bool]],
        substitutes: Sequence[tuple[str, str]],
        uses_frequency: bool,
        parse_class: type[Parse],
        analogy_unit: BaseAnalyzerUnit,
    ) -> Parser: ...
    def parse(self, word: str) -> tuple[Parse, ...]: ...
    def parse_sentence(self, text: str | Sequence[str]) -> list[tuple[Parse, ...]]: ...
    def is_known(self, word: str, strict: bool) -> bool: ...
