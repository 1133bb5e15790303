//! The phrases that messages about conflicts share.

use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{Associativity, Grammar, Symbol, TokenId, Verdict};

/// Comments are lined up behind the texts that are no wider than this.
const MAX_ALIGNED: usize = 48;

pub(super) fn verdict_text(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Shift => "shift",
        Verdict::Reduce => "reduce",
        Verdict::Reject => "reject",
        Verdict::Fork => "fork",
    }
}

pub(super) fn level_directive(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "%left",
        Associativity::Right => "%right",
        Associativity::NonAssoc => "%nonassoc",
        Associativity::Unspecified => "%precedence",
    }
}

pub(super) fn level_line(
    grammar: &Grammar,
    associativity: Associativity,
    tokens: &[TokenId],
) -> String {
    format!("{} {}", level_directive(associativity), lexemes_text(grammar, tokens))
}

pub(super) fn lexemes_text(grammar: &Grammar, lexemes: &[TokenId]) -> String {
    grammar.symbols_text(lexemes.iter().map(|&lexeme| Symbol::Token(lexeme)))
}

pub(super) fn sentence_text(grammar: &Grammar, tokens: &[TokenId]) -> String {
    if tokens.is_empty() { "ε".to_owned() } else { lexemes_text(grammar, tokens) }
}

/// What the parser does when it takes `choice`.
pub(super) fn doing(grammar: &Grammar, choice: Choice) -> String {
    match choice {
        Choice::Shift => "read on".to_owned(),
        Choice::Fire(_, label) => format!("output `{}`", grammar.symbol_text(label.symbol())),
        Choice::End(term) => {
            let ending = grammar.symbols_text(grammar.terms[term].split_ending().1.iter().copied());
            let text = format!("{} {ending}", grammar.term_text(term));
            format!("end `{}`", text.trim_end())
        }
    }
}

/// Each text on a line of its own, with its comment.
pub(super) fn columns(rows: &[(String, String)]) -> String {
    let widths = rows.iter().map(|row| row.0.chars().count());
    let width = widths.filter(|&width| width <= MAX_ALIGNED).max().unwrap_or(0);
    let line = |(text, comment): &(String, String)| format!("\n  {text:width$}  // {comment}");
    rows.iter().map(line).collect()
}
