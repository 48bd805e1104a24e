"""Training, scoring and labelling from end to end."""

import gzip
import json
import re
import shutil
import subprocess
import sys

import pytest

import flexia
from flexia.teacher._alternatives import put_readings, readings_of
from flexia.teacher._conllu import FEATS, FORM, LEMMA, MISC, UPOS, XPOS, read, sentence_of, word_row
from flexia.teacher._sampling import sample


def label(toy, output, *arguments):
    toy.command(*toy.labelling, "-o", output, *arguments)
    return list(read(output))


def score(toy, capsys, *arguments):
    capsys.readouterr()
    toy.command("score", "--json", *arguments)
    return json.loads(capsys.readouterr().out)


def test_a_student_learns_the_language_from_labelled_text(toy, tmp_path):
    unseen = toy.corpus(3, 120)
    (tmp_path / "unseen.conllu").write_text(unseen)
    (tmp_path / "text.gz").write_bytes(gzip.compress("\n".join(toy.texts(unseen)).encode()))
    silver = tmp_path / "silver.conllu.gz"
    sentences = label(toy, silver, "--sentence-per-line", "--chunk=200", tmp_path / "text.gz")
    assert gzip.decompress(silver.read_bytes()).count(b"# model-labelled = flexia-teacher, encoder") == 120
    assert sum(row[:2] == ["3-4", "nal"] for own in sentences for row in own.rows) == unseen.count("3-4\tnal") > 0
    scores = flexia.evaluate(tmp_path / "unseen.conllu", silver)
    assert scores["AllTags"]["f1"] > 99 and scores["Lemmas"]["f1"] > 99
    (tmp_path / "gold.conllu").write_text(toy.corpus(4, 2))
    student = flexia.train(tmp_path / "gold.conllu", tmp_path / "student.model", silver=silver, epochs=10)
    assert [word.features.get("Case") for word in student.tag("kota videt nal domi .")] == [
        *("Nom", None, None, None, "Dat", None)
    ]
    assert not list(tmp_path.glob("*.parts"))


def test_fitted_weights_distrust_a_bad_model_and_labels_go_beyond_its_candidates(toy, tmp_path, capsys):
    teacher = shutil.copytree(toy.teacher, tmp_path / "teacher")
    # This model has never seen a dative, and has the other two cases the wrong way round.
    swapped = re.sub("=(Nom|Acc|Dat)", lambda case: "=Nom" if case[1] != "Nom" else "=Acc", toy.gold.read_text())
    (tmp_path / "bad.conllu").write_text(swapped)
    flexia.train(tmp_path / "bad.conllu", tmp_path / "bad.model", epochs=10)
    taggers = ["-t", teacher, "-m", tmp_path / "bad.model"]
    assert score(toy, capsys, *taggers, "--weights=0.01,1,0", toy.dev)["together"]["cng"] < 50
    assert not (teacher / "weights.json").exists()
    fitted = score(toy, capsys, *taggers, "--fit", toy.dev)
    assert fitted["flexia"]["cng"] < 50 and fitted["teacher"]["cng"] > 95 and fitted["together"]["cng"] > 95
    assert fitted["weights"]["flexia"] < 0.3
    assert score(toy, capsys, *taggers, toy.dev) == fitted

    toy.command("label", *taggers, "-o", tmp_path / "out.conllu", toy.dev)
    accuracy = flexia.evaluate(toy.dev, tmp_path / "out.conllu")["accuracy"]
    assert {name: accuracy[name] for name in fitted["together"]} == pytest.approx(fitted["together"])
    assert accuracy["lemma"] > 99


def test_soft_labels_are_a_distribution_with_a_lemma_for_each_tag(toy, tmp_path):
    sentences = label(toy, tmp_path / "out.conllu", "--weights=0.05,0,0", "--alternatives=0.001", toy.dev)
    assert [sentence.forms for sentence in sentences] == [sentence.forms for sentence in read(toy.dev)] != []
    for word in (word for sentence in sentences for word in sentence.words):
        readings = readings_of(word)
        shares = [reading.probability for reading in readings]
        assert len({reading.tag for reading in readings}) == len(readings) > 3
        assert shares == sorted(shares, reverse=True) and 0.9 < sum(shares) < 1.01
        assert all(reading.lemma not in ("", "_") for reading in readings)


