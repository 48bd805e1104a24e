"""Random splits, joins and corrections in `flexia review` leave a file that the official validator accepts.

Needs udtools and FLEXIA_DATA. Level 2 covers IDs, trees, enhanced graphs, multiword tokens, `# text`, SpaceAfter and
sent_id. The higher levels compare tags with relations, which a random change cannot respect.
"""

import os
import random
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from review_client import ReviewError, ReviewPage, reviewing

CHANGES = 50
SENTENCES = 5
KINDS = ["split_word", "join_words", "correct_form", "split_sentence", "join_sentences"]


def change_at_random(page: ReviewPage, generator: random.Random) -> None:
    word = generator.randrange(page.ask("status")["words"])
    form = page.ask("occurrences", word=word)["source"]["form"]
    kind, cut = generator.choice(KINDS), generator.randrange(len(form))
    text = f"{form[:cut]} {form[cut:]}" if kind == "split_word" else f"{form}x"
    page.ask("boundary", kind=kind, word=word, text=text, as_multiword=generator.random() < 0.3)


@pytest.mark.parametrize(
    ("name", "language", "wanted"),
    [
        ("ru-taiga/dev.conllu", "ru", "\tfixed\t"),
        ("it-partut/dev.conllu", "it", "\n1-2\t"),
        # These have an enhanced graph with empty nodes.
        ("ud-format/eval/cs_pud-gold.conllu", "cs", ".1\t"),
    ],
)
def test_random_changes_keep_a_treebank_valid_and_can_be_undone(name, language, wanted, tmp_path):
    sentences = (Path(os.environ["FLEXIA_DATA"]) / name).read_text("utf-8").split("\n\n")
    chosen = [one for one in sentences if wanted in one][:SENTENCES]
    original = "".join(f"{line}\n" for one in chosen for line in [*one.split("\n"), ""] if "# newdoc" not in line)
    path, generator = tmp_path / "a.conllu", random.Random(0)
    path.write_text(original, "utf-8")
    versions = [original]
    with reviewing(Path(os.environ.get("FLEXIA", "flexia")), "-l", "ru", path) as page:
        for _ in range(CHANGES):
            with suppress(ReviewError):
                change_at_random(page, generator)
                versions.append(path.read_text("utf-8"))
        assert len(versions) > CHANGES / 2
        for version in reversed(versions[:-1]):
            page.ask("undo")
            assert path.read_text("utf-8") == version

    # One run checks every fifth version. Each gets its own prefix for the IDs.
    checked = list(enumerate(versions))[::-5]
    text = "".join(version.replace("# sent_id = ", f"# sent_id = v{number}-") for number, version in checked)
    command = ["udvalidate", "--lang", language, "--level", "2", "--exclude", "non-unique-parallel-id"]
    result = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stderr
