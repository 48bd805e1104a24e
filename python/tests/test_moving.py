"""Moving taggers and pipelines to another machine, simulated by another process and by deleting the original files."""

import copyreg
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
import srsly

import flexia
import flexia.spacy

TEXT = "спб бокрёнками книги"


def assert_uses_every_file(analyses):
    (city, _), (lemma, _), (_, upos) = analyses
    assert (city, lemma, upos) == ("Петербург", "бокр", "VERB")


def of_tagger(tagger):
    return [(word.lemma, word.upos) for word in tagger.tag(TEXT)]


def of_pipeline(nlp):
    return [(token.lemma_, token.pos_) for token in nlp(TEXT)]


def elsewhere(program, *arguments):
    command = [sys.executable, "-c", f"import json, pickle, sys\n{program}", TEXT, *arguments]
    return json.loads(subprocess.check_output(command))


def pipeline(config):
    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia", config=config)
    return nlp


def delete(files):
    shutil.rmtree(Path(files["model"]).parent)


def test_a_pickled_tagger(own_files, tmp_path):
    tagger = flexia.Tagger(**own_files, engine="hmm")
    delete(own_files)
    copy = pickle.loads(pickle.dumps(tagger))
    assert (repr(copy), copy.tag(TEXT), copy.info()) == (repr(tagger), tagger.tag(TEXT), tagger.info())
    (tmp_path / "pickle").write_bytes(pickle.dumps(copy))
    program = "words = pickle.load(open(sys.argv[2], 'rb')).tag(sys.argv[1])\n"
    program += "print(json.dumps([(word.lemma, word.upos) for word in words]))"
    assert_uses_every_file(elsewhere(program, tmp_path / "pickle"))


def test_a_pickle_ignores_other_files_at_the_old_paths(own_files):
    pickled = pickle.dumps(flexia.Tagger(**own_files))
    for path in own_files.values():
        Path(path).write_text("something else")
    assert_uses_every_file(of_tagger(pickle.loads(pickled)))


def test_a_pipeline_saved_in_each_way(own_files, tmp_path):
    nlp = pipeline(own_files)
    nlp.to_disk(tmp_path / "saved")
    pickled, data = pickle.dumps(nlp), nlp.to_bytes()
    delete(own_files)
    moved = (tmp_path / "saved").rename(tmp_path / "moved")

    program = (
        "import spacy\nprint(json.dumps([(own.lemma_, own.pos_) for own in spacy.load(sys.argv[2])(sys.argv[1])]))"
    )
    assert_uses_every_file(elsewhere(program, moved))
    copies = [pickle.loads(pickled), spacy.util.load_model_from_config(nlp.config).from_bytes(data), spacy.load(moved)]
    shutil.rmtree(moved)
    for number, copy in enumerate(copies):
        assert_uses_every_file(of_pipeline(copy))
        assert_uses_every_file(of_pipeline(pickle.loads(pickle.dumps(copy))))
        copy.to_disk(tmp_path / f"again{number}")
        assert_uses_every_file(of_pipeline(spacy.load(tmp_path / f"again{number}")))


def test_saving_over_an_earlier_pipeline(own_files, tmp_path):
    saved = tmp_path / "saved"
    pipeline(own_files).to_disk(saved)
    loaded = spacy.load(saved)
    (saved / "flexia" / "user_dict").write_text("спб\tПитер\tPROPN\t_\n", encoding="utf-8")
    loaded.to_disk(saved)
    assert of_pipeline(spacy.load(saved))[0][0] == "Питер"
    pipeline({}).to_disk(saved)
    assert of_pipeline(spacy.load(saved)) == of_pipeline(pipeline({}))


class Pickled:
    """An object whose pickle makes the given call when it is loaded."""

    def __init__(self, *call):
        self.call = call

    def __reduce__(self):
        return self.call


def test_what_version_0_1_0_saved_still_loads(own_files, tmp_path):
    settings = {**own_files, "engine": "context"}
    state = {**settings, "lemma_style": "plain"}
    tagger = Pickled(copyreg._reconstructor, (flexia.Tagger, object, None), state)
    assert_uses_every_file(of_tagger(pickle.loads(pickle.dumps(tagger))))
    component = pickle.loads(pickle.dumps(Pickled(flexia.spacy.Component, (settings,))))
    assert_uses_every_file(of_tagger(component.tagger))

    (tmp_path / "saved").mkdir()
    shutil.copy(own_files["user_dict"], tmp_path / "saved" / "user_dict")
    data = srsly.msgpack_dumps({"user_dict": Path(own_files["user_dict"]).read_bytes()})
    delete(own_files)
    for load, saved in [("from_disk", tmp_path / "saved"), ("from_bytes", data)]:
        nlp = pipeline({"user_dict": own_files["user_dict"]})
        getattr(nlp.get_pipe("flexia"), load)(saved)
        assert of_pipeline(nlp)[0][0] == "Петербург"


def test_an_error_in_a_file_names_that_file(tmp_path):
    (tmp_path / "rules.toml").write_text("[[word]\n")
    with pytest.raises(ValueError, match=f"^{tmp_path / 'rules.toml'}:1:"):
        flexia.Tagger("ru", rules=tmp_path / "rules.toml")
    with pytest.raises(FileNotFoundError, match="absent.tsv"):
        flexia.Tagger("ru", user_dict=tmp_path / "absent.tsv")
