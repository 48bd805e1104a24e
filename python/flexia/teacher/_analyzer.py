"""The Flexia model that works with the teacher: it cuts text into words, and gives candidate tags, lemmas and XPOS."""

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
        """Runs `flexia tag`, for its readers and its alternatives, which `Tagger` does not offer."""
        # Unlike -m, this finds the very package that is running, and not a folder of that name in the user's directory.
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
        """The sentences of files in any format that `flexia tag` reads with these flags."""
        return self._tag([*flags, "--", *map(str, files)])

    def candidates(self, sentences: Sequence[Sentence]) -> list[list[list[Reading]]]:
        """For each word, the readings that the model weighs, its own choice first. What a word states is kept."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "sentences.conllu")
            path.write_bytes("".join(map(str, sentences)).encode())
            tagged = self._tag(["--input-format=conllu", "--encoding=utf-8", "--keep", "--alternatives=0", str(path)])
            return [[readings_of(word) for word in sentence.words] for sentence in tagged]

    def complete(self, sentences: Iterable[Sentence]) -> list[Sentence]:
        """Fills the columns that words leave open."""
        text = self._tagger.tag_conllu("".join(map(str, sentences)), keep=True)
        return list(parse(io.StringIO(text, newline="\n"), "the output of flexia tag"))

    def matching_lemma(self, form: str, tag: Tag, stated: str) -> str | None:
        """The model's spelling of a stated lemma, if it allows that lemma for the form and the tag."""
        for reading in self._tagger.analyze(form):
            if reading.lemma.casefold() == stated.casefold() and Tag.of(reading.upos, reading.feats) == tag:
                return reading.lemma
        return None
