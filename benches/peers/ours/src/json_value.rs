//! The actions that build a `serde_json::Value`.

use crate::json;
use serde_json::Value;
use shared::value::{json_number, json_object, json_string};
use std::convert::Infallible;

pub struct Build;

type Built<T> = Result<T, Infallible>;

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
