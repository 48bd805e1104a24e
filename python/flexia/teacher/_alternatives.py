"""Reads and writes the MISC items `Confidence` and `Alternatives`, in the format of `flexia tag --alternatives`."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from ._conllu import EMPTY, FEATS, LEMMA, MISC, UPOS, Row, Tag

_ESCAPES = {ord(character): f"%{ord(character):02X}" for character in "%|=;/+: "}
_CONFIDENCE, _ALTERNATIVES = "Confidence=", "Alternatives="


@dataclass
class Reading:
    lemma: str
    tag: Tag
    probability: float


def _parse(text: str) -> Reading:
    lemma, upos, features, probability = text.split("/")
    feats = unquote(features.replace(":", "=").replace("+", "|"))
    return Reading(unquote(lemma), Tag.of(unquote(upos), feats), float(probability))


def _format(reading: Reading) -> str:
    features = "+".join(":".join(part.translate(_ESCAPES) for part in pair) for pair in reading.tag.features.items())
    lemma, upos = reading.lemma.translate(_ESCAPES), reading.tag.upos.translate(_ESCAPES)
    return f"{lemma}/{upos}/{features or EMPTY}/{reading.probability:.3f}"


def readings_of(word: Row) -> list[Reading]:
    """Returns the reading in a word's columns, followed by the alternatives in its MISC."""
    readings = [Reading(word[LEMMA], Tag.of(word[UPOS], word[FEATS]), 1.0)]
    for item in word[MISC].split("|"):
        if item.startswith(_CONFIDENCE):
            readings[0].probability = float(item.removeprefix(_CONFIDENCE))
        elif item.startswith(_ALTERNATIVES):
            readings.extend(map(_parse, item.removeprefix(_ALTERNATIVES).split(";")))
    return readings


def put_readings(word: Row, readings: Sequence[Reading]) -> None:
    """Writes the first reading to a word's columns and the others to MISC, replacing any earlier alternatives."""
    best, *others = readings
    word[LEMMA], word[UPOS], word[FEATS] = best.lemma, best.tag.upos, best.tag.feats
    items = [own for own in word[MISC].split("|") if own != EMPTY and not own.startswith((_CONFIDENCE, _ALTERNATIVES))]
    items.append(f"{_CONFIDENCE}{best.probability:.3f}")
    if others:
        items.append(_ALTERNATIVES + ";".join(map(_format, others)))
    word[MISC] = "|".join(items)
