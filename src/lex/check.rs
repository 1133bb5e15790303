//! The check that the automata of a grammar's patterns can be built.

use super::determinise::determinise;
use crate::grammar::{Closer, CloserPiece, Matcher, Pattern};
use crate::support::diagnostic::Diagnostic;

/// How many patterns are tried alone, each with this fraction of the limits, to find the cause.
const SUSPECTS: usize = 16;

/// Refuses patterns whose automata would take too long to build.
pub(crate) fn check(patterns: &[Pattern]) -> Result<(), Diagnostic> {
    let fits = |matcher: &Matcher, divisor| determinise(&[matcher.hir()], divisor).is_ok();
    let blame = |pattern: &Pattern, label| {
        Diagnostic::error("the lexer's automaton would be too large")
            .label(pattern.span, label)
            .note(
                "counted repetitions and Unicode classes multiply its states: \
             `[a-z]+` is far smaller than `\\w{100}`",
            )
    };

    for pattern in patterns {
        if !closer_and_follower(pattern).all(|matcher| fits(matcher, SUSPECTS)) {
            return Err(blame(pattern, "the closer or the follower of this makes it so"));
        }
    }

    let all: Vec<_> = patterns.iter().map(|pattern| pattern.matcher.hir()).collect();
    if determinise(&all, 1).is_ok() {
        return Ok(());
    }
    // The default skip stands nowhere in the file.
    let written = patterns.iter().rev().filter(|pattern| pattern.span != Default::default());
    let regexes = written.clone().filter(|pattern| matches!(pattern.matcher, Matcher::Regex(_)));
    Err(match regexes.clone().take(SUSPECTS).find(|pattern| !fits(&pattern.matcher, SUSPECTS)) {
        Some(cause) => blame(cause, "this pattern makes much of it"),
        None => {
            let last = regexes.chain(written).next().unwrap_or(&patterns[0]);
            blame(last, "with this and the other tokens together")
        }
    })
}

fn closer_and_follower(pattern: &Pattern) -> impl Iterator<Item = &Matcher> {
    let pieces = match &pattern.closer {
        Some(Closer::Until(pieces)) => pieces.as_slice(),
        Some(Closer::Nested(_)) | None => &[],
    };
    let closers = pieces.iter().filter_map(|piece| match piece {
        CloserPiece::Match(matcher) => Some(matcher),
        CloserPiece::Group(_) => None,
    });
    closers.chain(pattern.follower.iter().map(|follower| &follower.matcher))
}
