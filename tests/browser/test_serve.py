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


def start():
    process = subprocess.Popen([FLEXIA, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True)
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
    page.get_by_label("Text", exact=True).fill(text)
    page.get_by_role("button", name="Tag", exact=True).click()


def word(page, form):
    return page.locator(".word", has=page.locator(".form", has_text=form)).first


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


def test_the_keyboard_is_enough(page):
    page.get_by_label("Text", exact=True).fill(TEXT)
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


def test_the_saved_file_is_what_the_command_writes_for_the_tagged_text(page):
    tag(page, TEXT)
    expect(word(page, "Нож")).to_be_visible()
    page.get_by_label("Text", exact=True).fill("Другой текст.")
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save CoNLL-U").click()
    assert saving.value.path().read_bytes() == subprocess.check_output([FLEXIA, "tag", "-l", "ru"], input=TEXT.encode())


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
    expect(page.get_by_label("Text", exact=True)).to_have_value(TEXT)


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
