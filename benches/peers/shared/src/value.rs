//! The constructors with which generated parsers build a `serde_json::Value`. They are those of
//! the JSON example.

#[path = "../../../../qg-examples/json/scalars.rs"]
mod scalars;

use crate::runner::{Facts, digest};
use serde_json::Value;

/// The text of a JSON string token.
#[inline]
pub fn json_string(quoted: &str) -> String {
    scalars::unquote(quoted, 0).expect("a string that serde_json takes")
}

#[inline]
pub fn json_number(digits: &str) -> Value {
    Value::Number(scalars::number(digits).expect("a number that serde_json takes"))
}

#[inline]
pub fn json_object(members: Vec<(String, Value)>) -> Value {
    Value::Object(members.into_iter().collect())
}

pub fn facts(value: &Value) -> Facts {
    let (mut members, mut work) = (0, vec![value]);
    while let Some(value) = work.pop() {
        match value {
            Value::Array(elements) => work.extend(elements),
            Value::Object(object) => {
                members += object.len();
                work.extend(object.values());
            }
            _ => {}
        }
    }
    vec![("value", digest([value])), ("members", members)]
}
