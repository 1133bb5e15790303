//! Actions that build a `serde_json::Value`.

#[rustfmt::skip]
#[path = "../../generated/json.rs"]
pub mod parser;
#[path = "scalars.rs"]
mod scalars;

use std::fmt;

use parser::{Failure, Parser, Span};
use serde_json::Value;

/// The parser needs no limit, but a `Value` is printed and dropped by recursion.
const MAX_FRAMES: usize = 512;

pub fn parse(text: &str) -> Result<Value, Failure<Error>> {
    let parser = Parser::new().max_depth(MAX_FRAMES);
    parser.build_str(text, &mut Builder)
}

/// What JSON's syntax allows and a `Value` cannot hold.
#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    LoneSurrogate(Span),
    NumberOutOfRange(Span),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LoneSurrogate(span) => write!(f, "half a surrogate pair at bytes {span:?}"),
            Self::NumberOutOfRange(span) => write!(f, "number out of range at bytes {span:?}"),
        }
    }
}

struct Builder;

impl parser::Actions<&str> for Builder {
    type Error = Error;
    type Value = Value;
    type Member = (String, Value);

    fn object(&mut self, members: Vec<(String, Value)>, _: Span) -> Result<Value, Error> {
        Ok(Value::Object(members.into_iter().collect()))
    }

    fn member(&mut self, key: &str, value: Value, span: Span) -> Result<(String, Value), Error> {
        Ok((scalars::unquote(key, span.start).map_err(Error::LoneSurrogate)?, value))
    }

    fn array(&mut self, elements: Vec<Value>, _: Span) -> Result<Value, Error> {
        Ok(Value::Array(elements))
    }

    fn string(&mut self, text: &str, span: Span) -> Result<Value, Error> {
        scalars::unquote(text, span.start).map(Value::String).map_err(Error::LoneSurrogate)
    }

    fn number(&mut self, text: &str, span: Span) -> Result<Value, Error> {
        scalars::number(text).map(Value::Number).ok_or(Error::NumberOutOfRange(span))
    }

    fn true_(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Bool(true))
    }

    fn false_(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Bool(false))
    }

    fn null(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Null)
    }
}
