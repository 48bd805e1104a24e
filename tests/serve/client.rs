//! An HTTP client on a raw socket, so that tests can send slow, incomplete or invalid requests.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use serde_json::Value;

use crate::Server;

pub const FORM: &str = "Content-Type: application/x-www-form-urlencoded\r\n";
/// Only a test that would otherwise hang waits this long.
const MAX_WAIT: Duration = Duration::from_secs(120);

pub struct Answer {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Answer {
    /// The status and the headers. The body is left unread.
    pub fn read_head(stream: &mut TcpStream) -> Self {
        let (mut reader, mut head) = (BufReader::with_capacity(1, stream), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert_ne!(reader.read_line(&mut head).unwrap(), 0, "closed: {head}");
        }
        let (status, body) = (head[9..12].parse().unwrap(), String::new());
        Self { status, head, body }
    }

    pub fn read_body(mut self, stream: &mut TcpStream) -> Self {
        let length = self.length();
        stream.take(length).read_to_string(&mut self.body).unwrap();
        assert_eq!(self.body.len() as u64, length);
        self
    }

    pub fn read(stream: &mut TcpStream) -> Self {
        Self::read_head(stream).read_body(stream)
    }

    pub fn length(&self) -> u64 {
        let stated = self.header("content-length");
        stated.map_or(0, |length| length.parse().unwrap())
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let mut lines = self.head.lines();
        lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        assert_eq!(self.header("content-type"), Some("application/json"));
        serde_json::from_str(&self.body).unwrap()
    }

    /// The `result` field of a response from `/process`.
    #[track_caller]
    pub fn result(&self) -> String {
        self.json()["result"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn is_refusal(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{}", self.body);
        assert!(self.body.contains(cause), "{}", self.body);
        assert_eq!(
            self.header("content-type"),
            Some("text/plain; charset=utf-8")
        );
    }
}

/// A URL-encoded body. Only `data` is escaped, so `arguments` must not need escaping.
pub fn form(arguments: &str, data: impl AsRef<[u8]>) -> String {
    let data = percent_encode(data.as_ref(), NON_ALPHANUMERIC);
    format!("{arguments}&data={data}")
}

/// Waits until a condition holds, and fails the test if it never does.
#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < MAX_WAIT, "the condition never held");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    /// Connects, and sends some bytes.
    pub fn open(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(MAX_WAIT)).unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    /// Sends a request, such as `GET /models`, up to its body. Each header must end in CRLF.
    pub fn begin(&self, request: &str, headers: &str, length: usize) -> TcpStream {
        let host = match headers.contains("Host:") {
            true => String::new(),
            false => format!("Host: {}\r\n", self.address),
        };
        self.open(format!(
            "{request} HTTP/1.1\r\n{host}{headers}Content-Length: {length}\r\n\r\n"
        ))
    }

    /// Sends a whole request, and reads nothing.
    pub fn send(&self, request: &str, headers: &str, body: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = self.begin(request, headers, body.as_ref().len());
        stream.write_all(body.as_ref()).unwrap();
        stream
    }

    pub fn ask(&self, request: &str, headers: &str, body: impl AsRef<[u8]>) -> Answer {
        Answer::read(&mut self.send(request, headers, body))
    }

    pub fn get(&self, path: &str) -> Answer {
        self.ask(&format!("GET {path}"), "", "")
    }

    pub fn process(&self, arguments: &str, data: impl AsRef<[u8]>) -> Answer {
        self.ask("POST /process", FORM, form(arguments, data))
    }
}
