"""Uses the page of `flexia eval --report` in headless Chromium.

Needs `pip install playwright`. FLEXIA and CHROMIUM name the two programs, which are otherwise taken from PATH.
"""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

MARKUP = "</script><!--<img/src=x/onerror=document.title='run'>&amp;"
# Form, then lemma, UPOS and FEATS in gold and in the prediction.
SENTENCE = [
    ("Мать", "мать NOUN Case=Nom", "мать NOUN Case=Acc"),
    ("видит", "видеть VERB _", "видеть VERB _"),
    ("дочь", "дочь NOUN Case=Acc", "дочь NOUN Case=Nom"),
]
WORDS = [
    *[SENTENCE] * 12,
    [("Печь", "печь NOUN Case=Nom", "печь NOUN Case=Acc"), ("стали", "сталь NOUN _", "стать VERB _")],
    [(MARKUP, f'a X "{MARKUP}=1', f'a "{MARKUP} _')],
]
Words = list[list[tuple[str, str, str]]]


def conllu(words: Words, side: int) -> str:
    lines = []
    for sentence in words:
        for number, word in enumerate(sentence, 1):
            lemma, upos, feats = word[side].split(" ")
            lines.append("\t".join([str(number), word[0], lemma, upos, "_", feats, *"____"]))
        lines.append("")
    return "\n".join(lines) + "\n"


class Report(unittest.TestCase):
    def setUp(self) -> None:
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        self.assertIsNotNone(chromium, "Chromium is not on PATH")
        playwright = self.enterContext(sync_playwright())
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        self.addCleanup(browser.close)
        self.page = browser.new_page()
        self.faults: list[str] = []
        self.requests: list[str] = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda message: self.faults.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.groups = self.page.locator("#groups > details")
        self.count = self.page.get_by_role("status")
        self.open(WORDS)

    def open(self, words: Words, *flags: str) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        gold, predicted, report = folder / "gold", folder / "predicted", folder / "report.html"
        gold.write_text(conllu(words, 1), encoding="utf-8")
        predicted.write_text(conllu(words, 2), encoding="utf-8")
        flexia = os.environ.get("FLEXIA", "flexia")
        subprocess.run([flexia, "eval", gold, predicted, "--report", report, *flags], check=True, capture_output=True)
        self.requests.clear()
        self.page.goto(report.as_uri())

    def suggestions(self, label: str) -> list[str]:
        values = self.page.get_by_label(label).evaluate("field => [...field.list.options].map(option => option.value)")
        return list(values)

    def tearDown(self) -> None:
        self.assertEqual(self.faults, [])
        self.assertEqual(self.requests, [self.page.url], "the page must need no other file")

    def test_scores_and_the_commonest_error_come_first(self) -> None:
        expect(self.page.locator("#scores tr", has_text="Lemmas")).to_contain_text("97.44")
        expect(self.count).to_have_text("27 of 27 wrong words")
        expect(self.groups.first.locator("summary")).to_have_text("13Case Nom → Acc · Мать, Печь")

    def test_a_cell_of_a_matrix_shows_its_sentences(self) -> None:
        self.page.get_by_title("Acc taken for Nom").click()
        expect(self.groups).to_have_count(1)
        examples = self.groups.locator(".example")
        expect(examples).to_have_count(10)
        expect(examples.first).to_be_visible()
        expect(examples.first).to_contain_text("Мать видит дочь line 3")
        expect(examples.first.locator("mark")).to_have_text("дочь")
        self.page.get_by_role("button", name="Show more").click()
        expect(examples).to_have_count(12)

    def test_filters_combine_and_clear(self) -> None:
        self.page.get_by_label("Layer").select_option(label="Case")
        expect(self.count).to_have_text("25 of 27 wrong words")
        self.page.get_by_label("Word contains").fill("ПЕЧ")
        expect(self.count).to_have_text("1 of 27 wrong words")
        self.page.get_by_label("Gold").fill("Acc")
        expect(self.groups).to_have_count(0)
        self.page.get_by_role("button", name="Clear").click()
        expect(self.count).to_have_text("27 of 27 wrong words")

    def test_filters_match_parts_of_values(self) -> None:
        self.page.get_by_label("Gold").fill(" ac")
        expect(self.count).to_have_text("12 of 27 wrong words")
        self.page.get_by_label("Gold").fill("СТАЛ")
        expect(self.groups.locator("summary")).to_have_text(["1Lemma сталь → стать · стали"])

    def test_a_complete_value_matches_only_itself(self) -> None:
        self.open([[("a", "a X _", "a NOUN _"), ("b", "b AUX _", "b NOUN _")]])
        self.page.get_by_title("X taken for NOUN", exact=True).click()
        expect(self.count).to_have_text("1 of 2 wrong words")
        self.page.get_by_label("Gold").fill("x")
        expect(self.count).to_have_text("2 of 2 wrong words")

    def test_filters_suggest_the_values_that_the_other_filters_leave(self) -> None:
        self.page.get_by_label("Layer").select_option(label="Case")
        self.assertEqual(self.suggestions("Gold"), ["Nom", "Acc"])
        self.page.get_by_label("Gold").fill("Nom")
        self.assertEqual(self.suggestions("Predicted"), ["Acc"])
        self.assertEqual(self.suggestions("Word contains"), ["Мать", "Печь"])

    def test_missing_columns_are_neither_errors_nor_scores(self) -> None:
        self.open([[("кот", "кот NOUN Case=Nom", "_ NOUN Case=Nom"), ("сыр", "сыр NOUN Case=Acc", "_ NOUN Case=Nom")]])
        expect(self.count).to_have_text("1 of 1 wrong words")
        expect(self.page.locator(".missing")).to_contain_text(["LEMMA is empty in the prediction", "XPOS is empty"])
        for name in ["Lemmas", "XPOS"]:
            expect(self.page.locator("#scores tr", has_text=name).locator("td")).to_have_text(["n/a"] * 4)
        expect(self.page.locator("#scores tr", has_text="AllTags")).to_contain_text("50.00")

    def test_no_row_of_the_scores_is_cut_off(self) -> None:
        feats = "|".join(f"Feature{number}=Yes" for number in range(24))
        self.open([[("a", f"a X {feats}", f"a X {feats}")]])
        expect(self.page.locator("#scores tbody tr", has_text="Feature")).to_have_count(24)
        hidden = "boxes => boxes.map(box => box.scrollHeight - box.clientHeight + box.scrollWidth - box.clientWidth)"
        self.assertEqual(self.page.locator("#scores .scroll").evaluate_all(hidden), [0] * 4)

    def test_the_morphorueval_metric_has_a_report(self) -> None:
        self.open(WORDS, "--metric", "morphorueval")
        expect(self.page.locator("#scores tr", has_text="full_sentence")).to_be_visible()
        # The word tagged X is not counted by this metric.
        expect(self.count).to_have_text("26 of 26 wrong words")
        self.page.get_by_title("Acc taken for Nom").click()
        expect(self.count).to_have_text("12 of 26 wrong words")

    def test_markup_in_a_corpus_stays_text(self) -> None:
        self.page.locator(".matrix button[data-gold=X]").click()
        expect(self.groups.locator("mark")).to_have_text(MARKUP)
        expect(self.page.locator("img")).to_have_count(0)
        self.assertNotEqual(self.page.title(), "run")

    def test_a_narrow_window_needs_no_sideways_scrolling(self) -> None:
        self.page.set_viewport_size({"width": 400, "height": 700})
        self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 400)


if __name__ == "__main__":
    unittest.main()
