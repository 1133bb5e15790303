//! Lua 5.4, from bytes to a syntax tree.

pub mod ast;
pub mod builder;
pub mod lexer;
mod literal;
#[rustfmt::skip]
#[path = "../../../generated/lua.rs"]
pub mod parser;

use parser::{Failure, Span};

#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    pub span: Span,
}

/// It takes bytes, because Lua's strings and comments may be in any encoding.
pub fn parse(source: &[u8]) -> Result<ast::Block, Error> {
    let tokens = lexer::Lexer::new(source);
    let outcome = parser::build(tokens, &mut builder::Builder::default());
    outcome.map_err(|failure| match failure {
        Failure::Syntax(error) => {
            Error { message: error.message().to_owned(), span: error.span().unwrap_or_default() }
        }
        Failure::Action(error) | Failure::Lexer(error) => error,
    })
}

/// The line of the byte at `offset`, from 1.
pub fn line(source: &[u8], offset: usize) -> usize {
    let (mut rest, mut line) = (&source[..offset], 1);
    while !rest.is_empty() {
        let length = literal::line_end(rest);
        line += usize::from(length.is_some());
        rest = &rest[length.unwrap_or(1)..];
    }
    line
}
