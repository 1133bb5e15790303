//! `qg import`: from a yacc, Bison or grmtools file to a `.qg` grammar with the same parses.
//!
//! The text is scanned, parsed into a [`syntax::File`], resolved into numbered rules, and written.

pub(crate) mod code;
mod dropped;
pub(crate) mod lexicon;
pub(crate) mod literal;
mod names;
mod number;
mod parse;
mod resolve;
mod scan;
mod syntax;
#[cfg(test)]
pub(crate) mod tests;
mod write;

pub(crate) use resolve::SymbolId;

use crate::analysis::determinise::{determinise, precedence::Ground};
use crate::grammar::check_deterministic;
use crate::support::diagnostic::Diagnostic;
use crate::support::id::IdVec;
use lexicon::{Lexicon, Terminal, Vocabulary};
use names::Names;
use resolve::{Grammar, ProductionId, Role};
use syntax::{File, Mention};
use write::{Leftovers, Writer};

/// A yacc file that has been read.
pub(crate) struct Import {
    file: File,
    grammar: Grammar,
    numbers: IdVec<ProductionId, usize>,
    leftovers: Leftovers,
}

/// The grammar unless there is an error, and what the user should know.
pub(crate) fn read(text: &str) -> (Option<Import>, Vec<Diagnostic>) {
    let mut file = match scan::scan(text).and_then(|scanned| parse::parse(text, &scanned)) {
        Ok(file) => file,
        Err(error) => return (None, vec![error]),
    };
    let mut diagnostics = std::mem::take(&mut file.warnings);
    let Some(grammar) = resolve::resolve(&file, &mut diagnostics) else {
        return (None, diagnostics);
    };
    let numbers = match number::number(&grammar) {
        Ok(numbers) => numbers,
        Err(error) => return (None, vec![error]),
    };
    let names = Names::new(&grammar, None, &mut diagnostics);
    diagnostics.extend(file.dropped.report());

    let mut import = Import { file, grammar, numbers, leftovers: Leftovers::Shift };
    if import.file.is_glr {
        import.leftovers = Leftovers::Fork;
    } else if import.file.expects_no_conflict() || !needs_default(&import.text(&names, None)) {
        import.leftovers = Leftovers::None;
    }
    (Some(import), diagnostics)
}

/// Whether `%default shift` settles anything in this grammar, or may once its faults are mended.
fn needs_default(text: &str) -> bool {
    let grammar = crate::front::read(text).0;
    let grammar = grammar.filter(|it| !check_deterministic(it).iter().any(Diagnostic::is_error));
    grammar.and_then(|grammar| determinise(grammar).ok()).is_none_or(|analysis| {
        analysis.settlement.grounds.iter().any(|(ground, _)| *ground == Ground::Default)
    })
}

impl Import {
    /// The `.qg` text. Without a lexicon each token matches its alias or its name.
    pub(crate) fn write(&self, lexicon: Option<&Lexicon>) -> String {
        self.text(&Names::new(&self.grammar, lexicon, &mut Vec::new()), lexicon)
    }

    fn text(&self, names: &Names, lexicon: Option<&Lexicon>) -> String {
        Writer { grammar: &self.grammar, numbers: &self.numbers, names, lexicon }
            .write(self.leftovers)
    }

    pub(crate) fn vocabulary(&self) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        let mut name = |name: &str, terminal| {
            vocabulary.names.insert(format!("{}{name}", self.file.token_prefix), terminal);
            vocabulary.names.entry(name.to_owned()).or_insert(terminal);
        };
        name("YYEOF", Terminal::End);
        for (mention, _) in self.file.numbers.iter().filter(|(_, number)| **number == 0) {
            name(&mention.to_string(), Terminal::End);
        }
        vocabulary.numbers.insert(0, Terminal::End);
        for (id, symbol) in self.grammar.symbols.entries() {
            let terminal = match symbol.role {
                Role::End => Terminal::End,
                Role::Token if symbol.is_used => Terminal::Read(id),
                Role::Token | Role::Level => Terminal::Unread(id),
                _ => continue,
            };
            match &symbol.mention {
                Mention::Name(text) => name(text, terminal),
                Mention::Character(code) => _ = vocabulary.numbers.insert((*code).into(), terminal),
                Mention::String(_) => {}
            }
            if let Some(&number) = self.file.numbers.get(&symbol.mention) {
                vocabulary.numbers.insert(number, terminal);
            }
        }
        vocabulary
    }
}
