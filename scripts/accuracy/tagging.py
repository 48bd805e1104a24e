"""The tables of tags, lemmas and segmentation, all scored by `flexia eval`."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from . import conllu
from .markdown import Cell, table
from .runner import Argument, Runner

ENGINES = ["context", "hmm"]
ACCURACIES = {"upos": "UPOS", "feats": "FEATS", "cng": "cng", "lemma": "Lemma", "lemma_folded": "Folded lemma"}
GENRES = {
    "social": "Social media",
    "nonfiction-academic-encycl": "Encyclopedia",
    "poetry": "Verse",
    "fiction-kids": "Children's fiction",
    "news": "News",
}


class Model(NamedTuple):
    """A bundled model if `bundled` is set, and otherwise a model trained on the treebank's train file."""

    treebank: str
    bundled: str | None = None
    dictionary: str | None = None

    def name(self) -> str:
        if self.bundled:
            return f"Bundled `{self.bundled}`"
        return f"Trained with `--dict {self.dictionary}`" if self.dictionary else "Trained with no dictionary"

    def flags(self, runner: Runner) -> list[Argument]:
        if self.bundled:
            return ["-l", self.bundled]
        dictionary = ["--dict", self.dictionary] if self.dictionary else []
        return ["-m", runner.train(f"{self.treebank}/train.conllu", *dictionary)]


BULGARIAN, RUSSIAN = Model("bg-btb", bundled="bg"), Model("ru-taiga", bundled="ru")
BUNDLED = [BULGARIAN, RUSSIAN]
TRAINED = [Model("ru-gsd", dictionary="ru"), Model("et-ewt"), Model("uk-parlamint")]


def score(runner: Runner, model: Model, gold: str, engine: str = "context") -> Any:
    flags = model.flags(runner)
    tagged = runner.run("tag", *flags, "--engine", engine, stdin=conllu.blanked(gold))
    return runner.evaluate(gold, tagged, *flags)


@cache
def score_file(runner: Runner, model: Model, part: str, engine: str) -> Any:
    return score(runner, model, runner.read(f"{model.treebank}/{part}.conllu"), engine)


def headline(runner: Runner) -> str:
    treebanks = {BULGARIAN: "BTB", RUSSIAN: "Taiga: social media, encyclopedia, verse"}
    rows = []
    for model, treebank in treebanks.items():
        accuracy = score_file(runner, model, "test", "context")["accuracy"]
        rows.append([f"`{model.bundled}`", treebank, accuracy["upos"], accuracy["feats"], accuracy["lemma"]])
    return table(["Bundled model", "Test treebank", "UPOS, %", "Features, %", "Lemma, %"], rows)


def _by_engine(runner: Runner, models: Iterable[Model]) -> str:
    rows = []
    for model in models:
        for engine in ENGINES:
            accuracy = score_file(runner, model, "test", engine)["accuracy"]
            labels = [model.name(), model.treebank] if engine == ENGINES[0] else ["", ""]
            rows.append([*labels, f"`{engine}`", *(accuracy[key] for key in ACCURACIES)])
    return table(["Model", "Test file", "Engine", *ACCURACIES.values()], rows)


def bundled(runner: Runner) -> str:
    return _by_engine(runner, BUNDLED)


def trained(runner: Runner) -> str:
    return _by_engine(runner, TRAINED)


def genres(runner: Runner) -> str:
    texts: dict[str, str] = defaultdict(str)
    for sentence in conllu.sentences(runner.read("ru-taiga/test.conllu")):
        texts[", ".join(conllu.comments(sentence, "genre")) or "Not stated"] += sentence
    rows = []
    for genre, gold in sorted(texts.items(), key=lambda item: -len(conllu.words(item[1]))):
        accuracy = score(runner, RUSSIAN, gold)["accuracy"]
        rows.append([GENRES.get(genre, genre), accuracy["words"], *(accuracy[key] for key in ACCURACIES)])
    return table(["Genre", "Words", *ACCURACIES.values()], rows)


