"""Compares `/process` of `flexia serve` with UDPipe's own readers and writers, which need no model.

Needs `pip install ufal.udpipe`. FLEXIA names the command, if it is not the one on the PATH.
The differences that remain are listed in docs/server.md, and the last tests here check each of them.
"""

import json
import os
import random
import re
import subprocess
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator

import pytest
from ufal.udpipe import InputFormat, OutputFormat, ProcessingError, Sentence

FLEXIA = os.environ.get("FLEXIA", "flexia")
OUTPUTS = [
    "conllu",
    "conllu=v2",
    "horizontal",
    "horizontal=paragraphs",
    "vertical",
    "vertical=paragraphs",
    "plaintext",
    "plaintext=normalized_spaces",
]

Process = Callable[..., str]


def row(number: int | str, form: str, misc: str = "_") -> str:
    return f"{number}\t{form}\t_\t_\t_\t_\t_\t_\t_\t{misc}\n"


def random_text(pieces: list[str]) -> str:
    """Long enough for the server to split it into many batches."""
    return "".join(random.Random(1).choices(pieces, k=60_000))


CONLLU = "".join(
    [
        "# newdoc id = a\n# sent_id = a1\n# text = al mar.\n",
        row("1-2", "al", r"SpacesBefore=\n\t|SpacesAfter=\s\s"),
        "1\ta\ta\tADP\tx\t_\t3\tcase\t3:case\t_\n",
        row(2, "el", "SpaceAfter=No"),
        row("2.1", "elided"),
        row(3, "mar", "Gloss=sea|SpaceAfter=No"),
        row(4, ".", r"SpacesAfter=\r\n\r\n"),
        "\n#newpar id = p2\n",
        row(1, "10 000", r"SpacesInToken=10\n000|SpacesAfter=" + "\xa0|X=1"),
        row(2, "книг", r"SpacesAfter=\p\\s\я" + "\\"),
        row(3, "a\xa0b", "SpaceAfter=No|SpacesAfter=\\t"),
        "\n\n\n# a comment about newpar\n",
        row(1, "Да", "SpacesAfter=|SpacesInToken="),
        row(2, "!", "NoSpacesAfter=1"),
        "\n# newdoc\n",
        row(1, "#"),
    ]
)
TOKENIZED = {
    "conllu": {"all-features": CONLLU, "crlf": CONLLU.replace("\n", "\r\n"), "long": (CONLLU + "\n") * 300},
    "horizontal": {
        "separators": " Кот \t спит.\tДа \nНет",
        "no-break": "Он купил 10\xa0000 книг\n\xa0а \xa0 б\xa0\n\xa0\n",
        "other-spaces": "1\u2009000 2\u202f000 \u3000 a\x0bb c\x85d e\u2028f \u200b g\x1fh\n\u200b\n",
        "paragraphs": "\n\nа б\nв\n\nг\n \t\nд\r\n\r\n\r\nе\r\nж\n\n",
        "like-conllu": "# text = _\n1 _ Мои\u0306\n",
        "long": random_text(["кот", "спит", "\xa0", " ", " ", "\t", "\n", "\r\n"]),
        "late-start": "\n" * 200_000 + "кот\n" + "\n" * 200_000 + "спит\n",
    },
    "vertical": {
        "columns": "Кот\tNOUN\tx\n\tспит\n10 000\n10\xa0000\n\n#\n_\nМои\u0306",
        "paragraphs": "\nа\nб\n\nв\n\n\nг\r\n\r\nд\r\n\r\n\t\r\nе\n\n\n",
        "long": random_text(["кот\n", "спит\tVERB\n", "10 000\r\n", "\n"]),
    },
}
TOKENIZED_CASES = [(input, case) for input, cases in TOKENIZED.items() for case in cases]
# UDPipe's generic tokenizer and Flexia's Russian model find the same tokens and sentences in this text.
TEXT = "\n Кошки  спят,\tа пёс лает. Нож сделан из стали!\r\n\r\n\r\nКто там?\nЭто ёж.\n\nВсе дома.\n"
TOKENIZERS = ["", "ranges", "presegmented", "presegmented;ranges", "unknown=1;ranges"]


