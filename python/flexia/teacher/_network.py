"""The teacher's network: the encoder, and classifiers over the vectors of each word's first and last subword."""

from collections.abc import Sequence
from itertools import accumulate, chain

import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from ._encoder import Encoder
from ._features import WordFeatures
from ._runtime import Progress, Runtime
from ._subwords import Window, batches
from ._tagset import Tagset

FEATURE_WIDTH = 96
DROPOUT = 0.1
# The batch size for prediction in subwords, on a CPU and on other devices.
CPU_BATCH, GPU_BATCH = 1024, 8192


def _zeros(inputs: int, outputs: int) -> nn.Linear:
    layer = nn.Linear(inputs, outputs)
    nn.init.zeros_(layer.weight)
    nn.init.zeros_(layer.bias)
    return layer


class Network(nn.Module):
    def __init__(self, encoder: Encoder, tagset: Tagset, features: WordFeatures, other_corpora: int) -> None:
        super().__init__()
        self.encoder, self.tagset, self.features = encoder, tagset, features
        width, logits = encoder.width, sum(tagset.sizes)
        self.embedding = nn.EmbeddingBag(len(features.names) + 1, FEATURE_WIDTH, mode="sum")
        nn.init.normal_(self.embedding.weight, std=0.05)
        # Word features are also added inside the encoder, so that attention can pass them to neighbouring words. The
        # projection starts at zero so that it does not disturb the pretrained layers.
        self.injection = _zeros(FEATURE_WIDTH, width)
        self.hidden = nn.Sequential(
            nn.Dropout(DROPOUT), nn.Linear(2 * width + FEATURE_WIDTH, width), nn.GELU(), nn.Dropout(DROPOUT)
        )
        self.output = nn.Linear(width, logits)
        # Each corpus in other conventions has its own linear layer, whose output is added to the logits. That layer
        # absorbs the differences in convention, so the corpus can train the encoder without biasing the main output.
        self.corrections = nn.ModuleList(_zeros(width, logits) for _ in range(other_corpora))

    def trained(self) -> dict[str, nn.Parameter]:
        return {name: own for name, own in self.named_parameters() if own.requires_grad}

    def restore(self, weights: dict[str, Tensor]) -> None:
        with torch.no_grad():
            for name, parameter in self.trained().items():
                parameter.copy_(weights[name])

    def _tensor(self, values: Sequence[int] | Sequence[Sequence[int]]) -> Tensor:
        return torch.tensor(values, dtype=torch.long, device=self.output.weight.device)

    def forward(
        self, windows: Sequence[Window], corpora: Sequence[int] = (), given: Sequence[Tensor] = ()
    ) -> tuple[Tensor, Tensor]:
        """Returns the logits of the words that the windows predict, and the output of the frozen layers.

        `corpora` has the index of each window's corpus, where 0 is the target corpus. `given` has each window's cached
        output of the frozen layers, or is empty.
        """
        lengths = [len(window.subwords) for window in windows]
        longest, padding = max(lengths), self.encoder.splitter.padding
        subwords = self._tensor([own.subwords + [padding] * (longest - len(own.subwords)) for own in windows])
        mask = self._tensor([[1] * length + [0] * (longest - length) for length in lengths])
        firsts = self._tensor([row * longest + at for row, own in enumerate(windows) for at in own.firsts])
        lasts = self._tensor([row * longest + at for row, own in enumerate(windows) for at in own.lasts])
        starts = accumulate((len(window.forms) for window in windows), initial=0)
        predicted = self._tensor(
            [start + at for own, start in zip(windows, starts, strict=False) for at in own.predicted]
        )

        bags = [self.features.of(form) for window in windows for form in window.forms]
        offsets = self._tensor([0, *accumulate(map(len, bags[:-1]))])
        features = self.embedding(self._tensor(list(chain.from_iterable(bags))), offsets)
        injected = self.injection(features).float()
        addend = injected.new_zeros(subwords.numel(), self.encoder.width).index_copy(0, lasts, injected)

        frozen = pad_sequence(list(given), batch_first=True).to(subwords.device) if given else None
        states, frozen = self.encoder(subwords, mask, addend.view(*subwords.shape, -1), frozen)
        states = states.flatten(0, 1)
        hidden = self.hidden(torch.cat([states[firsts[predicted]], states[lasts[predicted]], features[predicted]], -1))
        logits = self.output(hidden)
        for corpus in sorted(set(corpora) - {0}):
            is_own = [
                number == corpus for window, number in zip(windows, corpora, strict=True) for _ in window.predicted
            ]
            logits = logits + self.corrections[corpus - 1](hidden) * self._tensor(is_own)[:, None]
        return logits, frozen

    @torch.inference_mode()
    def predict(self, sentences: Sequence[Sequence[str]], runtime: Runtime, progress: Progress) -> Tensor:
        """Returns a row for each word, with the log-probabilities of all the values of UPOS and of each feature."""
        self.eval()
        windows = [window for forms in sentences for window in self.encoder.splitter.windows(forms)]
        results: dict[int, Tensor] = {}
        size = CPU_BATCH if runtime.device.type == "cpu" else GPU_BATCH
        # One autocast for all batches, so that it converts the weights once.
        with runtime.autocast():
            for batch in batches([len(window.subwords) for window in windows], size):
                words = [len(windows[index].predicted) for index in batch]
                logits, _ = self([windows[index] for index in batch])
                results.update(zip(batch, torch.split(self.tagset.log_softmax(logits).cpu(), words), strict=True))
                progress.add(sum(words))
        return torch.cat([results[index] for index in range(len(windows))])
