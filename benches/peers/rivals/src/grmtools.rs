//! grmtools' parser, with its tables built once beforehand.

use crate::Token;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{RIdx, Span};
use lrpar::parser::AStackType;
use lrpar::{LexError, LexerTypes, NonStreamingLexer, RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, StateTable};
use shared::common::bison::yacc_rules;
use shared::common::workload::Workload;
use shared::recovery::Recovered;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::vec::Drain;

/// The sink is an action's parameter.
type Callback<Action> = dyn Fn(
    RIdx<u16>,
    &dyn NonStreamingLexer<Types>,
    Span,
    Drain<AStackType<Lexeme, ()>>,
    &RefCell<Vec<Action>>,
);

pub struct Parser<Action: 'static> {
    grammar: YaccGrammar<u16>,
    table: StateTable<u16>,
    lexemes: Vec<Option<Lexeme>>,
    /// One for each term.
    callbacks: Vec<Box<Callback<Action>>>,
}

impl<Action: Copy> Parser<Action> {
    pub fn new(workload: Workload, actions: &[Action]) -> Self {
        let description = workload.description();
        let text = yacc_rules(&description, |action| format!(" {{{action}}}"));
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new_with_storaget(kind, &text).expect("a valid grammar");
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).expect("an LR(1) table");
        let lexeme = |number| Some(Lexeme(grammar.token_idx(&format!("T{number}"))?.0));
        let callback = |term| -> Box<Callback<Action>> {
            let code = (term != grammar.start_prod()).then(|| grammar.action(term).as_deref());
            let Some(code) = code.flatten() else {
                return Box::new(|_, _, _, _, _| {});
            };
            let action = actions[code.parse::<usize>().expect("a number")];
            Box::new(move |_, _, _, _, sink| sink.borrow_mut().push(action))
        };
        Self {
            lexemes: (0..=description.tokens.len()).map(lexeme).collect(),
            callbacks: grammar.iter_pidxs().map(callback).collect(),
            grammar,
            table,
        }
    }

    pub fn parse(&self, tokens: impl Iterator<Item: Token>, sink: &mut Vec<Action>) -> bool {
        let outcome = self.run(RecoveryKind::None, tokens, sink);
        outcome.reached_end && outcome.errors == 0
    }

    pub fn recover(&self, tokens: impl Iterator<Item: Token>) -> Recovered {
        self.run(RecoveryKind::CPCTPlus, tokens, &mut Vec::new())
    }

    fn run(
        &self,
        recovery: RecoveryKind,
        tokens: impl Iterator<Item: Token>,
        sink: &mut Vec<Action>,
    ) -> Recovered {
        let lexemes = tokens.map(|token| self.lexemes[token.number()].ok_or(Unmatched));
        let lexer = Lexer(Cell::new(Some(lexemes)));
        let shared = RefCell::new(std::mem::take(sink));
        // The parsers that grmtools generates also make this list for each input.
        let callbacks: Vec<_> = self.callbacks.iter().map(|callback| &**callback as _).collect();
        let (value, errors) = RTParserBuilder::new(&self.grammar, &self.table)
            .recoverer(recovery)
            .parse_actions(&lexer, &callbacks, &shared);
        *sink = shared.take();
        Recovered { errors: errors.len(), reached_end: value.is_some() }
    }
}

#[derive(Clone, Debug)]
struct Types;

impl LexerTypes for Types {
    type LexemeT = Lexeme;
    type StorageT = u16;
    type LexErrorT = Unmatched;
}

/// A token without a place, as the other peers have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Lexeme(u16);

impl lrpar::Lexeme<u16> for Lexeme {
    fn new(token: u16, _: usize, _: usize) -> Self {
        Self(token)
    }

    fn new_faulty(token: u16, _: usize, _: usize) -> Self {
        Self(token)
    }

    fn tok_id(&self) -> u16 {
        self.0
    }

    fn span(&self) -> Span {
        Span::new(0, 0)
    }

    fn faulty(&self) -> bool {
        false
    }
}

impl fmt::Display for Lexeme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[derive(Debug)]
struct Unmatched;

impl fmt::Display for Unmatched {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("no token matches")
    }
}

impl std::error::Error for Unmatched {}

impl LexError for Unmatched {
    fn span(&self) -> Span {
        Span::new(0, 0)
    }
}

/// Gives its tokens once. It has no text, which only error messages need.
struct Lexer<Lexemes>(Cell<Option<Lexemes>>);

impl<Lexemes: Iterator<Item = Result<Lexeme, Unmatched>>> lrpar::Lexer<Types> for Lexer<Lexemes> {
    fn iter(&self) -> Box<dyn Iterator<Item = Result<Lexeme, Unmatched>> + '_> {
        Box::new(self.0.take().expect("tokens that are read once"))
    }
}

impl<Lexemes> NonStreamingLexer<'static, Types> for Lexer<Lexemes>
where
    Self: lrpar::Lexer<Types>,
{
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        ((1, 1), (1, 1))
    }
}