@pytest.fixture(scope="module")
def process() -> Iterator[Process]:
    command = [FLEXIA, "serve", "--port", "0", "--timeout", "600"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        address = server.stdout.readline().split()[-1]

        def call(data: str, **arguments: str) -> str:
            body = urllib.parse.urlencode({"data": data, **arguments}).encode()
            with opener.open(f"{address}/process", body) as response:
                return str(json.load(response)["result"])

        try:
            assert address.startswith("http://127.0.0.1:")
            yield call
        finally:
            server.kill()


def udpipe(data: str, input: str, output: str = "conllu") -> str:
    reader, writer = InputFormat.newInputFormat(input), OutputFormat.newOutputFormat(output)
    reader.setText(data)
    sentence, error, parts = Sentence(), ProcessingError(), []
    while reader.nextSentence(sentence, error):
        parts.append(writer.writeSentence(sentence))
    assert not error.occurred(), error.message
    return "".join([*parts, writer.finishDocument()])


def lines(result: str, input: str = "") -> list[str]:
    """The lines of a result. For a word list, this omits the `# text` comments that only Flexia writes."""
    is_word_list = input in ("horizontal", "vertical")
    return re.sub(r"(?m)^(# sent_id = \d+\n)# text =.*\n", r"\1" if is_word_list else r"\g<0>", result).split("\n")


def without_tags(conllu: str) -> str:
    return re.sub(r"(?m)^(\d+\t[^\t]+)(\t[^\t]+){4}", r"\1\t_\t_\t_\t_", conllu)


@pytest.mark.parametrize("output", OUTPUTS)
@pytest.mark.parametrize(("input", "case"), TOKENIZED_CASES)
def test_tokenized_input_is_converted_as_in_udpipe(process: Process, input: str, case: str, output: str) -> None:
    data = TOKENIZED[input][case]
    assert lines(process(data, input=input, output=output), input) == lines(udpipe(data, input, output))


@pytest.mark.parametrize(("input", "case"), TOKENIZED_CASES)
def test_the_tagger_changes_only_lemmas_and_tags(process: Process, input: str, case: str) -> None:
    data = TOKENIZED[input][case]
    tagged, expected = process(data, input=input, tagger=""), udpipe(data, input)
    assert lines(without_tags(tagged), input) == lines(without_tags(expected))
    assert not re.search(r"(?m)^\d+\t[^\t]+\t[^\t]+\t_\t", tagged), "a word has no UPOS"
    assert udpipe(tagged, "conllu") == tagged


@pytest.mark.parametrize("output", OUTPUTS)
@pytest.mark.parametrize("options", TOKENIZERS)
def test_running_text_is_converted_as_in_udpipe(process: Process, options: str, output: str) -> None:
    # Flexia returns the exact original as plain text, which UDPipe does only if it does not normalize spaces.
    options += "" if output == "plaintext" else ";normalized_spaces"
    expected = udpipe(TEXT, f"generic_tokenizer={options}", output)
    assert process(TEXT, tokenizer=options, output=output) == expected
    assert process(TEXT, input=f"generic_tokenizer={options}", output=output) == expected
    assert without_tags(process(TEXT, tokenizer=options, output=output, tagger="")) == expected


@pytest.mark.parametrize("tagger", ["none", ""])
def test_the_text_can_be_restored_from_what_udpipe_tokenized(process: Process, tagger: str) -> None:
    tagged = process(udpipe(TEXT, "generic_tokenizer"), tagger=tagger)
    assert process(tagged, output="plaintext") == TEXT


@pytest.mark.parametrize("input", ["conllu", "horizontal", "vertical", "generic_tokenizer"])
@pytest.mark.parametrize("data", ["", "\n\n"])
def test_empty_input_starts_no_document(process: Process, input: str, data: str) -> None:
    assert process(data, input=input, tagger="") == udpipe(data, input) == ""


def test_unlike_udpipe_the_tokenizer_always_normalizes_spaces(process: Process) -> None:
    assert "SpacesAfter" in udpipe(TEXT, "generic_tokenizer")
    assert process(TEXT, tokenizer="") == udpipe(TEXT, "generic_tokenizer=normalized_spaces")


@pytest.mark.parametrize("input", ["horizontal", "vertical"])
def test_unlike_udpipe_word_lists_get_a_text_comment(process: Process, input: str) -> None:
    assert process("кот\n", input=input) == udpipe("кот\n", input).replace("= 1\n", "= 1\n# text = кот\n")


@pytest.mark.parametrize(
    ("input", "data", "cleaned"),
    [
        ("generic_tokenizer=normalized_spaces", "Кот спит.", "Кот спит.\n"),
        ("generic_tokenizer=normalized_spaces", "Мои\u0306 кот.\n", "Мой кот.\n"),
        ("horizontal", "\ufeffкот\n", "кот\n"),
        ("horizontal", "кот\rспит\nда\n", "кот спит\nда\n"),
        ("vertical", " кот \n \nспит\n", "кот\n\nспит\n"),
    ],
)
def test_unlike_udpipe_untidy_input_is_cleaned(process: Process, input: str, data: str, cleaned: str) -> None:
    assert lines(process(data, input=input), input) == lines(udpipe(cleaned, input)) != lines(udpipe(data, input))


def test_unlike_udpipe_comments_stay_where_they_are(process: Process) -> None:
    conllu = "# alone\n\n" + row(1, "кот") + "\n# last\n\n"
    assert process(conllu) == conllu != udpipe(conllu, "conllu")


def test_unlike_udpipe_no_space_follows_a_multiword_token_at_the_end_of_a_line(process: Process) -> None:
    conllu, output = row("1-2", "al") + row(1, "a") + row(2, "el"), "plaintext=normalized_spaces"
    assert (process(conllu, output=output), udpipe(conllu, "conllu", output)) == ("al\n", "al \n")
