"""`flexia-teacher score`."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import asdict

from ._analyzer import Analyzer
from ._combination import TEACHER_ALONE, Evidence, Weights, fit
from ._conllu import EMPTY, Tag, read_gold, sentence_of, word_row
from ._folder import WEIGHTS, Teacher
from ._runtime import Progress, Runtime

BLOCK_WORDS = 2000
COLUMNS = {"upos": "UPOS", "feats": "FEATS", "tags": "Both", "cng": "cng"}


def _case_number_gender(tag: Tag) -> list[str | None]:
    return [tag.features.get(name) for name in ("Case", "Number", "Gender")]


def accuracy(gold: Sequence[Tag], predicted: Sequence[Tag]) -> dict[str, float | None]:
    """Returns the plain accuracies of `flexia eval` in percent, over the words that have a gold tag."""
    pairs = [(own, other) for own, other in zip(gold, predicted, strict=True) if own.upos != EMPTY]
    agreements = [[_case_number_gender(tag) for tag in pair] for pair in pairs]
    outcomes = {
        "upos": [own.upos == other.upos for own, other in pairs],
        "feats": [own.feats == other.feats for own, other in pairs],
        "tags": [own == other for own, other in pairs],
        "cng": [own == other for own, other in agreements if any(own)],
    }
    return {name: 100 * sum(own) / len(own) if own else None for name, own in outcomes.items()}


def _best(blocks: Sequence[Evidence], weights: Weights) -> list[Tag]:
    return [block.tags[column] for block in blocks for column in block.scores(weights).argmax(-1).tolist()]


def run(args: argparse.Namespace) -> None:
    teacher = Teacher.open(args.teacher)
    analyzer = Analyzer(args.language, args.model) if args.language or args.model else None
    sentences = [sentence for path in args.files for sentence in read_gold(path, args.encoding)]
    gold = [tag for sentence in sentences for tag in sentence.tags]
    runtime = Runtime(args.device, args.threads)
    network = teacher.load(runtime)
    predicted = network.predict([sentence.forms for sentence in sentences], runtime, Progress(len(gold))).clone()
    spans = [slice(start, start + BLOCK_WORDS) for start in range(0, len(gold), BLOCK_WORDS)]

    alone = [tag for span in spans for tag in _best([Evidence(network.tagset, predicted[span], [])], TEACHER_ALONE)]
    rows, weights = {"teacher": accuracy(gold, alone)}, None
    if analyzer:
        bare = [sentence_of(word_row(*word) for word in enumerate(own.forms, 1)) for own in sentences]
        candidates = [word for sentence in analyzer.candidates(bare) for word in sentence]
        blocks = [Evidence(network.tagset, predicted[span], candidates[span]) for span in spans]
        if args.fit:
            weights = fit([(block, gold[span]) for block, span in zip(blocks, spans, strict=True)])
            weights.save(teacher.folder / WEIGHTS)
        else:
            weights = Weights.choose(args.weights, teacher.folder / WEIGHTS)
        rows["flexia"] = accuracy(gold, [readings[0].tag for readings in candidates])
        rows["together"] = accuracy(gold, _best(blocks, weights))

    words = sum(tag.upos != EMPTY for tag in gold)
    if args.json:
        print(json.dumps({"words": words, **rows, "weights": asdict(weights) if weights else None}))
        return
    print(f"{words:,} words".ljust(16) + "".join(f"{title:>8}" for title in COLUMNS.values()))
    for name, row in rows.items():
        print(name.ljust(16) + "".join("-".rjust(8) if row[key] is None else f"{row[key]:8.2f}" for key in COLUMNS))
    if weights:
        print(f"weights{', fitted and saved' if args.fit else ''}: {weights}")
