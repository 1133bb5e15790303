//! Groups conflicts by their cause, so that each cell is told once.

use std::collections::VecDeque;

use super::context::Contexts;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::{Context, Grammar, Symbol, TermId, TokenId};
use crate::support::id::{HashMap, HashSet, IndexMap};

/// A context that competes with one other term, on any number of lexemes.
pub(super) struct Cause {
    pub(super) context: Context,
    /// The context's choice, and its term.
    pub(super) choice: Choice,
    pub(super) term: TermId,
    pub(super) rival: Choice,
    /// For a shift, the term under way that would read on. Only the end of the input has none.
    pub(super) rival_term: Option<TermId>,
    /// Sorted.
    pub(super) lexemes: Vec<TokenId>,
    /// The lexeme on which `choice` and `rival` were seen to meet.
    pub(super) witness: TokenId,
    /// Whether more lookahead is known not to settle that meeting.
    pub(super) is_proven: bool,
}

impl Cause {
    /// The two terms, if they are operators that compete for the operand between them.
    pub(super) fn operators(&self, grammar: &Grammar) -> Option<(TermId, TermId)> {
        let (Choice::End(ours), Choice::Shift) = (self.choice, self.rival) else {
            return None;
        };
        let (theirs, operand) = (self.rival_term?, Some(Symbol::Rule(grammar.terms[ours].rule)));
        let inputs = |term| grammar.terms[term].inputs();
        (inputs(ours).next_back() == operand && inputs(theirs).next() == operand)
            .then_some((ours, theirs))
    }
}

/// A term that is under way, and how many symbols of its body lie behind.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub(super) term: TermId,
    pub(super) read: usize,
}

/// For each lexeme that `set` can shift, the nearest term under way that would take it.
pub(super) fn readers(analysis: &Analysis, set: SetId) -> HashMap<TokenId, Reader> {
    let paths = &analysis.paths;
    let kernel = analysis.automaton.sets[set].kernel.iter();
    let mut work: VecDeque<_> = kernel.map(|item| (item.position, None)).collect();
    let (mut readers, mut seen) = (HashMap::default(), HashSet::default());
    while let Some((position, caller)) = work.pop_front() {
        let place = &paths.places[position];
        for &(label, next) in &place.edges {
            let own = paths.places[next].term.map(|term| Reader { term, read: place.read });
            match (label, caller.or(own)) {
                (Label::Token(token), Some(reader)) => _ = readers.entry(token).or_insert(reader),
                (Label::Rule(rule), reader) if seen.insert(rule) => {
                    work.push_back((paths.root(rule), reader));
                }
                _ => {}
            }
        }
    }
    readers
}

/// In the order of the source.
pub(super) fn causes(analysis: &Analysis, contexts: &Contexts) -> Vec<Cause> {
    let terms = &analysis.grammar.terms;
    let mut conflicts: Vec<_> = analysis.conflicts.iter().enumerate().collect();
    // A cell that meets both a shift and another context is told as meeting the shift.
    conflicts.sort_by_key(|(_, (_, open))| open.choices[0] != Choice::Shift);
    let (mut told, mut known_readers) = (HashSet::default(), HashMap::default());
    let mut causes = IndexMap::default();
    for (index, (set, open)) in conflicts {
        let lexeme = open.lexeme;
        let named = open.choices.iter().filter_map(|&it| Some((it, it.term()?, contexts.of(it)?)));
        let mut fresh: Vec<_> = named.filter(|it| told.insert((it.2.clone(), lexeme))).collect();
        if open.choices[0] != Choice::Shift {
            // One winner settles the choice among any number of contexts.
            fresh.truncate(1);
        }
        for (choice, term, context) in fresh {
            let rival = open.choices[usize::from(open.choices[0] == choice)];
            let rival_term = rival.term().or_else(|| {
                let readers = known_readers.entry(*set).or_insert_with(|| readers(analysis, *set));
                Some(readers.get(&lexeme)?.term)
            });
            let place = rival_term.map(|term| terms[term].span);
            let key = (context.clone(), contexts.of(rival), place);
            let cause = causes.entry(key).or_insert_with(|| Cause {
                context,
                choice,
                term,
                rival,
                rival_term,
                lexemes: Vec::new(),
                witness: lexeme,
                is_proven: index < analysis.proven,
            });
            cause.lexemes.push(lexeme);
        }
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    causes.iter_mut().for_each(|cause| cause.lexemes.sort_unstable());
    causes.sort_by_key(|cause| (terms[cause.term].span, cause.lexemes[0]));
    causes
}
