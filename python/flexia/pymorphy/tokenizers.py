"""pymorphy's simple tokenizer. `MorphAnalyzer.parse_sentence` uses Flexia's own, which is more accurate."""

import re

_TOKEN = re.compile(r"[\w-]+|\S")


def simple_word_tokenize(text: str) -> list[str]:
    """Splits a text into runs of letters, digits and hyphens, and single other characters. Spaces are dropped."""
    return _TOKEN.findall(text)
