"""The command-line arguments of flexia-teacher."""

import argparse
import math
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import __version__
from .._tagger import LANGUAGES


def _number(kind: Callable[[str], float], minimum: float, maximum: float = math.inf) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not (math.isfinite(value) and minimum <= value <= maximum):
            bounds = f"at least {minimum}" if maximum == math.inf else f"from {minimum} to {maximum}"
            raise argparse.ArgumentTypeError(f"expected a number {bounds}, found {text}")
        return value

    return number


def _shard(text: str) -> tuple[int, int]:
    number, _, count = text.partition("/")
    if not (number.isdecimal() and count.isdecimal() and 1 <= int(number) <= int(count)):
        raise argparse.ArgumentTypeError(f"expected K/N with K from 1 to N, such as 2/8, found {text}")
    return int(number), int(count)


def _weights(text: str) -> list[float]:
    try:
        teacher, flexia, candidate = map(_number(float, -100, 100), text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected three numbers, such as 0.6,0.7,1, found {text}") from None
    return [teacher, flexia, candidate]


def _add_corpora(parser: argparse.ArgumentParser, flag: str, meaning: str) -> None:
    parser.add_argument(
        flag, type=Path, action="append", default=[], metavar="FILE", help=f"{meaning}; may be repeated"
    )


def _add_train(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="CoNLL-U files whose annotation conventions to learn")
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="TEACHER",
        help="the folder to create for the teacher, or to resume training in",
    )
    _add_corpora(parser, "--other", "an extra corpus that follows other annotation conventions")
    add("--dict", metavar="DICT", help="use each word's tags in this dictionary as input features: a file, ru or bg")
    add(
        "--encoder",
        default="FacebookAI/xlm-roberta-base",
        help="the pretrained encoder: a Hugging Face model name or a folder [%(default)s]",
    )
    add(
        "--layers",
        type=_number(int, 1),
        metavar="N",
        help="keep only the encoder's lowest N layers [two thirds of them]",
    )
    add("--frozen", type=_number(int, 0), metavar="N", help="do not train the lowest N layers [a quarter of --layers]")
    add(
        "--epochs",
        type=_number(int, 1),
        metavar="N",
        help="passes over the main files [3 to 30, depending on their size]",
    )
    add(
        "--other-epochs",
        type=_number(float, 0),
        default=1.0,
        metavar="X",
        help="passes over the --other corpora, which may be a fraction such as 0.5 [1]",
    )
    add(
        "--learning-rate",
        type=_number(float, 1e-9, 1),
        default=1e-4,
        metavar="X",
        help="the encoder's peak learning rate [1e-4]",
    )
    add("--batch", type=_number(int, 1), default=512, metavar="N", help="the batch size in subwords [512]")
    add(
        "--seed",
        type=_number(int, 0, 2**31),
        default=0,
        metavar="N",
        help="the random seed for initialization, shuffling and dropout [0]",
    )
    add(
        "--checkpoint",
        type=_number(float, 0),
        default=300,
        metavar="SECONDS",
        help="the time between checkpoints [300]",
    )


def _add_taggers(parser: argparse.ArgumentParser, needs_model: bool) -> None:
    parser.add_argument(
        "-t", "--teacher", type=Path, required=True, help="the folder created by `flexia-teacher train`"
    )
    model = parser.add_mutually_exclusive_group(required=needs_model)
    model.add_argument("-l", "--language", choices=LANGUAGES, help="combine the teacher with this bundled Flexia model")
    model.add_argument("-m", "--model", type=Path, help="combine the teacher with this Flexia model file")
    parser.add_argument(
        "--weights",
        type=_weights,
        metavar="T,F,C",
        help="the weights of the teacher's score, of Flexia's score and of being one of Flexia's candidate tags "
        "[those saved by `score --fit`, or else 0.6,0.7,0]",
    )


def _add_label(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="text to label, in any input format of `flexia tag`; existing tags and lemmas are replaced",
    )
    _add_taggers(parser, needs_model=True)
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="the CoNLL-U file to create; it is compressed if its name ends in .gz",
    )
    _add_corpora(parser, "--partial", "a partly annotated corpus, whose annotation is kept and completed")
    _add_corpora(
        parser, "--other", "a corpus in other conventions, to relabel without contradicting its --hold features"
    )
    add(
        "--hold",
        default="Case,Gender,Number",
        metavar="FEATURES",
        help="the features of --other corpora that labels must not contradict, separated by commas [%(default)s]",
    )
    formats = ["auto", "conllu", "text", "tokens", "morphorueval"]
    add("--input-format", choices=formats, default="auto", help="the format of the files named without a flag [auto]")
    add("--sentence-per-line", action="store_true", help="treat each line of running text as one sentence")
    add(
        "--limit",
        type=_number(int, 1),
        metavar="WORDS",
        help="label about this many words of each FILE, favouring sentences that Flexia is unsure of",
    )
    add("--skip-duplicates", action="store_true", help="skip a sentence if an earlier one has the same words")
    add("--shard", type=_shard, default=(1, 1), metavar="K/N", help="label every Nth sentence, starting with the Kth")
    add(
        "--alternatives",
        type=_number(float, 0.001, 1),
        default=0.01,
        metavar="P",
        help="list the alternative tags whose probability is above P [0.01]",
    )
    add(
        "--chunk",
        type=_number(int, 1),
        default=20_000,
        metavar="WORDS",
        help="the number of words to label between checkpoints [20000]",
    )


def _add_score(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="gold CoNLL-U files that neither the teacher nor the model was trained on",
    )
    _add_taggers(parser, needs_model=False)
    add("--fit", action="store_true", help="fit the weights on these files, and save them with the teacher")
    add("--json", action="store_true", help="print the scores as one JSON object")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="flexia-teacher", description="Fine-tune a pretrained encoder, and label text for Flexia to learn from."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary, add_flags in (
        ("train", "Fine-tune an encoder on treebanks", _add_train),
        ("score", "Score a teacher on held-out gold data, alone and combined with a Flexia model", _add_score),
        ("label", "Label text with a teacher combined with a Flexia model", _add_label),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        add_flags(command)
        command.add_argument("--encoding", metavar="NAME", help="the encoding of the input files, such as cp1251")
        command.add_argument("--device", help="the PyTorch device, such as cpu or cuda:1 [a GPU if there is one]")
        command.add_argument("--threads", type=_number(int, 1), metavar="N", help="the number of threads [all cores]")
    args = parser.parse_args(arguments)
    refuse = commands.choices[args.command].error
    if args.command == "label" and not (args.files or args.partial or args.other):
        refuse("give at least one file to label")
    if args.command == "score" and (args.fit or args.weights) and not (args.language or args.model):
        refuse("--fit and --weights need a Flexia model: -l LANGUAGE or -m MODEL")
    if args.command == "score" and args.fit and args.weights:
        refuse("--fit and --weights cannot be used together")
    return args
