//! `qg explain --stage scanner`: the patterns, and which of them compete where.

use std::fmt::Write;

use crate::compile::Compiled;
use crate::compile::contexts::{Context, contexts};
use crate::grammar::{Closer, CloserPiece, Grammar, Matcher, Pattern};
use crate::lex::Examples;
use crate::machine::print::{MachinePrinter, columns};
use crate::runtime::Fit;
use crate::support::id::{Id, IndexMap};

pub(crate) fn overview(compiled: &Compiled) -> String {
    let Compiled { automaton, .. } = compiled;
    let grammar = compiled.grammar();
    let (states, classes) = (automaton.states().count() - 1, automaton.class_count());
    let mut text = format!("{states} states over {classes} classes of bytes\n\n");

    let rows: Vec<_> = grammar.patterns.iter().map(|pattern| row(grammar, pattern)).collect();
    _ = write!(text, "Patterns; the longest match wins, then the first\n{}", columns(&rows, "  "));

    let examples = automaton.examples(|_| false);
    let is_contextual =
        |pattern: &Pattern| pattern.token.is_some_and(|token| grammar.tokens[token].is_contextual);
    let everywhere: Vec<_> = grammar.patterns.iter().map(|it| !is_contextual(it)).collect();
    let general = ties(compiled, &examples, &everywhere);
    if !general.is_empty() {
        let rows: Vec<_> = general.values().cloned().collect();
        _ = write!(text, "\nTies everywhere\n{}", columns(&rows, "  "));
    }

    if everywhere.contains(&false) || grammar.rules.iter().any(|rule| rule.is_tight) {
        text += "\nBelow, `?` marks what depends on the stack, and `~` what must follow closely.\n";
        let printer = MachinePrinter::new(&compiled.machine, &compiled.analysis);
        for context in contexts(compiled) {
            let names: Vec<_> = context.states.iter().map(|&it| &*printer.names[it]).collect();
            let compete: Vec<_> =
                context.entrants(compiled).iter().map(|it| it.1 != Fit::No).collect();
            let mut rows = context_rows(grammar, &context);
            let ties = ties(compiled, &examples, &compete);
            let own = ties.into_iter().filter(|(patterns, _)| !general.contains_key(patterns));
            rows.extend(own.map(|(_, row)| vec!["tie".to_owned(), row.join(": ")]));
            _ = write!(text, "\nIn {}\n{}", names.join(", "), columns(&rows, "  "));
        }
    }
    text
}

fn name(grammar: &Grammar, pattern: &Pattern) -> String {
    pattern.token.map_or("%skip".to_owned(), |token| grammar.token_text(token))
}

fn row(grammar: &Grammar, pattern: &Pattern) -> Vec<String> {
    let written = |matcher: &Matcher| match matcher {
        Matcher::Exact(text) => format!("{text:?}"),
        Matcher::Regex(text) => format!("/{}/", text.replace('\n', r"\n")),
    };
    let piece = |piece: &CloserPiece| match piece {
        CloserPiece::Match(matcher) => written(matcher),
        CloserPiece::Group(number) => format!("\\{number}"),
    };

    let mut words = vec![written(&pattern.matcher)];
    match &pattern.closer {
        Some(Closer::Until(pieces)) => {
            words.push("%until".to_owned());
            words.extend(pieces.iter().map(piece));
        }
        Some(Closer::Nested(closer)) => words.push(format!("%nested {closer:?}")),
        None => {}
    }
    if let Some(follower) = &pattern.follower {
        let directive = if follower.is_wanted { "%before" } else { "%not_before" };
        words.push(format!("{directive} {}", written(&follower.matcher)));
    }
    if pattern.token.is_some_and(|token| grammar.tokens[token].is_contextual) {
        words.push("(contextual)".to_owned());
    }
    vec![name(grammar, pattern), words.join(" ")]
}

/// Each set of competing patterns that match one text, with a shortest such text and the winner.
fn ties(
    compiled: &Compiled,
    examples: &Examples,
    compete: &[bool],
) -> IndexMap<Vec<usize>, Vec<String>> {
    let grammar = compiled.grammar();
    let mut ties = IndexMap::default();
    for state in examples.states() {
        let matches = compiled.automaton.matches(state).iter().map(|pattern| pattern.index());
        let mut tied: Vec<_> = matches.filter(|&pattern| compete[pattern]).collect();
        tied.sort_by_key(|&pattern| grammar.patterns[pattern].closer.is_none());
        if tied.len() > 1 && !ties.contains_key(&tied) {
            let names: Vec<_> =
                tied.iter().map(|&it| name(grammar, &grammar.patterns[it])).collect();
            let verdict = format!("{} before {}", names[0], names[1..].join(", "));
            ties.insert(tied, vec![format!("`{}`", examples.text(state)), verdict]);
        }
    }
    ties
}

fn context_rows(grammar: &Grammar, context: &Context) -> Vec<Vec<String>> {
    let marked = |lexeme| {
        let (worst, best) = context.bounds[lexeme];
        let close = if best == Fit::Adjacent { "~" } else { "" };
        let doubt = if worst == best { "" } else { "?" };
        format!("{close}{}{doubt}", grammar.token_text(lexeme))
    };
    let takes = context.lexemes().map(marked).collect::<Vec<_>>().join(" ");
    let mut rows = vec![vec!["takes".to_owned(), takes]];

    if grammar.rules.iter().any(|rule| rule.is_tight) {
        let skips = match context.skip_bounds() {
            (Fit::Anywhere, _) => "yes",
            (_, Fit::Anywhere) => "?",
            _ => "no",
        };
        rows.push(vec!["skips".to_owned(), skips.to_owned()]);
    }
    rows
}
