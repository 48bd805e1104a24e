//! Plain text, the filters and the frequency list.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use super::Scratch;

const SENTENCE: &str = "Мы купили новые ножи, но они из дерева.\n";

#[test]
fn text_comes_back_line_for_line() {
    let text = "Кошки спят. Собаки лают!\r\n\r\n  \n?!\nНожи из стали";
    let output = Scratch::new("a.txt", text).lemmatize("");
    assert_eq!(output, "кошка спать собака лаять\n\n\n\nнож из сталь\n");
}

#[test]
fn filters_choose_the_words() {
    let scratch = Scratch::new("a.txt", SENTENCE);
    let homograph = Scratch::new("a.txt", SENTENCE.replace("дерева", "стали"));
    for (flags, expected) in [
        (
            "--punctuation",
            "мы купить новый нож , но они из дерево .\n",
        ),
        ("--pos noun,ADJ", "новый нож дерево\n"),
        ("--content-words", "купить новый нож дерево\n"),
        ("--pos VERB --punctuation", "купить , .\n"),
    ] {
        assert_eq!(scratch.lemmatize(flags), expected, "{flags}");
        assert_eq!(
            homograph.lemmatize(flags),
            expected.replace("дерево", "сталь"),
            "{flags}"
        );
    }
    scratch.refuses("--pos NOUNS", "unknown part of speech \"NOUNS\"");
}

#[test]
fn counts_list_the_commonest_lemma_first() {
    let scratch = Scratch::new("a.txt", "Собаки спят.\nКошки спали, а кошка спит.\n");
    let counts = "lemma\tupos\tcount\nспать\tVERB\t3\nкошка\tNOUN\t2\nсобака\tNOUN\t1\n";
    assert_eq!(scratch.lemmatize("--counts --content-words"), counts);
}

#[test]
fn a_user_dictionary_applies() {
    let scratch = Scratch::new("a.txt", "Купил пуэру");
    std::fs::write(scratch.path("own.tsv"), "пуэру\tчай\tNOUN\n").unwrap();
    assert_eq!(scratch.lemmatize("--user-dict own.tsv"), "купить чай\n");
}

#[test]
fn bulgarian_lemmas_have_no_markers() {
    let outcome = Scratch::new("a.txt", "Децата четат книги.").flexia("lemmatize -l bg");
    assert_eq!(outcome.output, "дете чета книга\n");
}

#[test]
fn any_number_of_threads_gives_the_same_output() {
    let lines: String = (0..9000)
        .map(|number| format!("{number} {SENTENCE}"))
        .collect();
    let scratch = Scratch::new("a.txt", lines);
    let output = scratch.lemmatize("--threads 1");
    assert_eq!(output.lines().count(), 9000);
    assert!(output.lines().last().unwrap().starts_with("8999 мы купить"));
    assert!(scratch.lemmatize("--threads 3") == output);
}

#[test]
fn a_piped_line_is_answered_before_the_input_ends() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
    command.args(["lemmatize", "-l", "ru"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    input.write_all("Кошки спят.\n".as_bytes()).unwrap();
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut answer)
        .unwrap();
    assert_eq!(answer, "кошка спать\n");
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn lemmas_never_replace_their_text() {
    let scratch = Scratch::new("a.txt", SENTENCE);
    scratch.refuses("-o a.txt", "--force");
    assert_eq!(scratch.read("a.txt"), SENTENCE);
}

#[test]
fn a_line_past_the_limit_is_refused() {
    let scratch = Scratch::new("a.txt", format!("да\n{}\n", "ab ".repeat(6 << 20)));
    scratch.refuses("-o out.txt", "a.txt:2: ");
    assert!(!scratch.path("out.txt").exists());
}

#[test]
fn tag_warns_once_of_what_is_no_running_text() {
    for (content, advice) in [
        ("id,text\n1,Кошки спят\n2,Собаки лают\n", "flexia lemmatize"),
        ("{\"text\": \"Кошки спят\"}\n", "flexia lemmatize"),
        ("<!DOCTYPE html>\n<p>Кошки спят</p>\n", "HTML"),
    ] {
        let scratch = Scratch::new("input", content);
        let (warned, silent) = (
            scratch.flexia("tag -l ru"),
            scratch.flexia("tag -l ru --input-format text"),
        );
        assert!(warned.is_success && warned.messages.contains(advice));
        assert_eq!(warned.messages.lines().count(), 1);
        assert_eq!((warned.output, &*silent.messages), (silent.output, ""));
    }
    assert_eq!(
        Scratch::new("a.txt", SENTENCE.repeat(9))
            .flexia("tag -l ru")
            .messages,
        ""
    );
}
