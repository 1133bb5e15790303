//! The machine as constant tables.

use crate::runtime::{Action, Frame, Rule, Token};

/// A lexeme as a number: `INVALID`, `END`, or a token counted from `FIRST_TOKEN`.
pub type Code = u16;
/// Text that no token matches.
pub const INVALID: Code = 0;
pub const END: Code = 1;
pub const FIRST_TOKEN: Code = 2;

/// A state's test is one of these two, or else `TEST_FRAME` plus the length of a trial.
pub const TEST_LEXEME: u32 = 0;
pub const TEST_FRAME: u32 = 1;

/// The low bits of an event, and of where a move leads, tell its kind.
pub const KIND_BITS: u32 = 2;
pub const KIND_MASK: u32 = (1 << KIND_BITS) - 1;
pub const EVENT_SHIFT: u32 = 0;
pub const EVENT_EMIT: u32 = 1;
pub const EVENT_CLOSE: u32 = 2;
pub const EVENT_CALL: u32 = 3;
pub const NEXT_STATE: u32 = 0;
pub const NEXT_READ: u32 = 1;
pub const NEXT_ACCEPT: u32 = 2;
/// With the construct's number plus one, or 0 for that of the top frame.
pub const NEXT_FAIL: u32 = 3;
/// No state, no rule, no frame.
pub const NONE: u32 = u32::MAX;

/// The low bits of a brief tell what its move does. Without the first, the brief tells nothing.
pub const IS_PLAIN: u32 = 1;
pub const READS: u32 = 2;
pub const PUSHES: u32 = 4;
pub const EMITS_ONE: u32 = 8;
pub const EMITS_MORE: u32 = 16;
pub const THEN_TESTS_FRAME: u32 = 32;
/// The next bits count its pops, and the rest are the next state.
pub const POPS_SHIFT: u32 = 6;
pub const MAX_POPS: u32 = 3;
pub const STATE_SHIFT: u32 = 8;

#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub starts: &'a [u32],
    /// Test, offset of the state's row in `keys` and `arms`, and the move for every other key.
    pub states: &'a [[u32; 3]],
    /// The rows overlap. An entry belongs to the row in which its key is its own index.
    pub keys: &'a [u16],
    pub arms: &'a [u32],
    /// Where it leads, and its effect.
    pub moves: &'a [[u32; 2]],
    /// Each move again, with all that the next look-up needs: the bits above, the next state's row
    /// and its move for other keys, and the frame and the action in 16 bits each. Empty where the
    /// machine is written out as code.
    pub briefs: &'a [[u32; 4]],
    /// Pops; then where in `items` its pushes, its actions and all its events start; then their end.
    pub effects: &'a [[u32; 5]],
    pub items: &'a [u32],
    /// The construct that it opens, and the state that takes the `error` token.
    pub frames: &'a [[u32; 2]],
    /// Its number of tokens and rules, its rule in the grammar, and its node in `rules`.
    pub terms: &'a [[u32; 3]],
    /// What is open, and the symbol that it needs next.
    pub constructs: &'a [[&'a str; 2]],
    pub tokens: &'a [Token],
    /// For messages. A literal is in backquotes.
    pub token_names: &'a [&'a str],
    pub actions: &'a [Action],
    pub rules: &'a [Rule],
    pub rule_names: &'a [&'a str],
    /// Whether the grammar has yacc's `error` token, whose code follows those of `tokens`.
    pub has_error_token: bool,
}

impl Tables<'_> {
    /// The move of a row for one key.
    #[inline(always)]
    pub fn arm(&self, row: u32, key: usize) -> Option<u32> {
        let index = row as usize + key;
        let own = self.keys.get(index).is_some_and(|&it| it as usize == key);
        own.then(|| self.arms[index])
    }

    /// The move of a state that tests the lexeme or the frame.
    #[inline(always)]
    pub fn pick(&self, [test, row, otherwise]: [u32; 3], look: Code, top: Frame) -> u32 {
        let key = match test {
            TEST_FRAME => top as usize,
            _ => look as usize,
        };
        self.arm(row, key).unwrap_or(otherwise)
    }

    #[inline(always)]
    pub fn items(&self, start: u32, end: u32) -> &[u32] {
        &self.items[start as usize..end as usize]
    }

    pub fn token(&self, code: Code) -> Option<Token> {
        let index = code.checked_sub(FIRST_TOKEN)?;
        self.tokens.get(index as usize).copied()
    }

    /// The codes of the tokens that an input can hold.
    pub fn codes(&self) -> core::ops::Range<Code> {
        FIRST_TOKEN..FIRST_TOKEN + self.tokens.len() as Code
    }

    pub fn name(&self, code: Code) -> &str {
        match code {
            INVALID => "text that is no token",
            END => "the end of the input",
            _ => self.token_names[(code - FIRST_TOKEN) as usize],
        }
    }
}
