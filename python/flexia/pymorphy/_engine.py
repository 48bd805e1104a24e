"""The native classes. `_engine.pyi` has their signatures."""

from .._native import PymorphyParser as Parser
from .._native import PymorphyVocabulary as Vocabulary

__all__ = ["Parser", "Vocabulary"]
