//! The run time's scanner on the tables of small grammars, with a stand-in for the parser.

mod forms;
mod reference;

use super::{Automaton, OwnedLexicon};
use crate::grammar::{Grammar, TokenId};
use crate::runtime::{Code, END, Expect, FIRST_TOKEN, Fit, INVALID, Scanner};
use crate::support::id::Id;

struct Oracle<F>(F);

impl<F: FnMut(Code) -> Fit> Expect for Oracle<F> {
    fn fit(&mut self, code: Code) -> Fit {
        (self.0)(code)
    }
}

fn anything() -> impl Expect {
    Oracle(|_| Fit::Anywhere)
}

struct Fixture {
    grammar: Grammar,
    lexicon: OwnedLexicon,
}

impl Fixture {
    #[track_caller]
    fn new(text: &str) -> Self {
        let (grammar, diagnostics) = crate::front::read(text);
        let grammar = grammar.unwrap_or_else(|| panic!("{text}: {diagnostics:?}"));
        let lexicon = OwnedLexicon::new(&grammar, &Automaton::new(&grammar).unwrap()).unwrap();
        Self { grammar, lexicon }
    }

    fn scanner(&self) -> Scanner<'_> {
        Scanner::new(self.lexicon.view())
    }

    fn name(&self, code: Code) -> String {
        let token = code.checked_sub(FIRST_TOKEN).map(|index| TokenId::new(index.into()));
        self.grammar.token_text(token.unwrap_or(self.grammar.end())).replace('"', "")
    }

    /// The names of a text's lexemes. Invalid text is its problem, and the text pointed at.
    fn lexemes(&self, mut scanner: Scanner, text: &str) -> String {
        let (bytes, mut words) = (text.as_bytes(), Vec::new());
        let mut cursor = scanner.start(bytes);
        loop {
            let found = scanner.scan(bytes, cursor, &mut anything());
            words.push(match found.code {
                END => return words.join(" "),
                INVALID => {
                    let (problem, span) = scanner.problem(bytes, cursor, &mut anything());
                    let words = problem.describe(&bytes[span.clone()], |code| self.name(code));
                    format!("<{words} at {}>", span.start)
                }
                code => self.name(code),
            });
            cursor = found.next;
        }
    }

    fn read(&self, text: &str) -> String {
        self.lexemes(self.scanner(), text)
    }
}
