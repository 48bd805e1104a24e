//! Running text with the bundled models.

use std::fs;

use tempfile::TempDir;

use crate::{column, data, flexia, tabbed, tag};

/// Tokens separated by spaces, and sentences separated by ` | `.
fn segmented(arguments: &str, text: &str) -> String {
    let output = tag(arguments, text);
    output
        .split_terminator("\n\n")
        .map(|sentence| column(sentence, 1).join(" "))
        .collect::<Vec<_>>()
        .join(" | ")
}

#[test]
fn russian_prose_is_cut_as_a_reader_would() {
    for (text, expected) in [
        (
            "Это написал А. С. Пушкин. Мы читали.",
            "Это написал А. С. Пушкин . | Мы читали .",
        ),
        (
            "Он жил в г. Омске на ул. Мира, д. 5. Потом уехал.",
            "Он жил в г. Омске на ул. Мира , д. 5 . | Потом уехал .",
        ),
        (
            "Цена выросла на 2,5 тыс. руб. за год.",
            "Цена выросла на 2,5 тыс. руб. за год .",
        ),
        (
            "— Ты придёшь? — спросила она. — Приду!",
            "— Ты придёшь ? — спросила она . | — Приду !",
        ),
        (
            "«Пора домой!» — крикнул кто-то. Все встали.",
            "« Пора домой ! » — крикнул кто-то . | Все встали .",
        ),
        (
            "Он сказал: «Я устал». Никто не ответил…",
            "Он сказал : « Я устал » . | Никто не ответил …",
        ),
        (
            "Мы верим им. Они не подведут.",
            "Мы верим им . | Они не подведут .",
        ),
        (
            "Театр им. Вахтангова закрыт (см. ниже).",
            "Театр им. Вахтангова закрыт ( см. ниже ) .",
        ),
        (
            "Заседал Совет Безопасности в Нью-Йорке.",
            "Заседал Совет Безопасности в Нью-Йорке .",
        ),
        (
            "Пишите на me@example.org. Сайт: https://example.org/a.",
            "Пишите на me@example.org . | Сайт : https://example.org/a .",
        ),
    ] {
        assert_eq!(segmented("-l ru", text), expected);
    }
}

#[test]
fn a_sentence_may_end_without_its_space() {
    for (language, text, expected) in [
        (
            "ru",
            "Курьер опоздал.Коробка мятая!Больше не закажу.",
            "Курьер опоздал . | Коробка мятая ! | Больше не закажу .",
        ),
        (
            "ru",
            "Смета.Xlsx лежит на Example.Ru с версии 2.1.Beta.",
            "Смета.Xlsx лежит на Example.Ru с версии 2.1.Beta .",
        ),
        (
            "bg",
            "Куриерът закъсня.Кутията е смачкана!",
            "Куриерът закъсня . | Кутията е смачкана !",
        ),
    ] {
        assert_eq!(segmented(&format!("-l {language}"), text), expected);
    }
}

#[test]
fn abbreviations_and_compounds_are_one_token() {
    for (language, sentence) in [
        ("ru", "Дали 3 млрд. долларов на строит. работы"),
        ("ru", "Он ведёт полит. кружок и эконом. семинар"),
        ("ru", "Приходите в д. 7 , т. к. там тепло"),
        ("ru", "Мы были в Славянске-на-Кубани и Переславле-Залесском"),
        ("ru", "Читаем Мамина-Сибиряка с 5-ти лет"),
        ("ru", "Купите HDMI-кабель к Wi-Fi-роутеру"),
        ("bg", "Отпуснаха пари за иконом. реформи"),
        ("bg", "Чакаме ракетата-носител и кораба-майка"),
    ] {
        let text = sentence.replace(" ,", ",");
        assert_eq!(segmented(&format!("-l {language}"), &text), sentence);
    }
}

#[test]
fn a_trained_model_expands_unseen_multiword_tokens() {
    let sentence = |stem| {
        let rows = format!("1-2 {stem}ándolo _ _\n1 {stem}ando {stem}ar VERB\n2 lo él PRON");
        tabbed(&(rows.replace('\n', " _ _ _ _ _ _\n") + " _ _ _ _ _ _")) + "\n"
    };
    let stems = "cant mir tom llam dej pint lav pag cort gan salt compr".split(' ');
    let folder = tempfile::tempdir().unwrap();
    flexia(
        &folder,
        "train --epochs 1 -o model",
        &String::from_iter(stems.map(sentence)),
    );
    let output = flexia(&folder, "tag -m model", "Buscándolo");
    assert_eq!(column(output.trim_end(), 0), ["1-2", "1", "2"]);
    assert_eq!(column(&output, 1), ["Buscándolo", "Buscando", "lo"]);

    let model = flexia::Model::open(folder.path().join("model")).unwrap();
    let words = model.tokenize("Buscándolo").concat();
    let words = Vec::from_iter(words.iter().map(|word| (word.form(), word.range())));
    assert_eq!(words, [("Buscando", 0..11), ("lo", 0..11)]);
}

