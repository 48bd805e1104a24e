"""A morphological analyzer, tagger and lemmatizer for Universal Dependencies.

>>> import flexia
>>> flexia.Tagger("ru").lemmatize("Нож сделан из стали.")
['нож', 'сделать', 'из', 'сталь', '.']
"""

from ._native import __version__
from ._records import Inflection, Reading, Word
from ._tagger import Tagger
from ._training import evaluate, train

__all__ = ["Inflection", "Reading", "Tagger", "Word", "__version__", "evaluate", "train"]
