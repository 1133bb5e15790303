//! The grammar as yacc sees it: a new start term, and actions only at the ends of terms.

use crate::grammar::{Context, Grammar, RuleId, Symbol, TermId, TokenId, Verdict};
use crate::support::diagnostic::Span;
use crate::support::id::HashMap;
use crate::tools::textbook::{add_rule, add_term, without_terms};

pub(super) struct Augmented {
    /// Its one start rule is `S' -> S`. An action in mid-term is an empty marker rule, whose term
    /// comes just before the term that holds it, as in Bison.
    pub(super) grammar: Grammar,
    pub(super) start_term: TermId,
    /// The verdict of each cell, and where it is written.
    pub(super) verdicts: HashMap<(TermId, TokenId), (Verdict, Span)>,
}

pub(super) fn augment(source: &Grammar, start: RuleId) -> Augmented {
    let mut grammar = without_terms(source);
    let name = format!("{}'", source.rules[start].written);
    let root = add_rule(&mut grammar, name, start);
    let start_term = add_term(&mut grammar, root, vec![Symbol::Rule(start)]);
    grammar.starts = vec![root];
    let mut contexts: HashMap<Context, Vec<TermId>> = HashMap::default();
    let mut markers = 0;
    for (id, term) in source.terms.entries() {
        let (middle, ending) = term.split_ending();
        let mut body = middle.to_vec();
        for symbol in &mut body {
            if let Symbol::Action(action) = *symbol {
                markers += 1;
                let marker = add_rule(&mut grammar, format!("${markers}"), term.rule);
                let marker_term = add_term(&mut grammar, marker, vec![*symbol]);
                grammar.terms[marker_term].span = term.span;
                let context = Context::Action(action);
                contexts.entry(context).or_default().push(marker_term);
                *symbol = Symbol::Rule(marker);
            }
        }
        body.extend(ending);
        let copy = add_term(&mut grammar, term.rule, body);
        (grammar.terms[copy].level, grammar.terms[copy].span) = (term.level, term.span);
        let last = match ending.last() {
            Some(&Symbol::Action(action)) => Some(Context::Action(action)),
            _ => None,
        };
        for context in last.into_iter().chain([Context::Term(source.term_text(id))]) {
            contexts.entry(context).or_default().push(copy);
        }
    }
    let mut verdicts = HashMap::default();
    for cell in &source.cells {
        for &term in contexts.get(&cell.context).into_iter().flatten() {
            let verdict = verdicts.entry((term, cell.lexeme)).or_insert((cell.verdict, cell.span));
            // A cell that names the term outranks one that names its action.
            if matches!(cell.context, Context::Term(_)) {
                *verdict = (cell.verdict, cell.span);
            }
        }
    }
    Augmented { grammar, start_term, verdicts }
}
