//! Names for the rules that the user did not name.

use super::{Grammar, RuleKind, Symbol};
use crate::support::id::{HashMap, HashSet};

/// Made-up names are cut to this many characters, before a number makes them unique.
const MAX_LENGTH: usize = 60;

/// Hands out names that nothing else has.
pub(crate) struct Namer {
    taken: HashSet<String>,
    numbers: HashMap<String, usize>,
}

impl Namer {
    pub(crate) fn new<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: taken.into_iter().map(str::to_owned).collect(), numbers: HashMap::default() }
    }

    /// A namer that avoids every name in `grammar`.
    pub(crate) fn beside(grammar: &Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| rule.name.as_str());
        let tokens = grammar.tokens.iter().filter_map(|t| t.name.as_deref());
        let actions = grammar.actions.iter().map(|action| action.name.as_str());
        Self::new(rules.chain(tokens).chain(actions))
    }

    /// `stem` itself if it is free, else `stem` with a number.
    pub(crate) fn unique(&mut self, stem: String) -> String {
        if self.taken.insert(stem.clone()) {
            return stem;
        }
        let number = self.numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// Names each helper, which so far bears the name of the rule that it was first seen in:
/// `block_1`, or `block_print` for a group that ends in `@print`.
pub(crate) fn name_helpers(grammar: &mut Grammar) {
    let mut namer = Namer::beside(grammar);
    for id in grammar.rules.ids() {
        let rule = &grammar.rules[id];
        let last = (rule.terms.first()).and_then(|&term| grammar.terms[term].body.last());
        let stem = match (rule.kind, last) {
            (RuleKind::Named, _) => continue,
            (RuleKind::Error, _) => "recovery".to_owned(),
            (RuleKind::Group, Some(&Symbol::Action(action))) => {
                format!("{}_{}", rule.name, grammar.actions[action].name)
            }
            _ => rule.name.clone(),
        };
        grammar.rules[id].name = namer.unique(stem);
    }
}

/// `list_expr_comma`, for `list(expr, ",")`.
pub(crate) fn identifier(written: &str) -> String {
    let mut spaced = String::new();
    let (mut quoted, mut escaped) = (false, false);
    for character in written.chars().take(4 * MAX_LENGTH) {
        match character {
            '"' if !escaped => {
                quoted = !quoted;
                spaced.push(' ');
            }
            _ if unicode_ident::is_xid_continue(character) => spaced.push(character),
            '?' if !quoted => spaced.push_str(" option "),
            '*' | '+' => spaced.extend([" ", word(character), " "]),
            _ if quoted => spaced.extend([" ", word(character), " "]),
            _ => spaced.push(' '),
        }
        escaped = !escaped && character == '\\';
    }
    let words: Vec<_> = spaced.split_whitespace().collect();
    words.join("_").chars().take(MAX_LENGTH).collect()
}

fn word(punctuation: char) -> &'static str {
    match punctuation {
        ',' => "comma",
        ';' => "semicolon",
        ':' => "colon",
        '.' => "dot",
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '|' => "bar",
        '&' => "ampersand",
        '=' => "equals",
        '(' | ')' => "paren",
        '[' | ']' => "bracket",
        '{' | '}' => "brace",
        '<' => "less",
        '>' => "greater",
        _ => "",
    }
}
