"""Uses the page of `flexia serve` in headless Chromium.

FLEXIA names the command, if it is not the one on the PATH.
"""

import os
import subprocess

import pytest
from playwright.sync_api import expect

FLEXIA = os.environ.get("FLEXIA", "flexia")
TEXT = "Нож сделан из стали. Кошки спят."

expect.set_options(timeout=60_000)


def start(*flags):
    process = subprocess.Popen([FLEXIA, "serve", "--port", "0", *flags], stdout=subprocess.PIPE, text=True)
    return process, process.stdout.readline().split()[-1]


@pytest.fixture(scope="module")
def address():
    process, address = start()
    with process:
        yield address
        process.kill()


@pytest.fixture
def page(page, address):
    page.goto(address)
    expect(page.get_by_label("Model")).to_have_value("ru")
    return page


def tag(page, text):
    text_area(page).fill(text)
    page.get_by_role("button", name="Tag", exact=True).click()


def word(page, form):
    return page.locator(".word", has=page.locator(".form", has_text=form)).first


def text_area(page):
    return page.get_by_label("Text", exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def saved(page, button):
    with page.expect_download() as saving:
        press(page, button)
    return saving.value.path().read_bytes()


def test_a_word_shows_its_readings_and_its_place_in_the_paradigm(page):
    tag(page, TEXT)
    expect(page.get_by_role("status")).to_have_text("8 words in 2 sentences")
    expect(word(page, "стали").locator(".lemma")).to_have_text("сталь")
    word(page, "стали").click()
    expect(page.locator("#readings .reading").first).to_contain_text("Case=Gen")
    expect(page.locator("#paradigm tr", has=page.locator("mark"))).to_have_text("Genстали сталей")

    page.locator("#elsewhere summary").click()
    page.locator(".reading", has_text="стать").first.click()
    expect(page.locator("#paradigm-lemma")).to_have_text("стать")
    expect(page.locator("#paradigm table").first).to_contain_text("Tense=Past")
    expect(page.locator("#paradigm mark")).to_have_text("стали")


def test_a_word_outside_the_dictionary_or_without_forms_says_so(page):
    tag(page, "Вижу куздру.")
    word(page, "куздру").click()
    expect(page.locator("#paradigm")).to_contain_text("forms are guessed")
    word(page, ".").click()
    expect(page.locator("#paradigm")).to_contain_text("no other forms")


def test_a_paradigm_is_that_of_the_word_and_not_of_its_treebank_lemma(page):
    page.get_by_label("Model").select_option("bg")
    tag(page, "Тя знае този том.")
    for form in ["Тя", "знае", "том"]:
        word(page, form).click()
        expect(page.locator("#paradigm mark").first).to_have_text(form.lower())


def test_a_wide_table_widens_the_panel(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    tag(page, "Вижу дом и сельскохозяйственную машину.")
    widths = []
    for form in ["дом", "сельскохозяйственную"]:
        word(page, form).click()
        expect(page.locator("#paradigm mark").first).to_have_text(form)
        assert page.locator("#paradigm .scroll").first.evaluate("table => table.scrollWidth <= table.clientWidth")
        widths.append(page.locator("#panel").bounding_box()["width"])
    assert widths[0] < 640 < widths[1]


def test_the_keyboard_is_enough(page):
    text_area(page).fill(TEXT)
    page.keyboard.press("Control+Enter")
    page.locator('.word[tabindex="0"]').press("Enter")
    for key, form in [("ArrowRight", "сделан"), ("ArrowDown", "Кошки"), ("ArrowLeft", ".")]:
        page.keyboard.press(key)
        expect(page.locator("#form-title")).to_have_text(form)
    page.keyboard.press("Escape")
    expect(page.locator("#word")).to_be_hidden()


def test_another_model_tags_its_example(page):
    page.get_by_label("Model").select_option("bg")
    page.get_by_role("button", name="Example").click()
    word(page, "Децата").click()
    expect(page.locator("#paradigm-lemma")).to_have_text("дете")
    expect(page.locator("#paradigm mark")).to_have_text("децата")


@pytest.mark.parametrize(("button", "output"), [("Save CoNLL-U", "conllu"), ("Save lemmas", "lemmas")])
@pytest.mark.parametrize(("model", "edited"), [("ru", "Другой текст.\n\nЕщё _ один"), ("bg", "Той се смее. Да!")])
def test_the_saved_file_is_what_the_command_writes_for_the_current_text(page, button, output, model, edited):
    command = [FLEXIA, "tag", "-l", model, "--output-format", output]
    page.get_by_label("Model").select_option(model)
    tag(page, TEXT)
    assert saved(page, button) == subprocess.check_output(command, input=TEXT.encode())
    text_area(page).fill(edited)
    expect(page.get_by_role("status")).to_have_text("Edited since it was tagged")
    assert saved(page, button) == subprocess.check_output(command, input=edited.encode())
    expect(page.locator(".form").first).to_have_text(edited.split()[0])


def test_the_example_can_be_undone_with_the_keyboard(page):
    text_area(page).fill(TEXT)
    press(page, "Example")
    expect(word(page, "ножи")).to_be_visible()
    page.keyboard.press("ControlOrMeta+z")
    expect(text_area(page)).to_have_value(TEXT)
    expect(page.locator("#restore")).to_be_hidden()


def test_no_text_is_lost_to_any_number_of_examples(page):
    press(page, "Example")
    expect(page.locator("#restore")).to_be_hidden()
    text_area(page).fill(TEXT)
    press(page, "Example")
    page.get_by_label("Model").select_option("bg")
    press(page, "Example")
    page.reload()
    expect(word(page, "Децата")).to_be_visible()
    text_area(page).fill("Вали сняг.")
    for text, model in [(TEXT, "ru"), ("Вали сняг.", "bg")]:
        press(page, "Restore my text")
        expect(text_area(page)).to_have_value(text)
        expect(page.get_by_label("Model")).to_have_value(model)
        expect(page.locator(".form").first).to_have_text(text.split()[0])


def test_a_reload_keeps_the_text_the_model_and_the_result(page):
    page.get_by_label("Model").select_option("bg")
    text_area(page).fill("Децата четат.\n")
    page.reload()
    expect(page.get_by_label("Model")).to_have_value("bg")
    expect(text_area(page)).to_have_value("Децата четат.\n")
    press(page, "Tag")
    expect(page.locator(".lemma").first).to_have_text("дете")
    page.reload()
    expect(page.locator(".lemma").first).to_have_text("дете")


def test_a_text_that_cannot_be_stored_is_not_lost_without_a_question(page):
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }; }")
    tag(page, TEXT)
    with page.expect_event("dialog") as asking:
        page.evaluate("setTimeout(() => location.reload())")
    asking.value.dismiss()
    expect(text_area(page)).to_have_value(TEXT)


