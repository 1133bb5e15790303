//! The rules, with their actions and directives.

use super::Parser;
use crate::support::diagnostic::Diagnostic;
use crate::tools::yacc::code;
use crate::tools::yacc::scan::Item;
use crate::tools::yacc::syntax::{Alternative, Mention, Part, Placed};

/// What an action can do to the parse, other than `yyerrok`.
const STEERING: [&str; 5] = ["YYABORT", "YYACCEPT", "YYBACKUP", "YYERROR", "yyclearin"];

impl Parser<'_> {
    pub(super) fn rules(&mut self) -> Result<(), Diagnostic> {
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
