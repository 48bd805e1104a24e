"""The Flexia model that assists the teacher: it tokenizes text, and supplies candidate tags, lemmas and XPOS."""

import hashlib
import io
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .. import Tagger
from ._alternatives import Reading, readings_of
from ._conllu import Sentence, Tag, parse
from ._files import TeacherError, file_digest


class Analyzer:
    def __init__(self, language: str | None, model: Path | None) -> None:
        try:
            self._tagger = Tagger(model or str(language), lemma_style="treebank")
        except ValueError as error:
            raise TeacherError(error) from error
        self._flag = f"--model={model}" if model else f"--language={language}"
        self.digest = file_digest(model) if model else hashlib.sha256(self._tagger.info().encode()).hexdigest()

    def _tag(self, arguments: Sequence[str]) -> Iterator[Sentence]:
        """Runs `flexia tag` in a subprocess, because `Tagger` offers neither its input formats nor its alternatives."""
        # Passing sys.path makes the subprocess import this same package. `python -m flexia` would prefer a folder named
        # flexia in the current directory.
        script = f"import sys; sys.path[:] = {sys.path!a}; from flexia.__main__ import main; main()"
        command = [sys.executable, "-c", script, "tag", self._flag, "--threads=1", *arguments]
        with tempfile.TemporaryFile() as log, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as process:
            assert process.stdout
            yield from parse(io.TextIOWrapper(process.stdout, "utf-8", newline="\n"), "the output of flexia tag")
            if process.wait() != 0:
                log.seek(0)
                message = log.read().decode(errors="replace").strip().removeprefix("flexia: ")
                raise TeacherError(message or f"flexia tag ended with status {process.returncode}")

    def read(self, files: Sequence[Path], flags: Sequence[str]) -> Iterator[Sentence]:
        """Reads and tags files in any input format of `flexia tag`, which is run with the given flags."""
        return self._tag([*flags, "--", *map(str, files)])

    def candidates(self, sentences: Sequence[Sentence]) -> list[list[list[Reading]]]:
        """Returns each word's candidate readings, the model's choice first. Existing annotation constrains them."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "sentences.conllu")
            path.write_bytes("".join(map(str, sentences)).encode())
            tagged = self._tag(["--input-format=conllu", "--encoding=utf-8", "--keep", "--alternatives=0", str(path)])
            return [[readings_of(word) for word in sentence.words] for sentence in tagged]

    def complete(self, sentences: Iterable[Sentence]) -> list[Sentence]:
        """Fills in the lemmas and tags that are missing, and keeps those that are present."""
        text = self._tagger.tag_conllu("".join(map(str, sentences)), keep=True)
        return list(parse(io.StringIO(text, newline="\n"), "the output of flexia tag"))

    def matching_lemma(self, form: str, tag: Tag, stated: str) -> str | None:
        """Returns the model's spelling of the lemma `stated`, ignoring case, if it allows it for this form and tag."""
        for reading in self._tagger.analyze(form):
            if reading.lemma.casefold() == stated.casefold() and Tag.of(reading.upos, reading.feats) == tag:
                return reading.lemma
        return None
