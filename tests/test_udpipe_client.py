"""Uses `flexia serve` through two real clients of UDPipe: udapi and curl. Both are always pointed at loopback.

Needs `pip install udapi`. FLEXIA names the command, if it is not the one on the PATH.
"""

import json
import os
import subprocess
import urllib.error

import pytest
from udapi.core.document import Document
from udapi.tool.udpipeonline import UDPipeOnline

FLEXIA = os.environ.get("FLEXIA", "flexia")
TEXT = "Нож сделан из стали. Кошки спят!"
LEMMAS = ["нож", "сделать", "из", "сталь", ".", "кошка", "спать", "!"]


@pytest.fixture(scope="module")
def address():
    with subprocess.Popen([FLEXIA, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as process:
        address = process.stdout.readline().split()[-1]
        try:
            assert address.startswith("http://127.0.0.1:")
            yield address
        finally:
            process.kill()


@pytest.fixture
def udpipe(address, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return UDPipeOnline("russian", server=address)


def tagged(text, language="ru"):
    return "# newdoc\n" + subprocess.check_output([FLEXIA, "tag", "-l", language], input=text, encoding="utf-8")


def document(*sentences):
    made = Document()
    for sentence in sentences:
        made.create_bundle().create_tree().text = sentence
    return made


def test_udapi_lists_the_models(udpipe):
    assert udpipe.list_models() == ["ru", "bg"]


def test_udapi_gets_the_commands_result_in_both_kinds_of_body(udpipe):
    text = TEXT + "\n\nВторой абзац & 100%.\n"
    arguments = {"model": "rus", "data": text, "tokenizer": "", "tagger": "", "input": "conllu", "output": "conllu"}
    assert udpipe.perform_request(arguments) == tagged(text)
    assert udpipe.perform_request_urlencoded(arguments) == tagged(text)


def test_udapi_tags_a_tokenized_tree(udpipe):
    (tree,) = document(None).trees
    for form in ["Кошки", "спят"]:
        tree.create_child(form=form)
    udpipe.tag_parse_tree(tree, parse=False)
    assert [(node.lemma, node.upos) for node in tree.descendants] == [("кошка", "NOUN"), ("спать", "VERB")]


@pytest.mark.parametrize("form", ["10\xa0000", "10\u2009000", "\xa0", "\u3000", "a\x1fb"])
def test_unusual_white_space_in_a_word_does_not_shift_the_lemmas_after_it(udpipe, form):
    (tree,) = document(None).trees
    for word in ["Купил", form, "книг"]:
        tree.create_child(form=word)
    udpipe.tag_parse_tree(tree, parse=False)
    first, _, last = tree.descendants
    assert (first.lemma, last.lemma) == ("купить", "книга")


@pytest.mark.parametrize(("resegment", "sentences"), [(False, 1), (True, 2)])
def test_udapi_tokenizes_and_tags_a_tree(udpipe, resegment, sentences):
    (tree,) = document(TEXT).trees
    trees = udpipe.tokenize_tag_parse_tree(tree, resegment=resegment, parse=False)
    assert len(trees) == sentences
    assert [node.lemma for tree in trees for node in tree.descendants] == LEMMAS


def test_udapi_processes_a_document_with_ranges(udpipe):
    processed = document(TEXT, TEXT)
    udpipe.process_document(processed, parse=False, ranges=True)
    assert [[node.lemma for node in tree.descendants] for tree in processed.trees] == [LEMMAS, LEMMAS]
    for node in processed.nodes:
        start, end = map(int, node.misc["TokenRange"].split(":"))
        assert f"{TEXT}\n{TEXT}"[start:end] == node.form


def test_udapi_segments_text(udpipe):
    assert udpipe.segment_text(TEXT) == ["Нож сделан из стали.", "Кошки спят!"]


def test_udapi_is_told_that_there_is_no_parser(udpipe, capsys):
    with pytest.raises(urllib.error.HTTPError, match="400"):
        udpipe.process_document(document(TEXT))
    assert "Flexia has no parser" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags",
    [
        "-F data=@text -F model=bulgarian -F tokenizer= -F tagger=",
        "-F data=<text -F model=bulgarian -F tokenizer= -F tagger= -H Transfer-Encoding:chunked",
        "--data-urlencode data@text -d model=bulgarian&tokenizer=&tagger=",
        "--data-urlencode data@text -d model=bulgarian&tokenizer&tagger --get",
        "--data-urlencode data@text -d model=bulgarian&tokenizer=&tagger= --http1.0",
    ],
)
def test_curl_gets_the_commands_result(address, tmp_path, flags):
    text = "Децата четат книги.\nВали сняг & дъжд + 5%.\n"
    (tmp_path / "text").write_text(text, "utf-8")
    command = ["curl", "--silent", "--fail", "--noproxy", "*", *flags.split(), f"{address}/process"]
    answer = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert (answer["model"], answer["result"]) == ("bg", tagged(text, "bg"))
