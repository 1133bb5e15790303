//! How a cell names a choice.

use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{ActionId, Context, Grammar, Symbol, TermId};
use crate::support::diagnostic::Span;
use crate::support::id::{HashMap, HashSet, IdVec};

/// The action that a choice outputs last.
pub(super) fn action(grammar: &Grammar, choice: Choice) -> Option<ActionId> {
    let last = match choice {
        Choice::Shift => None,
        Choice::Fire(_, label) => Some(label.symbol()),
        Choice::End(term) => grammar.terms[term].body.last().copied(),
    };
    match last? {
        Symbol::Action(action) => Some(action),
        _ => None,
    }
}

/// Whether a cell of this context applies to `choice`.
pub(super) fn names(grammar: &Grammar, context: &Context, choice: Choice) -> bool {
    match (context, choice) {
        (Context::Action(own), _) => action(grammar, choice) == Some(*own),
        (Context::Term(text), Choice::End(term)) => grammar.term_text(term) == *text,
        (Context::Term(_), _) => false,
    }
}

/// A context as a cell writes it: `y1`, or `(S -> i E t S)`.
pub(super) fn text(grammar: &Grammar, context: &Context) -> String {
    match context {
        Context::Action(action) => grammar.actions[*action].name.clone(),
        Context::Term(text) => format!("({text})"),
    }
}

pub(super) struct Contexts<'a> {
    grammar: &'a Grammar,
    texts: IdVec<TermId, Context>,
    /// The places in the source of the terms that each context covers.
    places: HashMap<Context, HashSet<Span>>,
    /// The contexts of the other form that share a term with each context.
    aliases: HashMap<Context, HashSet<Context>>,
}

impl<'a> Contexts<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let text = |term| Context::Term(grammar.term_text(term));
        let texts: IdVec<TermId, _> = grammar.terms.ids().map(text).collect();
        let mut places: HashMap<_, HashSet<_>> = HashMap::default();
        let mut aliases: HashMap<_, HashSet<_>> = HashMap::default();
        for (id, term) in grammar.terms.entries() {
            let actions = term.body.iter().filter_map(|symbol| match *symbol {
                Symbol::Action(action) => Some(Context::Action(action)),
                _ => None,
            });
            for context in actions.chain([texts[id].clone()]) {
                places.entry(context).or_default().insert(term.span);
            }
            if let Some(last) = action(grammar, Choice::End(id)).map(Context::Action) {
                for (one, other) in [(&last, &texts[id]), (&texts[id], &last)] {
                    aliases.entry(one.clone()).or_default().insert(other.clone());
                }
            }
        }
        Self { grammar, texts, places, aliases }
    }

    /// The action, unless there is none or the term's text covers fewer terms. A shift has none.
    pub(super) fn of(&self, choice: Choice) -> Option<Context> {
        let by_action = action(self.grammar, choice).map(Context::Action);
        let Choice::End(term) = choice else {
            return by_action;
        };
        let by_text = &self.texts[term];
        let is_narrow = |action: &Context| self.places[action].len() <= self.places[by_text].len();
        by_action.filter(is_narrow).or_else(|| Some(by_text.clone()))
    }

    /// The context, and every other whose cells could contradict its own.
    pub(super) fn overlapping<'s>(
        &'s self,
        context: &'s Context,
    ) -> impl Iterator<Item = &'s Context> {
        self.aliases.get(context).into_iter().flatten().chain([context])
    }
}
