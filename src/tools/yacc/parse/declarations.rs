//! The declarations: tokens, levels and settings.

use super::Parser;
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::yacc::code::{self, Language};
use crate::tools::yacc::scan::{GRMTOOLS, Item};
use crate::tools::yacc::syntax::{Mention, Placed, Quoted};

/// Bison's declarations that say nothing about the language.
const SETTINGS: &str = "code debug define defines destructor error-verbose \
    file-prefix fixed-output-files header ident initial-action language lex-param locations \
    name-prefix no-lines output param parse-param printer pure-parser require skeleton \
    token-table union verbose yacc";

/// The directives of preprocessors. To drop one would change which rules the grammar has.
const PREPROCESSING: [&str; 9] =
    ["if", "ifdef", "ifndef", "elif", "else", "endif", "include", "import", "implicit-tokens"];

impl Parser<'_> {
    pub(super) fn declarations(&mut self) -> Result<(), Diagnostic> {
        while !self.eat(&Item::Separator) {
            match self.peek() {
                Item::Directive(name) => self.declaration(name)?,
                Item::Prologue => _ = self.discard("the code in `%{ %}`"),
                Item::Semicolon => _ = self.advance(),
                _ => return Err(self.expected("a declaration, or `%%` before the rules")),
            }
        }
        Ok(())
    }

    pub(super) fn declaration(&mut self, name: &str) -> Result<(), Diagnostic> {
        let span = self.advance();
        match name {
            "token" | "term" => {
                let tokens = self.symbols(self.language == Language::C)?;
                self.file.tokens.extend(tokens);
            }
            "left" => self.level(Associativity::Left)?,
            "right" => self.level(Associativity::Right)?,
            "nonassoc" | "binary" => self.level(Associativity::NonAssoc)?,
            "precedence" => self.level(Associativity::Unspecified)?,
            "start" => {
                let starts = self.symbols(false)?;
                self.file.starts.extend(starts.into_iter().map(|(start, _)| start));
            }
            "type" | "nterm" => {
                let typed = self.symbols(false)?;
                self.file.typed.extend(typed.into_iter().map(|((mention, _), _)| mention));
            }
            "default-prec" => self.file.no_default_prec = false,
            "no-default-prec" => self.file.no_default_prec = true,
            "glr-parser" | "nondeterministic-parser" => self.file.is_glr = true,
            "expect" | "expect-rr" => self.expect(name)?,
            "epp" => match (self.symbol(), self.symbol()) {
                (Some(token), Some((Mention::String(display), _))) => {
                    self.file.displays.push((token, display.text));
                }
                _ => return Err(self.expected("a token and a string after `%epp`")),
            },
            _ if PREPROCESSING.contains(&name) => {
                return Err(Diagnostic::error(format!("cannot import `%{name}`"))
                    .label(span, "Bison has no such directive")
                    .note(
                        "to drop it would change the language, so first write out what it means",
                    ));
            }
            _ => self.setting(name, span)?,
        }
        Ok(())
    }

    pub(super) fn expect(&mut self, name: &str) -> Result<(), Diagnostic> {
        let count = self.number(name)?;
        let sum = self.file.expected_conflicts.get_or_insert(0);
        *sum = sum.saturating_add(count);
        if count > 0 {
            self.file.dropped.add(format!("`%{name}`"));
        }
        Ok(())
    }

    fn setting(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        match self.peek() {
            Item::Symbol(variable) if name == "define" => {
                self.file.dropped.add(format!("`%define {variable}`"));
                if variable.to_string() == "api.token.prefix" {
                    let value = code::words(self.source(self.items[1].1)).concat();
                    self.file.token_prefix = value.trim_matches(['{', '}', '"']).to_owned();
                }
            }
            _ if SETTINGS.split(' ').chain(GRMTOOLS).any(|known| known == name) => {
                self.file.dropped.add(format!("`%{name}`"));
            }
            // Among the rules, the symbols after it may be a part of a term.
            _ if !self.file.alternatives.is_empty() => {
                let message = format!("cannot import the unknown directive `%{name}`");
                return Err(Diagnostic::error(message).label(span, ""));
            }
            _ => self.file.warnings.push(
                Diagnostic::warning(format!("dropped the unknown declaration `%{name}`"))
                    .label(span, ""),
            ),
        }
        while matches!(
            self.peek(),
            Item::Symbol(_) | Item::Number(_) | Item::Tag | Item::Code | Item::Equals
        ) && !self.is_at_rule()
        {
            self.advance();
        }
        Ok(())
    }

    fn level(&mut self, associativity: Associativity) -> Result<(), Diagnostic> {
        let tokens = self.symbols(false)?.into_iter().map(|(token, _)| token);
        self.file.levels.push((associativity, tokens.collect()));
        Ok(())
    }

    /// `<tag> NAME 300 "alias" …`
    fn symbols(&mut self, with_aliases: bool) -> Result<Vec<(Placed, Option<Quoted>)>, Diagnostic> {
        let mut symbols = Vec::new();
        let mut is_typed = false;
        loop {
            if self.peek() == &Item::Tag {
                self.discard("value types");
                is_typed = true;
                continue;
            }
            let Some(symbol) = self.symbol() else { break };
            if let &Item::Number(number) = self.peek() {
                self.file.numbers.insert(symbol.0.clone(), number);
                self.advance();
                if number != 0 {
                    self.file.dropped.add("token numbers");
                }
            }
            let alias = match (&symbol.0, self.peek()) {
                (
                    Mention::Name(_) | Mention::Character(_),
                    Item::Symbol(Mention::String(alias)),
                ) if with_aliases => {
                    self.advance();
                    Some(alias.clone())
                }
                _ => None,
            };
            symbols.push((symbol, alias));
        }
        if symbols.is_empty() && !is_typed {
            return Err(self.expected("a symbol"));
        }
        Ok(symbols)
    }
}