def unknown_words(runner: Runner) -> str:
    rows = []
    for model in BUNDLED + TRAINED:
        scores = score_file(runner, model, "test", "context")
        unknown = scores["unknown"]
        share = 100 * unknown["words"] / scores["accuracy"]["words"]
        rows.append([model.name(), model.treebank, share, unknown["upos"], unknown["feats"], unknown["lemma"]])
    return table(["Model", "Test file", "Share of the words", "UPOS", "FEATS", "Lemma"], rows, decimals=1)


def candidates(runner: Runner) -> str:
    rows = []
    # The bundled Russian model was trained on its treebank's dev file.
    for model in [BULGARIAN, *TRAINED]:
        found = score_file(runner, model, "dev", "context")["candidates"]
        rows.append([model.name(), model.treebank, found["recall"], found["per_word"]])
    return table(["Model", "Dev file", "Gold tag among them", "Candidates per word"], rows)


def morphorueval(runner: Runner) -> str:
    model = runner.train("morphorueval/gicrya-train.txt.gz", "--dict", "ru")
    gold = "\n\n".join(runner.read(f"morphorueval/gold-{name}.txt") for name in ["lenta", "vk", "jz"])
    columns = {"tag": "Tags", "sentence": "Sentences", "full": "Full parses", "full_sentence": "Fully parsed sentences"}
    rows = []
    for engine in ENGINES:
        flags = ["--engine", engine, "--output-format", "morphorueval"]
        tagged = runner.run("tag", "-m", model, *flags, stdin=conllu.blanked(gold))
        scores = runner.evaluate(gold, tagged, "--metric", "morphorueval")
        rows.append([f"`{engine}`", *(scores[key] for key in columns)])
    return table(["Engine", *columns.values()], rows)


def _on_raw_text(runner: Runner, gold: str, metrics: list[str], *flags: Argument) -> list[Cell]:
    """Tags the gold sentences as one running text. Returns their number, followed by the F1 of each metric."""
    texts = conllu.comments(gold, "text")
    scores = runner.evaluate(gold, runner.run("tag", *flags, stdin=" ".join(texts)))
    return [len(texts), *(scores[metric]["f1"] for metric in metrics)]


def multiwords(runner: Runner) -> str:
    rows: list[list[Cell]] = []
    for treebank, name in {"it-partut": "Italian ParTUT", "ta-ttb": "Tamil TTB"}.items():
        # The number of epochs affects only the tagger, and this table measures the tokenizer.
        model = runner.train(f"{treebank}/train.conllu", "--epochs", "1")
        gold = runner.read(f"{treebank}/dev.conllu")
        rows.append([name, *_on_raw_text(runner, gold, ["Tokens", "Words", "Sentences"], "-m", model)])
    return table(["Dev file", "Sentences", "Token F1", "Word F1", "Sentence F1"], rows)


def segmentation(runner: Runner) -> str:
    def row(name: str, language: str, gold: str) -> list[Cell]:
        return [name, *_on_raw_text(runner, gold, ["Tokens", "Sentences"], "-l", language)]

    gsd = runner.read("ru-gsd/test.conllu").replace("``", '"').replace("&#39;&#39;", '"').replace("--", "—")
    # The GSD test file is shuffled, and includes captions and list items without final punctuation.
    whole = [text for text in conllu.sentences(gsd) if conllu.words(text)[-1][conllu.FORM].endswith((".", "!", "?"))]
    rows = [
        row("Bulgarian BTB", "bg", runner.read("bg-btb/test.conllu")),
        row("Russian Taiga (mostly social media)", "ru", runner.read("ru-taiga/test.conllu")),
        row("Russian GSD (Wikipedia), with ordinary quotes and dashes", "ru", gsd),
        row("Those of its sentences that end in `.`, `!` or `?`", "ru", "".join(whole)),
    ]
    return table(["Test file", "Sentences", "Token F1", "Sentence F1"], rows)
