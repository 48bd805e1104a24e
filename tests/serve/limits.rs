//! The server recovers from requests that are too large, slow, idle, abandoned or malformed.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread::sleep;
use std::time::Duration;

use crate::client::{Answer, FORM, eventually, form};
use crate::protocol::{MULTIPART, gzip, multipart};
use crate::{Server, TEXT, document, long_text};

const MIB: usize = 1 << 20;

impl Server {
    fn try_a_word(&self) -> Answer {
        self.process("tokenizer=", "кот")
    }

    /// Leaves a request in flight, by not reading a result too large for the socket buffers.
    pub fn stall(&self) -> (Answer, TcpStream) {
        // A control character takes six bytes in JSON.
        let comment = format!("# {}\n\n", "\u{1}".repeat(100_000));
        let body = format!("data={}", comment.repeat(40));
        let mut stream = self.send("POST /process", FORM, body);
        let answer = Answer::read_head(&mut stream);
        assert_eq!(answer.status, 200);
        (answer, stream)
    }
}

/// Reads until the server closes the connection, and counts the bytes.
fn bytes_until_closed(mut stream: TcpStream) -> u64 {
    let mut bytes = Vec::new();
    if let Err(error) = stream.read_to_end(&mut bytes) {
        assert_eq!(error.kind(), std::io::ErrorKind::ConnectionReset);
    }
    bytes.len() as u64
}

#[test]
fn a_body_past_the_limit_is_a_413_whether_announced_sent_or_chunked() {
    let server = Server::start("--max-body 1");
    let padded = |size| format!("data=&x={}", "a".repeat(size - 8));
    assert_eq!(server.ask("POST /process", FORM, padded(MIB)).result(), "");
    for size in [MIB + 1, 24 * MIB] {
        let answer = server.ask("POST /process", FORM, padded(size));
        answer.is_refusal(413, "1 MiB (--max-body)");
    }
    Answer::read(&mut server.begin("POST /tag", "", 1 << 30)).is_refusal(413, "1 MiB");

    let chunk = format!("10000\r\n{}\r\n", "a".repeat(1 << 16));
    let head = "POST /process HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
    let mut endless = server.open(format!("{head}{}", chunk.repeat(17)));
    Answer::read(&mut endless).is_refusal(413, "1 MiB");
}

#[test]
fn a_small_body_cannot_grow_without_bound() {
    let server = Server::start("--max-body 1 --timeout 600");
    let comment = format!("#{}\n\n", "a".repeat(1000));
    let answer = server.process("", gzip(comment.repeat(3000).as_bytes()));
    answer.is_refusal(413, "The decompressed text is larger");
    let answer = server.process(
        "tokenizer=ranges",
        gzip(",;,;,;,;,;\n\n".repeat(170_000).as_bytes()),
    );
    answer.is_refusal(413, "The result is larger than the limit of 32 MiB");
    assert_eq!(server.try_a_word().status, 200);
}

#[test]
fn an_overlong_sentence_is_refused() {
    let server = Server::start("");
    for (arguments, word) in [
        ("input=vertical", "a\n"),
        ("input=horizontal", "a "),
        ("tokenizer=presegmented", "a "),
    ] {
        let answer = server.process(arguments, format!("b\n\n{}", word.repeat(140_000)));
        answer.is_refusal(
            400,
            "data:3: the sentence is longer than the limit of 256 KiB",
        );
    }
}

#[test]
fn a_request_past_those_in_flight_is_a_503_until_one_ends_or_vanishes() {
    let server = Server::start("--max-requests 1 --timeout 600");
    let (head, mut stream) = server.stall();
    let refused = server.try_a_word();
    refused.is_refusal(503, "--max-requests");
    assert_eq!(refused.header("retry-after"), Some("1"));
    assert_eq!(server.get("/health").status, 200);
    head.read_body(&mut stream);
    assert_eq!(server.try_a_word().status, 200);

    drop(server.stall());
    eventually(|| server.try_a_word().status == 200);
    drop(server.send(
        "POST /process",
        FORM,
        form("tokenizer=&tagger=", long_text()),
    ));
    eventually(|| server.try_a_word().status == 200);
}

