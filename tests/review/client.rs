//! A running `flexia review`, and the requests of its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::Folder;

pub struct Server {
    child: Child,
    pub address: String,
    pub token: String,
    pub lease: Value,
}

impl Server {
    /// Starts a review, and opens its page. The error is what the command said.
    pub fn try_start(folder: &Folder, arguments: &str) -> Result<Self, String> {
        let mut command = folder.command(&format!("review {arguments}"));
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = Self {
            child: command.spawn().unwrap(),
            address: String::new(),
            token: String::new(),
            lease: Value::Null,
        };
        let (stdout, mut url) = (server.child.stdout.take().unwrap(), String::new());
        BufReader::new(stdout).read_line(&mut url).unwrap();
        let ["http:", "", address, token, "\n"] = url.split('/').collect::<Vec<_>>()[..] else {
            return Err(server.wait().unwrap_err());
        };
        (server.address, server.token) = (address.into(), token.into());
        server.lease = server.ask("open", json!({}))["lease"].take();
        Ok(server)
    }

    /// With the Russian model.
    pub fn start(folder: &Folder, arguments: &str) -> Self {
        Self::try_start(folder, &format!("-l ru {arguments}")).unwrap()
    }

    /// What the command says when it refuses to start.
    pub fn refusal(folder: &Folder, arguments: &str) -> String {
        let started = Self::try_start(folder, &format!("-l ru {arguments}"));
        started.err().expect("it started")
    }

    /// Sends SIGTERM, and returns the command's messages, as an error if it failed. Dropping a
    /// server sends SIGKILL.
    pub fn stop(mut self) -> Result<String, String> {
        let kill = format!("kill {}", self.child.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        self.wait()
    }

    fn wait(&mut self) -> Result<String, String> {
        let messages = std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap();
        match self.child.wait().unwrap().success() {
            true => Ok(messages),
            false => Err(messages),
        }
    }

    /// The status, the headers and the body of the answer. Each of `headers` ends in CRLF.
    pub fn send(&self, request: &str, headers: &str, body: &str) -> (u16, String, String) {
        let (mut stream, length) = (TcpStream::connect(&self.address).unwrap(), body.len());
        let head = format!("{request} HTTP/1.1\r\n{headers}Connection: close\r\n");
        let whole = format!("{head}Content-Length: {length}\r\n\r\n{body}");
        stream.write_all(whole.as_bytes()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.into(), body.into())
    }

    pub fn try_ask(&self, action: &str, mut fields: Value) -> Result<Value, Value> {
        (fields["action"], fields["lease"]) = (action.into(), self.lease.clone());
        let headers = format!(
            "Host: {}\r\nContent-Type: application/json\r\n",
            self.address
        );
        let request = format!("POST /{}/api", self.token);
        let (status, _, body) = self.send(&request, &headers, &fields.to_string());
        let answer = serde_json::from_str(&body).unwrap();
        if status == 200 {
            Ok(answer)
        } else {
            Err(answer)
        }
    }

    pub fn ask(&self, action: &str, fields: Value) -> Value {
        self.try_ask(action, fields).unwrap()
    }

    pub fn act(&self, action: &str) -> Value {
        self.ask(action, json!({}))
    }

    pub fn try_decide(&self, word: usize, [lemma, upos, feats]: [&str; 3]) -> Result<Value, Value> {
        let decision = json!({ "word": word, "lemma": lemma, "upos": upos, "feats": feats });
        self.try_ask("decide", json!({ "decisions": [decision] }))
    }

    pub fn decide(&self, word: usize, reading: [&str; 3]) -> Value {
        self.try_decide(word, reading).unwrap()
    }

    pub fn focus(&self, word: usize) -> Value {
        self.ask("view", json!({ "word": word }))["focus"].take()
    }

    /// The reading that the page shows for a word.
    pub fn reading(&self, word: usize) -> [String; 3] {
        let focus = self.focus(word);
        let mut words = focus["sentence"]["words"].as_array().unwrap().iter();
        let reading = &words.find(|own| own["word"] == word).unwrap()["reading"];
        ["lemma", "upos", "feats"].map(|key| reading[key].as_str().unwrap().into())
    }

    pub fn accept(&self, word: usize) -> Value {
        self.decide(word, self.reading(word).each_ref().map(String::as_str))
    }

    /// One field of each entry that a view lists.
    pub fn listed(&self, view: Value, field: &str) -> Vec<Value> {
        fields(&self.ask("view", view)["queue"]["entries"], field)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

/// One field of each object in an array.
pub fn fields(array: &Value, field: &str) -> Vec<Value> {
    let objects = array.as_array().unwrap().iter();
    objects.map(|object| object[field].clone()).collect()
}
