//! A signal lets the requests in progress finish.

use std::io::Write;
use std::net::TcpStream;
use std::process::Command;

use crate::client::{Answer, FORM, eventually, form};
use crate::{Server, TEXT, document};

impl Server {
    /// Returns once the server no longer accepts connections.
    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        eventually(|| TcpStream::connect(&self.address).is_err());
    }

    fn ends_well(mut self) {
        eventually(|| self.process.try_wait().unwrap().is_some());
        assert!(self.process.wait().unwrap().success());
    }

    /// Sends the headers of a request, and waits until the server asks for the body.
    fn begin_upload(&self, length: usize) -> TcpStream {
        let headers = format!("{FORM}Expect: 100-continue\r\n");
        let mut stream = self.begin("POST /process", &headers, length);
        assert_eq!(Answer::read_head(&mut stream).status, 100);
        stream
    }
}

#[test]
fn requests_in_progress_are_finished_and_idle_connections_are_not_awaited() {
    for signal in ["TERM", "INT"] {
        let (server, body) = (
            Server::start("--timeout 600"),
            form("tokenizer=&tagger=", TEXT),
        );
        let (_silent, mut idle) = (server.open(""), server.send("GET /health", "", ""));
        Answer::read(&mut idle);
        let (head, mut download) = server.stall();
        let mut upload = server.begin_upload(body.len());
        server.signal(signal);
        upload.write_all(body.as_bytes()).unwrap();
        assert_eq!(Answer::read(&mut upload).result(), document("-l ru", TEXT));
        head.read_body(&mut download);
        server.ends_well();
    }
}

#[test]
fn a_second_signal_does_not_wait() {
    let server = Server::start("--timeout 600");
    let _upload = server.begin_upload(10);
    server.signal("TERM");
    server.signal("TERM");
    server.ends_well();
}