def test_alternatives_are_written_as_flexia_tag_writes_them(tmp_path):
    (tmp_path / "text").write_text("Старые печи стали дымить : a/b+c 5%;x=y|z ; стекла мыла", encoding="utf-8")
    flags = ["-l", "ru", "--input-format=tokens", "--alternatives=0", "-o", tmp_path / "out"]
    subprocess.run([sys.executable, "-m", "flexia", "tag", *flags, tmp_path / "text"], check=True)
    words = next(read(tmp_path / "out")).words
    assert any("%2F" in word[MISC] for word in words) and any("+Case:" in word[MISC] for word in words)
    for word in words:
        copy = list(word)
        put_readings(copy, readings_of(word))
        assert copy == word


def rows(*words):
    return "".join(
        "\t".join([str(n), *word.split(), "0", "dep", "_", "Own=1"]) + "\n" for n, word in enumerate(words, 1)
    )


def test_the_role_of_a_corpus_decides_which_annotation_is_kept(toy, tmp_path):
    corpus = tmp_path / "corpus.conllu"
    corpus.write_text(
        "# sent_id = x\n"
        + rows("kota KOTA S s Case=Acc|Own=Yes", "videt _ _ _ Case=Gen", "domi _ S _ Number=Dual", ". _ _ _ _")
    )

    def labelled(*flags):
        (sentence,) = label(toy, tmp_path / f"{''.join(flags)}out", *flags, corpus)
        assert sentence.rows[0] == ["# sent_id = x"]
        assert all(word[6:9] == ["0", "dep", "_"] and word[MISC].startswith("Own=1|Conf") for word in sentence.words)
        return [" ".join(word[LEMMA : FEATS + 1]) for word in sentence.words[:3]]

    free = ["kota NOUN NN Case=Nom|Number=Sing", "videt VERB V Number=Sing", "doma NOUN NA Case=Acc|Number=Plur"]
    assert labelled() == labelled("--hold=Number", "--other") == free
    assert labelled("--other") == ["kota NOUN NA Case=Acc|Number=Sing", *free[1:]]
    first, second, _ = labelled("--partial")
    assert first.startswith("KOTA S s Case=Acc|") and "Own=Yes" in first and "Case=Gen" in second


def test_a_lemma_of_another_corpus_stays_where_the_model_allows_it(toy, tmp_path):
    (tmp_path / "gold.conllu").write_text(rows("Он он PRON _ _", "стоит стоить VERB _ _") + "\n", encoding="utf-8")
    verb = "VERB _ Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act"
    corpus = "\n".join(rows(f"стоит {lemma} {verb}") for lemma in ("СТОЯТЬ", "СТОИТЬ", "СТОЙ"))
    (tmp_path / "other.conllu").write_text(corpus, encoding="cp1251")
    toy.command(*toy.training, "--epochs=1", "--dict=ru", "-o", tmp_path / "t", tmp_path / "gold.conllu")
    flags = ["--weights=0,1,5", "--encoding=cp1251", "--other", tmp_path / "other.conllu"]
    toy.command("label", "-t", tmp_path / "t", "-l", "ru", "-o", tmp_path / "out", *flags)
    lemmas = [sentence.words[0][LEMMA] for sentence in read(tmp_path / "out")]
    assert lemmas[:2] == ["стоять", "стоить"] and lemmas[2] in lemmas[:2]


def test_xpos_of_other_conventions_is_not_copied_into_the_labels(toy, tmp_path):
    (tmp_path / "plain.conllu").write_text(re.sub(r"\t[A-Z][A-Z]?\t", "\t_\t", toy.gold.read_text()))
    flexia.train(tmp_path / "plain.conllu", tmp_path / "plain.model", epochs=2)
    inputs = [toy.dev, "--other", toy.dev]
    toy.command("label", "-t", toy.teacher, "-m", tmp_path / "plain.model", "-o", tmp_path / "out", *inputs)
    assert {word[XPOS] for sentence in read(tmp_path / "out") for word in sentence.words} == {"_"}


