//! Flexia's own routes agree with the commands.

use serde_json::{Value, json};

use crate::{Server, TEXT, flexia, long_text, tag};

fn json_lines(text: &str) -> Value {
    let object = |line| serde_json::from_str::<Value>(line).unwrap();
    text.lines().map(object).collect()
}

#[test]
fn each_text_of_a_batch_is_tagged_by_itself() {
    let (server, long) = (Server::start("--timeout 600"), long_text());
    let row = "1\tкот\t_\t_\t_\t_\t_\t_\t_\t_";
    for texts in [
        &["", TEXT, " \n", "", &long, row, "a\u{2028}\0b", ""][..],
        &[""],
        &[],
    ] {
        let answer = server.ask("POST /tag", "", json!({ "texts": texts }).to_string());
        let lines = |text| tag("-l ru --input-format text --output-format jsonl", text);
        let result = |text| json!({ "sentences": json_lines(&lines(text)) });
        let results = Value::from_iter(texts.iter().map(result));
        assert!(answer.json() == json!({ "model": "ru", "results": results }));
    }
}

#[test]
fn alternatives_come_only_when_asked_for() {
    let (server, text) = (Server::start(""), "Синът ми се смее.");
    for (alternatives, flags) in [(true, " --alternatives 0.001"), (false, "")] {
        let body = json!({ "texts": [text], "model": "bulgarian", "alternatives": alternatives });
        let answer = server.ask("POST /tag", "", body.to_string()).json();
        let expected = tag(&format!("-l bg --output-format jsonl{flags}"), text);
        assert_eq!(answer["results"][0]["sentences"], json_lines(&expected));
    }
    let answer = server.ask("POST /tag?model=bg", "", r#"{"texts": []}"#);
    assert_eq!(answer.json()["model"], "bg");
}

#[test]
fn texts_in_another_language_get_a_warning_only_if_the_check_is_requested() {
    let server = Server::start("");
    let texts = [
        "Вчера сутринта децата излязоха навън, защото времето беше слънчево и приятно.",
        "Учителката разказваше интересни приказки, докато учениците слушаха внимателно.",
        "Следобед всички отидоха в градината, където възрастните приготвяха вечерята.",
        "Никой не искаше да се прибира вкъщи, въпреки че навън вече ставаше студено.",
        "Съседите донесоха пресни зеленчуци, сирене и топъл хляб от близката фурна.",
    ];
    let ask = |texts: &[&str], model, check| {
        let body = json!({ "texts": texts, "model": model, "check_language": check });
        server.ask("POST /tag", "", body.to_string()).json()
    };
    let mut warned = ask(&texts, "ru", true);
    let warning = warned.as_object_mut().unwrap().remove("warning").unwrap();
    assert!(warning.as_str().unwrap().contains("language"));
    assert_eq!(warned, ask(&texts, "ru", false));
    assert_eq!(ask(&texts, "bg", true).get("warning"), None);
    assert_eq!(ask(&texts[..1], "ru", true).get("warning"), None);
}

#[test]
fn a_bad_batch_is_refused_with_the_cause() {
    let server = Server::start("");
    let overlong = json!({ "texts": ["кот", "a".repeat(70_000)] }).to_string();
    for (body, cause) in [
        ("", "EOF"),
        (r#"{"text": "кот"}"#, "unknown field `text`"),
        (r#"{"texts": "кот"}"#, "expected a sequence"),
        (r#"{"texts": [null]}"#, "line 1 column"),
        (r#"{"texts": ["\ud800"]}"#, "line 1 column"),
        (r#"{"texts": [], "model": "xx"}"#, "does not exist"),
        (&overlong, "texts[1]:1: a word is longer"),
    ] {
        server.ask("POST /tag", "", body).is_refusal(400, cause);
    }
    let many = json!({ "texts": vec![""; 100_001] }).to_string();
    server
        .ask("POST /tag", "", many)
        .is_refusal(413, "100000 texts");
}

#[test]
fn single_words_are_analyzed_and_inflected() {
    let server = Server::start("");
    let expected = json_lines(&flexia("analyze -l ru --json стали".split(' '), ""));
    let answer = server
        .get("/analyze?word=%D1%81%D1%82%D0%B0%D0%BB%D0%B8")
        .json();
    assert_eq!(answer["readings"], expected[0]["readings"]);

    let expected = flexia("inflect -l bg --json син Number=Plur".split(' '), "");
    let answer = server.get("/inflect?model=bg&lemma=%D1%81%D0%B8%D0%BD&features=Number=Plur");
    assert_eq!(answer.json()["forms"], json_lines(&expected));
    assert_eq!(server.get("/inflect?lemma=,").json()["forms"], json!([]));

    server
        .get("/analyze?word=+")
        .is_refusal(400, "'word' is missing");
    let answer = server.get("/inflect?lemma=a&features=Case=Gem");
    answer.is_refusal(400, "Gen");
    let answer = server.get(&format!("/inflect?lemma={}", "a".repeat(2000)));
    answer.is_refusal(400, "1 KiB");
}

/// The query is percent-encoded here.
fn get(server: &Server, path: &str) -> serde_json::Value {
    let encoded = percent_encoding::utf8_percent_encode(path, percent_encoding::CONTROLS);
    server.get(&encoded.to_string().replace(' ', "+")).json()
}

#[test]
fn phrases_are_inflected_and_normalized() {
    let server = Server::start("");
    for (query, form) in [
        (
            "phrase=главный бухгалтер&features=Case=Dat",
            "главному бухгалтеру",
        ),
        ("phrase=новое сообщение&count=22", "новых сообщения"),
        ("phrase=Любовь&name=true&features=Case=Dat", "Любови"),
        (
            "phrase=нов стол&model=bg&features=Definite=Def",
            "новият стол",
        ),
        (
            "form=книги&lemma=книга&upos=NOUN&feats=Case=Gen|Number=Sing&features=Case=Dat",
            "книге",
        ),
        ("form=тя&lemma=аз&upos=PRON&feats=Case=Nom&model=bg", "тя"),
    ] {
        assert_eq!(
            get(&server, &format!("/inflect?{query}"))["forms"][0]["form"],
            form
        );
    }
    let answer = get(
        &server,
        "/normalize?text=Он вышел из средней школы.&start=12&end=25",
    );
    let expected =
        json!({ "model": "ru", "phrase": "средней школы", "normalized": "средняя школа" });
    assert_eq!(answer, expected);

    for (path, cause) in [
        (
            "/inflect?phrase=hello+world&features=Case=Dat",
            "not a noun phrase",
        ),
        ("/inflect?phrase=a&count=x", "expected a number"),
        ("/inflect?phrase=a&name=maybe", "true or false"),
        ("/normalize", "'text' is missing"),
        ("/normalize?text=a&start=-1", "'start' must be"),
        ("/normalize?text=a&end=2", "past the end"),
        (&format!("/normalize?text={}", "a".repeat(2000)), "1 KiB"),
    ] {
        server.get(path).is_refusal(400, cause);
    }
}

#[test]
fn health_gives_the_version() {
    let expected = json!({ "status": "ok", "version": env!("CARGO_PKG_VERSION") });
    assert_eq!(Server::start("").get("/health").json(), expected);
}
