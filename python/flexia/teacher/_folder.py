"""Saves and loads a teacher's folder. It has the trained weights only; frozen ones are read from the encoder."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from safetensors import SafetensorError
from safetensors.torch import load_file
from safetensors.torch import save as serialize

from .._tagger import LANGUAGES
from ._conllu import Tag
from ._encoder import Encoder
from ._features import WordFeatures, open_dictionary
from ._files import TeacherError, file_digest, read_json, replacing, write_json
from ._network import Network
from ._runtime import Runtime
from ._tagset import Tagset

FORMAT = 1
SETTINGS = "teacher.json"
VOCABULARY = "vocabulary.json"
DICTIONARY = "dictionary.dict"
CHECKPOINT = "checkpoint.pt"
# This file is written last, so its presence shows that training has finished.
PARAMETERS = "parameters.safetensors"
WEIGHTS = "weights.json"


def save(network: Network, folder: Path, dictionary: str | None) -> None:
    if dictionary and dictionary not in LANGUAGES:
        with replacing(folder / DICTIONARY) as unfinished:
            shutil.copyfile(dictionary, unfinished)
    tagset = network.tagset
    write_json(folder / VOCABULARY, {"values": tagset.values, "tags": tagset.tags, "features": network.features.names})
    with replacing(folder / PARAMETERS) as unfinished:
        # Unlike save_file, this gives the file the usual permissions.
        unfinished.write_bytes(serialize({name: own.detach().cpu() for name, own in network.trained().items()}))


@dataclass
class Teacher:
    """The folder of a fully trained teacher."""

    folder: Path
    settings: dict[str, Any]

    @classmethod
    def open(cls, folder: Path) -> "Teacher":
        if not (folder / SETTINGS).is_file():
            raise TeacherError(f"{folder} is not a folder created by `flexia-teacher train`")
        settings = read_json(folder / SETTINGS)
        if settings.get("format") != FORMAT:
            raise TeacherError(f"{folder}: expected a teacher of format {FORMAT}, found {settings.get('format')}")
        if not (folder / PARAMETERS).is_file():
            raise TeacherError(f"{folder}: training has not ended; repeat the `flexia-teacher train` command to resume")
        return cls(folder, settings)

    def digest(self) -> str:
        return file_digest(self.folder / PARAMETERS)

    def load(self, runtime: Runtime) -> Network:
        try:
            return self._network().to(runtime.device)
        except (KeyError, RuntimeError, SafetensorError, TypeError) as error:
            raise TeacherError(f"{self.folder}: cannot load the teacher: {error!r}") from error

    def _network(self) -> Network:
        settings, vocabulary = self.settings, read_json(self.folder / VOCABULARY)
        encoder = Encoder(settings["encoder"], settings["layers"], settings["frozen"])
        if encoder.digest() != settings["encoder weights"]:
            raise TeacherError(f"the encoder {settings['encoder']} has changed since {self.folder} was trained")
        name = settings["dict"]
        dictionary = open_dictionary(name if name in LANGUAGES else self.folder / DICTIONARY) if name else None
        tagset = Tagset(vocabulary["values"], [Tag(*tag) for tag in vocabulary["tags"]])
        network = Network(encoder, tagset, WordFeatures(vocabulary["features"], dictionary), len(settings["other"]))
        network.restore(load_file(self.folder / PARAMETERS))
        return network
