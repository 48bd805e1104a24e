//! `/process` tags as `flexia tag` does, however the request is encoded.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::client::{Answer, FORM, form};
use crate::{Server, TEXT, document, long_text, tag};

pub const MULTIPART: &str = "Content-Type: multipart/form-data; boundary=\"=cut=\"\r\n";

pub fn multipart(data: &[u8]) -> Vec<u8> {
    let part = |name| format!("--=cut=\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n");
    let start = [part("tokenizer"), part("tagger"), part("data")].join("\r\n");
    [start.as_bytes(), data, b"\r\n--=cut=--\r\n"].concat()
}

pub fn gzip(data: &[u8]) -> Vec<u8> {
    let mut compressed = GzEncoder::new(Vec::new(), Compression::default());
    compressed.write_all(data).unwrap();
    compressed.finish().unwrap()
}

#[test]
fn arguments_come_in_the_query_or_in_either_kind_of_body() {
    let (server, expected) = (Server::start(""), document("-l ru", TEXT));
    let all = form("tokenizer=&tagger=", TEXT);
    for answer in [
        server.get(&format!("/process?{all}")),
        server.ask(&format!("POST /process?{all}"), "", ""),
        server.ask("POST /process", FORM, &all),
        server.ask("POST /process", FORM, all.replace("%20", "+")),
        server.ask(
            "POST /process?tokenizer&tagger&data=x",
            FORM,
            form("", TEXT),
        ),
        server.ask("POST /process", MULTIPART, multipart(TEXT.as_bytes())),
        server.ask("POST //process", FORM, &all),
        server.ask("POST /services/udpipe/api/process", FORM, &all),
        server.process(
            "tokenizer=normalized_spaces&tagger=&parser=none&input=conllu",
            TEXT,
        ),
    ] {
        assert_eq!(answer.result(), expected);
        assert_eq!(answer.json()["model"], "ru");
        assert_eq!(answer.json()["acknowledgements"][2], "CC BY-SA 4.0");
    }
}

#[test]
fn each_input_format_is_read_as_the_command_reads_it() {
    let server = Server::start("");
    let conllu = "# note\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\tкот\tx\tX\t_\t_\t0\troot\t_\tA=\u{1}\n\
                  2\tспит\t_\t_\t_\t_\t1\tdep\t_\t_\n\n";
    let (newdoc, newpar) = ("# newdoc\n", "# newdoc\n# newpar\n");
    for (arguments, flags, heading, data) in [
        ("", "--input-format conllu", "", conllu),
        ("input=conllu", "--input-format conllu", "", conllu),
        (
            "input=horizontal",
            "--input-format tokens",
            newpar,
            "Кот спит.\n10\u{a0}000 лет",
        ),
        (
            "input=vertical",
            "--input-format vertical",
            newpar,
            "Кот\nспит\n\n10 000\n",
        ),
        (
            "input=generic_tokenizer",
            "--input-format text",
            newdoc,
            TEXT,
        ),
        (
            "tokenizer=presegmented",
            "--sentence-per-line",
            newdoc,
            TEXT,
        ),
        ("tokenizer=", "--input-format text", newdoc, conllu),
        ("tokenizer=", "--input-format text", "", ""),
    ] {
        let result = server
            .process(&format!("tagger=&{arguments}"), data)
            .result();
        // As in UDPipe, a no-break space in a horizontal word stands for an ordinary space.
        let expected = tag(&format!("-l ru {flags}"), data).replace('\u{a0}', " ");
        assert_eq!(result, format!("{heading}{expected}"), "{arguments}");
    }
    let text = "Той се смее. Вали сняг.";
    let result = server.process("tokenizer=&tagger=&model=bg", text).result();
    assert_eq!(result, document("-l bg", text));
}

#[test]
fn long_texts_from_several_clients_come_back_whole_and_in_order() {
    let (server, text) = (Server::start("--threads 3 --timeout 600"), long_text());
    let texts = [&*text, &text[text.find("\n\n").unwrap()..], TEXT];
    let body = |text| form("tokenizer=&tagger=", text);
    let streams = texts.map(|text| server.send("POST /process", FORM, body(text)));
    for (text, mut stream) in texts.into_iter().zip(streams) {
        assert!(Answer::read(&mut stream).result() == document("-l ru", text));
    }
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let (server, expected) = (Server::start(""), document("-l ru", TEXT));
    let marked = format!("\u{feff}{TEXT}");
    for data in [
        marked.clone().into_bytes(),
        TEXT.replace('\n', "\r\n").into_bytes(),
        encoding_rs::WINDOWS_1251.encode(TEXT).0.into_owned(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip(TEXT.as_bytes()),
    ] {
        let uploaded = server.ask("POST /process", MULTIPART, multipart(&data));
        assert_eq!(uploaded.result(), expected);
        assert_eq!(
            server.process("tokenizer=&tagger=", data).result(),
            expected
        );
    }
}

#[test]
fn a_bad_request_is_a_400_that_names_the_cause() {
    let server = Server::start("");
    for (arguments, data, cause) in [
        ("tokenizer=&tagger=&parser=", "Кот", "Flexia has no parser"),
        (
            "tokenizer=joint_with_parsing",
            "Кот",
            "Flexia has no parser",
        ),
        ("tokenizer=&output=matxin", "Кот", "Flexia has no parser"),
        (
            "tokenizer=&output=xml",
            "Кот",
            "Unknown output format \"xml\"",
        ),
        ("input=xml", "Кот", "Unknown input format \"xml\""),
        (
            "model=czech",
            "Кот",
            "\"czech\" does not exist. There are: ru, bg.",
        ),
        ("model=%FF", "Кот", "'model' is not UTF-8"),
        ("tagger=", "Кот спит.", "add 'tokenizer='"),
        ("tagger=", "# note\n1\tкот\n", "data:2: expected 10"),
        ("", "# note\n1\tкот\n", "data:2: expected 10"),
        ("tokenizer=", "%PDF-1.7", "a PDF document"),
    ] {
        server.process(arguments, data).is_refusal(400, cause);
    }
    let overlong = format!("a\n\n{}", "b".repeat(70_000));
    for format in ["input=horizontal", "input=vertical&tagger="] {
        let answer = server.process(format, &overlong);
        answer.is_refusal(400, "data:3: a word is longer");
    }
    let answer = server.process("input=vertical", "a\nb\rc\nd\n");
    answer.is_refusal(400, "data:2: the word contains a line break");
    let damaged = ["\u{feff}Кот спит.\n".as_bytes(), b"\xff"].concat();
    let answer = server.process("tokenizer=&tagger=", damaged);
    answer.is_refusal(400, "data:2: the text is damaged");
    server.get("/process").is_refusal(400, "'data' is missing");
    let json = server.ask("POST /process", "Content-Type: application/json\r\n", "{}");
    json.is_refusal(400, "Content-Type");
    server.get("/parse").is_refusal(404, "/process");
    server.get("/tag").is_refusal(405, "POST");
    assert_eq!(server.log(), "", "neither texts nor errors are logged");
}

#[test]
fn an_error_late_in_a_long_input_gives_its_line_and_no_partial_result() {
    let valid = format!("# {}\n1\tкот\t_\t_\t_\t_\t_\t_\t_\t_\n\n", "-".repeat(500));
    let answer = Server::start("").process("tagger=", valid.repeat(500) + "1\tкот\n");
    answer.is_refusal(400, "data:1501: expected 10");
}
