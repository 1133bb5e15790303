//! The pipeline from a grammar to its machine.

pub(crate) mod contexts;
pub(crate) mod shadows;

use crate::analysis::conflict;
use crate::analysis::determinise::{Analysis, determinise};
use crate::grammar::{self, Grammar};
use crate::lex::{Automaton, OwnedLexicon};
use crate::machine::Machine;
use crate::machine::encode::Encoded;
use crate::machine::valid::Valid;
use crate::support::diagnostic::Diagnostic;

pub(crate) struct Compiled {
    pub(crate) analysis: Analysis,
    pub(crate) machine: Machine,
    pub(crate) valid: Valid,
    pub(crate) encoded: Encoded,
    pub(crate) automaton: Automaton,
    pub(crate) lexicon: OwnedLexicon,
}

/// Determinises a grammar. Conflicts are among the diagnostics, and leave the analysis usable.
pub(crate) fn analyse(grammar: Grammar) -> (Option<Analysis>, Vec<Diagnostic>) {
    let mut diagnostics = grammar::check_deterministic(&grammar);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return (None, diagnostics);
    }
    match determinise(grammar) {
        Ok(analysis) => {
            diagnostics.append(&mut conflict::diagnose(&analysis));
            (Some(analysis), diagnostics)
        }
        Err(too_large) => (None, vec![too_large]),
    }
}

/// The whole pipeline. There is a result unless an error is among the diagnostics.
#[cfg(test)]
pub(crate) fn compile(text: &str) -> (Option<Compiled>, Vec<Diagnostic>) {
    let (grammar, mut diagnostics) = crate::front::read(text);
    let Some(grammar) = grammar else {
        return (None, diagnostics);
    };
    let (compiled, mut later) = from_grammar(grammar);
    diagnostics.append(&mut later);
    (compiled, diagnostics)
}

/// The pipeline after the front end.
pub(crate) fn from_grammar(grammar: Grammar) -> (Option<Compiled>, Vec<Diagnostic>) {
    let (analysis, mut diagnostics) = analyse(grammar);
    let compiled = analysis.and_then(Compiled::new);
    diagnostics.extend(compiled.iter().flat_map(shadows::warnings));
    (compiled, diagnostics)
}

impl Compiled {
    /// `None` if the analysis has conflicts.
    pub(crate) fn new(analysis: Analysis) -> Option<Self> {
        let machine = analysis.conflicts.is_empty().then(|| Machine::new(&analysis))?;
        let valid = Valid::new(&machine, &analysis.grammar);
        let encoded = Encoded::new(&machine, &analysis.grammar);
        // Reading the grammar has checked the sizes of the automata.
        let automaton = Automaton::new(&analysis.grammar).ok()?;
        let lexicon = OwnedLexicon::new(&analysis.grammar, &automaton).ok()?;
        Some(Self { analysis, machine, valid, encoded, automaton, lexicon })
    }

    /// The grammar that the machine runs. Its tokens and actions are those that were read.
    pub(crate) fn grammar(&self) -> &Grammar {
        &self.analysis.grammar
    }
}
