//! The attributes that make `Token` a lexer of the `logos` crate, for a user who wants tokens alone.

use regex_syntax::hir::{Dot, Hir, HirKind};

use crate::emit::rust::text::{raw_string, string};
use crate::grammar::{Grammar, Matcher, Pattern, TokenId};

/// An attribute for each pattern, with its token; `None` for a skip, which goes on the enum.
pub(super) fn attributes(grammar: &Grammar) -> Vec<(Option<TokenId>, String)> {
    let attribute = |(index, Pattern { token, matcher, .. }): (usize, &Pattern)| {
        let priority = grammar.patterns.len() - index;
        let (kind, text) = match (matcher, token) {
            (Matcher::Exact(text), Some(_)) => ("token", string(text)),
            (Matcher::Exact(text), None) => ("regex", raw_string(&regex_syntax::escape(text))),
            (Matcher::Regex(regex), _) if is_greedy(regex) => {
                ("regex", raw_string(regex) + ", allow_greedy = true")
            }
            (Matcher::Regex(regex), _) => ("regex", raw_string(regex)),
        };
        match token {
            Some(_) => (*token, format!("#[{kind}({text}, priority = {priority})]")),
            None => (None, format!("#[logos(skip({text}, priority = {priority}))]")),
        }
    };
    grammar.patterns.iter().enumerate().map(attribute).collect()
}

/// Whether a pattern repeats "any character" without bound, which logos wants confirmed.
fn is_greedy(regex: &str) -> bool {
    let dots = [Dot::AnyChar, Dot::AnyCharExceptLF, Dot::AnyCharExceptCRLF].map(Hir::dot);
    let Ok(whole) = regex_syntax::parse(regex) else {
        return false;
    };
    let mut work = vec![&whole];
    while let Some(part) = work.pop() {
        if matches!(part.kind(), HirKind::Repetition(it) if it.max.is_none() && dots.contains(&it.sub))
        {
            return true;
        }
        work.extend(part.kind().subs());
    }
    false
}
