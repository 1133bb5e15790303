//! The constructors with which generated parsers build a `serde_json::Value`.

use crate::runner::{Facts, digest};
use serde_json::Value;

/// The text of a JSON string token.
#[inline]
pub fn json_string(quoted: &str) -> String {
    if quoted.contains('\\') {
        serde_json::from_str(quoted).expect("a string that serde_json takes")
    } else {
        quoted[1..quoted.len() - 1].to_owned()
    }
}

#[inline]
pub fn json_number(digits: &str) -> Value {
    Value::Number(digits.parse().expect("a number that serde_json takes"))
}

#[inline]
pub fn json_object(members: Vec<(String, Value)>) -> Value {
    let mut object = serde_json::Map::new();
    object.extend(members);
    Value::Object(object)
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
