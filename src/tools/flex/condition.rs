//! Folds a start condition that only reads to a closer into one token or skip.
//!
//! ```text
//! "/*"           BEGIN(COMMENT);
//! <COMMENT>"*/"  BEGIN(INITIAL);       becomes   %skip "/*" %until "*/"
//! <COMMENT>.|\n  ;
//! ```

use super::action::{Effect, Returned};
use super::automaton::Automaton;
use super::file::{File, INITIAL};
use super::regex::{Bytes, End, Regex};
use super::rules::{Clause, Understood};
use crate::tools::yacc::lexicon::Terminal;

pub(super) struct Folded<'a> {
    pub(super) regex: Regex,
    pub(super) clause: Option<Clause>,
    /// The action of the rule that leaves the condition.
    pub(super) closing: &'a Effect<'a>,
}

/// `None` unless one rule leaves the condition, and the others only pass text or report errors.
pub(super) fn fold<'a>(
    file: &File,
    rules: &'a [Understood<'a>],
    condition: &str,
    opener: &Regex,
) -> Option<Folded<'a>> {
    let (mut closers, mut passed, mut refused) = (Vec::new(), Vec::new(), Vec::new());
    for Understood { pattern, effect, .. } in
        rules.iter().filter(|it| file.applies(it.rule, condition))
    {
        let Some(pattern) = pattern else { continue };
        if pattern.is_anchored || pattern.trailing.is_some() || !effect.steering.is_empty() {
            return None;
        }
        let regex = pattern.head.with_edge(End::First, Bytes::ALL);
        let makes_token = effect.returns.iter().any(|returned| {
            !matches!(returned, Returned::Invalid | Returned::Terminal(Terminal::Unread(_)))
        });
        let fails = (effect.reports_error && !effect.has_condition) || effect.always_returns;
        match effect.enters[..] {
            _ if fails && !makes_token => refused.push(regex),
            [] if !makes_token => passed.push(regex),
            [INITIAL] if !effect.has_condition => closers.push((regex, effect)),
            _ => return None,
        }
    }
    let [(closer, closing)] = &closers[..] else { return None };

    // A comment: no other rule can swallow the closer, so the first closer ends it.
    let any = || Regex::Set(Bytes::ALL).repeat(0, None);
    let holds_closer = Automaton::new(&Regex::sequence([any(), closer.clone(), any()]));
    let swallows = |regex: &Regex| {
        let matches = Automaton::new(regex);
        let longer = Regex::sequence([Regex::Set(Bytes::ALL), Regex::Set(Bytes::ALL), any()]);
        let longer = Automaton::new(&longer);
        matches.common(&longer).is_some() && matches.common(&holds_closer).is_some()
    };
    if refused.is_empty() && !passed.iter().any(swallows) {
        let clause = Some(Clause::Until(closer.clone()));
        return Some(Folded { regex: opener.clone(), clause, closing });
    }

    // A string: the closer cannot be taken for the start of anything else.
    let inside = Regex::choice(pieces(passed, closer.edge(End::First), &refused)?);
    let regex = Regex::sequence([opener.clone(), inside.repeat(0, None), closer.clone()]);
    Some(Folded { regex, clause: None, closing })
}

/// The rules that pass text, with the catch-all ones cut down to the bytes that nothing else
/// begins with. Otherwise `.` could take the backslash of `\"`, which flex would never let it.
fn pieces(passed: Vec<Regex>, closing: Bytes, refused: &[Regex]) -> Option<Vec<Regex>> {
    let is_single = |regex: &Regex| matches!(regex.resolved(), Regex::Set(_));
    let (singles, mut pieces): (Vec<_>, Vec<_>) = passed.into_iter().partition(is_single);
    let starts = |all: Bytes, regex: &Regex| all.or(regex.edge(End::First));
    let begun = pieces.iter().fold(Bytes::default(), starts);
    if !begun.and(closing).is_empty() {
        return None;
    }
    let taken = refused.iter().filter(|it| !is_single(it)).fold(begun.or(closing), starts);
    pieces.push(Regex::set(singles.iter().fold(Bytes::default(), starts).without(taken)));
    Some(pieces)
}
