//! Tells, token by token, whether the parser takes a sentence that is being written.
//!
//! A state is cheap to copy at any depth, so a generator can keep one at each place that it may go
//! back to, and never reads a token twice to get there.

use std::rc::Rc;

use crate::grammar::{Grammar, TokenId};
use crate::runtime::{Code, END, FIRST_TOKEN, Fit, Frame, Paths, Probe, Prober, Tables};
use crate::support::id::{HashSet, Id};
use crate::tools::has_forks;
use crate::tools::interpret::{self, Settings};

/// A state keeps about this many frames to itself, and shares those below.
const OWN_FRAMES: usize = 64;

/// A parser that can be paused and copied.
pub(crate) trait Judge {
    type State: Clone;

    fn start(&self) -> Self::State;

    /// Whether the token can come next. If not, the state is spoilt.
    fn read(&self, state: &mut Self::State, token: TokenId) -> bool;

    fn can_end(&self, state: &Self::State) -> bool;

    /// About how many steps [`Self::can_end`] takes.
    fn depth(&self, _: &Self::State) -> usize {
        0
    }

    /// Checks what only a whole sentence shows. Fails with the index of a token to blame.
    fn confirm(&self, _: &[TokenId]) -> Result<(), usize> {
        Ok(())
    }

    /// The state after `tokens`, or the index of the first that cannot be read.
    fn after(&self, state: &Self::State, tokens: &[TokenId]) -> Result<Self::State, usize> {
        let mut state = state.clone();
        tokens.iter().position(|&token| !self.read(&mut state, token)).map_or(Ok(state), Err)
    }

    /// Checks that `tokens` end a sentence from `state`.
    fn ends_with(&self, state: &Self::State, tokens: &[TokenId]) -> Result<(), usize> {
        self.can_end(&self.after(state, tokens)?).then_some(()).ok_or(tokens.len())
    }
}

/// Two neighbouring tokens. `None` is the start or the end of the input.
pub(crate) type Pair = [Option<TokenId>; 2];

/// The grammar's own machine.
pub(crate) struct MachineJudge<'a> {
    grammar: &'a Grammar,
    tables: &'a Tables<'a>,
    start: usize,
    /// The neighbours that no text keeps apart, as in `ID ID` where nothing is skipped.
    pub(super) unspellable: HashSet<Pair>,
}

#[derive(Clone)]
pub(crate) struct MachineState {
    shared: Rc<Vec<Frame>>,
    probes: Vec<Probe>,
    previous: Option<TokenId>,
    /// Whether a `$` was read, after which the input holds nothing.
    has_ended: bool,
}

pub(super) fn code(token: TokenId) -> Code {
    FIRST_TOKEN + token.index() as Code
}

impl<'a> MachineJudge<'a> {
    /// `start` is an index into the grammar's start rules.
    pub(crate) fn new(grammar: &'a Grammar, tables: &'a Tables<'a>, start: usize) -> Self {
        Self { grammar, tables, start, unspellable: HashSet::default() }
    }

    pub(super) fn fit(&self, state: &MachineState, code: Code) -> Fit {
        self.prober(&state.shared).fit(&state.probes, code)
    }

    fn prober<'b>(&'b self, shared: &'b [Frame]) -> Prober<'b> {
        self.tables.prober(shared, &[])
    }
}

impl Judge for MachineJudge<'_> {
    type State = MachineState;

    fn start(&self) -> MachineState {
        let Paths { stack, probes, .. } = Paths::new(self.tables, self.start);
        MachineState { shared: Rc::new(stack), probes, previous: None, has_ended: false }
    }

    fn read(&self, state: &mut MachineState, token: TokenId) -> bool {
        // The machine supplies each `$` itself when it meets the end.
        if Some(token) == self.grammar.end_token() {
            state.has_ended = true;
            return true;
        }
        let pair = [state.previous.replace(token), Some(token)];
        if state.has_ended
            || self.unspellable.contains(&pair)
            || !self.prober(&state.shared).feed(&mut state.probes, code(token))
        {
            return false;
        }

        if let [probe] = &mut state.probes[..]
            && probe.pushed.height() > OWN_FRAMES
        {
            let shared = Rc::make_mut(&mut state.shared);
            shared.truncate(probe.kept);
            shared.extend(probe.pushed.frames());
            *probe = Probe::new(probe.state, shared.len());
        }
        true
    }

    fn can_end(&self, state: &MachineState) -> bool {
        !self.unspellable.contains(&[state.previous, None]) && self.fit(state, END) != Fit::No
    }

    fn depth(&self, state: &MachineState) -> usize {
        state.probes.iter().map(Probe::depth).max().unwrap_or(0)
    }

    /// Probes take every arm of a fork, so only a real parse finds a sentence ambiguous.
    fn confirm(&self, tokens: &[TokenId]) -> Result<(), usize> {
        let grammar = self.grammar;
        if !has_forks(grammar) {
            return Ok(());
        }
        let tokens = tokens.iter().copied().map(Some).filter(|&it| it != grammar.end_token());
        let settings = Settings { start: self.start, ..Settings::DEFAULT };
        interpret::trace(self.tables, settings, tokens, drop).map_err(|error| error.index())
    }
}
