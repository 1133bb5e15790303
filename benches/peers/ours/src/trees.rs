//! The actions that build each tree.

use crate::{arithmetic, json};
use serde_json::Value;
use shared::common::workload::Workload;
use shared::tree::{Expr, Tree, builder, json_number, json_object, json_string};
use shared::{Entry, Mode, Peer};
use std::convert::Infallible;

struct Build;

type Built<T> = Result<T, Infallible>;

pub fn entries() -> [Entry; 2] {
    [
        Entry::new(Workload::Arithmetic, Mode::Tree, Peer::Qg, |sentences| {
            builder(sentences, |text| {
                arithmetic::build_str(text, &mut Build).ok().map(Tree::Arithmetic)
            })
        }),
        Entry::new(Workload::Json, Mode::Tree, Peer::Qg, |sentences| {
            builder(sentences, |text| json::build_str(text, &mut Build).ok().map(Tree::Json))
        }),
    ]
}

macro_rules! operators {
    ($($method:ident $sign:literal),*) => {$(
        fn $method(&mut self, left: Self::Expr, right: Self::Expr, _: arithmetic::Span) -> Built<Self::Expr> {
            Ok(Expr::binary($sign, left, right))
        }
    )*};
}

impl<'text> arithmetic::Actions<&'text str> for Build {
    type Error = Infallible;
    type Expr = Expr<'text>;

    operators!(add '+', sub '-', mul '*', div '/');

    fn number(&mut self, digits: &'text str, _: arithmetic::Span) -> Built<Self::Expr> {
        Ok(Expr::Number(digits))
    }

    fn variable(&mut self, name: &'text str, _: arithmetic::Span) -> Built<Self::Expr> {
        Ok(Expr::Variable(name))
    }
}

impl json::Actions<&str> for Build {
    type Error = Infallible;
    type Value = Value;
    type Member = (String, Value);

    fn object(&mut self, members: Vec<Self::Member>, _: json::Span) -> Built<Value> {
        Ok(json_object(members))
    }

    fn array(&mut self, elements: Vec<Value>, _: json::Span) -> Built<Value> {
        Ok(Value::Array(elements))
    }

    fn string(&mut self, text: &str, _: json::Span) -> Built<Value> {
        Ok(Value::String(json_string(text)))
    }

    fn number(&mut self, text: &str, _: json::Span) -> Built<Value> {
        Ok(json_number(text))
    }

    fn true_(&mut self, _: json::Span) -> Built<Value> {
        Ok(Value::Bool(true))
    }

    fn false_(&mut self, _: json::Span) -> Built<Value> {
        Ok(Value::Bool(false))
    }

    fn null(&mut self, _: json::Span) -> Built<Value> {
        Ok(Value::Null)
    }

    fn member(&mut self, key: &str, value: Value, _: json::Span) -> Built<Self::Member> {
        Ok((json_string(key), value))
    }
}
