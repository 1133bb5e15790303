//! The entry points of a generated module, from the templates beside this file.

use crate::compile::Compiled;
use crate::emit::Lexer;
use crate::emit::rust::names::{Case, Names, Namespace};
use crate::emit::rust::text::{doc_code, item};
use crate::emit::values::Stacks;
use crate::machine::Test;

/// Whatever else can follow `parse_` or `build_` in a module.
const RESERVED: [&str; 2] = ["str", "spanned"];

pub(crate) fn items(
    compiled: &Compiled,
    names: &Names,
    stacks: Option<&Stacks>,
    lexer: Lexer,
) -> Vec<String> {
    let (grammar, machine) = (compiled.grammar(), &compiled.machine);
    let with_lexer = |always, optional| {
        if lexer == Lexer::Logos { vec![always, optional] } else { vec![always] }
    };
    let peeks = machine.states.iter().any(|state| matches!(state.test, Test::Trial(_)));
    let mut items = fill(
        &with_lexer(include_str!("templates/api.rs.in"), include_str!("templates/lexer.rs.in")),
        &[
            ("$SOURCE", if peeks { "peeking(source)" } else { "source" }),
            ("$FRAME", if machine.frames.len() <= 256 { "u8" } else { "u16" }),
        ],
    );
    if peeks {
        items.extend(fill(&[include_str!("templates/peeking.rs.in")], &[]));
    }
    let mut suffixes = Namespace::new(Case::Snake, &RESERVED);
    for (index, &rule) in grammar.starts.iter().enumerate() {
        let name = suffixes.name(&grammar.rules[rule].name);
        suffixes.name(&format!("{name}_str"));
        let (named, text) =
            (format!("_{name}").replace("__", "_"), doc_code(&grammar.rules[rule].written));
        let mut words =
            vec![("$START", names.starts[index].as_str()), ("$SUFFIX", &named), ("$RULE", &text)];
        let is_one_of_several = grammar.starts.len() > 1;
        if is_one_of_several {
            let templates = with_lexer(
                include_str!("templates/start.rs.in"),
                include_str!("templates/start_lexer.rs.in"),
            );
            items.extend(fill(&templates, &words));
        }
        let Some(stacks) = stacks else { continue };
        let (value, borrowed, take) =
            (stacks.result(rule, "Text"), stacks.result(rule, "&'a str"), stacks.take_result(rule));
        words
            .splice(0..0, [("$VALUE", value.as_str()), ("$BORROWED", &borrowed), ("$TAKE", &take)]);
        let templates = with_lexer(
            include_str!("templates/build.rs.in"),
            include_str!("templates/build_lexer.rs.in"),
        );
        if is_one_of_several {
            items.extend(fill(&templates, &words));
        }
        if index == 0 {
            words.insert(0, ("$SUFFIX", ""));
            items.extend(fill(&templates, &words));
            items.extend(fill(&[include_str!("templates/payloads.rs.in")], &[]));
        }
    }
    items
}

/// The items of the templates, with each word replaced in turn. Text from the grammar goes last.
fn fill(templates: &[&str], words: &[(&str, &str)]) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for template in templates {
        let text = words
            .iter()
            .fold(template.replace("\r\n", "\n"), |text, (word, value)| text.replace(word, value));
        for paragraph in text.split("\n\n") {
            match items.last_mut().filter(|_| paragraph.starts_with(' ')) {
                Some(open) => open.extend(["\n\n", paragraph]),
                None => items.push(paragraph.to_owned()),
            }
        }
    }
    items.iter().map(|text| item(text)).collect()
}
