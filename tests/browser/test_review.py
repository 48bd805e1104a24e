"""Uses the page of `flexia review` in headless Chromium, from the keyboard.

Needs `pip install playwright udtools`. FLEXIA names the command, which is otherwise taken from PATH.
"""

import os
import re
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import Page, expect

EXAMPLE = Path(__file__).parents[2] / "docs/examples/review.txt"
REVIEWED = "Feats=Complete|Reviewed=Yes"
MARKUP = "</script><img/src=x/onerror=document.title='run'><script>alert(1)</script>&amp;"
STEEL = "Animacy=Inan|Case={}|Gender=Fem|Number=Sing"
# With a wrong case on its last word. Spaces stand for tabs in the rows of words.
TREEBANK = f"""\
# sent_id = cats
# text = Кошки спят.
# note = two  spaces, which must stay
1 Кошки кошка NOUN _ Animacy=Anim|Case=Nom|Gender=Fem|Number=Plur 2 nsubj _ Gloss=cats
2 спят спать VERB _ Aspect=Imp|Mood=Ind|Number=Plur|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act 0 root _ SpaceAfter=No
3 . . PUNCT _ _ 2 punct _ _

# sent_id = knife
# text = Нож из стали
1 Нож нож NOUN _ Animacy=Inan|Case=Nom|Gender=Masc|Number=Sing 0 root _ _
2 из из ADP _ _ 3 case _ _
3 стали сталь NOUN _ {STEEL.format("Ins")} 1 nmod _ _

"""
TREEBANK = re.sub(r"(?m)^\d.*", lambda row: row[0].replace(" ", "\t"), TREEBANK)
# What the keys A to Z type on a Russian layout.
RUSSIAN_LETTERS = dict(zip("abcdefghijklmnopqrstuvwxyz", "фисвуапршолдьтщзйкыегмцчня", strict=True))

Start = Callable[..., subprocess.Popen[str]]


@pytest.fixture
def start(page: Page) -> Iterator[Start]:
    """Starts a review of a file, and opens its page."""
    with ExitStack() as stack:

        def start(path: Path, *flags: str, language: str = "ru") -> subprocess.Popen[str]:
            command = [os.environ.get("FLEXIA", "flexia"), "review", "-l", language, path, *flags]
            process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8"))
            stack.callback(process.kill)
            page.goto(process.stdout.readline().strip())
            press(page)
            return process

        yield start


@pytest.fixture
def treebank(tmp_path: Path) -> Path:
    return written(tmp_path / "treebank.conllu", TREEBANK)


def written(path: Path, text: str) -> Path:
    path.write_bytes(text.encode())
    return path


def read(path: Path) -> str:
    return path.read_bytes().decode()


def words(path: Path) -> list[list[str]]:
    """FORM, LEMMA, UPOS, FEATS and MISC of each word."""
    rows = [line.split("\t") for line in read(path).splitlines() if line[:1].isdigit()]
    return [[*row[1:4], row[5], row[9]] for row in rows]


