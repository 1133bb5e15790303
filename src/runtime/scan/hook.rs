//! `%external`: tokens that a function of the user's scans.
//!
//! The hook is asked before the patterns, at each place where the parser can take one of its
//! tokens. Its state lies in the cursor, so a scan from an earlier cursor sees the earlier state.
//! Whatever it answers, a scan ends and the next begins further on, or after one more of a bounded
//! number of empty tokens.

use crate::runtime::{Code, Cursor, INVALID, Problem, Scan, Token};

/// Scans the tokens of `%external`. It gives one with its length in bytes, or `None` to leave the
/// place to the grammar's patterns. It may be called more than once for one place, so it must keep
/// all that it knows in [`HookInput::state`].
pub type Hook = fn(&mut HookInput<'_>) -> Option<(Token, usize)>;

/// After this many empty tokens in a row, a further one is ignored.
const MAX_EMPTY_TOKENS: u16 = 1000;

/// The hook's part of a cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HookState {
    pub state: u64,
    pub empty_tokens: u16,
}

/// What a [`Hook`] is told.
pub struct HookInput<'a> {
    /// The hook's own. It starts as 0, and a change lasts only if the hook gives a token.
    pub state: u64,
    text: &'a [u8],
    offset: usize,
    acceptable: &'a [Token],
    has_seen_all: core::cell::Cell<bool>,
    wants_more: core::cell::Cell<bool>,
}

impl<'a> HookInput<'a> {
    /// The hook's tokens that the parser can take here. There is at least one.
    pub fn acceptable(&self) -> &'a [Token] {
        self.acceptable
    }

    /// Whether `token` is among those.
    pub fn accepts(&self, token: Token) -> bool {
        self.acceptable.contains(&token)
    }

    /// The byte `distance` after this place, or `None` past the end.
    pub fn peek(&self, distance: usize) -> Option<u8> {
        let byte = self.text[self.offset..].get(distance).copied();
        self.wants_more.set(self.wants_more.get() || byte.is_none());
        byte
    }

    /// The text from this place on. A parser that is fed in chunks must then wait for all of them,
    /// which [`peek`](Self::peek) avoids.
    pub fn rest(&self) -> &'a [u8] {
        &self.text()[self.offset..]
    }

    /// The whole text. A parser that is fed in chunks may have dropped its beginning.
    pub fn text(&self) -> &'a [u8] {
        self.has_seen_all.set(true);
        self.text
    }

    /// This place, as an index into [`text`](Self::text).
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl Scan<'_, '_> {
    /// The hook's token at `cursor`, and the cursor after it.
    pub fn ask_hook(&mut self, cursor: Cursor) -> Option<(Code, Cursor)> {
        let (hook, hooked) = (self.scanner.hook?, self.forms.hooked);
        let fitting = hooked.iter().filter(|it| self.fits(it.1));
        let acceptable: Vec<_> = fitting.map(|it| it.0).collect();
        if acceptable.is_empty() {
            return None;
        }

        let (text, offset) = (self.text, cursor.offset);
        let mut input = HookInput {
            state: cursor.hook.state,
            text,
            offset,
            acceptable: &acceptable,
            has_seen_all: false.into(),
            wants_more: false.into(),
        };
        let answer = hook(&mut input);
        self.saw_end |= input.has_seen_all.get() || input.wants_more.get();
        self.has_hope |= input.wants_more.get() && !self.is_held;
        let (token, length) = answer?;
        let empty_tokens = if length == 0 { cursor.hook.empty_tokens + 1 } else { 0 };
        if empty_tokens > MAX_EMPTY_TOKENS {
            return None;
        }

        let (lexicon, end) = (self.scanner.lexicon, offset.saturating_add(length));
        self.saw_end |= end > text.len();
        let is_sound = end <= text.len() && lexicon.boundary(text, end) == end;
        if let Some(&(_, code)) = hooked.iter().find(|it| is_sound && it.0 == token) {
            let hook = HookState { state: input.state, empty_tokens };
            return Some((code, Cursor { offset: end, hook, ..cursor }));
        }
        let end = lexicon.boundary(text, Some(offset + 1).filter(|&it| it <= text.len())?);
        self.problem = Some((Problem::Hook, offset..end));
        Some((INVALID, Cursor { offset: end, ..cursor }))
    }
}