#[test]
fn bulgarian_follows_its_own_treebank() {
    assert_eq!(
        segmented(
            "-l bg",
            "Проф. Иванов плати 3,5 млн. лв. през 1999 г. Това е най-високата цена."
        ),
        "Проф. Иванов плати 3,5 млн. лв. през 1999 г. | Това е най-високата цена ."
    );
}

#[test]
fn paragraphs_and_spacing_are_marked() {
    let output = tag("-l ru", "Кот спит. Пёс\nлает.\n\nВсё.");
    let comments: Vec<_> = output
        .lines()
        .filter_map(|line| line.strip_prefix("# "))
        .collect();
    assert_eq!(
        comments.join("; "),
        "newpar; sent_id = 1; text = Кот спит.; sent_id = 2; text = Пёс лает.; newpar; sent_id = 3; text = Всё."
    );
    assert_eq!(column(&output, 9)[..3], ["_", "SpaceAfter=No", "_"]);
}

#[test]
fn wrapping_changes_nothing() {
    let text = "Мы приехали в Москву в мае 1990 г. и остались там. Жили на ул. Мира, у А. Б. Петрова. \
                Однажды вечером старый хозяин вышел на крыльцо, долго молчал и спросил: «Надолго ли вы?» — и ушёл. Мы не знали... что ответить. Так прошёл год.";
    for width in (20..60).step_by(3) {
        let (mut wrapped, mut used) = (String::new(), 0);
        for word in text.split(' ') {
            used += word.chars().count() + 1;
            wrapped += if used > width { "\n" } else { " " };
            used = if used > width {
                word.chars().count()
            } else {
                used
            };
            wrapped += word;
        }
        assert_eq!(tag("-l ru", &wrapped), tag("-l ru", text), "{wrapped}");
    }
}

#[test]
fn lines_can_be_sentences() {
    let text = "кот спит\nПёс лает. Громко\n";
    assert_eq!(
        segmented("-l ru --sentence-per-line", text),
        "кот спит | Пёс лает . Громко"
    );
    assert_eq!(
        segmented("-l ru --input-format tokens", text),
        "кот спит | Пёс лает. Громко"
    );
}

/// The F1 of some metrics, on the treebank's sentences joined by spaces.
fn f1<const N: usize>(folder: &TempDir, model: &str, gold: &str, metrics: [&str; N]) -> [f64; N] {
    let text: Vec<_> = gold
        .lines()
        .filter_map(|line| line.strip_prefix("# text = "))
        .collect();
    fs::write(folder.path().join("gold"), gold).unwrap();
    let tagged = flexia(folder, &format!("tag {model}"), &text.join(" "));
    let scores: serde_json::Value =
        serde_json::from_str(&flexia(folder, "eval --json gold -", &tagged)).unwrap();
    metrics.map(|metric| scores[metric]["f1"].as_f64().unwrap())
}

/// The F1 of tokens and of sentences, with a bundled model.
fn scores(language: &str, gold: &str) -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    f1(
        &folder,
        &format!("-l {language}"),
        gold,
        ["Tokens", "Sentences"],
    )
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn multiword_tokens_are_expanded_above_the_floors() {
    for (treebank, floor) in [("it-partut", 99.3), ("ta-ttb", 94.0)] {
        let read = |part| fs::read_to_string(data(&format!("{treebank}/{part}.conllu"))).unwrap();
        let folder = tempfile::tempdir().unwrap();
        // The number of epochs affects only the tagger, not the segmenter.
        flexia(&folder, "train --epochs 1 -o model", &read("train"));
        let [words] = f1(&folder, "-m model", &read("dev"), ["Words"]);
        assert!(words >= floor, "{treebank}: {words}");
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn treebanks_are_segmented_above_the_floors() {
    let read = |path| fs::read_to_string(data(path)).unwrap();
    let [tokens, sentences] = scores("bg", &read("bg-btb/test.conllu"));
    assert!(tokens >= 99.6 && sentences >= 93.0, "{tokens}, {sentences}");
    let [tokens, _] = scores("ru", &read("ru-taiga/test.conllu"));
    assert!(tokens >= 98.0, "{tokens}");
    let prose = read("ru-gsd/test.conllu")
        .replace("``", "\"")
        .replace("&#39;&#39;", "\"")
        .replace("--", "—");
    let [tokens, sentences] = scores("ru", &prose);
    assert!(tokens >= 98.8 && sentences >= 95.0, "{tokens}, {sentences}");
    // That file is shuffled, and has captions and list items whose end nothing marks.
    let is_whole = |sentence: &&str| {
        column(sentence, 1)
            .last()
            .is_some_and(|last| last.ends_with(['.', '!', '?']))
    };
    let [tokens, sentences] = scores(
        "ru",
        &prose
            .split_inclusive("\n\n")
            .filter(is_whole)
            .collect::<String>(),
    );
    assert!(tokens >= 98.8 && sentences >= 97.0, "{tokens}, {sentences}");
}
