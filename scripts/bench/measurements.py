"""The benchmark's measurements and their inputs."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, cycle, islice, product
from pathlib import Path

from bench import corpus
from bench.process import ENVIRONMENT, SCRIPTS, Command, Usage, best, measure

ROOT = SCRIPTS.parent
DICTIONARY = ROOT / "dictionaries" / "ru" / "ru.dict"
SPEED_TEXT = "morphorueval/gicrya-train.txt.gz"
TAIGA_TEST, GSD_TRAIN, GSD_TEST = "ru-taiga/test.conllu", "ru-gsd/train.conllu", "ru-gsd/test.conllu"
ONE_SENTENCE = [[corpus.Word(form) for form in ("Нож", "сделан", "из", "стали", ".")]]
# Start-up takes milliseconds, so it needs more runs than the other measurements to get one without interference.
START_RUNS = 20
# Flexia tags the whole text in a fraction of a second, so it is timed this many extra times for each run.
EXTRA_RUNS = 10
MILLION = 1_000_000


@dataclass
class Result:
    name: str
    words_per_second: float
    peak_bytes: int
    start_seconds: float
    model_bytes: int
    scores: dict[str, float]
    # Repeats the timing and returns the words per second. It is None for taggers that are too slow for extra runs.
    try_again: Callable[[], float] | None = None

    def merged(self, other: "Result") -> "Result":
        """Combines two runs, keeping the better times and the higher peak memory."""
        return replace(
            self,
            words_per_second=max(self.words_per_second, other.words_per_second),
            peak_bytes=max(self.peak_bytes, other.peak_bytes),
            start_seconds=min(self.start_seconds, other.start_seconds),
        )


@dataclass
class Bench:
    flexia: Path
    python: Path
    data: Path
    text_path: Path
    cache: Path
    scratch: Path
    runs: int
    # The checkout that the binary was built from.
    sources: Path = ROOT

    @cached_property
    def text(self) -> list[corpus.Sentence]:
        return corpus.blank(corpus.read(self.text_path))

    @cached_property
    def forms(self) -> list[str]:
        return [word.form for sentence in self.text for word in sentence]

    def _file(self, name: str, lines: Iterable[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return path

    def _job(self, *arguments: str | Path, python: Path | None = None) -> Command:
        return [python or self.python, "-m", "bench.worker", *arguments]

    def _timed_job(self, job: Command) -> tuple[list[float], int]:
        """Returns the numbers that the fastest run printed, seconds first, and the peak memory of all runs.

        Each run is a new process, so it starts with empty caches.
        """
        output, printed, peak = self.scratch / "printed", [], 0
        for _ in range(self.runs):
            peak = max(peak, measure(job, stdout=output).peak_bytes)
            printed.append([float(number) for number in output.read_text().split()])
        return min(printed), peak

    def flexia_row(self, name: str, options: Command, model: Path | None = None, simd: str = "") -> Result:
        """Times the whole process, from CoNLL-U file to CoNLL-U file.

        Accuracy is measured on GSD if `model` is given, and otherwise on Taiga with the bundled model.
        """
        output = self.scratch / "tagged.conllu"

        def tag(sentences: list[corpus.Sentence], file: str = "blank.conllu") -> Command:
            source = self.scratch / file
            source.write_text(corpus.conllu(corpus.blank(sentences)), encoding="utf-8")
            choice = ["-m", str(model)] if model else ["-l", "ru"]
            return [self.flexia, "tag", *choice, *options, source]

        timed = [*tag(self.text, "text.conllu"), "-o", output]
        usage = best(self.runs, timed, simd=simd)
        if corpus.blank(corpus.read(output)) != self.text:
            raise RuntimeError(f"{name} did not output the same words as its input")
        start = best(START_RUNS, tag(ONE_SENTENCE), simd=simd)
        gold = corpus.read(self.data / (GSD_TEST if model else TAIGA_TEST))
        measure(tag(gold), stdout=output, simd=simd)
        # A model trained with --dict includes its dictionary. The bundled model's dictionary is a separate file.
        bundled = [russian_file(self.sources / "models", "model"), russian_file(self.sources / "dictionaries", "dict")]
        size = sum(file.stat().st_size for file in ([model] if model else bundled))
        scores = corpus.scores(gold, corpus.read(output))

        def try_again() -> float:
            return len(self.forms) / measure(timed, simd=simd).seconds

        return Result(name, len(self.forms) / usage.seconds, usage.peak_bytes, start.seconds, size, scores, try_again)

    def has_instructions(self, simd: str) -> bool:
        command: Command = [self.flexia, "info", "-l", "ru"]
        done = subprocess.run(command, env=ENVIRONMENT | {"FLEXIA_SIMD": simd}, capture_output=True, check=True)
        return b"is not available here" not in done.stderr

    def peer_row(self, name: str, peer: Command, test: str = TAIGA_TEST) -> Result:
        """Measures another tagger. Only its tagging calls are timed, without loading, reading or writing."""

        def job(kind: str, sentences: list[corpus.Sentence]) -> Command:
            source = self._file("forms.tsv", ("\t".join(word.form for word in words) for words in sentences))
            return self._job(kind, source, *peer)

        (seconds, size), peak = self._timed_job(job("speed", self.text))
        start = best(self.runs, job("speed", ONE_SENTENCE))
        gold, output = corpus.read(self.data / test), self.scratch / "tagged.conllu"
        measure(job("predict", gold), stdout=output)
        predicted = corpus.read(output)
        scores = corpus.scores(gold, predicted)
        if all(word.upos == "_" for sentence in predicted for word in sentence):
            del scores["upos"], scores["feats"]
        return Result(name, len(self.forms) / seconds, peak, start.seconds, int(size), scores)

    def flexia_on_gsd(self) -> Path:
        model = self.scratch / "gsd.model"
        if not model.exists():
            measure([self.flexia, "train", "-o", model, "--dict", DICTIONARY, self.data / GSD_TRAIN])
        return model

    def udpipe_on_gsd(self) -> str:
        job = self._job("train_udpipe", self.data / GSD_TRAIN, self.cache)
        return subprocess.run(job, env=ENVIRONMENT, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    def lookup(self, distinct: bool) -> tuple[int, float, float]:
        """Lemmatizes without context. Returns the number of words, and the words per second of Flexia and rumorph."""
        words = [form for form in self.forms if any(map(str.isalpha, form))]
        words = list(dict.fromkeys(words)) if distinct else words
        source, output = self._file("words.txt", words), self.scratch / "lemmas.txt"
        ours = best(self.runs, [self.flexia, "analyze", "-l", "ru", "--lemmas"], source, output)
        if output.read_bytes().count(b"\n") != len(words):
            raise RuntimeError("flexia analyze did not give one lemma for each word")
        (theirs,), _ = self._timed_job(self._job("lookup", source))
        return len(words), len(words) / ours.seconds, len(words) / theirs

    def raw_text(self, with_python: bool) -> dict[str, float]:
        """Returns the words per second of several jobs, which are run in turn. Each raw text has ten sentences."""
        groups = (self.text[start : start + 10] for start in range(0, len(self.text), 10))
        spaced = (" ".join(word.form for sentence in group for word in sentence) for group in groups)
        texts = [re.sub(r" (?=[.,:;!?…)])", "", text) for text in spaced]
        raw = self._file("raw.txt", (f"{text}\n" for text in texts))
        table = self._file("raw.csv", ["id,text", *(f"{number},{quoted(text)}" for number, text in enumerate(texts))])
        blank = self._file("blank.conllu", [corpus.conllu(self.text)])
        common: Command = ["-l", "ru", "--threads", "1", "--force", "-o", self.scratch / "output"]
        commands: dict[str, Command] = {
            "`tag`, CoNLL-U to CoNLL-U": ["tag", blank],
            "`tag`, raw text to lemmas": ["tag", "--input-format", "text", "--output-format", "lemmas", raw],
            "`lemmatize`, raw text": ["lemmatize", raw],
            "`lemmatize`, a column of CSV": ["lemmatize", "--column", "text", table],
        }
        times: dict[str, list[float]] = defaultdict(list)
        for _ in range(self.runs * EXTRA_RUNS):
            for name, command in commands.items():
                times[name].append(measure([self.flexia, *command, *common]).seconds)
            if with_python:
                job = self._job("python_batch", raw, python=Path(sys.executable))
                times["Python's `lemmatize_batch`"] += replace(self, runs=1)._timed_job(job)[0]
        return {name: len(self.forms) / min(seconds) for name, seconds in times.items()}

    def million_rows(self) -> Iterator[tuple[str, Usage]]:
        """Measures a table with one sentence per row, and the same text without a table. The text is repeated."""
        sentences = [" ".join(word.form for word in sentence) for sentence in self.text]
        texts = list(islice(cycle(sentences), MILLION))
        rows = ["id,text", *(f"{number},{quoted(text)}" for number, text in enumerate(texts))]
        objects = (json.dumps({"id": number, "text": text}, ensure_ascii=False) for number, text in enumerate(texts))
        lemmatize: Command = ["lemmatize", "--column", "text"]
        table, as_lemmas = self._file("rows.csv", rows), ["--output-format", "lemmas"]
        jobs: dict[str, tuple[Command, str]] = {
            "`tag`, the text alone, to lemmas": (["tag", *as_lemmas, self._file("rows.txt", texts)], "txt"),
            "CSV, the first tenth": ([*lemmatize, self._file("tenth.csv", rows[: MILLION // 10 + 1])], "csv"),
            "CSV": ([*lemmatize, table], "csv"),
            "JSON Lines": ([*lemmatize, self._file("rows.jsonl", objects)], "jsonl"),
            "CSV to xlsx": ([*lemmatize, table], "xlsx"),
        }
        for name, (command, kind) in jobs.items():
            yield name, measure([self.flexia, *command, "-l", "ru", "-o", self.scratch / f"out.{kind}"])

    def piped_peak(self, words: int, different: bool) -> int:
        """Returns the peak memory when this many words are piped in, with the default number of threads."""
        if different:
            lines = different_words()
        else:
            lines = cycle([" ".join(word.form for word in sentence) for sentence in self.text])
        command: Command = [self.flexia, "tag", "-l", "ru", "--input-format", "tokens"]
        return measure(command, limited(lines, words)).peak_bytes

    def plot(self, points: str, output: Path) -> None:
        measure(self._job("plot", self._file("points.json", [points]), output))


def russian_file(folder: Path, extension: str) -> Path:
    """Finds the Russian model or dictionary. Older revisions, which --revision can build, have no `ru` subfolder."""
    path = folder / "ru" / f"ru.{extension}"
    return path if path.exists() else folder / path.name


def quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def different_words() -> Iterator[str]:
    """Yields an endless stream of sentences in which no word occurs twice."""
    syllables = [consonant + vowel for consonant in "бвгдзклмнпрст" for vowel in "аеиоу"]
    for length in count(4):
        for parts in product(syllables, repeat=length):
            stem = "".join(parts)
            yield stem + f" {stem}".join(islice(syllables, 20))


def limited(lines: Iterable[str], words: int) -> Iterator[bytes]:
    for line in lines:
        if words <= 0:
            return
        words -= line.count(" ") + 1
        yield f"{line}\n".encode()
