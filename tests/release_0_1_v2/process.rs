//! A running `flexia serve` or `flexia review`, and a minimal HTTP client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use super::Folder;

/// Dropping it kills the process.
pub struct Running {
    child: Child,
    address: String,
    /// The path of the address that the command printed.
    path: String,
}

pub struct Response {
    pub status: u16,
    /// The status line and the headers, in lower case.
    pub head: String,
    pub body: String,
}

impl Running {
    /// Starts a command, and waits for the line in which it prints its address.
    pub fn start(folder: &Folder, arguments: &str) -> Self {
        let mut command = folder.command(arguments);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut running = Self {
            child: command.spawn().unwrap(),
            address: String::new(),
            path: String::new(),
        };
        let mut line = String::new();
        let stdout = running.child.stdout.as_mut().unwrap();
        BufReader::new(stdout).read_line(&mut line).unwrap();
        if line.is_empty() {
            let stderr = running.child.stderr.take().unwrap();
            panic!("{arguments}: {:?}", std::io::read_to_string(stderr));
        }
        let (_, rest) = line.split_once("http://127.0.0.1:").expect(&line);
        let rest = rest.split_whitespace().next().unwrap();
        let (port, path) = rest.split_once('/').unwrap_or((rest, ""));
        (running.address, running.path) = (format!("127.0.0.1:{port}"), format!("/{path}"));
        running
    }

    /// Sends a request such as `GET /health`. Each of the `headers` ends in CRLF.
    pub fn send(&self, request: &str, headers: &str, body: &str) -> Response {
        let length = body.len();
        self.send_raw(
            request,
            &format!("{headers}Content-Length: {length}\r\n\r\n{body}"),
        )
    }

    /// With HTTP/1.0, the response is not chunked and ends with the connection.
    pub fn send_raw(&self, request: &str, rest: &str) -> Response {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let whole = format!("{request} HTTP/1.0\r\nHost: {}\r\n{rest}", self.address);
        stream.write_all(whole.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        Response {
            status: head[9..12].parse().unwrap(),
            head: head.to_lowercase(),
            body: body.into(),
        }
    }

    #[track_caller]
    pub fn assert_serves_a_page(&self) {
        let page = self.send(&format!("GET {}", self.path), "", "");
        assert!(
            page.status == 200 && page.head.contains("text/html"),
            "{}",
            page.head
        );
    }

    /// Sends SIGTERM, after which the command must exit with status 0.
    #[cfg(unix)]
    #[track_caller]
    pub fn stop(mut self) {
        let kill = format!("kill {}", self.child.id());
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}
