//! The machine as constant tables. States, moves, effects and terms go by their index.

use crate::runtime::{Action, Code, END, FIRST_TOKEN, Fit, ForkTerm, Frame, INVALID, Rule, Token};

/// What a state looks at to choose its move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Lexeme,
    Frame,
    /// The one arm that can read this many lexemes.
    Trial(u8),
    /// The arm of the one path that survives.
    Fork,
}

#[derive(Clone, Copy)]
pub struct State {
    pub test: Test,
    /// Where its row starts in `keys` and `arms`.
    pub row: u32,
    /// The move for every key that the row lacks.
    pub otherwise: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Go(u32),
    /// Fetch the next lexeme, and then go.
    Read(u32),
    Accept,
    /// A syntax error in this construct.
    Fail(u32),
    /// A syntax error in the construct of the top frame.
    FailInFrame,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub next: Next,
    pub effect: u32,
}

#[derive(Clone)]
pub struct Effect {
    pub pops: u32,
    /// Its part of `Tables::pushes`.
    pub pushes: core::ops::Range<u32>,
    // only with: events
    /// Its part of `Tables::events`.
    pub events: core::ops::Range<u32>,
    // only with: tight|forks
    /// How the lexeme fits, if this move is one that can tell. The first to tell decides.
    pub gap: Option<Fit>,
}

// only with: events
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Shift,
    Emit(Action),
    /// This term is complete.
    Close(u32),
    /// This action in mid-term is due, with its values.
    Call(u32),
}

#[derive(Clone, Copy)]
pub struct FrameRow {
    /// The construct that the frame opens.
    pub construct: u32,
    // only with: error_token
    /// The state that takes the `error` token with this frame on top.
    pub on_error: Option<u32>,
}

// only with: forks|error_token
#[derive(Clone, Copy)]
pub struct Term {
    /// Its number of tokens and rules.
    pub length: u32,
    pub rule: u32,
}

/// What is open at a syntax error, in the grammar's words.
#[derive(Clone, Copy)]
pub struct Construct<'a> {
    pub text: &'a str,
    /// The symbol that it needs next. Empty where there are several.
    // only with: qg
    pub wants: &'a str,
    /// That symbol's code if it is a token, and else `INVALID`.
    pub token: Code,
    // only with: names
    /// Those of `Tables::phrases` that can start here.
    pub phrases: &'a [u16],
}

// only with: names
/// A rule that has a `%name`, which messages put in place of its first tokens.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub name: &'a str,
    pub first: &'a [Code],
}

// only with: tables
/// A move again, with all that the next look-up needs. A large machine's time goes in loads that
/// wait for each other, and this halves their number.
#[derive(Clone, Copy)]
pub struct Shortcut {
    pub then: Then,
    pub output: Output,
    pub pops: u8,
    pub push: Option<Frame>,
    /// The next state, with its row and its move for other keys.
    pub state: u16,
    pub row: u32,
    pub otherwise: u32,
}

// only with: tables
/// Whether a shortcut reads, and what its next state tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    /// The move has no shortcut.
    Slow,
    OnLexeme,
    OnFrame,
    ReadOnLexeme,
    ReadOnFrame,
}

// only with: tables
/// The actions of a shortcut.
#[derive(Clone, Copy)]
pub enum Output {
    Quiet,
    One(Action),
    Many,
}

#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub starts: &'a [u32],
    /// False where an action is due before the first token, so that a start's own move reads.
    pub reads_first: bool,
    pub states: &'a [State],
    /// The rows overlap. An entry belongs to the row in which its key is its own index.
    pub keys: &'a [u16],
    pub arms: &'a [u32],
    pub moves: &'a [Move],
    // only with: tables
    pub shortcuts: &'a [Shortcut],
    pub effects: &'a [Effect],
    pub pushes: &'a [Frame],
    // only with: events
    pub events: &'a [Event],
    pub frames: &'a [FrameRow],
    // only with: forks|error_token
    pub terms: &'a [Term],
    // only with: forks
    /// Empty unless the machine has a fork.
    pub fork_terms: &'a [ForkTerm<'a>],
    // only with: aware
    /// For each state, its row of `known_fits`.
    pub known_rows: &'a [u16],
    // only with: aware
    /// A letter for each code: `n`o, `a`djacent, `y`es, or `?` where the stack decides.
    pub known_fits: &'a [&'a str],
    pub constructs: &'a [Construct<'a>],
    /// The tokens that an input can hold.
    pub tokens: &'a [Token],
    /// A literal is in backquotes.
    pub token_names: &'a [&'a str],
    // only with: names
    /// The same, with what `%name` calls them.
    pub token_labels: &'a [&'a str],
    // only with: names
    /// Those with most first tokens come first, and of equals the innermost.
    pub phrases: &'a [Phrase<'a>],
    /// The codes of `tokens`, with those that are likeliest to be missing first.
    pub likeliest: &'a [Code],
    // only with: repairs
    /// For each token a row of bits, one for each code that can follow it somewhere.
    pub pairs: &'a [u64],
    // only with: end
    /// The code of `$` in a term. It and the next follow those of `tokens`.
    pub end_token: Option<Code>,
    // only with: error_token
    pub error_token: Option<Code>,
    // only with: error_token
    /// The actions of `%resume`.
    pub resuming: &'a [Action],
}

impl Tables<'_> {
    pub fn token(&self, code: Code) -> Option<Token> {
        self.tokens.get(usize::from(code.checked_sub(FIRST_TOKEN)?)).copied()
    }

    /// The codes of the tokens that an input can hold.
    pub fn codes(&self) -> core::ops::Range<Code> {
        FIRST_TOKEN..FIRST_TOKEN + self.tokens.len() as Code
    }

    /// What messages call a lexeme.
    pub fn name(&self, code: Code) -> &str {
        let names = self.token_names;
        // only with: names
        let names = &self.token_labels[..names.len()];
        match code.checked_sub(FIRST_TOKEN).and_then(|index| names.get(usize::from(index))) {
            Some(name) => name,
            None if code == INVALID => "invalid text",
            None => "the end of the input",
        }
    }
}
