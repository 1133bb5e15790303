//! The language server.
//!
//! One thread owns all state and takes events from a queue. It answers requests from the outlines
//! of the files, which are quick to make and exist for any text. The compiler runs only in worker
//! processes, whose replies are events too, so no request stands in line behind an analysis.

mod analyse;
mod colours;
mod complete;
mod directives;
mod document;
mod edits;
mod facts;
mod hover;
mod jobs;
mod navigate;
mod requests;
mod scope;
mod transport;
mod workspace;

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Instant;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as Notice};
use lsp_types::request::{self as method, Request as Method};
use serde_json::{Value, json};

use super::paths;
pub(crate) use analyse::analyse;
use jobs::{JobId, Jobs};
use requests::Answer;
use workspace::Workspace;

enum Event {
    Message(Message),
    /// The response that a malformed message calls for.
    Malformed(Value),
    /// A worker's reply, or its end.
    Reply(JobId, Option<Value>),
    EndOfInput,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server<'a> {
    output: &'a mut dyn Write,
    phase: Phase,
    /// What the editor said that it can do.
    client: Value,
    workspace: Workspace,
    jobs: Jobs,
    /// Hovers that wait for a worker to read the grammar.
    waiting: Vec<Request>,
    /// Whether a file has changed since the jobs were last updated.
    has_changed: bool,
}

/// Serves standard input. Returns whether the editor asked for a shutdown before the end.
pub(crate) fn serve(output: &mut dyn Write) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let jobs = Jobs::new(sender.clone());
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(read) = transport::read(&mut input) {
            _ = sender.send(read.map_or_else(Event::Malformed, Event::Message));
        }
        _ = sender.send(Event::EndOfInput);
    });

    let (client, workspace, waiting, has_changed) = Default::default();
    let phase = Phase::Starting;
    let mut server = Server { output, phase, client, workspace, jobs, waiting, has_changed };
    server.run(&events)?;
    Ok(server.phase == Phase::ShutDown)
}

impl Server<'_> {
    fn run(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        loop {
            // A burst of edits starts one analysis, after the last of them.
            let event = match events.try_recv() {
                Ok(event) => Some(event),
                Err(_) => {
                    self.catch_up()?;
                    match self.jobs.deadline() {
                        Some(due) => events.recv_timeout(due - Instant::now()).ok(),
                        None => events.recv().ok(),
                    }
                }
            };

            match event {
                Some(Event::Message(Message::Request(request))) => self.request(request)?,
                Some(Event::Message(Message::Notification(notification))) => {
                    if notification.method == notice::Exit::METHOD {
                        return Ok(());
                    }
                    self.notification(notification)?;
                }
                Some(Event::Malformed(response)) => {
                    let text = response.to_string();
                    write!(self.output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
                    self.output.flush()?;
                }
                Some(Event::Reply(id, reply)) => {
                    self.update_jobs();
                    self.jobs.receive(id, reply);
                }
                Some(Event::EndOfInput) => return self.release_hovers(true),
                Some(Event::Message(Message::Response(_))) | None => {}
            }
            self.publish()?;
        }
    }

    /// Does what can wait until no event does.
    fn catch_up(&mut self) -> io::Result<()> {
        self.update_jobs();
        self.jobs.show_overdue();
        self.publish()?;
        self.release_hovers(false)
    }

    fn update_jobs(&mut self) {
        if std::mem::take(&mut self.has_changed) {
            self.jobs.update(self.workspace.open_grammars());
        }
    }

    fn publish(&mut self) -> io::Result<()> {
        for diagnostics in std::mem::take(&mut self.jobs.unpublished) {
            self.send(Notification::new(notice::PublishDiagnostics::METHOD.into(), diagnostics))?;
        }
        Ok(())
    }

    fn release_hovers(&mut self, all: bool) -> io::Result<()> {
        for request in std::mem::take(&mut self.waiting) {
            if !all && self.must_wait(&request) {
                self.waiting.push(request);
            } else {
                let answer = self.answer(&request);
                self.respond(request.id, answer)?;
            }
        }
        Ok(())
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let answer = match (self.phase, request.method.as_str()) {
            (Phase::Starting, method::Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Phase::ShutDown, _) | (_, method::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, "this request comes too late".to_owned()))
            }
            (_, method::Shutdown::METHOD) => {
                self.release_hovers(true)?;
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => {
                self.update_jobs();
                if self.must_wait(&request) {
                    self.waiting.push(request);
                    return Ok(());
                }
                self.answer(&request)
            }
        };
        self.respond(request.id, answer)
    }

    /// Takes only what it needs, so that an editor's odd extras do no harm.
    fn initialize(&mut self, parameters: &Value) -> Value {
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        let uris = uris.filter_map(|uri| uri.as_str()?.parse().ok());
        self.workspace.folders = uris.map(|uri| paths::from_uri(&uri)).collect();
        self.client = parameters["capabilities"].clone();
        self.phase = Phase::Running;

        let about = json!({ "name": "qg", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": requests::capabilities(), "serverInfo": about })
    }

    fn client_can(&self, capability: &str) -> bool {
        self.client.pointer(capability) == Some(&Value::Bool(true))
    }

    /// A notification has no response, so a malformed one is dropped.
    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        fn parameters<N: Notice>(value: Value) -> Option<N::Params> {
            serde_json::from_value(value).ok()
        }

        match method.as_str() {
            _ if self.phase != Phase::Running => return Ok(()),
            notice::Initialized::METHOD => return self.watch_files(),
            notice::Cancel::METHOD => return self.cancel(&params["id"]),
            notice::DidOpenTextDocument::METHOD => {
                if let Some(opened) = parameters::<notice::DidOpenTextDocument>(params) {
                    self.workspace.open(opened.text_document);
                    self.workspace.search();
                }
            }
            notice::DidChangeTextDocument::METHOD => {
                // Their positions are in the old text.
                self.release_hovers(true)?;
                if let Some(change) = parameters::<notice::DidChangeTextDocument>(params) {
                    self.workspace.change(change);
                }
            }
            notice::DidCloseTextDocument::METHOD => {
                if let Some(closed) = parameters::<notice::DidCloseTextDocument>(params) {
                    self.workspace.close(&closed.text_document.uri);
                }
            }
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
                self.workspace.search();
            }
            _ => return Ok(()),
        }
        self.has_changed = true;
        Ok(())
    }

    /// Every request but a waiting hover has its answer already.
    fn cancel(&mut self, id: &Value) -> io::Result<()> {
        let Some(index) = self.waiting.iter().position(|request| json!(request.id) == *id) else {
            return Ok(());
        };
        let request = self.waiting.remove(index);
        self.respond(request.id, Err((ErrorCode::RequestCanceled, "cancelled".to_owned())))
    }

    /// Asks to hear of grammars that change on the disk, as included files may.
    fn watch_files(&mut self) -> io::Result<()> {
        if !self.client_can("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            return Ok(());
        }
        let registration = json!({
            "id": "grammars",
            "method": notice::DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": [{ "globPattern": "**/*.qg" }] },
        });
        let method = method::RegisterCapability::METHOD.into();
        self.send(Request::new(0.into(), method, json!({ "registrations": [registration] })))
    }

    fn respond(&mut self, id: RequestId, answer: Answer) -> io::Result<()> {
        self.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}
