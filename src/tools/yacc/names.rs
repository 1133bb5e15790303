//! How each of Bison's symbols is written in the `.qg` grammar.
//!
//! There `'a'`, `"a"` and a token of `%tokens a` are one, and a name holds no `.` or `-`. Where
//! two tokens want one spelling, a character literal has it first, then a name, then a string.

use heck::ToShoutySnakeCase;

use super::lexicon::{Entry, Lexicon};
use super::resolve::{Grammar, Role, Symbol, SymbolId};
use super::syntax::Mention;
use crate::emit::spelt_out;
use crate::grammar::escape::quote;
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, HashSet, IdVec};

/// The end of the input in a term.
const END: &str = "$";

#[derive(Clone, Default)]
pub(super) struct Written {
    /// `None` for a bare literal.
    pub(super) name: Option<String>,
    /// The text that the token matches.
    pub(super) spelling: Option<String>,
    /// Whether the `.qg` grammar has a token of its own making for the symbol.
    pub(super) is_token: bool,
}

pub(super) struct Names {
    pub(super) symbols: IdVec<SymbolId, Written>,
    /// A free name for a token without a level, which `%prec` names to give a term none.
    pub(super) no_level: String,
    /// The name of each [`Entry::Refused`], by its wish.
    pub(super) refused: HashMap<String, String>,
}

impl Names {
    pub(super) fn new(
        grammar: &Grammar,
        lexicon: Option<&Lexicon>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut pool = Pool::default();
        let mut names = Self {
            symbols: grammar.symbols.iter().map(|symbol| pool.keep_name(symbol)).collect(),
            no_level: String::new(),
            refused: HashMap::default(),
        };
        for (id, symbol) in grammar.symbols.entries() {
            let written = &mut names.symbols[id];
            match &symbol.mention {
                Mention::Name(name) if symbol.role == Role::Action => {
                    written.name = Some(pool.fresh(&format!("{name}_action")));
                }
                Mention::Name(name) if written.name.is_none() => {
                    written.name = Some(pool.fresh(name));
                    let reason = "a name holds no `.` or `-`, and `rN` is an action";
                    diagnostics.push(renamed(symbol, written, reason));
                }
                _ => {}
            }
        }
        match lexicon {
            Some(lexicon) => names.spell_by(lexicon, grammar, &mut pool),
            None => names.spell_as_written(grammar, &mut pool, diagnostics),
        }
        names.no_level = pool.fresh("NO_PRECEDENCE");
        names
    }

    /// Without a lexer, a token matches its own literal, its alias or its name.
    fn spell_as_written(
        &mut self,
        grammar: &Grammar,
        pool: &mut Pool,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for (id, symbol) in grammar.symbols.entries() {
            if let Mention::Character(character) = symbol.mention {
                self.symbols[id].spelling = pool.claim(&character.to_string());
            }
        }
        // As its spelling, a token's old name still works under `--tokens`.
        for (id, symbol) in grammar.symbols.entries() {
            if let Mention::Name(name) = &symbol.mention
                && symbol.role == Role::Token
                && !is_legal(name)
            {
                self.symbols[id].spelling = pool.claim(name);
            }
        }
        for (id, symbol) in grammar.symbols.entries() {
            let written = &mut self.symbols[id];
            match (&symbol.mention, &symbol.alias) {
                (Mention::String(quoted), _) => {
                    written.spelling = pool.claim(&quoted.text);
                    if written.spelling.is_none() {
                        written.name = Some(pool.fresh("STRING"));
                        let reason = "its text is empty or spells another token";
                        diagnostics.push(renamed(symbol, written, reason));
                    }
                }
                (_, Some(alias)) if written.is_token && written.spelling.is_none() => {
                    written.spelling = pool.claim(alias);
                }
                _ => {}
            }
        }
        for written in self.symbols.iter_mut() {
            if let Written { name: Some(name), spelling: spelling @ None, is_token: true } = written
            {
                *spelling = pool.claim(name);
            }
        }
    }

    /// With a lexer, a token matches only what the lexer says. So `'!'` needs a name if `not`
    /// spells it too, or if nothing does.
    fn spell_by(&mut self, lexicon: &Lexicon, grammar: &Grammar, pool: &mut Pool) {
        for entry in &lexicon.entries {
            match entry {
                Entry::Token(token, _) => self.symbols[*token].is_token = true,
                Entry::Refused(wish, _) => {
                    self.refused.entry(wish.clone()).or_insert_with(|| pool.fresh(wish));
                }
                Entry::Skip(_) | Entry::Comment(_) => {}
            }
        }
        for (id, symbol) in grammar.symbols.entries() {
            let written = &mut self.symbols[id];
            written.spelling = lexicon.literals.get(&id).map(|literal| literal.text.clone());
            written.is_token |= written.spelling.is_some();
            if lexicon.ends.contains(&id) {
                *written = Written { name: Some(END.to_owned()), ..Written::default() };
            } else if written.name.is_none() && written.spelling.is_none() {
                let text = match &symbol.mention {
                    Mention::Character(character) => character.to_string(),
                    Mention::String(quoted) => quoted.text.clone(),
                    Mention::Name(name) => name.clone(),
                };
                let mut name = spelt_out(&text).to_shouty_snake_case();
                name.retain(|it| it.is_ascii_alphanumeric() || it == '_');
                if !name.starts_with(|it: char| it.is_ascii_alphabetic()) {
                    name.insert_str(0, "TOKEN_");
                }
                written.name = Some(pool.fresh(&name));
            }
        }
    }

    /// The symbol as a term writes it. An alias of punctuation reads better than its name.
    pub(super) fn text(&self, symbol: SymbolId) -> String {
        let Written { name, spelling, .. } = &self.symbols[symbol];
        let spelling = spelling.as_deref().unwrap_or_default();
        match name {
            Some(name) if spelling.is_empty() || spelling.contains(char::is_alphanumeric) => {
                name.clone()
            }
            _ => quote(spelling),
        }
    }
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
    /// A symbol with its own name, if that can stay.
    fn keep_name(&mut self, symbol: &Symbol) -> Written {
        let name = match &symbol.mention {
            // Unless a rule reads it, the end is at most the name of a level.
            _ if symbol.role == Role::End && symbol.is_used => Some(END.to_owned()),
            Mention::Name(name) if symbol.role != Role::Action && is_legal(name) => {
                self.names.insert(name.clone());
                Some(name.clone())
            }
            _ => None,
        };
        Written { name, spelling: None, is_token: symbol.role == Role::Token }
    }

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