def test_a_corpus_in_other_conventions_does_not_change_the_main_conventions(toy, tmp_path, capsys):
    (tmp_path / "other.conllu").write_text(toy.corpus(4, 300).replace("NOUN", "VERB").replace("=Acc", "=Obj"))
    toy.command(*toy.training, "--epochs=8", "-o", tmp_path / "t", "--other", tmp_path / "other.conllu", toy.gold)
    assert score(toy, capsys, "-t", tmp_path / "t", toy.dev)["teacher"]["tags"] > 95


def test_a_dictionary_tells_the_tags_of_unseen_words(toy, tmp_path, capsys):
    # Nothing in these words' letters tells their class, and the encoder knows none of the letters.
    words = {chr(0x4E00 + number): ("NOUN", "VERB")[number % 2] for number in range(120)}
    (tmp_path / "words.tsv").write_text("".join(f"{w}\t{w}\t{upos}\n" for w, upos in words.items()), encoding="utf-8")
    build = ["dict", "build", "-o", tmp_path / "own.dict", tmp_path / "words.tsv"]
    subprocess.run([sys.executable, "-m", "flexia", *build], check=True)
    sentences = [rows(f"{word} _ {upos} _ _") for word, upos in words.items()]
    for name, part in (("train", sentences[:80]), ("dev", sentences[80:])):
        (tmp_path / name).write_text("\n".join(part), encoding="utf-8")
    toy.command(*toy.training, "--epochs=10", "--dict", tmp_path / "own.dict", "-o", tmp_path / "t", tmp_path / "train")
    (tmp_path / "own.dict").unlink()
    assert score(toy, capsys, "-t", tmp_path / "t", tmp_path / "dev")["teacher"]["upos"] == 100


def test_shards_hold_each_distinct_sentence_once(toy, tmp_path):
    lines = toy.texts(toy.corpus(5, 30))
    (tmp_path / "text").write_text("\n".join(lines + lines[::-1]))
    flags = ["--sentence-per-line", "--skip-duplicates", tmp_path / "text"]
    shards = [label(toy, tmp_path / f"out{shard}", f"--shard={shard}/2", *flags) for shard in (1, 2)]
    distinct = list(dict.fromkeys(lines))
    assert [toy.texts("".join(map(str, shard))) for shard in shards] == [distinct[::2], distinct[1::2]]


def test_a_limit_samples_each_file_in_its_order(toy, tmp_path):
    files = {tmp_path / name: list(dict.fromkeys(toy.texts(toy.corpus(seed, 40)))) for seed, name in enumerate("ab")}
    for path, lines in files.items():
        path.write_text("\n".join(lines))
    labelled = label(toy, tmp_path / "out", "--sentence-per-line", "--limit=30", *files)
    longest = max(len(sentence.words) for sentence in labelled)
    assert 60 <= sum(len(sentence.words) for sentence in labelled) < 2 * (30 + longest)
    rest = iter(line for lines in files.values() for line in lines)
    assert all(text in rest for text in toy.texts("".join(map(str, labelled))))


def test_the_sample_favours_uncertain_sentences():
    def sentence(number):
        row = word_row(1, f"w{number}")
        row[MISC] = f"Confidence={0.5 if number % 10 == 0 else 0.99}"
        return sentence_of([row])

    chosen = [int(own.forms[0][1:]) for own in sample(map(sentence, range(2000)), 100)]
    assert len(chosen) == 100
    assert 70 < sum(number % 10 == 0 for number in chosen) < 100


def test_long_sentences_and_odd_words_are_labelled_whole(toy, tmp_path):
    forms = ["kota", "videt", "x" * 5000, "<s>", "#", "_", "a\u200bb", "😀", "domi", "."] * 40
    (tmp_path / "text").write_text(" ".join(forms), encoding="utf-8")
    (sentence,) = label(toy, tmp_path / "out", "--input-format=tokens", tmp_path / "text")
    assert sentence.forms == forms
    assert {word[UPOS] for word in sentence.words if word[FORM] == "videt"} == {"VERB"}
