//! The playground: one page, and the server behind it.
//!
//! Any site that the user visits can send requests to a loopback port. So the server answers only
//! to its own names, reads no file for a request, and compiles in a worker that it can stop.

mod answer;
mod http;
mod stepper;

use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::worker::Launcher;
use crate::support::diagnostic::SourceFile;
pub(crate) use answer::answer;
use http::{Request, Response};

const MAX_CONNECTIONS: usize = 64;
const MAX_WORKERS: usize = 4;
/// How often a waiting request looks whether its page still wants the answer.
const POLL: Duration = Duration::from_millis(20);

/// What the page shows when it opens.
pub(crate) struct Opening {
    /// The grammar, and then the files that it includes. No request can reach any other.
    pub(crate) files: Vec<SourceFile>,
    pub(crate) input: String,
}

pub(crate) struct Playground {
    listener: TcpListener,
    port: u16,
    opening: Opening,
    time_limit: Duration,
    launcher: Launcher,
    connections: AtomicUsize,
    workers: AtomicUsize,
}

impl Opening {
    pub(crate) fn hopkins() -> Self {
        let text = include_str!("../../../qg-examples/hopkins.qg").to_owned();
        Self {
            files: vec![SourceFile { name: "hopkins.qg".to_owned(), path: None, text }],
            input: include_str!("../../../qg-examples/hopkins.txt").to_owned(),
        }
    }

    fn page(&self) -> String {
        let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
        // The odd pieces are the names of the holes, so nothing that is filled in is read again.
        let pieces = include_str!("page.html").split(['{', '}']).enumerate();
        let fill = |(index, piece): (usize, &str)| match piece {
            _ if index % 2 == 0 => piece.to_owned(),
            "name" => escaped(&self.files[0].name),
            "grammar" => escaped(&self.files[0].text),
            _ => escaped(&self.input),
        };
        pieces.map(fill).collect()
    }
}

impl Playground {
    /// Port 0 takes any free port.
    pub(crate) fn bind(port: u16, opening: Opening, time_limit: Duration) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let (port, launcher) = (listener.local_addr()?.port(), Launcher::new("playground"));
        let (connections, workers) = Default::default();
        Ok(Self { listener, port, opening, time_limit, launcher, connections, workers })
    }

    pub(crate) fn url(&self) -> String {
        format!("http://{}:{}/", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Serves until the program is stopped.
    pub(crate) fn serve(&self) {
        thread::scope(|scope| {
            loop {
                // Further connections wait in the listener's queue.
                let slot = Slot::take(&self.connections, MAX_CONNECTIONS);
                let Some((slot, (stream, _))) =
                    slot.and_then(|slot| Some((slot, self.listener.accept().ok()?)))
                else {
                    thread::sleep(POLL);
                    continue;
                };
                _ = thread::Builder::new().spawn_scoped(scope, move || {
                    _ = self.respond(&stream).unwrap_or_else(|refusal| refusal).send(&stream);
                    drop(slot);
                });
            }
        });
    }

    fn respond(&self, stream: &TcpStream) -> Result<Response, Response> {
        let request = Request::read(stream)?;
        if !self.is_from_own_page(&request) {
            return Err(Response::error("403 Forbidden", format!("open {}", self.url())));
        }

        match (request.method.as_str(), request.path.as_str()) {
            ("GET", "/") => Ok(Response::ok("text/html", self.opening.page())),
            ("GET", "/style.css") => Ok(Response::ok("text/css", include_str!("style.css"))),
            ("GET", "/script.js") => Ok(Response::ok("text/javascript", SCRIPT)),
            ("POST", "/run") => self.run(request, stream),
            _ => Err(Response::error("404 Not Found", "there is no such page")),
        }
    }

    /// Another `Host` is a foreign name that resolves to this address, and another `Origin` is a
    /// foreign page.
    fn is_from_own_page(&self, request: &Request) -> bool {
        let is_own = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
                && port == self.port.to_string()
        };
        let is_own_origin = |origin: &&str| origin.strip_prefix("http://").is_some_and(is_own);
        matches!(request.header("host")[..], [host] if is_own(host))
            && request.header("origin").iter().all(is_own_origin)
    }

    fn run(&self, request: Request, stream: &TcpStream) -> Result<Response, Response> {
        // A foreign page cannot send this type without asking first.
        if !matches!(request.header("content-type")[..], [it] if it.starts_with("application/json"))
        {
            return Err(Response::error("415 Unsupported Media Type", "send application/json"));
        }
        let asked: Value = serde_json::from_slice(&request.body(stream)?)
            .map_err(|error| Response::bad_request(error.to_string()))?;
        if !asked["grammar"].is_string() {
            return Err(Response::bad_request("the request has no grammar"));
        }

        let file = |file: &SourceFile| {
            let path = file.path.as_ref().map(|path| path.to_string_lossy());
            json!({ "name": file.name, "path": path, "text": file.text })
        };
        let files: Value = self.opening.files.iter().map(file).collect();
        let reply = self.work(json!({ "asked": asked, "files": files }), stream)?;
        Ok(Response::ok("application/json", reply.to_string()))
    }

    /// Runs a worker until it replies, the time is up, or the page no longer waits.
    fn work(&self, task: Value, stream: &TcpStream) -> Result<Value, Response> {
        let started = Instant::now();
        let go_on = || {
            if started.elapsed() < self.time_limit && !http::is_abandoned(stream) {
                return Ok(());
            }
            let seconds = self.time_limit.as_secs();
            let message = format!("stopped after {seconds} s; `--time-limit` allows more");
            Err(Response::error("503 Service Unavailable", message))
        };
        let failed = |why: String| Response::error("500 Internal Server Error", why);

        let _slot = loop {
            match Slot::take(&self.workers, MAX_WORKERS) {
                Some(slot) => break slot,
                None => go_on().map(|()| thread::sleep(POLL))?,
            }
        };

        let (sender, replies) = mpsc::channel();
        let worker = self.launcher.start(task, move |reply| _ = sender.send(reply));
        let _worker = worker.map_err(|error| failed(format!("cannot start a worker: {error}")))?;
        loop {
            match replies.recv_timeout(POLL) {
                Ok(Some(reply)) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) => go_on()?,
                _ => return Err(failed("the compiler stopped without a result".to_owned())),
            }
        }
    }
}

const SCRIPT: &str =
    concat!(include_str!("text.js"), include_str!("stepper.js"), include_str!("page.js"));

/// One of a limited number of places, which is free again when it is dropped.
struct Slot<'a>(&'a AtomicUsize);

impl<'a> Slot<'a> {
    fn take(taken: &'a AtomicUsize, limit: usize) -> Option<Self> {
        let is_free = taken.fetch_add(1, Ordering::SeqCst) < limit;
        // A slot that is not free is dropped here, which takes the count back.
        Some(Self(taken)).filter(|_| is_free)
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::SeqCst);
    }
}
