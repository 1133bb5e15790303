//! The declarations and rules of a yacc file, by the grammar in Bison's manual.

use super::code::{self, Language};
use super::scan::{GRMTOOLS, Item, Scanned};
use super::syntax::{Alternative, File, Mention, Part, Placed, Quoted};
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};

/// Bison's declarations that say nothing about the language.
const SETTINGS: &str = "code debug define defines destructor error-verbose \
    file-prefix fixed-output-files header ident initial-action language lex-param locations \
    name-prefix no-lines output param parse-param printer pure-parser require skeleton \
    token-table union verbose yacc";

/// The directives of preprocessors. To drop one would change which rules the grammar has.
const PREPROCESSING: [&str; 9] =
    ["if", "ifdef", "ifndef", "elif", "else", "endif", "include", "import", "implicit-tokens"];

/// What an action can do to the parse, other than `yyerrok`.
const STEERING: [&str; 5] = ["YYABORT", "YYACCEPT", "YYBACKUP", "YYERROR", "yyclearin"];

pub(super) fn parse(text: &str, scanned: &Scanned) -> Result<File, Diagnostic> {
    let tokens = scanned.tokens.iter().map(|token| (token.clone(), None)).collect();
    let file = File { tokens, ..File::default() };
    let mut parser = Parser { text, language: scanned.language, items: &scanned.items, file };
    parser.declarations()?;
    parser.rules()?;
    Ok(parser.file)
}

struct Parser<'a> {
    text: &'a str,
    language: Language,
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

    fn source(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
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
        match self.items {
            [(Item::Symbol(Mention::Name(_)), _), rest @ ..] => match rest {
                [(Item::Colon, _), ..] | [(Item::Reference, _), (Item::Colon, _), ..] => true,
                [(Item::Tag, _), (Item::Colon, _), ..] => self.language == Language::Rust,
                _ => false,
            },
            _ => false,
        }
    }

    fn number(&mut self, directive: &str) -> Result<u32, Diagnostic> {
        let &Item::Number(number) = self.peek() else {
            return Err(self.expected(&format!("a number after `%{directive}`")));
        };
        self.advance();
        Ok(number)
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

    fn expect(&mut self, name: &str) -> Result<(), Diagnostic> {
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
        if self.peek() == &Item::Tag {
            self.discard("value types");
        }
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
        let (mut body, mut prec, mut empty, mut dprec) = (Vec::new(), None, None, 0);
        loop {
            if let Some(symbol) = self.symbol() {
                body.push(Part::Symbol(symbol));
                self.reference();
                continue;
            }
            match self.peek() {
                Item::Code => {
                    body.push(self.action());
                    self.reference();
                }
                Item::Predicate => {
                    let span = self.advance();
                    let warning = Diagnostic::warning("dropped a predicate");
                    self.file.warnings.push(warning.label(span, "it is taken to be true"));
                    body.push(Part::Action { span, resumes: false });
                }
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
                    "dprec" => {
                        self.advance();
                        dprec = self.number(name)?;
                    }
                    "merge" => self.merge()?,
                    "expect" | "expect-rr" => {
                        self.advance();
                        self.expect(name)?;
                    }
                    _ => break,
                },
                _ => break,
            }
        }

        let last = body.pop_if(|last| matches!(last, Part::Action { .. }));
        let resumes = matches!(last, Some(Part::Action { resumes: true, .. }));
        if dprec > 0 && !self.file.is_glr {
            self.file.dropped.add("`%dprec`, which needs `%glr-parser`");
        }
        match empty {
            Some(span) if !body.is_empty() => {
                Err(Diagnostic::error("`%empty` stands in a rule that is not empty")
                    .label(span, ""))
            }
            _ => Ok(Alternative { head, body, prec, dprec, resumes }),
        }
    }

    fn action(&mut self) -> Part {
        let span = self.discard("the code of actions");
        let words = code::words(self.source(span));
        for word in STEERING.iter().filter(|word| words.contains(word)) {
            self.file.dropped.add(format!("`{word}` in an action, so the parse now goes on there"));
        }
        Part::Action { span, resumes: words.contains(&"yyerrok") }
    }

    fn merge(&mut self) -> Result<(), Diagnostic> {
        let span = self.advance();
        if !self.eat(&Item::Tag) {
            return Err(self.expected("a function in `< >` after `%merge`"));
        }
        let effect = "input that has two readings here is now an `Ambiguous` error";
        self.file.warnings.push(
            Diagnostic::warning("dropped `%merge`: a parse keeps only one reading")
                .label(span, effect)
                .note("`%prefer` with this term's action keeps its reading instead")
                .note("`qg run --all` lists every reading"),
        );
        Ok(())
    }
}
