//! What is wrong with invalid text, and whether more text could put it right.
//!
//! Invalid text ends where the automaton died. With a token for strings, `?` is a bad character,
//! `"ab` at the end of a line is unterminated, and `"ab\q"` has a bad escape at `\q`.

use crate::runtime::{
    Code, Cursor, Expect, FIRST_SKIP, Fit, INVALID, Lexicon, Scan, Scanner, Span,
};

/// Why some text is invalid. A code is that of the token or skip that it began as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    Character,
    // only with: unfinished|forms
    Unterminated(Code),
    // only with: unfinished|forms
    Inside(Code),
    // only with: unfinished|forms
    Escape(Code),
    /// Skipped text within a tight rule.
    // only with: tight
    Spaced,
    // only with: indent
    Dedent,
    // only with: indent
    Tabs,
    // only with: hooks
    Hook,
}

impl Problem {
    /// The words for it. `text` is that of its span, and `name` tells what a token is called.
    pub fn describe<N: AsRef<str>>(self, text: &[u8], name: impl Fn(Code) -> N) -> String {
        // only with: unfinished|forms
        let noun = |code: Code| {
            let name = (code < FIRST_SKIP).then(|| name(code));
            let name = name.as_ref().map_or("comment", AsRef::as_ref);
            let bare = ["a ", "an ", "the "].iter().find_map(|it| name.strip_prefix(it));
            String::from(bare.unwrap_or(name))
        };
        match self {
            Self::Character => format!("unexpected {}", name_text(text)),
            // only with: unfinished|forms
            Self::Unterminated(code) => format!("unterminated {}", noun(code)),
            // only with: unfinished|forms
            Self::Inside(code) => format!("unexpected {} in this {}", name_text(text), noun(code)),
            // only with: unfinished|forms
            Self::Escape(code) => {
                format!("invalid escape {} in this {}", name_text(text), noun(code))
            }
            // only with: tight
            Self::Spaced => "no white space or comment may stand here".into(),
            // only with: indent
            Self::Dedent => "this line's indentation matches no enclosing block".into(),
            // only with: indent
            Self::Tabs => "this line's indentation mixes tabs and spaces unlike its block's".into(),
            // only with: hooks
            Self::Hook => "the scanner's hook gave a token or a length that it cannot have".into(),
        }
    }
}

/// Names a short text. What cannot be seen goes by its number.
fn name_text(bytes: &[u8]) -> String {
    let text = core::str::from_utf8(bytes).unwrap_or("");
    let is_seen = |it: char| it.is_ascii_graphic() || (it > ' ' && it.escape_debug().len() == 1);
    match text.parse::<char>() {
        Ok('!'..='~') => format!("character `{text}`"),
        Ok(only) if is_seen(only) => format!("character `{only}` U+{:04X}", only as u32),
        Ok(only) => format!("character U+{:04X}", only as u32),
        _ if text.is_empty() => format!("byte `{}`", bytes.escape_ascii()),
        _ if text.chars().all(is_seen) => format!("`{text}`"),
        _ => format!("`{}`", text.escape_debug()),
    }
}

impl Scanner<'_> {
    /// What is wrong with the `INVALID` lexeme after `cursor`, and the text to point at.
    #[cold]
    pub fn problem(
        &mut self,
        text: &[u8],
        cursor: Cursor,
        expect: &mut impl Expect,
    ) -> (Problem, Span) {
        // only with: forms
        if let Some(forms) = self.lexicon.forms {
            return Scan::new(self, forms, text, expect).problem(cursor);
        }
        let found = self.scan(text, cursor, expect);
        let span = found.start..found.next.offset;
        // only with: unfinished
        let blame = |state: u32| self.lexicon.unfinished[state as usize];
        // only with: unfinished
        if let Some(broken) = self.lexicon.broken(text, span.clone(), blame) {
            return broken;
        }
        (Problem::Character, span)
    }

    /// Whether more text could make what follows `cursor` begin with a token that fits.
    // only with: cuts
    #[cold]
    pub fn could_continue(
        &mut self,
        text: &[u8],
        cursor: Cursor,
        expect: &mut impl Expect,
    ) -> bool {
        // only with: forms
        if let Some(forms) = self.lexicon.forms {
            return Scan::new(self, forms, text, expect).could_continue(cursor);
        }
        let (mut code, mut at, mut pending) = (FIRST_SKIP, cursor.offset, Vec::new());
        while code >= FIRST_SKIP && at < text.len() {
            let open;
            (code, at, open) = self.longest(text, at);
            pending.extend_from_slice(self.lexicon.row(open));
        }

        let mut is_met = vec![false; self.lexicon.accepts.len()];
        while let Some(state) = pending.pop() {
            let found = self.lexicon.accepts[state as usize];
            if !core::mem::replace(&mut is_met[state as usize], true) {
                if found >= FIRST_SKIP || (found != INVALID && expect.fit(found) != Fit::No) {
                    return true;
                }
                pending.extend_from_slice(self.lexicon.row(state));
            }
        }
        code >= FIRST_SKIP
    }
}

// only with: unfinished|forms
impl Lexicon<'_> {
    /// The problem with invalid text that began as a token, which `blame` tells from a state.
    pub fn broken(
        &self,
        text: &[u8],
        span: Span,
        mut blame: impl FnMut(u32) -> Code,
    ) -> Option<(Problem, Span)> {
        // One character proves little: `/` need not be meant as a comment.
        let is_quote = matches!(text.get(span.start)?, b'"' | b'\'' | b'`');
        if !is_quote && span.end <= self.boundary(text, span.start + 1) {
            return None;
        }

        // An escape lasts until a backslash would again lead where its own did.
        let (mut at, mut state, mut escape) = (span.start, 1, None);
        while at < span.end && self.step(state, text, at) != 0 {
            state = self.step(state, text, at);
            if escape.is_none() && text[at] == b'\\' && at > span.start {
                escape = Some((at, state));
            }
            escape = escape.filter(|&(_, inside)| self.step(state, b"\\", 0) != inside);
            at += 1;
        }
        let code = Some(blame(state)).filter(|&code| code != INVALID)?;
        if matches!(text.get(at), None | Some(b'\n' | b'\r')) {
            return Some((Problem::Unterminated(code), span));
        }

        let first = (span.start..=at).rfind(|&it| self.boundary(text, it) == it)?;
        let end = self.boundary(text, first + 1);
        Some(match escape.filter(|&(start, _)| at - start <= r"\U0010ffff".len()) {
            Some((start, _)) => (Problem::Escape(code), start..end),
            None => (Problem::Inside(code), first..end),
        })
    }
}
