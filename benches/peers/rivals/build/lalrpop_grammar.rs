//! A description in LALRPOP's notation, with neither locations nor values.

use crate::symbols::{action_variant, token_variant};
use shared::common::description::{Description, Symbol};

pub fn write(description: &Description) -> String {
    let mut text = "use super::{Action, Token};\ngrammar(sink: &mut Vec<Action>);\n".to_owned();
    text += "extern { enum Token {\n";
    for number in 0..description.tokens.len() {
        text += &format!("T{number} => Token::{},\n", token_variant(description, number));
    }
    text += "} }\n";
    let name = |rule: &str| match rule == description.start {
        true => "Start".to_owned(),
        false => format!("Rule_{rule}"),
    };
    for terms in description.rules() {
        let rule = &terms[0].rule;
        let visibility = if *rule == description.start { "pub " } else { "" };
        text += &format!("{visibility}{}: () = {{\n", name(rule));
        for term in terms {
            for symbol in &term.body {
                text += &match symbol {
                    Symbol::Token(number) => format!("T{number} "),
                    Symbol::Rule(rule) => name(rule) + " ",
                };
            }
            text += &match term.action.map(|number| action_variant(description, number)) {
                Some(action) => format!("=> sink.push(Action::{action}),\n"),
                None => "=> (),\n".to_owned(),
            };
        }
        text += "};\n";
    }
    text
}