#[test]
fn bodies_that_are_held_count_together_and_are_given_back() {
    let server = Server::start("--max-body 1 --timeout 600");
    let almost_whole = |_| {
        let mut stream = server.begin("POST /process", FORM, MIB);
        stream.write_all(&vec![b'a'; MIB - 1]).ok();
        stream
    };
    let body = format!("data=#{}", "a".repeat(200_000) + "\n\n#");
    let large = || server.ask("POST /process", FORM, body.repeat(4));
    // If the large request overtakes a body that is still arriving, that body is refused instead.
    // So each attempt starts afresh, and gives the server more time to read the bodies.
    let (mut waiting, mut pause) = (Vec::new(), Duration::ZERO);
    eventually(|| {
        waiting.clear();
        pause += Duration::from_millis(50);
        sleep(pause);
        waiting.extend((0..31).map(almost_whole));
        sleep(pause);
        large().status == 503
    });
    assert_eq!(server.try_a_word().status, 200);
    drop(waiting);
    eventually(|| large().status == 200);
}

#[test]
fn slow_and_silent_clients_take_no_place() {
    let server = Server::start("--max-requests 1 --timeout 600");
    let _waiting = [
        server.open(""),
        server.open("POST /process HTTP/1.1\r\nContent-"),
        server.begin("POST /process", FORM, 100),
    ];
    assert_eq!(server.try_a_word().status, 200);
}

#[test]
fn slow_and_silent_clients_are_dropped_in_time() {
    let server = Server::start("--timeout 1");
    let (silent, halfway) = (
        server.open(""),
        server.open("POST /process HTTP/1.1\r\nContent-"),
    );
    let mut no_body = server.begin("POST /process", FORM, 100);
    Answer::read(&mut no_body).is_refusal(408, "1 s (--timeout)");
    let idle = server.send("GET /health", "", "");
    for stream in [silent, halfway, no_body, idle] {
        bytes_until_closed(stream);
    }
}

#[test]
fn a_client_that_does_not_read_loses_its_place() {
    let server = Server::start("--max-requests 1 --timeout 10");
    let (head, stream) = server.stall();
    eventually(|| server.try_a_word().status == 200);
    assert!(bytes_until_closed(stream) < head.length());
}

#[test]
fn work_past_the_time_limit_is_a_503_and_stops() {
    let server = Server::start("--timeout 1 --threads 1 --max-body 64");
    // Millions of words that all differ, in a body that arrives at once.
    let words: String = (0..2_000_000).map(|n| format!("a{n}\n")).collect();
    let body = gzip(words.as_bytes());
    let mut stream = server.send(
        "POST /process?input=horizontal&tagger=",
        FORM,
        form("", body),
    );
    let answer = Answer::read(&mut stream);
    answer.is_refusal(503, "not done within 1 s");
    eventually(|| server.try_a_word().status == 200);
}

#[test]
fn malformed_requests_harm_no_later_one() {
    let server = Server::start("--max-requests 1");
    let whole = multipart(TEXT.as_bytes());
    for end in (1..whole.len() - 4).step_by(7) {
        server
            .ask("POST /process", MULTIPART, &whole[..end])
            .is_refusal(400, "malformed");
    }
    let no_boundary = "Content-Type: multipart/form-data\r\n";
    server
        .ask("POST /process", no_boundary, &whole)
        .is_refusal(400, "malformed");
    server
        .ask("POST /process", FORM, "&".repeat(1000))
        .is_refusal(400, "too many arguments");
    for request in [
        "\x16\x03\x01 not HTTP\r\n\r\n",
        "POST /process HTTP/1.1\r\nContent-Length: -1\r\n\r\n",
        "POST /process HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nxyz\r\n",
    ] {
        assert_eq!(Answer::read(&mut server.open(request)).status, 400);
    }
    assert_eq!(
        server
            .get(&format!("/process?data={}", "a".repeat(70_000)))
            .status,
        414
    );
    let result = server.ask("POST /process", MULTIPART, &whole).result();
    assert_eq!(result, document("-l ru", TEXT));
    assert_eq!(server.log(), "");
}
