//! Makes the lexemes compete in a `.qg` grammar as they do in flex.
//!
//! Both take the longest match, and of two equally long ones the earlier rule. They differ twice:
//! here a literal beats every pattern, and flex counts trailing context into a match's length.

use super::automaton::Automaton;
use super::regex::{Bytes, End, Regex};
use super::report::Report;
use super::rules::{Clause, Lexeme, Outcome};

/// A lexeme with the automaton of its pattern.
pub(super) struct Ranked {
    pub(super) lexeme: Lexeme,
    pub(super) automaton: Automaton,
}

impl Ranked {
    pub(super) fn new(lexeme: Lexeme) -> Self {
        Self { automaton: Automaton::new(&lexeme.regex), lexeme }
    }

    /// Whether both can match one text.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        match (&self.lexeme.regex, &other.lexeme.regex) {
            (Regex::Text { bytes: ours, .. }, Regex::Text { bytes: theirs, .. })
                if !ours.eq_ignore_ascii_case(theirs) =>
            {
                false
            }
            _ => self.automaton.common(&other.automaton).is_some(),
        }
    }
}

/// The lexemes in the order in which they win ties, without the single bytes that cannot win.
/// Also the bytes that some lexeme always takes.
pub(super) fn rank(mut lexemes: Vec<Lexeme>, report: &mut Report) -> (Vec<Ranked>, Bytes) {
    // With its context a match is longer than any other of the same text.
    lexemes.sort_by_key(|lexeme| !matches!(lexeme.clause, Some(Clause::Before(_))));
    let (mut ranked, mut taken) = (Vec::new(), Bytes::default());
    for mut lexeme in lexemes {
        let is_single = match &lexeme.regex {
            Regex::Text { bytes, .. } => bytes.len() == 1,
            regex => matches!(regex, Regex::Set(_)),
        };
        let edge = lexeme.regex.edge(End::First);
        // `.` reads better than a class of what is left, unless nothing is.
        let is_dead = edge.is_empty() || (is_single && edge.without(taken).is_empty());
        if is_dead && !matches!(lexeme.clause, Some(Clause::Until(_))) {
            continue;
        }
        if let Regex::Text { .. } = lexeme.regex.resolved() {
            lexeme.regex = lexeme.regex.resolved().clone();
        }
        let next = Ranked::new(lexeme);
        if matches!(next.lexeme.clause, None | Some(Clause::Until(_))) {
            taken = taken.or(next.automaton.single_bytes());
        }
        ranked.push(next);
    }

    let with_context = ranked.iter().map_while(|it| match &it.lexeme.clause {
        Some(Clause::Before(trailing)) => Some((it.lexeme.clone(), trailing.clone())),
        _ => None,
    });
    for (lexeme, trailing) in Vec::from_iter(with_context) {
        let yielding = |rival| give_way(rival, &lexeme, &trailing, report);
        ranked = ranked.into_iter().flat_map(yielding).collect();
    }
    (ranked, taken)
}

/// In `1..2`, flex prefers `[0-9]+/".."` to the float `1.`, which is longer without the context.
/// So the float's matches that end in `.` get `%not_before "."`. Where no such split is exact,
/// there is a warning instead.
fn give_way(rival: Ranked, lexeme: &Lexeme, trailing: &Regex, report: &mut Report) -> Vec<Ranked> {
    let Some(example) = Automaton::running_into(&lexeme.regex, trailing).common(&rival.automaton)
    else {
        return vec![rival];
    };
    if let (Regex::Text { bytes, ignores_case }, None) = (trailing.resolved(), &rival.lexeme.clause)
    {
        let reading = |length: usize| {
            let read = Regex::text(&bytes[..length], *ignores_case);
            Automaton::new(&Regex::sequence([lexeme.regex.clone(), read]))
        };
        // A rival that takes the whole context ties with it, and the earlier rule wins.
        let most = bytes.len() - usize::from(rival.lexeme.span < lexeme.span);
        let mut lengths = (1..=most).filter(|&it| reading(it).common(&rival.automaton).is_some());
        match (lengths.next(), lengths.next()) {
            (None, _) => return vec![rival],
            (Some(length), None) if length < bytes.len() => {
                let last = Bytes::of([bytes[length - 1]]).folded(*ignores_case);
                let part = |wanted, clause| {
                    let regex = rival.lexeme.regex.with_edge(End::Last, wanted);
                    Ranked::new(Lexeme { regex, clause, ..rival.lexeme })
                };
                let unread = Regex::text(&bytes[length..], *ignores_case);
                let yielding = part(last, Some(Clause::NotBefore(unread)));
                if yielding.automaton.beyond(&reading(length)).is_none() {
                    let parts = [yielding, part(Bytes::ALL.without(last), None)];
                    return parts
                        .into_iter()
                        .filter(|it| it.lexeme.regex != Regex::NEVER)
                        .collect();
                }
            }
            _ => {}
        }
    }
    report.outmatched(lexeme.span, rival.lexeme.span, &example);
    vec![rival]
}

/// Whether the lexeme at `index` is its token's only one, and as a literal would beat none that
/// beats it in flex.
pub(super) fn can_be_literal(ranked: &[Ranked], index: usize) -> bool {
    let own = &ranked[index];
    let siblings = ranked.iter().filter(|other| other.lexeme.outcome == own.lexeme.outcome);
    matches!(own.lexeme, Lexeme { outcome: Outcome::Token(_), clause: None, .. })
        && matches!(own.lexeme.regex, Regex::Text { .. })
        && siblings.count() == 1
        && !ranked[..index].iter().any(|earlier| own.overlaps(earlier))
}
