//! Cuts the input into messages. Unlike lsp-server's reader, it finds the next one after a bad one.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";
const MAX_HEADER: u64 = 64 << 10;
const MAX_MESSAGE: u64 = 64 << 20;

/// The next message, or the response that a malformed one calls for. `None` is the end.
pub(super) fn read(input: &mut impl BufRead) -> Option<Result<Message, Value>> {
    let body = read_body(input).ok()??;
    let refusal = |id: &Value, code: ErrorCode, message: &str| {
        let error = json!({ "code": code as i32, "message": message });
        Some(Err(json!({ "jsonrpc": "2.0", "id": id, "error": error })))
    };

    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return refusal(&Value::Null, ErrorCode::ParseError, &error.to_string()),
    };
    let id = value["id"].clone();
    let is_response = value.get("result").or(value.get("error")).is_some();
    match serde_json::from_value(value) {
        Ok(message @ Message::Request(_)) => Some(Ok(message)),
        Ok(message @ Message::Response(_)) if is_response => Some(Ok(message)),
        Ok(message @ Message::Notification(_)) if id.is_null() => Some(Ok(message)),
        _ => refusal(&id, ErrorCode::InvalidRequest, "this is no request or notification"),
    }
}

fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }

        // The body of a message without a good length runs into the next header.
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH_HEADER), length) {
            (Some((_, digits)), _) => {
                length = digits.trim().parse().ok().filter(|&length| length <= MAX_MESSAGE);
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };

    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}
