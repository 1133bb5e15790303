//! The declarations and rules of a yacc file, by the grammar in Bison's manual.

use super::scan::Item;
use super::syntax::{Alternative, File, Mention, Part, Placed};
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};

/// Bison's declarations that say nothing about the language.
const SETTINGS: &str = "code debug define defines destructor error-verbose expect expect-rr \
    file-prefix fixed-output-files header ident initial-action language lex-param locations \
    name-prefix no-lines output param parse-param printer pure-parser require skeleton \
    token-table union verbose yacc";

pub(super) fn parse(items: &[(Item, Span)]) -> Result<File, Diagnostic> {
    let mut parser = Parser { items, file: File::default() };
    parser.declarations()?;
    parser.rules()?;
    Ok(parser.file)
}

struct Parser<'a> {
    /// What is left. It always ends in [`Item::End`].
    items: &'a [(Item, Span)],
    file: File,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Item {
        &self.items[0].0
    }

    fn advance(&mut self) -> Span {
        let span = self.items[0].1;
        if self.items.len() > 1 {
            self.items = &self.items[1..];
        }
        span
    }

    fn eat(&mut self, item: &Item) -> bool {
        let is_next = self.peek() == item;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn discard(&mut self, what: impl Into<String>) -> Span {
        self.file.dropped.add(what);
        self.advance()
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {what}")).label(self.items[0].1, "")
    }

    /// Rules need no `;`, so only the `:` tells the next rule's name from a symbol.
    fn is_at_rule(&self) -> bool {
        matches!(
            self.items,
            [(Item::Symbol(Mention::Name(_)), _), (Item::Colon, _), ..]
                | [(Item::Symbol(Mention::Name(_)), _), (Item::Reference, _), (Item::Colon, _), ..]
        )
    }

    fn symbol(&mut self) -> Option<Placed> {
        match self.peek() {
            Item::Symbol(mention) if !self.is_at_rule() => Some((mention.clone(), self.advance())),
            _ => None,
        }
    }

    fn declarations(&mut self) -> Result<(), Diagnostic> {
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

    fn declaration(&mut self, name: &str) -> Result<(), Diagnostic> {
        let span = self.advance();
        match name {
            "token" | "term" => {
                let tokens = self.symbols(true)?;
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
            "glr-parser" | "nondeterministic-parser" => self.file.warnings.push(
                Diagnostic::warning(format!("dropped `%{name}`: the parser is deterministic"))
                    .label(span, "")
                    .note("`%default shift` settles each conflict at which Bison would split")
                    .note("`qg run --all` lists every parse"),
            ),
            _ => self.setting(name, span),
        }
        Ok(())
    }

    fn setting(&mut self, name: &str, span: Span) {
        match self.peek() {
            Item::Symbol(variable) if name == "define" => {
                self.file.dropped.add(format!("`%define {variable}`"));
            }
            _ if SETTINGS.split(' ').any(|known| known == name) => {
                self.file.dropped.add(format!("`%{name}`"));
            }
            _ => self.file.warnings.push(
                Diagnostic::warning(format!("dropped the unknown declaration `%{name}`"))
                    .label(span, ""),
            ),
        }
        while matches!(
            self.peek(),
            Item::Symbol(_) | Item::Number { .. } | Item::Tag | Item::Code | Item::Equals
        ) && !self.is_at_rule()
        {
            self.advance();
        }
    }

    fn level(&mut self, associativity: Associativity) -> Result<(), Diagnostic> {
        let tokens = self.symbols(false)?.into_iter().map(|(token, _)| token);
        self.file.levels.push((associativity, tokens.collect()));
        Ok(())
    }

    /// `<tag> NAME 300 "alias" …`
    fn symbols(&mut self, with_aliases: bool) -> Result<Vec<(Placed, Option<String>)>, Diagnostic> {
        let mut symbols = Vec::new();
        let mut is_typed = false;
        loop {
            if self.peek() == &Item::Tag {
                self.discard("value types");
                is_typed = true;
                continue;
            }
            let Some(symbol) = self.symbol() else { break };
            match self.peek() {
                Item::Number { is_zero: true } => {
                    self.file.ends.push(symbol.0.clone());
                    self.advance();
                }
                Item::Number { is_zero: false } => _ = self.discard("token numbers"),
                _ => {}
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

    fn rules(&mut self) -> Result<(), Diagnostic> {
        loop {
            match self.peek() {
                Item::Symbol(name) if self.is_at_rule() => self.rule(name)?,
                Item::Directive(name) => self.declaration(name)?,
                Item::Semicolon => _ = self.advance(),
                Item::Prologue => _ = self.discard("the code in `%{ %}`"),
                Item::Epilogue | Item::End if self.file.alternatives.is_empty() => {
                    return Err(self.expected("at least one rule"));
                }
                Item::Epilogue => _ = self.discard("the code after the second `%%`"),
                Item::End => return Ok(()),
                _ => return Err(self.expected("a rule, as in `name: symbols ;`")),
            }
        }
    }

    fn rule(&mut self, name: &Mention) -> Result<(), Diagnostic> {
        let head = (name.clone(), self.advance());
        self.reference();
        self.advance();
        loop {
            let alternative = self.alternative(head.clone())?;
            self.file.alternatives.push(alternative);
            while self.eat(&Item::Semicolon) {}
            if !self.eat(&Item::Bar) {
                return Ok(());
            }
        }
    }

    fn reference(&mut self) {
        if self.peek() == &Item::Reference {
            self.discard("named references");
        }
    }

    fn alternative(&mut self, head: Placed) -> Result<Alternative, Diagnostic> {
        let (mut body, mut prec, mut empty) = (Vec::new(), None, None);
        loop {
            if let Some(symbol) = self.symbol() {
                body.push(Part::Symbol(symbol));
                self.reference();
                continue;
            }
            match self.peek() {
                Item::Code => {
                    body.push(Part::Action(self.discard("the code of actions")));
                    self.reference();
                }
                Item::Predicate => body.push(Part::Action(self.discard("predicates, `%?{ }`"))),
                // An action may have a type, and the oldest yacc wrote `=` before it.
                Item::Tag | Item::Equals if self.items[1].0 == Item::Code => _ = self.advance(),
                Item::Directive(name) => match name.as_str() {
                    "empty" => empty = Some(self.advance()),
                    "prec" if prec.is_some() => {
                        return Err(self.expected("only one `%prec` in a rule"));
                    }
                    "prec" => {
                        self.advance();
                        prec = Some(
                            self.symbol().ok_or_else(|| self.expected("a token after `%prec`"))?,
                        );
                    }
                    "dprec" | "merge" | "expect" | "expect-rr" => {
                        self.discard(format!("`%{name}`"));
                        if !matches!(self.peek(), Item::Number { .. } | Item::Tag) {
                            return Err(self.expected(&format!("the argument of `%{name}`")));
                        }
                        self.advance();
                    }
                    _ => break,
                },
                _ => break,
            }
        }
        body.pop_if(|last| matches!(last, Part::Action(_)));
        match empty {
            Some(span) if !body.is_empty() => {
                Err(Diagnostic::error("`%empty` stands in a rule that is not empty")
                    .label(span, ""))
            }
            _ => Ok(Alternative { head, body, prec }),
        }
    }
}
