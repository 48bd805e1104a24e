"""Compares `flexia eval` with the official scorer on random pairs of files, and on tagged raw text.

Needs `pip install udtools` and FLEXIA_DATA. FLEXIA names the binary, which is otherwise taken from PATH.
"""

import io
import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from udtools import udeval  # type: ignore[import-untyped]

METRICS = ["Tokens", "Sentences", "Words", "UPOS", "XPOS", "UFeats", "AllTags", "Lemmas"]
FEATURES = ["Case=Nom", "Number=Sing", "NumType=Card", "Typo=Yes", "Gender[psor]=Fem"]
# Few letters, so that the words inside multiword tokens often match by chance.
LETTERS = "aAжЖ"


def word_line(rng: random.Random, number: int, form: str) -> str:
    feats = "|".join(rng.sample(FEATURES, rng.randrange(3))) or "_"
    annotation = [rng.choice("ab_"), rng.choice(["X", "NOUN"]), rng.choice("n_"), feats]
    return "\t".join([str(number), form, *annotation, str(number - 1), "dep", "_", "_"]) + "\n"


def annotate(rng: random.Random, text: str) -> str:
    """Splits the text at random into sentences, tokens and words."""
    out, number = "", 1
    while text:
        length = rng.randint(1, 3)
        token, text = text[:length], text[length:]
        if len(token) > 1 and rng.random() < 0.1:
            token = token[0] + rng.choice(" \u00a0") + token[1:]
        forms = [token]
        if rng.random() < 0.3:
            forms = ["".join(rng.choices(LETTERS, k=rng.randint(1, 2))) for _ in range(rng.randint(2, 4))]
            out += f"{number}-{number + len(forms) - 1}\t{token}" + "\t_" * 8 + "\n"
        for form in forms:
            out += word_line(rng, number, form)
            number += 1
        if rng.random() < 0.05:
            out += f"{number - 1}.1\ta" + "\t_" * 8 + "\n"
        if not text or rng.random() < 0.3:
            out, number = out + "\n", 1
    return out


class OfficialScorer(unittest.TestCase):
    def test_counts_are_equal(self) -> None:
        for seed in range(100):
            rng = random.Random(seed)
            text = "".join(rng.choices(LETTERS, k=rng.choice([3, 30, 1500])))
            files = {"gold": annotate(rng, text), "predicted": annotate(rng, text)}
            official = udeval.evaluate(*(udeval.load_conllu(io.StringIO(f), name, {}) for name, f in files.items()))
            with tempfile.TemporaryDirectory() as folder:
                for name, content in files.items():
                    Path(folder, name).write_text(content, encoding="utf-8")
                command = [os.environ.get("FLEXIA", "flexia"), "eval", "--json", *(f"{folder}/{n}" for n in files)]
                ours = json.loads(subprocess.check_output(command))
            for metric in METRICS:
                score = official[metric]
                self.assertEqual(
                    [ours[metric][name] for name in ("correct", "gold", "predicted", "f1")],
                    [score.correct, score.gold_total, score.system_total, 100 * score.f1],
                    f"{metric}, seed {seed}",
                )

    def test_raw_text_is_scored_with_a_placeholder_tree(self) -> None:
        flexia = os.environ.get("FLEXIA", "flexia")
        for language, treebank in [("ru", "ru-taiga"), ("bg", "bg-btb")]:
            gold = Path(os.environ["FLEXIA_DATA"], treebank, "dev.conllu")
            lines = gold.read_text("utf-8").split("\n")
            text = " ".join(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
            command = [flexia, "tag", "-l", language, "--placeholder-tree"]
            tagged = subprocess.check_output(command, input=text, encoding="utf-8")
            predicted = udeval.load_conllu(io.StringIO(tagged), "predicted", {})
            official = udeval.evaluate(udeval.load_conllu_file(str(gold)), predicted)
            command = [flexia, "eval", "--json", str(gold), "-"]
            ours = json.loads(subprocess.check_output(command, input=tagged, encoding="utf-8"))
            self.assertEqual([ours[m]["correct"] for m in METRICS], [official[m].correct for m in METRICS])
            self.assertGreater(official["UPOS"].f1, 0.9)


if __name__ == "__main__":
    unittest.main()
