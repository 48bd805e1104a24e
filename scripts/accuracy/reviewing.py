"""Measures how much work `flexia review` saves, by simulating an annotator who enters the gold annotation."""

import io
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from review_client import ReviewPage, reviewing

from . import conllu
from .conllu import FEATS, FORM, LEMMA, UPOS
from .markdown import Cell, table
from .runner import MeasurementError, Runner

# The conventions of ru-gsd are not the model's.
TREEBANKS = {"ru-taiga": "ru", "ru-gsd": "ru", "bg-btb": "bg"}
# The percentages of words reviewed at which accuracy is measured.
SHARES = range(51)
SHARES_IN_TABLE = [0, 5, 10, 20, 30, 50]


@dataclass(frozen=True)
class Method:
    name: str
    order: str
    colour: str
    line: str
    # The shares after which the annotator lets the model learn.
    learns_at: tuple[int, ...] = ()


METHODS = [
    Method("queue, learning", "doubt", "#15803d", "-", learns_at=(2, 10)),
    Method("queue", "doubt", "#c2410c", "-"),
    Method("file", "file", "#475569", "--"),
]


def accuracy(gold: list[list[str]], text: str) -> float:
    """The percentage of words with the right lemma, UPOS and FEATS."""
    pairs = zip(gold, conllu.words(text), strict=True)
    return 100 * sum(all(a[column] == b[column] for column in (LEMMA, UPOS, FEATS)) for a, b in pairs) / len(gold)


def review_words(page: ReviewPage, gold: list[list[str]], order: str, count: int) -> None:
    """Reviews the next `count` words, one page of the queue at a time."""
    while count > 0:
        words = [entry["word"] for entry in page.ask("view", order=order)["queue"]["entries"][:count]]
        decisions = [
            {"word": n, "lemma": gold[n][LEMMA], "upos": gold[n][UPOS], "feats": gold[n][FEATS]} for n in words
        ]
        page.ask("decide", decisions=decisions)
        count -= len(words)


def wait_until_saved(page: ReviewPage) -> None:
    while not (status := page.ask("status"))["is_saved"]:
        if status["save_failure"]:
            raise MeasurementError(f"the reviewed file was not written: {status['save_failure']}")
        time.sleep(0.1)


def simulate(binary: Path, language: str, treebank: str, method: Method) -> list[float]:
    """Returns the saved file's accuracy at each of `SHARES`. The review starts from unannotated word forms."""
    gold, curve, reviewed = conllu.words(treebank), [], 0
    forms = ["".join(f"{row[FORM]}\n" for row in conllu.words(sentence)) for sentence in conllu.sentences(treebank)]
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "words.txt"), Path(folder, "words.conllu")
        source.write_text("\n".join(forms), encoding="utf-8")
        with reviewing(binary, "-l", language, "--input-format", "vertical", source, "-o", output) as page:
            for share in SHARES:
                target = len(gold) * share // 100
                review_words(page, gold, method.order, target - reviewed)
                if share in method.learns_at:
                    page.ask("learn")
                wait_until_saved(page)
                reviewed = target
                curve.append(accuracy(gold, output.read_text(encoding="utf-8")))
    return curve


def _curve(runner: Runner, treebank: str, method: Method) -> list[float]:
    name = f"{treebank}/test.conllu"
    inputs: list[str | Path] = ["review", method.order, str(method.learns_at), runner.data / name]
    curve = runner.cached_json(inputs, lambda: simulate(runner.binary, TREEBANKS[treebank], runner.read(name), method))
    return list(curve)


def savings(runner: Runner) -> str:
    rows: list[list[Cell]] = []
    for treebank in TREEBANKS:
        for method in METHODS:
            curve = _curve(runner, treebank, method)
            rows.append([treebank, method.name, *(curve[SHARES.index(share)] for share in SHARES_IN_TABLE)])
    return table(["Test file", "Order", *(f"{share}%" for share in SHARES_IN_TABLE)], rows, decimals=1)


def plot(runner: Runner) -> str:
    # Imported here, since no other table needs it.
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 4), layout="constrained")
    for index, treebank in enumerate(TREEBANKS, 1):
        axes = figure.add_subplot(1, len(TREEBANKS), index)
        for method in METHODS:
            axes.plot(SHARES, _curve(runner, treebank, method), method.line, color=method.colour, label=method.name)
        axes.set(title=f"{treebank}, test", xlabel="% of the words reviewed", ylabel="% right in lemma, UPOS and FEATS")
        axes.set(xlim=(0, SHARES[-1]), ylim=(None, 100))
        axes.grid(color="#e2e8f0")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower right")
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "flexia"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
