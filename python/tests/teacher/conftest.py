"""A toy language, a tiny encoder with random weights, and a teacher and a Flexia model trained on that language."""

import random
from pathlib import Path
from types import SimpleNamespace

import pytest
import torch
import transformers
from tokenizers import Tokenizer, decoders, models, pre_tokenizers, processors, trainers

import flexia
from flexia.teacher.__main__ import run
from flexia.teacher._arguments import parse

NOUNS = ["bal", "dom", "fir", "gol", "kot", "lun", "mes", "nor", "pat", "rus", "sol", "tam"]
VERBS = ["bez", "dav", "hod", "miv", "piz", "vid"]


def toy_sentence(generator: random.Random) -> str:
    """A subject, a verb that agrees with it, and an object, or a dative after the contraction `nal` (na le)."""

    def noun(case: str) -> tuple[str, ...]:
        stem, is_plural = generator.choice(NOUNS), generator.random() < 0.5
        number = "Plur" if is_plural else "Sing"
        return stem + "ai"[is_plural], stem + "a", "NOUN", "N" + case[0], f"Case={case}|Number={number}"

    subject, stem = noun("Nom"), generator.choice(VERBS)
    number = subject[4].rpartition("=")[2]
    words = [subject, (stem + ("et" if number == "Sing" else "ut"), stem + "et", "VERB", "V", f"Number={number}")]
    tokens, is_contracted = [word[0] for word in words], generator.random() < 0.4
    if is_contracted:
        words += [("na", "na", "ADP", "R", "_"), ("le", "le", "DET", "D", "_")]
        tokens.append("nal")
    words += [noun("Dat" if is_contracted else "Acc"), (".", ".", "PUNCT", "Z", "_")]
    rows = ["\t".join((str(number), *word, "_", "_", "_", "_")) for number, word in enumerate(words, 1)]
    if is_contracted:
        rows.insert(2, "3-4\tnal" + "\t_" * 8)
    return f"# text = {' '.join(tokens)} {words[-2][0]} .\n" + "\n".join(rows) + "\n\n"


def toy_corpus(seed: int, sentences: int) -> str:
    generator = random.Random(seed)
    return "".join(toy_sentence(generator) for _ in range(sentences))


def texts(corpus: str) -> list[str]:
    return [line.removeprefix("# text = ") for line in corpus.splitlines() if line.startswith("# text = ")]


def make_encoder(folder: Path, kind: str = "xlm-roberta", **settings: object) -> Path:
    """An encoder of 32 positions, with the kind of tokenizer that real encoders of its family use."""
    specials = ["<s>", "<pad>", "</s>", "<unk>"]
    if kind in ("bert", "distilbert", "electra"):
        tokenizer = Tokenizer(models.WordPiece(unk_token="<unk>"))
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        trainer = trainers.WordPieceTrainer(vocab_size=70, special_tokens=specials, show_progress=False)
    else:
        tokenizer, is_bytes = Tokenizer(models.BPE(unk_token="<unk>")), kind in ("roberta", "modernbert")
        tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(False) if is_bytes else pre_tokenizers.Metaspace()
        tokenizer.decoder = decoders.ByteLevel() if is_bytes else decoders.Metaspace()
        trainer = trainers.BpeTrainer(vocab_size=70, special_tokens=specials, show_progress=False)
    tokenizer.train_from_iterator(texts(toy_corpus(0, 100)), trainer)
    tokenizer.post_processor = processors.TemplateProcessing("<s> $A </s>", special_tokens=[("<s>", 0), ("</s>", 2)])
    names = dict(zip(("bos_token", "pad_token", "eos_token", "unk_token"), specials, strict=True))
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, **names).save_pretrained(folder)
    sizes = {"hidden_size": 32, "num_hidden_layers": 4, "num_attention_heads": 2, "intermediate_size": 64}
    ids = {"bos_token_id": 0, "cls_token_id": 0, "pad_token_id": 1, "eos_token_id": 2, "sep_token_id": 2}
    config = transformers.AutoConfig.for_model(kind, vocab_size=80, max_position_embeddings=34, **sizes, **ids)
    config.update(settings)
    torch.manual_seed(0)
    transformers.AutoModel.from_config(config).save_pretrained(folder)
    return folder


def command(*arguments: object) -> None:
    run(parse([*map(str, arguments), "--threads=1", "--device=cpu"]))


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    """Gold corpora, a model, an encoder and a teacher, ready for labelling, and the helper functions above."""
    folder = tmp_path_factory.mktemp("toy")
    gold, dev, model, teacher = (folder / name for name in ("gold.conllu", "dev.conllu", "gold.model", "teacher"))
    gold.write_text(toy_corpus(1, 150))
    dev.write_text(toy_corpus(2, 40))
    encoder = make_encoder(folder / "encoder")
    flexia.train(gold, model, epochs=10)
    training = ["train", "--encoder", encoder, "--layers=3", "--frozen=1", "--learning-rate=2e-3", "--batch=128"]
    command(*training, "--epochs=10", "-o", teacher, gold)
    return SimpleNamespace(
        **{"gold": gold, "dev": dev, "model": model, "teacher": teacher, "encoder": encoder},
        **{"training": training, "labelling": ["label", "-t", teacher, "-m", model]},
        **{"command": command, "corpus": toy_corpus, "texts": texts, "make_encoder": make_encoder},
    )
