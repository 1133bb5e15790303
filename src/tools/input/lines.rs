//! The lines of a stream, for `--lines`.

use super::Chunks;
use crate::support::files::ReadError;

/// LF, CRLF and CR each end a line, and the last line needs no end.
pub(crate) struct Lines<'a> {
    chunks: Chunks<'a>,
    text: Vec<u8>,
    /// Where the next line starts in `text`.
    start: usize,
    after_carriage_return: bool,
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl<'a> Lines<'a> {
    pub(crate) fn new(chunks: Chunks<'a>) -> Self {
        Self { chunks, text: Vec::new(), start: 0, after_carriage_return: false }
    }

    /// Whether the next line can be given without waiting for the stream.
    pub(crate) fn is_ready(&self) -> bool {
        let rest = &self.text[self.start..];
        let rest = rest.strip_prefix(b"\n").filter(|_| self.after_carriage_return).unwrap_or(rest);
        rest.iter().any(is_line_end)
    }

    pub(crate) fn next_line(&mut self) -> Result<Option<&[u8]>, ReadError> {
        let mut searched = self.start;
        loop {
            if let Some(distance) = self.text[searched..].iter().position(is_line_end) {
                let (start, end) = (self.start, searched + distance);
                let is_feed = self.text[end] == b'\n';
                let completes_pair = self.after_carriage_return && is_feed && start == end;
                self.after_carriage_return = !is_feed;
                self.start = end + 1;
                if !completes_pair {
                    return Ok(Some(&self.text[start..end]));
                }
                searched = self.start;
                continue;
            }

            self.text.drain(..std::mem::take(&mut self.start));
            searched = self.text.len();
            if !self.chunks.read_into(&mut self.text)? {
                self.start = self.text.len();
                return Ok((!self.text.is_empty()).then_some(&self.text));
            }
        }
    }
}
