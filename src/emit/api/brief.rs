//! A module without the machine's tables.
//!
//! The tables serve errors, recovery and forks. A module of actions alone, for a grammar that needs
//! no more than the longest match and one token of lookahead, does without them. Its errors still
//! know whether the input is incomplete, so it keeps the little that this takes.

use regex_syntax::hir::{Hir, HirKind};

use super::tables::list;
use crate::compile::Compiled;
use crate::emit::Module;
use crate::emit::rust::text::string;
use crate::grammar::{Grammar, Spelling, TokenId};
use crate::machine::encode::code;
use crate::machine::{Machine, StateId};
use crate::runtime::Fit;
use crate::support::id::IndexSet;

/// Whether the state alone tells, for each token that a text can break off in, if it may come.
pub(crate) fn suits(compiled: &Compiled) -> bool {
    let Compiled { machine, valid, .. } = compiled;
    let is_known =
        |state| long_tokens(compiled.grammar()).all(|token| valid.fit(state, token).is_some());
    machine.starts.len() == 1
        && machine.reads_first
        && meeting_lexemes(machine).into_iter().all(is_known)
}

/// What stands in for the tables.
pub(crate) fn items(module: &Module) -> Vec<String> {
    let Compiled { machine, valid, encoded, .. } = module.compiled;
    let grammar = module.compiled.grammar();
    let row = |state: StateId| {
        let taken = long_tokens(grammar).filter(|&token| valid.fit(state, token) != Some(Fit::No));
        let codes: Vec<_> = taken.map(|token| code(grammar, token)).collect();
        (!codes.is_empty()).then(|| format!("({state}, &{codes:?})"))
    };
    let rows = meeting_lexemes(machine).into_iter().filter_map(row);
    let names = encoded.with(|tables| list(tables.token_names.iter().copied().map(string), 0));
    let mut text = format!(
        "const START_STATE: u32 = {};\n#[rustfmt::skip] const FIRST_READER: runtime::Reader = {};\n\
         #[rustfmt::skip] static TOKEN_NAMES: &[&str] = {names};\n",
        machine.starts[0],
        module.readers.first()[0],
    );
    if module.features.hold("cuts") {
        text += "/// The tokens of several bytes that each state can take.\n";
        text += &format!(
            "#[rustfmt::skip] static LONG_TOKENS: &[(u32, &[u16])] = {};\n",
            list(rows, 0)
        );
    }
    vec![text]
}

/// Whether a text can end in the middle of a token or a skip.
pub(crate) fn can_be_cut(grammar: &Grammar) -> bool {
    let is_class = |hir: &Hir| matches!(hir.kind(), HirKind::Class(_));
    let is_whole_anywhere = |hir: Hir| match hir.kind() {
        HirKind::Repetition(run) => run.min <= 1 && is_class(&run.sub),
        _ => is_class(&hir),
    };
    let mut skips = grammar.patterns.iter().filter(|pattern| pattern.token.is_none());
    long_tokens(grammar).next().is_some()
        || !skips.all(|skip| is_whole_anywhere(skip.matcher.hir()))
}

fn long_tokens(grammar: &Grammar) -> impl Iterator<Item = TokenId> {
    let is_short =
        |spelling: &Spelling| matches!(spelling, Spelling::Literal(text) if text.len() == 1);
    grammar.input_tokens().filter(move |&token| !is_short(&grammar.tokens[token].spelling))
}

fn meeting_lexemes(machine: &Machine) -> IndexSet<StateId> {
    let moves = machine.states.iter().flat_map(|state| state.moves());
    let read = moves
        .filter(|taken| machine.effects[taken.effect].reads())
        .filter_map(|taken| taken.target());
    machine.starts.iter().copied().chain(read).collect()
}
