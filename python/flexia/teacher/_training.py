"""`flexia-teacher train`."""

import argparse
import hashlib
import math
import pickle
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

from .._tagger import LANGUAGES
from ._conllu import Sentence, read_gold
from ._encoder import Encoder
from ._features import WordFeatures, open_dictionary
from ._files import TeacherError, check_folder, file_digest, replacing, working_in
from ._folder import CHECKPOINT, FORMAT, PARAMETERS, SETTINGS, save
from ._network import Network
from ._runtime import Progress, Runtime, say
from ._schedule import default_epochs, learning_rate_factor, plan
from ._subwords import Window
from ._tagset import Tagset, names_in

# The output layers are not pretrained, so their learning rate is this many times the encoder's.
HEAD_LEARNING_RATE_FACTOR = 10
MAX_GRADIENT_NORM = 5.0
MAX_CACHE_BYTES = 1 << 30


@dataclass
class Example:
    window: Window
    corpus: int
    targets: Tensor
    frozen_output: Tensor | None = None


def _examples(network: Network, sentences: Sequence[Sentence], corpus: int) -> Iterator[Example]:
    tags = {tag for sentence in sentences for tag in sentence.tags}
    annotated = names_in(tags) if corpus else set(network.tagset.values)
    targets = {tag: network.tagset.targets(tag, annotated) for tag in tags}
    for sentence in sentences:
        rest = iter(sentence.tags)
        for window in network.encoder.splitter.windows(sentence.forms):
            own = [targets[tag] for tag in islice(rest, len(window.predicted))]
            yield Example(window, corpus, torch.tensor(own, dtype=torch.int16))


class Trainer:
    def __init__(self, network: Network, runtime: Runtime, learning_rate: float, seed: int) -> None:
        self._network, self._runtime, self._seed = network, runtime, seed
        self._parameters = network.trained()
        slow = {name for name in self._parameters if name.startswith(("encoder.", "injection."))}
        groups = [
            {"params": [own for name, own in self._parameters.items() if (name in slow) == is_slow], "peak": peak}
            for is_slow, peak in ((True, learning_rate), (False, learning_rate * HEAD_LEARNING_RATE_FACTOR))
        ]
        self._optimizer = torch.optim.AdamW(groups, fused=runtime.device.type in ("cpu", "cuda"))
        self._cache_bytes_left = MAX_CACHE_BYTES if network.encoder.frozen else 0
        self.steps_done = 0

    def step(self, batch: Sequence[Example], steps: int) -> float:
        """Takes one optimizer step on a batch, and returns the mean loss per word."""
        # Seeding every step makes a resumed run use the same dropout masks as an uninterrupted one.
        torch.default_generator.manual_seed(self._seed * 1_000_003 + self.steps_done)
        if self._runtime.device.type != "cpu":
            torch.manual_seed(torch.initial_seed())
        for group in self._optimizer.param_groups:
            group["lr"] = group["peak"] * learning_rate_factor(self.steps_done, steps)
        cached = [own.frozen_output for own in batch if own.frozen_output is not None]
        given = cached if len(cached) == len(batch) else []
        with self._runtime.autocast():
            logits, frozen = self._network([own.window for own in batch], [own.corpus for own in batch], given)
        self._cache(batch, frozen)
        targets = torch.cat([own.targets for own in batch]).to(logits.device, torch.long)
        loss = self._network.tagset.loss(logits, targets) / len(targets)
        if not math.isfinite(value := loss.item()):
            raise TeacherError("training has diverged: lower --learning-rate")
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(self._parameters.values(), MAX_GRADIENT_NORM)
        self._optimizer.step()
        self._optimizer.zero_grad()
        self.steps_done += 1
        return value

    def _cache(self, batch: Sequence[Example], frozen: Tensor) -> None:
        """Caches the output of the frozen layers for the target corpora, which are read again in every epoch."""
        for example, states in zip(batch, frozen, strict=True):
            if example.corpus == 0 and example.frozen_output is None and self._cache_bytes_left > 0:
                example.frozen_output = states[: len(example.window.subwords)].detach().to("cpu", copy=True)
                self._cache_bytes_left -= example.frozen_output.nbytes

    def save_checkpoint(self, path: Path) -> None:
        state = {"parameters": self._parameters, "optimizer": self._optimizer.state_dict(), "steps": self.steps_done}
        with replacing(path) as unfinished, unfinished.open("wb") as file:
            torch.save(state, file)

    def load_checkpoint(self, path: Path) -> None:
        try:
            state = torch.load(path, map_location="cpu", weights_only=True)
            self._network.restore(state["parameters"])
            self._optimizer.load_state_dict(state["optimizer"])
            self.steps_done = state["steps"]
        except (EOFError, KeyError, OSError, RuntimeError, ValueError, pickle.UnpicklingError) as error:
            raise TeacherError(f"{path} is damaged: delete it to train from the start") from error


