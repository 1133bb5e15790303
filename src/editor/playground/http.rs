//! As much HTTP as the playground needs: one request a connection, bounded in size and time.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const MAX_HEAD: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_BODY: usize = 2 << 20;
/// How long a request may take to arrive, and a response to leave.
const TRANSFER_TIME: Duration = Duration::from_secs(5);

/// The page may load and call only this server, and no other page may frame it or load from it.
const GUARDS: &str = "\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

pub(super) struct Request {
    pub(super) method: String,
    /// Without a query.
    pub(super) path: String,
    /// The names are in lower case.
    headers: Vec<(String, String)>,
    /// As much of the body as has come.
    body: Vec<u8>,
    deadline: Instant,
}

pub(super) struct Response {
    status: &'static str,
    media_type: &'static str,
    body: String,
}

impl Request {
    /// Reads up to the end of the headers.
    pub(super) fn read(stream: &TcpStream) -> Result<Self, Response> {
        let (mut bytes, deadline) = (Vec::new(), Instant::now() + TRANSFER_TIME);
        loop {
            read_more(stream, &mut bytes, deadline)?;
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            let length = match head.parse(&bytes[..bytes.len().min(MAX_HEAD)]) {
                Ok(httparse::Status::Complete(length)) => length,
                Ok(httparse::Status::Partial) if bytes.len() < MAX_HEAD => continue,
                Ok(_) | Err(httparse::Error::TooManyHeaders) => {
                    let status = "431 Request Header Fields Too Large";
                    return Err(Response::error(status, "the headers are too long"));
                }
                Err(error) => return Err(Response::bad_request(error.to_string())),
            };

            let header = |header: &httparse::Header| {
                (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).into())
            };
            return Ok(Self {
                method: head.method.unwrap_or_default().to_owned(),
                path: head.path.and_then(|path| path.split('?').next()).unwrap_or("").to_owned(),
                headers: head.headers.iter().map(header).collect(),
                body: bytes[length..].to_vec(),
                deadline,
            });
        }
    }

    /// Every value of a header, whose name is given in lower case.
    pub(super) fn header(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|it| it.0 == name).map(|it| it.1.trim()).collect()
    }

    pub(super) fn body(mut self, stream: &TcpStream) -> Result<Vec<u8>, Response> {
        let [length] = self.header("content-length")[..] else {
            return Err(Response::error("411 Length Required", "give one Content-Length"));
        };
        let length: usize =
            length.parse().map_err(|_| Response::bad_request("Content-Length is no number"))?;
        if length > MAX_BODY {
            let message = format!("the grammar and the input are over {} MiB", MAX_BODY >> 20);
            return Err(Response::error("413 Content Too Large", message));
        }

        while self.body.len() < length {
            read_more(stream, &mut self.body, self.deadline)?;
        }
        self.body.truncate(length);
        Ok(self.body)
    }
}

/// The deadline is for the whole request, so a trickle of bytes does not put it off.
fn read_more(
    mut stream: &TcpStream,
    bytes: &mut Vec<u8>,
    deadline: Instant,
) -> Result<(), Response> {
    let mut chunk = [0; 16 << 10];
    // No time left is an error here too.
    let limited = stream.set_read_timeout(Some(deadline - Instant::now()));
    match limited.and_then(|()| stream.read(&mut chunk)) {
        Ok(0) => Err(Response::bad_request("the request is cut short")),
        Ok(count) => {
            bytes.extend(&chunk[..count]);
            Ok(())
        }
        Err(_) => Err(Response::error("408 Request Timeout", "the request came too slowly")),
    }
}

/// Whether the other side has closed the connection, as a page does when it asks anew.
pub(super) fn is_abandoned(stream: &TcpStream) -> bool {
    let peeked = stream.set_nonblocking(true).and_then(|()| stream.peek(&mut [0]));
    _ = stream.set_nonblocking(false);
    peeked.map_or_else(|error| error.kind() != io::ErrorKind::WouldBlock, |count| count == 0)
}

impl Response {
    pub(super) fn ok(media_type: &'static str, body: impl Into<String>) -> Self {
        Self { status: "200 OK", media_type, body: body.into() }
    }

    pub(super) fn error(status: &'static str, message: impl Into<String>) -> Self {
        Self { status, media_type: "text/plain", body: message.into() + "\n" }
    }

    pub(super) fn bad_request(message: impl Into<String>) -> Self {
        Self::error("400 Bad Request", message)
    }

    pub(super) fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let Self { status, media_type, body } = self;
        let text = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {}\r\n{GUARDS}\r\n{body}",
            body.len()
        );

        let (mut rest, deadline) = (text.as_bytes(), Instant::now() + TRANSFER_TIME);
        while !rest.is_empty() {
            stream.set_write_timeout(Some(deadline - Instant::now()))?;
            rest = &rest[stream.write(rest)?..];
        }

        // Closing with unread bytes would reset the connection, and a refusal would be lost.
        stream.shutdown(Shutdown::Write)?;
        while read_more(stream, &mut Vec::new(), deadline).is_ok() {}
        Ok(())
    }
}
