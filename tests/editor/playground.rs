//! The server of `qg playground`.

use std::io::{self, BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::common::program::qg;
use crate::{ROOT, folder_of, slow_grammar};

pub struct Playground {
    server: Child,
    /// `127.0.0.1:PORT`
    pub address: String,
}

impl Playground {
    pub fn start(folder: impl AsRef<Path>, arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qg"));
        command.arg("playground").args(arguments).current_dir(folder).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let url = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port = url.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/');
        Self { server, address: format!("127.0.0.1:{port}") }
    }

    /// The status and the body. `HOST` in the request stands for the server's address.
    fn exchange(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.write_all(request.replace("HOST", &self.address).as_bytes()).unwrap();
        let response = io::read_to_string(stream).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn post(&self, body: Value) -> (u16, String) {
        let body = body.to_string();
        self.exchange(&format!("{POST}Content-Length: {}\r\n\r\n{body}", body.len()))
    }

    fn run(&self, grammar: &str, input: &str) -> Value {
        serde_json::from_str(&self.post(json!({ "grammar": grammar, "input": input })).1).unwrap()
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

const POST: &str = "POST /run HTTP/1.1\r\nHost: HOST\r\nContent-Type: application/json\r\n";

#[test]
fn only_its_own_host_and_origin_are_served() {
    let playground = Playground::start(ROOT, &[]);
    let port = playground.address.split_once(':').unwrap().1;
    for (headers, status) in [
        ("Host: HOST\r\n", 200),
        ("host: localhost:PORT\r\nOrigin: http://localhost:PORT\r\n", 200),
        ("", 403),
        ("Host: other.example:PORT\r\n", 403),
        ("Host: localhost.other.example:PORT\r\n", 403),
        ("Host: 127.0.0.1\r\n", 403),
        ("Host: HOST\r\nHost: other.example\r\n", 403),
        ("Host: HOST\r\nOrigin: http://other.example\r\n", 403),
        ("Host: HOST\r\nOrigin: http://HOST.other.example\r\n", 403),
        ("Host: HOST\r\nOrigin: http://localhost:1\r\n", 403),
        ("Host: HOST\r\nOrigin: null\r\n", 403),
    ] {
        let request = format!("GET / HTTP/1.1\r\n{}\r\n", headers.replace("PORT", port));
        assert_eq!(playground.exchange(&request).0, status, "{headers}");
    }

    let second = qg(ROOT, &format!("playground --port {port}"), "");
    assert!(second.status == Some(2) && second.stderr.contains("cannot listen"));
}

#[test]
fn a_bad_request_is_refused() {
    let playground = Playground::start(ROOT, &[]);
    for (request, status) in [
        ("\u{1}\r\n\r\n".to_owned(), 400),
        ("GET /Cargo.toml HTTP/1.1\r\nHost: HOST\r\n\r\n".to_owned(), 404),
        (format!("GET / HTTP/1.1\r\nHost: HOST\r\nLong: {}\r\n\r\n", "x".repeat(40_000)), 431),
        (POST.replace("application/json", "text/plain") + "Content-Length: 2\r\n\r\n{}", 415),
        (format!("{POST}\r\n"), 411),
        (format!("{POST}Content-Length: 2\r\n\r\n[]"), 400),
        (format!("{POST}Content-Length: 9\r\n\r\nunending"), 408),
    ] {
        assert_eq!(playground.exchange(&request).0, status, "{:.60}", request);
    }
    assert_eq!(playground.post(json!({ "grammar": " ".repeat(3 << 20) })).0, 413);
}

#[test]
fn an_analysis_that_runs_out_of_time_is_stopped() {
    let playground = Playground::start(ROOT, &["--time-limit", "0"]);
    let (status, message) = playground.post(json!({ "grammar": slow_grammar() }));
    assert_eq!((status, &message[..17]), (503, "stopped after 0 s"));
    assert_eq!(playground.exchange("GET / HTTP/1.1\r\nHost: HOST\r\n\r\n").0, 200);
    assert_eq!(crate::children(&playground.server), 0);
}

#[test]
fn a_request_can_include_only_what_the_command_line_did() {
    let main = "s -> word %include \"words.qg\"";
    let folder = folder_of(&[
        ("main.qg", main),
        ("main.txt", "</textarea>&"),
        ("words.qg", "word -> \"w\" @known"),
        ("private.qg", "word -> \"w\" @confidential"),
    ]);
    let playground = Playground::start(&folder, &["main.qg", "--time-limit", "300"]);
    assert!(
        playground
            .exchange("GET / HTTP/1.1\r\nHost: HOST\r\n\r\n")
            .1
            .contains("&lt;/textarea>&amp;")
    );

    std::fs::write(folder.path().join("words.qg"), "word -> \"w\" @changed").unwrap();
    assert_eq!(playground.run(main, "w")["parse"]["actions"], json!(["known"]));
    for name in [Path::new("private.qg"), &folder.path().join("private.qg"), Path::new("absent.qg")]
    {
        let answer = playground.run(&format!("s -> word %include {name:?}"), "w").to_string();
        assert!(answer.contains("reads no files") && !answer.contains("confidential"), "{answer}");
    }
}
