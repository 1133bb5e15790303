//! The longest match among a grammar's patterns, on the same automaton that logos builds.

use regex_automata::Anchored;
use regex_automata::MatchKind;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;

use super::Found;
use super::buffer::Buffer;
use crate::grammar::{Matcher, Pattern};
use crate::support::diagnostic::Diagnostic;

/// The most memory, in bytes, for each step of building the automaton.
const SIZE_LIMIT: Option<usize> = Some(128 << 20);

pub(crate) struct Patterns {
    automaton: dense::DFA<Vec<u32>>,
    start: StateID,
    /// What each pattern gives.
    results: Vec<Found>,
}

impl Patterns {
    pub(super) fn new(patterns: &[Pattern]) -> Result<Self, Diagnostic> {
        let refusal = |cause: &dyn std::error::Error| {
            Diagnostic::error("the token patterns make no lexer").note(cause.to_string())
        };
        let parse = |pattern: &Pattern| match &pattern.matcher {
            Matcher::Exact(text) => Ok(Hir::literal(text.as_bytes())),
            Matcher::Regex(regex) => {
                regex_syntax::parse(regex).map_err(|error| refusal(&error).label(pattern.span, ""))
            }
        };
        let expressions = patterns.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let config = thompson::Config::new()
            .which_captures(thompson::WhichCaptures::None)
            .nfa_size_limit(SIZE_LIMIT);
        let nondeterministic = thompson::Compiler::new()
            .configure(config)
            .build_many_from_hir(&expressions)
            .map_err(|error| refusal(&error))?;
        let config = dense::Config::new()
            .accelerate(false)
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .dfa_size_limit(SIZE_LIMIT)
            .determinize_size_limit(SIZE_LIMIT);
        let automaton = dense::Builder::new()
            .configure(config)
            .build_from_nfa(&nondeterministic)
            .map_err(|error| refusal(&error))?;
        let start = automaton.universal_start_state(Anchored::Yes).ok_or_else(|| {
            Diagnostic::error("a token pattern depends on the text before the token")
        })?;
        let result = |pattern: &Pattern| pattern.token.map_or(Found::Skipped, Found::Token);
        let results = patterns.iter().map(result).collect();
        Ok(Self { automaton, start, results })
    }

    /// What stands at `start`, and where it ends.
    ///
    /// Invalid text runs as far as some pattern could still have matched, and is at least one
    /// character.
    pub(super) fn scan(&self, buffer: &mut Buffer, start: usize) -> (Found, usize) {
        let automaton = &self.automaton;
        let (mut state, mut offset) = (self.start, start);
        let mut longest = None;
        // The automaton tells of a match one byte late.
        'scan: loop {
            let bytes = buffer.from(offset);
            if bytes.is_empty() {
                state = automaton.next_eoi_state(state);
                if automaton.is_match_state(state) {
                    longest = Some((state, offset));
                }
                break;
            }
            for &byte in bytes {
                state = automaton.next_state(state, byte);
                if automaton.is_special_state(state) {
                    if automaton.is_match_state(state) {
                        longest = Some((state, offset));
                    } else if automaton.is_dead_state(state) {
                        break 'scan;
                    }
                }
                offset += 1;
            }
        }
        let earliest = |(state, end): (StateID, usize)| {
            let matches = 0..automaton.match_len(state);
            let pattern = matches.map(|index| automaton.match_pattern(state, index)).min()?;
            (end > start).then(|| (self.results[pattern.as_usize()], end))
        };
        longest
            .and_then(earliest)
            .unwrap_or_else(|| (Found::Invalid, buffer.boundary(offset.max(start + 1))))
    }
}
