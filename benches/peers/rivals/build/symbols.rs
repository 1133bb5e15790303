//! The peers' `Token` and `Action`, numbered as in the description.

use heck::ToUpperCamelCase;
use shared::common::description::Description;

pub fn token_variant(description: &Description, number: usize) -> String {
    let name = match description.tokens[number].written.trim_matches('"') {
        "+" => "Plus",
        "-" => "Minus",
        "*" => "Star",
        "/" => "Slash",
        "(" => "OpenParenthesis",
        ")" => "CloseParenthesis",
        "[" => "OpenBracket",
        "]" => "CloseBracket",
        "{" => "OpenBrace",
        "}" => "CloseBrace",
        "," => "Comma",
        ":" => "Colon",
        word if word.starts_with(char::is_alphabetic) => word,
        _ => return format!("Operator{number}"),
    };
    name.to_upper_camel_case()
}

pub fn action_variant(description: &Description, number: usize) -> String {
    description.actions[number].to_upper_camel_case()
}

/// The two enums. `Token::Invalid` stands for text that no token matches.
fn enums(description: &Description, header: &str, attribute: impl Fn(usize) -> String) -> String {
    let derive = "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\n#[repr(u8)]";
    let mut text = format!("{derive}\n{header}pub enum Token {{\n");
    for number in 0..description.tokens.len() {
        text += &format!("{}{},\n", attribute(number), token_variant(description, number));
    }
    text += &format!("Invalid,\n}}\n{derive}\npub enum Action {{\n");
    for number in 0..description.actions.len() {
        text += &format!("{},\n", action_variant(description, number));
    }
    text + "}\n"
}

pub fn plain(description: &Description) -> String {
    enums(description, "", |_| String::new())
}

pub fn with_lexer(description: &Description) -> String {
    let mut header =
        "#[allow(clippy::duplicated_attributes)]\n#[derive(logos::Logos)]\n".to_owned();
    let white_space = [r"\s+".to_owned()];
    let skips = &description.skips[..];
    for skip in if skips.is_empty() { &white_space } else { skips } {
        header += &format!("#[logos(skip({skip:?}, allow_greedy = true))]\n");
    }
    let mut text = enums(description, &header, |number| {
        let token = &description.tokens[number];
        match (&token.literal, &token.pattern) {
            (Some(literal), _) => format!("#[token({literal:?})] "),
            (_, Some(pattern)) => format!("#[regex({pattern:?}, allow_greedy = true)] "),
            (None, None) => String::new(),
        }
    });

    text += "impl std::str::FromStr for Token {\ntype Err = ();\n\
             fn from_str(word: &str) -> Result<Self, ()> {\nmatch word.trim_matches('\"') {\n";
    for (number, token) in description.tokens.iter().enumerate() {
        let (name, variant) = (token.written.trim_matches('"'), token_variant(description, number));
        text += &format!("{name:?} => Ok(Self::{variant}),\n");
    }
    text += "_ => Err(()),\n}}}\n";

    let actions = 0..description.actions.len();
    let actions = actions.map(|number| format!("Action::{}", action_variant(description, number)));
    text + &format!(
        "pub const ACTIONS: &[Action] = &[{}];\n\
         impl std::fmt::Display for Action {{\n\
         fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {{\n\
         const NAMES: &[&str] = &{:?};\nformatter.write_str(NAMES[*self as usize])\n}}}}\n",
        actions.collect::<Vec<_>>().join(", "),
        description.actions,
    )
}
