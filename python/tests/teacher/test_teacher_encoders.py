"""Encoders of several families, their windows and batches."""

import random

import pytest
import torch

from flexia.teacher._conllu import Tag
from flexia.teacher._encoder import Encoder
from flexia.teacher._features import WordFeatures
from flexia.teacher._files import TeacherError
from flexia.teacher._network import Network
from flexia.teacher._schedule import plan
from flexia.teacher._subwords import batches
from flexia.teacher._tagset import Tagset

FAMILIES = ["xlm-roberta", "roberta", "bert", "distilbert", "electra", "deberta-v2", "modernbert"]


@pytest.mark.parametrize("family", FAMILIES)
def test_padding_and_cached_states_leave_the_logits_alone(toy, tmp_path, family):
    encoder = Encoder(str(toy.make_encoder(tmp_path, family)), 3, 2)
    tagset = Tagset.collect([Tag("NOUN", "Case=Nom"), Tag("VERB", "_")], [])
    network = Network(encoder, tagset, WordFeatures(["suffix a"], None), 0).eval()
    windows = [own for forms in (["kota", "videt", "domi", "."], ["luni"]) for own in encoder.splitter.windows(forms)]
    logits, frozen = network(windows)
    assert torch.allclose(logits[4:], network(windows[1:])[0], atol=1e-5)

    linear_layers = [own for own in encoder.modules() if isinstance(own, torch.nn.Linear)]
    calls = []
    for layer in linear_layers:
        layer.register_forward_hook(lambda *_: calls.append(1))
    cached = [states[: len(window.subwords)] for window, states in zip(windows, frozen, strict=True)]
    assert torch.allclose(logits, network(windows, given=cached)[0], atol=1e-5)
    assert 0 < len(calls) < len(linear_layers) / 2

    logits.sum().backward()
    assert {own.grad is not None for own in network.trained().values()} == {True}


@pytest.mark.parametrize(
    ("family", "layers", "frozen", "cause"),
    [("bert", 5, 0, "has 4"), ("bert", 2, 2, "must be less"), ("albert", 3, 0, "its layers share weights")],
)
def test_an_encoder_that_cannot_be_cut_so_is_refused(toy, tmp_path, family, layers, frozen, cause):
    with pytest.raises(TeacherError, match=cause):
        Encoder(str(toy.make_encoder(tmp_path, family)), layers, frozen)


def test_windows_fit_the_encoder_and_predict_each_word_once(toy):
    splitter, generator = Encoder(str(toy.encoder), 1, 0).splitter, random.Random(0)
    for length in range(1, 120):
        forms = ["z" * generator.choice([1, 1, 2, 5, 40]) + str(number % 10) for number in range(length)]
        windows = list(splitter.windows(forms))
        assert [window.forms[at] for window in windows for at in window.predicted] == forms
        assert all(len(own.subwords) <= 32 and own.lasts[-1] == len(own.subwords) - 2 for own in windows)
    inner = list(splitter.windows(["kota"] * 100))[1:-1]
    assert inner and all(0 < window.predicted.start < window.predicted.stop < len(window.forms) for window in inner)


def test_batches_hold_little_padding():
    generator = random.Random(0)
    lengths = [3 + int(generator.expovariate(1 / 20)) for _ in range(1500)]
    groups = batches(lengths, 1024)
    assert sorted(index for group in groups for index in group) == list(range(1500))
    padded = [len(group) * max(lengths[index] for index in group) for group in groups]
    assert max(padded) <= 1024 and sum(padded) < 1.06 * sum(lengths)


def test_training_sees_each_corpus_as_often_as_asked_and_ends_on_the_target():
    seen = [index for batch in plan([10] * 300, 100, 4, 1.5, 50, 0) for index in batch]
    assert all(seen.count(index) == 4 for index in range(100))
    assert sum(index >= 100 for index in seen) == 300 and set(seen) == set(range(300))
    assert sorted(seen[-100:]) == list(range(100)) and max(seen[:20]) >= 100
