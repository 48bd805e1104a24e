//! `flexia inflect` and `flexia normalize`.

use assert_cmd::Command;

/// The exit status, the output and the messages of a command.
fn flexia(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
    let done = command.args(arguments).write_stdin(input).output().unwrap();
    let [out, messages] = [done.stdout, done.stderr].map(|own| String::from_utf8(own).unwrap());
    (done.status.code().unwrap(), out, messages)
}

#[track_caller]
fn prints(arguments: &[&str], input: &str, expected: &str) {
    assert_eq!(
        flexia(arguments, input),
        (0, expected.into(), String::new())
    );
}

#[track_caller]
fn refuses(arguments: &[&str], cause: &str) {
    let (status, out, messages) = flexia(arguments, "");
    assert!(
        status != 0 && out.is_empty() && messages.contains(cause),
        "{messages}"
    );
}

#[test]
fn flags_ask_for_a_count_or_a_name() {
    prints(
        &["inflect", "-lru", "новое сообщение", "--count", "22"],
        "",
        "новых сообщения\n",
    );
    prints(
        &["inflect", "-lru", "градус", "--count", "-5"],
        "",
        "градусов\n",
    );
    prints(
        &["inflect", "-lru", "--name", "Заяц", "Case=Dat"],
        "",
        "Заяцу\n",
    );
    refuses(
        &["inflect", "-lru", "дом", "--count", "two"],
        "expected a number",
    );
    refuses(
        &["inflect", "-lbg", "стол", "Article=Full", "Article=Short"],
        "exclude each other",
    );
    refuses(
        &["inflect", "-lru", "лес", "Case=Loc2", "Case=Dat"],
        "contradicts",
    );
}

#[test]
fn a_phrase_that_cannot_be_inflected_is_an_error() {
    refuses(
        &["inflect", "-lru", "в новом доме", "Case=Dat"],
        "not a noun phrase",
    );
    refuses(
        &["inflect", "-lru", "новые ножницы", "Number=Sing"],
        "\"ножницы\" has no such form",
    );
}

#[test]
fn each_line_gets_a_line() {
    let arguments = ["inflect", "-lru", "-", "Case=Dat"];
    prints(
        &arguments,
        "\u{feff}новый дом\r\n\r\nхейтерша",
        "новому дому\n\nхейтерше\n",
    );
    let (status, out, messages) = flexia(&arguments, "кот\nочень быстро\nАнна Ким\n");
    assert_eq!((status, out.as_str()), (1, "коту\n\nАнне Ким\n"));
    assert!(messages.contains("<stdin>:2: found no form"), "{messages}");
    refuses(&["inflect", "-lru", "-"], "give features");
    prints(
        &["normalize", "-lru"],
        "банковской картой\nвдруг\n",
        "банковская карта\nвдруг\n",
    );
}

#[test]
fn a_span_is_normalized_in_its_context() {
    prints(
        &["normalize", "-lru", "Он вышел из школы", "--start", "12"],
        "",
        "школа\n",
    );
    let lines = "Он вышел из школы\t12\t17\tORG\nВсе школы закрыты\t4\t9\n";
    prints(&["normalize", "-lru", "--spans"], lines, "школа\nшколы\n");
    refuses(
        &["normalize", "-lru", "дом", "--end", "4"],
        "has 3 characters",
    );
    refuses(
        &["normalize", "-lru", "дом", "--start", "2", "--end", "1"],
        "after the end",
    );
    let (status, _, messages) = flexia(&["normalize", "-lru", "--spans"], "дом\n");
    assert!(
        status == 1 && messages.contains("<stdin>:1: expected a text"),
        "{messages}"
    );
}

#[test]
fn the_user_dictionary_applies() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "lemma\tlike\nбутявёнок\tкотёнок\nшмыгль\tсоль\n").unwrap();
    let path = file.path().to_str().unwrap();
    for (phrase, features, form) in [
        ("бутявёнок", "Number=Plur", "бутявята\n"),
        ("бутявёнок", "Case=Dat", "бутявёнку\n"),
        ("новая шмыгль", "Case=Ins", "новой шмыглью\n"),
    ] {
        prints(
            &["inflect", "-lru", "--user-dict", path, phrase, features],
            "",
            form,
        );
    }
    prints(
        &["normalize", "-lru", "--user-dict", path, "новых бутявят"],
        "",
        "новые бутявята\n",
    );
}

#[test]
fn earlier_lines_change_no_result() {
    let rows = [include_str!("phrases.tsv"), include_str!("names.tsv")].concat();
    let russian = rows
        .lines()
        .filter_map(|row| row.strip_prefix("ru\t")?.split('\t').next());
    let phrases = Vec::from_iter(russian);
    let (_, out, _) = flexia(&["inflect", "-lru", "-", "Case=Acc"], &phrases.join("\n"));
    assert_eq!(out.lines().count(), phrases.len());
    let mut tagger = super::tagger("ru");
    for (phrase, in_batch) in phrases.iter().zip(out.lines()) {
        let alone = tagger.inflect_phrase(phrase, "Case=Acc", &Default::default());
        assert_eq!(alone.unwrap_or_default(), in_batch);
    }
}
