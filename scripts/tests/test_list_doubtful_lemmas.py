from bench.peers import Peer
from list_doubtful_lemmas import doubts, sentences


def peer(*lemmas):
    return Peer(lambda batch: [lemmas], lambda tagged: ((lemma, "_", "_") for lemma in tagged), [])


def test_a_lemma_is_doubted_if_it_is_invented_or_alone():
    rows = ["# text", "1\tEels\teel\tNOUN", "2\tsaw\tsaw\tVERB", "3\tzorbs\tzorb\tNOUN", "4\tzug\tzug\tX", ""]
    (words,) = sentences(rows)
    others = [peer("eel", "see", "zorb", "zug"), peer("eels", "see", "zorb", "zug")]
    found = [(doubt.word.form, doubt.reason) for doubt in doubts(words, others, {"eel", "saw"}.__contains__)]
    assert found == [("saw", "others say see"), ("zorbs", "not in the dictionary")]
