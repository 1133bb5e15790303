//! How each of Bison's symbols is written in the `.qg` grammar.
//!
//! There `'a'`, `"a"` and a token of `%tokens a` are one, and a name holds no `.` or `-`. Where
//! two tokens want one spelling, a character literal has it first, then a name, then a string.

use super::resolve::{Grammar, Role, Symbol, SymbolId};
use super::syntax::Mention;
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, HashSet, IdVec};

#[derive(Clone, Default)]
pub(super) struct Written {
    /// `None` for a bare literal.
    pub(super) name: Option<String>,
    /// The text that the token matches.
    pub(super) spelling: Option<String>,
}

pub(super) struct Names {
    pub(super) symbols: IdVec<SymbolId, Written>,
    /// A free name for a token without a level, which `%prec` names to give a term none.
    pub(super) no_level: String,
}

impl Names {
    pub(super) fn new(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut pool = Pool::default();
        let mut symbols: IdVec<SymbolId, _> =
            IdVec::filled(Written::default(), grammar.symbols.len());
        for (id, symbol) in grammar.symbols.entries() {
            match &symbol.mention {
                Mention::Name(name) if symbol.role != Role::Action && is_legal(name) => {
                    pool.names.insert(name.clone());
                    symbols[id].name = Some(name.clone());
                }
                Mention::Character(character) => {
                    symbols[id].spelling = pool.claim(&character.to_string())
                }
                _ => {}
            }
        }
        for (id, symbol) in grammar.symbols.entries() {
            let written = &mut symbols[id];
            match &symbol.mention {
                Mention::Name(name) if symbol.role == Role::Action => {
                    written.name = Some(pool.fresh(&format!("{name}_action")));
                }
                Mention::Name(name) if written.name.is_none() => {
                    written.name = Some(pool.fresh(name));
                    // As its spelling, the old name still works under `--tokens`.
                    if needs_token(symbol) {
                        written.spelling = pool.claim(name);
                    }
                    diagnostics.push(renamed(
                        symbol,
                        written,
                        "a name holds no `.` or `-`, and `rN` is an action",
                    ));
                }
                _ => {}
            }
        }
        for (id, symbol) in grammar.symbols.entries() {
            let written = &mut symbols[id];
            match (&symbol.mention, &symbol.alias) {
                (Mention::String(text), _) => {
                    written.spelling = pool.claim(text);
                    if written.spelling.is_none() {
                        written.name = Some(pool.fresh("STRING"));
                        diagnostics.push(renamed(
                            symbol,
                            written,
                            "its text is empty or spells another token",
                        ));
                    }
                }
                (_, Some(alias)) if needs_token(symbol) && written.spelling.is_none() => {
                    written.spelling = pool.claim(alias);
                }
                _ => {}
            }
        }
        for (id, symbol) in grammar.symbols.entries() {
            if let Written { name: Some(name), spelling: spelling @ None } = &mut symbols[id]
                && needs_token(symbol)
            {
                *spelling = pool.claim(name);
            }
        }
        Self { symbols, no_level: pool.fresh("NO_PRECEDENCE") }
    }

    /// The symbol as a term writes it. An alias of punctuation reads better than its name.
    pub(super) fn text(&self, symbol: SymbolId) -> String {
        let Written { name, spelling } = &self.symbols[symbol];
        let spelling = spelling.as_deref().unwrap_or_default();
        match name {
            Some(name) if spelling.is_empty() || spelling.contains(char::is_alphanumeric) => {
                name.clone()
            }
            _ => format!("{spelling:?}"),
        }
    }
}

/// Whether the `.qg` grammar has a token of its own making for this symbol.
pub(super) fn needs_token(symbol: &Symbol) -> bool {
    symbol.role == Role::Token || (symbol.role == Role::End && symbol.is_used)
}

fn is_legal(name: &str) -> bool {
    let is_action = name.strip_prefix('r').is_some_and(|number| number.parse::<usize>().is_ok());
    !is_action && !name.contains(['.', '-'])
}

fn renamed(symbol: &Symbol, written: &Written, reason: &str) -> Diagnostic {
    let name = written.name.as_deref().unwrap_or_default();
    Diagnostic::warning(format!("`{}` is now `{name}`", symbol.mention)).label(symbol.span, reason)
}

/// The names and spellings that are taken.
#[derive(Default)]
struct Pool {
    names: HashSet<String>,
    spellings: HashSet<String>,
    /// The last number that was tried after each stem.
    counters: HashMap<String, usize>,
}

impl Pool {
    fn claim(&mut self, spelling: &str) -> Option<String> {
        let is_free = !spelling.is_empty() && self.spellings.insert(spelling.to_owned());
        is_free.then(|| spelling.to_owned())
    }

    fn fresh(&mut self, wish: &str) -> String {
        let stem = wish.replace(['.', '-'], "_");
        let counter = self.counters.entry(stem.clone()).or_insert(1);
        let mut name = stem.clone();
        while !is_legal(&name) || !self.names.insert(name.clone()) {
            *counter += 1;
            name = format!("{stem}_{counter}");
        }
        name
    }
}