@pytest.mark.parametrize("success", ["#save-conllu", "#save-lemmas", ".word", ".primary", "#example"])
def test_an_error_goes_away_after_any_success(page, success):
    tag(page, TEXT)
    page.route("**/process", lambda route: route.fulfill(status=503, body="Try again."), times=1)
    press(page, "Save CoNLL-U")
    expect(page.get_by_role("alert")).to_have_text("Try again.")
    page.locator(success).first.click()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_multiword_token_shows_its_written_form_above_its_words(page, tmp_path):
    rows = ["1 voy ir VERB", "2-3 al _ _", "2 a a ADP", "3 el el DET", "4 mar mar NOUN", "5 . . PUNCT"]
    sentence = "# text = voy al mar .\n" + "".join("\t".join(row.split() + ["_"] * 6) + "\n" for row in rows) + "\n"
    corpus, model = tmp_path / "es.conllu", tmp_path / "es.model"
    corpus.write_text(sentence * 20)
    subprocess.run([FLEXIA, "train", corpus, "--epochs", "1", "-o", model], check=True)
    process, address = start("-m", model)
    with process:
        try:
            page.goto(address)
            tag(page, "🙂 mar .\n\n🙂 voy al mar .")
            token = page.get_by_role("group", name="al")
            expect(token.locator(".written")).to_have_text("al")
            expect(token.locator(".form")).to_have_text(["a", "el"])
            word(page, "voy").click()
            for key, form in [("Right", "a"), ("Right", "el"), ("Right", "mar"), ("Left", "el")]:
                page.keyboard.press(f"Arrow{key}")
                expect(page.locator("#form-title")).to_have_text(form)
        finally:
            process.kill()