@contextmanager
def _deferred_interrupts() -> Iterator[list[int]]:
    """Records Ctrl-C and SIGTERM in a list instead of raising, so that the current step can finish and be saved."""
    received: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda number, _: received.append(number)) for number in numbers]
    try:
        yield received
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)


def _fit(trainer: Trainer, steps: Sequence[Sequence[Example]], checkpoint: Path, interval: float) -> None:
    words = [sum(len(example.targets) for example in batch) for batch in steps]
    if checkpoint.exists():
        trainer.load_checkpoint(checkpoint)
        say(f"resuming after step {trainer.steps_done:,} of {len(steps):,}")
    progress = Progress(sum(words), sum(words[: trainer.steps_done]))
    saved, losses = time.monotonic(), []
    with _deferred_interrupts() as interrupts:
        for step in range(trainer.steps_done, len(steps)):
            losses.append(trainer.step(steps[step], len(steps)))
            del losses[:-20]
            progress.add(words[step], f", loss {sum(losses) / len(losses):.3f}")
            if interrupts or time.monotonic() - saved >= interval:
                trainer.save_checkpoint(checkpoint)
                saved = time.monotonic()
                if interrupts:
                    raise KeyboardInterrupt


def _describe(path: Path, sentences: Sequence[Sentence]) -> dict[str, Any]:
    content = hashlib.sha256(repr([(own.forms, own.tags) for own in sentences]).encode())
    return {"file": path.name, "words": sum(len(own.words) for own in sentences), "digest": content.hexdigest()}


def _network(encoder: Encoder, corpora: Sequence[Sequence[Sentence]], dictionary: str | None) -> Network:
    """Builds an untrained network. The first corpus is the target, whose conventions the teacher will follow."""
    tags = [{tag for sentence in corpus for tag in sentence.tags} for corpus in corpora]
    forms = (form for corpus in corpora for sentence in corpus for form in sentence.forms)
    features = WordFeatures.collect(forms, open_dictionary(dictionary) if dictionary else None)
    return Network(encoder, Tagset.collect(tags[0], set().union(*tags)), features, len(corpora) - 1)


def run(args: argparse.Namespace) -> None:
    main_files, others = ([read_gold(path, args.encoding) for path in paths] for paths in (args.files, args.other))
    target = [sentence for corpus in main_files for sentence in corpus]
    epochs = args.epochs or default_epochs(sum(len(sentence.words) for sentence in target))
    settings = {
        "format": FORMAT,
        "encoder": str(Path(args.encoder).resolve()) if Path(args.encoder).is_dir() else args.encoder,
        "corpora": list(map(_describe, args.files, main_files)),
        "other": list(map(_describe, args.other, others)),
        "dict": args.dict if args.dict in (None, *LANGUAGES) else file_digest(Path(args.dict)),
        "epochs": epochs,
        "other epochs": args.other_epochs,
        "learning rate": args.learning_rate,
        "batch": args.batch,
        "seed": args.seed,
    }
    check_folder(args.output, SETTINGS, settings)
    runtime = Runtime(args.device, args.threads)
    torch.manual_seed(args.seed)
    encoder = Encoder(settings["encoder"], args.layers, args.frozen)
    settings |= {"layers": encoder.layers, "frozen": encoder.frozen, "encoder weights": encoder.digest()}
    corpora = [target, *others]
    network = _network(encoder, corpora, args.dict).to(runtime.device).train()

    with working_in(args.output, SETTINGS, settings):
        if (args.output / PARAMETERS).exists():
            say(f"{args.output} is already trained")
        else:
            examples = [own for number, corpus in enumerate(corpora) for own in _examples(network, corpus, number)]
            lengths = [len(example.window.subwords) for example in examples]
            targets = sum(example.corpus == 0 for example in examples)
            order = plan(lengths, targets, epochs, args.other_epochs, args.batch, args.seed)
            say(f"{encoder.layers} layers, {encoder.frozen} frozen; {epochs} epochs, {len(order):,} steps; {runtime}")
            steps = [[examples[index] for index in batch] for batch in order]
            trainer = Trainer(network, runtime, args.learning_rate, args.seed)
            _fit(trainer, steps, args.output / CHECKPOINT, args.checkpoint)
            save(network, args.output, args.dict)
        (args.output / CHECKPOINT).unlink(missing_ok=True)
