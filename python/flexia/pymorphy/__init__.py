"""pymorphy's interface, on Flexia's Russian dictionary and model.

>>> from flexia.pymorphy import MorphAnalyzer
>>> MorphAnalyzer().parse("кошками")[0].inflect({"sing", "datv"}).word
'кошке'
"""

import sys

from . import analyzer, shapes, tagset, tokenizers, units
from .analyzer import MorphAnalyzer, Parse
from .tagset import OpencorporaTag

__all__ = ["MorphAnalyzer", "OpencorporaTag", "Parse", "install"]

# pymorphy spreads its units over these modules.
_UNIT_MODULES = ("abbreviations", "base", "by_analogy", "by_hyphen", "by_lookup", "by_shape", "unkn")


def install() -> None:
    """Makes `import pymorphy2` and `import pymorphy3` give this package, for the rest of the process.

    Call it before importing a library that imports pymorphy itself, such as yargy. Modules that have already imported
    pymorphy keep it.
    """
    modules = {"": sys.modules[__name__]}
    for module in (analyzer, shapes, tagset, tokenizers, units):
        modules[module.__name__.removeprefix(__name__)] = module
    for name in _UNIT_MODULES:
        modules[f".units.{name}"] = units
        setattr(units, name, units)
    for package in ("pymorphy2", "pymorphy3"):
        sys.modules.update({package + suffix: module for suffix, module in modules.items()})
