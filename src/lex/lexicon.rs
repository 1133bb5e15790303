//! The tables of the general scanner, in the form that owns them.

use super::automaton::{Automaton, PatternId};
use super::determinise::TooLarge;
use super::forms::{Builder, OwnedForms};
use crate::grammar::{Grammar, Spelling};
use crate::runtime::{Code, INVALID, Lexicon, PatternKind, STRIDE};
use crate::support::id::IndexSet;

#[derive(Clone)]
pub(crate) struct OwnedLexicon {
    classes: [u8; 256],
    class_count: usize,
    next: Vec<u32>,
    accepts: Vec<Code>,
    unfinished: Vec<Code>,
    is_bytes: bool,
    has_overruns: bool,
    forms: Option<OwnedForms>,
}

impl OwnedLexicon {
    pub(crate) fn new(grammar: &Grammar, automaton: &Automaton) -> Result<Self, TooLarge> {
        let builder = Builder::new(grammar, automaton)?;
        let (classes, examples) = builder.classes();
        let next = builder.transitions(&examples);

        let form = |pattern: &PatternId| builder.form(*pattern);
        let accepts = |state| automaton.matches(state).first().map_or(INVALID, |it| form(it).code);
        let unfinished = |state| {
            let mut forms = automaton.reach(state).iter().map(form);
            let can_break = state != automaton.start() && automaton.matches(state).is_empty();
            forms
                .find(|it| can_break && it.kind != PatternKind::Literal)
                .map_or(INVALID, |it| it.code)
        };
        let mut this = Self {
            classes,
            class_count: examples.len(),
            next,
            accepts: automaton.states().map(accepts).collect(),
            unfinished: automaton.states().map(unfinished).collect(),
            is_bytes: grammar.is_bytes,
            has_overruns: has_overruns(automaton),
            forms: None,
        };
        this.forms = has_forms(grammar).then(|| builder.finish());
        Ok(this)
    }

    pub(crate) fn view(&self) -> Lexicon<'_> {
        Lexicon {
            classes: &self.classes,
            class_count: self.class_count,
            next: &self.next,
            accepts: &self.accepts,
            unfinished: &self.unfinished,
            is_bytes: self.is_bytes,
            forms: self.forms.as_ref().map(OwnedForms::view),
        }
    }

    /// Which parts of the scanner these tables need, besides those named after a directive.
    pub(crate) fn features(&self) -> [(&'static str, bool); 4] {
        let is_plain = self.forms.is_none();
        [
            ("forms", !is_plain),
            ("groups", self.forms.as_ref().is_some_and(|it| !it.view().group_steps.is_empty())),
            ("overruns", is_plain && self.has_overruns),
            ("unfinished", is_plain && self.unfinished.iter().any(|&code| code != INVALID)),
        ]
    }
}

/// Whether the longest match of plain patterns is not all there is to a grammar's tokens.
pub(crate) fn has_forms(grammar: &Grammar) -> bool {
    grammar.indent.is_some()
        || grammar.rules.iter().any(|rule| rule.is_tight)
        || grammar.tokens.iter().any(|it| it.is_contextual || it.spelling == Spelling::Hook)
        || grammar.patterns.iter().any(|it| it.closer.is_some() || it.follower.is_some())
}

/// Whether a run can go further past its last match than the scanner lets pass unremembered.
fn has_overruns(automaton: &Automaton) -> bool {
    let is_match = |state| !automaton.matches(state).is_empty();
    let row =
        |state| (0..automaton.class_count()).map(move |it| automaton.next_by_class(state, it));

    let mut states: IndexSet<_> = automaton.states().filter(|&state| is_match(state)).collect();
    for _ in 0..STRIDE {
        let next = states.into_iter().flat_map(row);
        states = next.filter(|&state| state != Automaton::DEAD && !is_match(state)).collect();
    }
    !states.is_empty()
}
