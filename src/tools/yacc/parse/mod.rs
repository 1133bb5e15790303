//! The declarations and rules of a yacc file, by the grammar in Bison's manual.

mod declarations;
mod rules;

use super::code::Language;
use super::scan::{Item, Scanned};
use super::syntax::{File, Mention, Placed};
use crate::support::diagnostic::{Diagnostic, Span};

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
}