def test_a_text_in_another_language_gets_a_warning_until_the_right_model_is_chosen(page):
    text = (
        "Вчера сутринта децата излязоха навън, защото времето беше слънчево и приятно. "
        "Учителката разказваше интересни приказки, докато учениците слушаха внимателно. "
        "Следобед всички отидоха в градината, където възрастните приготвяха вечерята. "
        "Никой не искаше да се прибира вкъщи, въпреки че навън вече ставаше студено. "
        "Съседите донесоха пресни зеленчуци, сирене и топъл хляб от близката фурна. "
    )
    tag(page, text)
    expect(page.get_by_role("alert")).to_contain_text("language")
    expect(word(page, "Вчера")).to_be_visible()
    page.get_by_label("Model").select_option("bg")
    expect(word(page, "децата").locator(".lemma")).to_have_text("дете")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_markup_stays_text(page):
    markup = "<img/src=x/onerror=document.title='run'><script>&amp;http://a.example/<b>"
    tag(page, markup)
    expect(page.locator(".word").first).to_be_visible()
    assert "".join(page.locator(".form").all_text_contents()) == markup
    for button in page.locator(".word").all():
        button.click()
        expect(page.locator("#form-title")).to_have_text(button.locator(".form").text_content())
    expect(page.locator("body img, body script")).to_have_count(0)
    assert page.title() == "Flexia"


def test_a_long_text_is_drawn_in_parts(page):
    tag(page, "Кошки спят. " * 1000)
    expect(page.get_by_role("status")).to_have_text("3,000 words in 1,000 sentences")
    assert page.locator(".word").count() < 3000
    page.get_by_role("button", name="Show more").click()
    expect(page.locator(".word")).to_have_count(3000)
    expect(page.locator("#more")).to_be_hidden()


def test_a_refusal_and_a_lost_server_are_reported_and_the_text_stays(page):
    process, address = start()
    with process:
        try:
            page.goto(address)
            tag(page, "a" * 70_000)
            expect(page.get_by_role("alert")).to_contain_text("a word is longer than the limit")
            tag(page, TEXT)
            expect(page.get_by_role("alert")).to_be_hidden()
        finally:
            process.kill()
    tag(page, TEXT)
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(text_area(page)).to_have_value(TEXT)


def test_a_page_on_another_local_port_may_call_the_server(page, address):
    # A blank page of another origin, which the test itself supplies.
    editor = "http://127.0.0.1:3000/"
    page.route(editor, lambda route: route.fulfill(content_type="text/html", body=""))
    page.context.grant_permissions(["local-network-access"], origin=editor)
    page.goto(editor)
    script = """async (address) => {
        const headers = { "Content-Type": "application/json" };
        const request = { method: "POST", headers, body: '{"texts": ["Коты"]}' };
        return (await fetch(`${address}/tag`, request)).json();
    }"""
    assert page.evaluate(script, address)["results"][0]["sentences"][0]["words"][0]["lemma"] == "кот"


def test_in_a_narrow_window_nothing_scrolls_sideways_or_hides_the_chosen_word(page):
    page.set_viewport_size({"width": 360, "height": 640})
    tag(page, TEXT * 3 + " " + "а" * 90 + ". Достопримечательная.")
    word(page, "Достопримечательная").click()
    expect(page.locator("#paradigm mark")).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    chosen, panel = word(page, "Достопримечательная").bounding_box(), page.locator("#panel").bounding_box()
    assert 0 <= chosen["y"] <= panel["y"] - chosen["height"]
