//! A client of `qg lsp` that sends and receives one message at a time.

use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

/// The URI of a buffer that has no file.
pub const NEW: &str = "untitled:new";

pub struct Client {
    pub server: Child,
    messages: Receiver<Value>,
    last_id: i32,
}

impl Client {
    pub fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qg"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            // lsp-server cannot read the response to a message that has no id.
            while let Some(message) = Message::read(&mut output).transpose() {
                _ = sender.send(message.map_or(json!("a response without an id"), |it| json!(it)));
            }
        });

        let mut client = Self { server, messages, last_id: 0 };
        client.request("initialize", json!({ "capabilities": {} }));
        client
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn receive(&mut self) -> Value {
        self.messages.recv_timeout(Duration::from_secs(300)).unwrap()
    }

    /// The response, and the messages that came before it.
    pub fn exchange(&mut self, method: &str, params: Value) -> (Value, Vec<Value>) {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        let mut earlier = Vec::new();
        loop {
            match self.receive() {
                response if response["id"] == self.last_id => return (response, earlier),
                other => earlier.push(other),
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.exchange(method, params).0
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "qg", "version": 1, "text": text });
        self.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        );
    }

    pub fn change(&mut self, version: i32, text: &str) {
        let document = json!({ "uri": NEW, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.send(json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// Asks about the place of the `‸` in a new text, and renames to `new` where that is asked.
    pub fn ask(&mut self, method: &str, marked: &str) -> Value {
        let before = marked.split('‸').next().unwrap();
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.open(NEW, &marked.replace('‸', ""));
        let params = at(NEW, before.matches('\n').count(), column);
        let mut response = self.request(&format!("textDocument/{method}"), params);
        response.get("error").cloned().unwrap_or_else(|| response["result"].take())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

/// Parameters that suit every request about a place.
pub fn at(uri: &str, line: usize, character: usize) -> Value {
    let position = json!({ "line": line, "character": character });
    json!({
        "textDocument": { "uri": uri },
        "position": position,
        "range": { "start": position, "end": position },
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        "options": { "tabSize": 4, "insertSpaces": true },
        "newName": "new",
    })
}