def validate(path: Path, level: int) -> None:
    done = subprocess.run(["udvalidate", "--lang", "ru", "--level", str(level), path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def press(page: Page, *keys: str) -> None:
    """Presses keys, and waits for the page to answer each."""
    idle = expect(page.locator("body"))
    idle.to_have_attribute("aria-busy", "false")
    for key in keys:
        page.keyboard.press(key)
        idle.to_have_attribute("aria-busy", "false")


def press_in_russian(page: Page, letters: str) -> None:
    """Presses the keys that have these letters on a US layout. Playwright's own keyboard has no other."""
    session = page.context.new_cdp_session(page)
    for letter in letters:
        code, key = ("Slash", ".") if letter == "/" else (f"Key{letter.upper()}", RUSSIAN_LETTERS[letter])
        session.send("Input.dispatchKeyEvent", {"type": "keyDown", "code": code, "key": key, "text": key})
        session.send("Input.dispatchKeyEvent", {"type": "keyUp", "code": code, "key": key})
        press(page)


def enter(page: Page, key: str, text: str) -> None:
    """Opens a field by its key, types into it, and presses Enter."""
    press(page, key)
    page.keyboard.type(text)
    press(page, "Enter")


def answer(page: Page, key: str) -> None:
    """Answers a notice, which takes keys only after a pause in the typing."""
    expect(page.locator("#notice[open]:not(.waiting)")).to_be_visible()
    press(page, key)


def pick(page: Page, *parts: str) -> None:
    """Presses the digit of the first reading that has all these parts."""
    texts = page.locator(".reading").evaluate_all("rows => rows.map(row => row.textContent)")
    press(page, next(text[0] for text in texts if all(part in text for part in parts)))


def test_a_whole_round_on_a_treebank(page, start, treebank):
    process = start(treebank)
    expect(page.locator("#form")).to_have_text("стали")
    expect(page.locator("#findings")).to_contain_text("Audit")
    expect(page.locator("#text")).to_contain_text("Нож из стали")
    expect(page.locator(".reading").first).to_contain_text(re.compile(r"Case=Gen.*\d%"))

    corrected = TREEBANK.replace("Case=Ins", "Case=Gen").replace("nmod\t_\t_", f"nmod\t_\t{REVIEWED}")
    press(page, "1")
    assert read(treebank) == corrected
    expect(page.locator("#count")).to_have_text("1 of 6 words reviewed")
    press(page, "z")
    assert read(treebank) == TREEBANK
    expect(page.locator("#count")).to_have_text("0 of 6 words reviewed")
    press(page, "1", "Escape")
    queue = page.locator("#queue").inner_text()

    process.kill()
    process.wait()
    expect(page.get_by_role("dialog")).to_contain_text("The server does not answer")
    assert read(treebank) == corrected

    process = start(treebank)
    expect(page.locator("#count")).to_have_text("1 of 6 words reviewed")
    assert page.locator("#queue").inner_text() == queue
    enter(page, "/", "кошки")
    enter(page, "l", "кошечка")
    process.terminate()
    assert process.wait() == 0
    assert read(treebank) == corrected.replace("\tкошка", "\tкошечка").replace("=cats", f"=cats|{REVIEWED}")
    assert list(treebank.parent.iterdir()) == [treebank]
    validate(treebank, 5)


def test_a_whole_round_on_plain_text(page, start, tmp_path):
    text, output = written(tmp_path / "text.txt", read(EXAMPLE)), tmp_path / "text.conllu"
    process = start(text, "--placeholder-tree")
    validate(output, 2)
    press(page, "Space")
    assert read(output).count(REVIEWED) == 1
    process.kill()
    process.wait()

    start(text)
    expect(page.locator("#count")).to_contain_text(re.compile("^1 of"))
    press(page, *"a" * read(output).count("# text = "))
    expect(page.locator("#nothing")).to_contain_text("Every word is reviewed")
    assert all(misc.endswith(REVIEWED) for *_, misc in words(output))
    validate(output, 2)


def test_neighbours_follow_a_decision_and_are_marked(page, start, tmp_path):
    start(written(tmp_path / "a.txt", "красной площади"))
    enter(page, "/", "площади")
    guessed = read(tmp_path / "a.conllu")
    enter(page, "f", "dat")
    expect(page.locator(".word.changed")).to_have_text(re.compile("^красной.*Dat.*was"))
    expect(page.locator("#message")).to_contain_text("1 neighbour changed")
    adjective, noun = words(tmp_path / "a.conllu")
    assert "Case=Dat" in adjective[3] and adjective[4] == "Reviewed=No"
    assert noun[3] == STEEL.format("Dat")
    press(page, "Control+z")
    expect(page.locator(".word.changed")).to_have_count(0)
    assert read(tmp_path / "a.conllu") == guessed


def test_the_editor_completes_and_offers_what_goes_with_the_upos(page, start, treebank):
    start(treebank)
    press(page, "p")
    offers = page.locator("#offers")
    expect(offers).to_contain_text("Case")
    expect(offers).not_to_contain_text("Mood")
    page.keyboard.type("ve")
    expect(page.get_by_role("option")).to_have_text(["VERB"])
    press(page, "Tab")
    expect(offers).to_contain_text("Mood")
    expect(page.locator("#lemma")).to_have_value("стать")
    press(page, "Escape")
    assert read(treebank) == TREEBANK

    press(page, "l")
    page.keyboard.type("ко")
    expect(page.get_by_role("option")).to_have_text(["кошка"])
    press(page, "ArrowDown", "Tab", "Tab")
    page.keyboard.type("plur loc")
    press(page, "Enter")
    assert words(treebank)[5] == ["стали", "кошка", "NOUN", "Animacy=Inan|Case=Loc|Gender=Fem|Number=Plur", REVIEWED]


def test_a_new_combination_takes_a_second_enter_and_a_malformed_one_is_refused(page, start, treebank):
    start(treebank)
    note = page.locator("#editor-note")
    enter(page, "f", "zzz")
    expect(note).to_contain_text("“zzz” is not a valid feature")
    press(page, "Escape")
    enter(page, "f", "Mood=Imp")
    expect(note).to_contain_text("never had NOUN with Mood=Imp")
    assert read(treebank) == TREEBANK
    press(page, "Enter")
    assert words(treebank)[5][3] == "Animacy=Inan|Case=Ins|Gender=Fem|Mood=Imp|Number=Sing"

    # Now the treebank has had it.
    press(page, "b", "f")
    expect(note).to_be_empty()


def test_keys_work_on_a_cyrillic_layout(page, start, treebank):
    start(treebank)
    press_in_russian(page, "fgen")
    press(page, "Enter")
    assert words(treebank)[5][3] == STEEL.format("Gen")
    press_in_russian(page, "z")
    assert read(treebank) == TREEBANK
    press_in_russian(page, "/yjd")
    expect(page.locator("#search")).to_have_value("нов")


def test_what_is_typed_ahead_of_a_slow_answer_lands_in_its_field(page, start, treebank):
    start(treebank)
    enter(page, "/", "NOUN")
    held = []
    page.route("**/api", lambda route: held.append(route))
    with page.expect_request("**/api"):
        page.keyboard.press("ArrowDown")
    page.keyboard.type("lsaz")
    page.unroute("**/api")
    press(page)
    expect(page.locator("#lemma")).to_have_value("saz")
    assert read(treebank) == TREEBANK


def test_search_by_form_lemma_and_tag(page, start, treebank):
    start(treebank)
    press(page, "o")
    for query, forms in [("form:ст*", ["стали"]), ("спать", ["спят"]), ("NOUN Case=Nom", ["Кошки", "Нож"]), ("я", [])]:
        enter(page, "/", query)
        expect(page.locator("#queue .form")).to_have_text(forms)
    press(page, "Escape")
    expect(page.locator("#queue .form")).to_have_count(6)


def test_the_same_for_other_occurrences_is_shown_first_and_undone_at_once(page, start, tmp_path):
    path = written(tmp_path / "a.conllu", TREEBANK * 4)
    start(path)
    pick(page, "Case=Gen", "Number=Sing")
    one = read(path)
    press(page, "b", "s")
    expect(page.locator("#occurrences label")).to_have_text([re.compile("Нож из стали.*Ins → .*Gen")] * 3)
    press(page, "Escape")
    assert read(path) == one
    press(page, "s", "ArrowDown", "Space", "Enter")
    cases = [feats for form, _, _, feats, _ in words(path) if form == "стали"]
    assert cases == [STEEL.format(case) for case in ["Gen", "Gen", "Ins", "Gen"]]
    press(page, "z")
    assert read(path) == one


def test_a_second_tab_says_so_and_the_first_then_writes_nothing(page, start, treebank):
    start(treebank)
    second = page.context.new_page()
    second.goto(page.url)
    expect(second.get_by_role("dialog")).to_contain_text("open in another tab")
    press(second, "c")
    press(page, "1")
    expect(page.get_by_role("dialog")).to_contain_text("open in another tab")
    assert read(treebank) == TREEBANK
    second.reload()
    press(second, "1")
    assert words(treebank)[5][4] == REVIEWED


def test_a_change_on_disk_is_announced_and_not_overwritten(page, start, treebank):
    start(treebank)
    press(page, "1")
    # An editor saves a copy from before the decision.
    edited = TREEBANK.replace("must stay", "must stay too")
    written(treebank, edited)
    press(page, "a", "Escape", "a")
    expect(page.get_by_role("dialog")).to_contain_text("changed on disk")
    answer(page, "r")
    expect(page.get_by_role("dialog")).to_contain_text("lacks 1 decision")
    assert read(treebank) == edited
    press(page, "r")
    assert "must stay too" in read(treebank)
    assert words(treebank)[5][3:] == [STEEL.format("Gen"), REVIEWED]
    expect(page.locator("#message")).to_contain_text("Restored 1 decision.")


def test_typing_answers_no_notice_and_discarding_is_confirmed_and_undone(page, start, treebank):
    start(treebank)
    press(page, "1", "l")
    written(treebank, TREEBANK)
    notice = page.locator("#notice")
    expect(notice).to_contain_text("changed on disk")
    page.keyboard.type("rdy")
    expect(notice).to_contain_text("changed on disk")
    answer(page, "r")
    expect(notice).to_contain_text("lacks 1 decision")
    page.keyboard.type("dy")
    expect(notice).to_contain_text("Discard 1 decision?")
    answer(page, "y")
    expect(page.locator("#message")).to_contain_text("Discarded 1 decision")
    expect(page.locator("#missing")).to_be_hidden()
    press(page, "z")
    expect(page.locator("#missing")).to_have_text("1 decision missing")
    expect(page.locator("#undo")).to_be_enabled()


def test_boundaries_and_forms_are_fixed_from_the_keyboard(page, start, tmp_path):
    path = tmp_path / "a.conllu"
    start(written(tmp_path / "a.txt", "Он непришёл до мой. Мы ждали она нет."), "--placeholder-tree")
    before = read(path)
    enter(page, "/", "непришёл")
    press(page, "x", "Enter")
    expect(page.locator("#retype-note")).to_contain_text("Type a space")
    press(page, "Home", "ArrowRight", "ArrowRight", "Space", "Enter")
    expect(page.locator("#message")).to_contain_text("Split into “не” “пришёл”")
    press(page, "ArrowRight", "ArrowRight", "m", "e", "Control+a")
    page.keyboard.type("домой")
    press(page, "Enter", "Shift+M")
    enter(page, "/", "она")
    press(page, "Shift+X")
    assert re.findall("# text = (.*)", read(path)) == ["Он непришёл домой. Мы ждали", "она нет."]
    assert [word[:3] for word in words(path)[2:4]] == [["пришёл", "прийти", "VERB"], ["домой", "домой", "ADV"]]
    validate(path, 5)
    press(page, *"zzzzz")
    assert read(path) == before


def test_same_elsewhere_acts_on_the_shown_word_and_can_change_only_lemmas(page, start, tmp_path):
    verb = "1\tстали\tстать\tVERB\t_\tNumber=Plur\t0\troot\t_\t_\n\n"
    path = written(tmp_path / "a.conllu", TREEBANK * 2 + verb)
    start(path)
    press(page, "o")
    enter(page, "/", "сталь")
    enter(page, "l", "Сталь")
    enter(page, "/", "кошки")
    press(page, "Enter", "Escape", "Home", "s")
    expect(page.locator("#occurrences-title")).to_contain_text("“спят”")
    expect(page.locator("#apply")).to_contain_text("Apply to 2 words")
    press(page, "Escape")

    enter(page, "/", "стали is:reviewed")
    press(page, "s")
    expect(page.locator("#occurrences label:has(:checked)")).to_have_text([re.compile("Нож из стали")])
    press(page, "l", "Enter")
    expect(page.locator("#count")).to_have_text("2 of 13 words reviewed")
    assert words(path)[11:] == [
        ["стали", "Сталь", "NOUN", STEEL.format("Ins"), "Lemma=Reviewed"],
        ["стали", "стать", "VERB", "Number=Plur", "_"],
    ]


def test_xpos_is_shown_before_it_is_written(page, start, tmp_path):
    feats = "Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin|Voice=Act"
    path = written(tmp_path / "a.conllu", f"1\tговори\tговоря\tVERB\tVpiif-o3s\t{feats}\t_\t_\t_\t_\n\n")
    start(path, language="bg")
    expect(page.locator(".word .xpos")).to_have_text("Vpiif-o3s")
    expect(page.locator(".reading .xpos.differs", has_text="Vpiif-r3s")).to_be_visible()
    press(page, "f")
    page.keyboard.type("pres ")
    expect(page.locator("#xpos")).to_have_value("Vpiif-r3s")
    press(page, "Enter")
    expect(page.locator("#message")).to_contain_text("XPOS changed from Vpiif-o3s to Vpiif-r3s")
    assert "\tVpiif-r3s\t" in read(path)


def test_one_key_learns_from_the_decisions(page, start, tmp_path):
    start(written(tmp_path / "a.txt", "Мы пьём смузи. Они пьют смузи."))
    press(page, "t")
    expect(page.locator("#message")).to_contain_text("nothing to learn")
    press(page, "a")
    page.keyboard.press("t")
    expect(page.locator("#message")).to_contain_text("Learned from 4 words", timeout=120_000)
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.locator("#count")).to_have_text("4 of 8 words reviewed")


def test_a_reload_keeps_the_place(page, start, treebank):
    start(treebank)
    press(page, "o")
    enter(page, "/", "knife")
    press(page, "ArrowDown", "ArrowRight")
    page.reload()
    expect(page.locator("#form")).to_have_text("стали")
    expect(page.locator("#queue .current .form")).to_have_text("из")
    expect(page.locator("#search")).to_have_value("knife")


def test_the_buttons_are_in_sight_in_a_low_window(page, start, tmp_path):
    page.set_viewport_size({"width": 1366, "height": 650})
    start(written(tmp_path / "a.txt", f"Мы {'очень ' * 60}стали."))
    enter(page, "/", "стали")
    for key in ["Home", "p"]:
        press(page, key)
        for button in page.locator("main .actions button:visible").all():
            expect(button).to_be_in_viewport(ratio=1)


def test_markup_stays_text(page, start, tmp_path):
    row = "\t".join([MARKUP, MARKUP, "X", MARKUP, MARKUP, *"____"])
    path = written(tmp_path / "<img src=x>.conllu", f"# sent_id = {MARKUP}\n1\t{row}\n2\t{row}\n\n")
    start(path)
    for place in ["#form", "#where", "#text", "#sentence", "#readings", "#queue"]:
        expect(page.locator(place)).to_contain_text(MARKUP)
    press(page, "f")
    expect(page.locator("#offers")).to_contain_text("<script>")
    press(page, "Escape", "Enter")
    expect(page.locator("#message")).to_contain_text(MARKUP)
    press(page, "b", "x")
    expect(page.locator("#retype-title")).to_contain_text(MARKUP)
    press(page, "Escape", "s")
    expect(page.locator("#occurrences-list")).to_contain_text(MARKUP)
    expect(page.locator("body :is(img, script)")).to_have_count(0)
    expect(page).to_have_title("<img src=x>.conllu · Flexia review")


def test_without_the_token_there_is_no_page(page, start, treebank):
    start(treebank)
    response = page.goto(page.url.rsplit("/", 2)[0])
    assert response.status == 403
    assert "стали" not in page.content()


@pytest.mark.parametrize("width", [360, 900, 1440])
def test_nothing_runs_off_the_side(page, start, tmp_path, width):
    page.set_viewport_size({"width": width, "height": 740})
    start(written(tmp_path / "a.txt", f"Мы мыли {'о' * 120}кна и {'очень ' * 60}устали."))
    enter(page, "/", "*кна")
    for key in ["Home", "f", "Escape", "?"]:
        press(page, key)
        boxes = page.locator("html, main, dialog[open]")
        assert boxes.evaluate_all("boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length") == 0, key
