//! The text of the imported grammar.

use super::names::{Names, Written, needs_token};
use super::resolve::{Grammar, Production, ProductionId, Role};
use crate::grammar::Associativity;
use crate::support::id::IdVec;

const WIDTH: usize = 100;

const HEADER: &str = "\
// Imported from yacc. Bison's rule number N ends in the action rN.
// A named token matches its alias or its name until it has a pattern: %token NAME /regex/
";

pub(super) fn write(
    grammar: &Grammar,
    names: &Names,
    numbers: &IdVec<ProductionId, usize>,
) -> String {
    let writer = Writer { grammar, names };
    let starts: Vec<_> = grammar.starts.iter().map(|&start| names.text(start)).collect();
    let settings = directive("%start", &starts) + "%default shift\n";
    let sections =
        [HEADER.to_owned(), writer.tokens(), writer.levels(), settings, writer.rules(numbers)];
    let sections: Vec<_> = sections.into_iter().filter(|section| !section.is_empty()).collect();
    sections.join("\n")
}

struct Writer<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
}

impl Writer<'_> {
    fn tokens(&self) -> String {
        let (mut plain, mut lines) = (Vec::new(), String::new());
        for (id, symbol) in self.grammar.symbols.entries() {
            match &self.names.symbols[id] {
                _ if !needs_token(symbol) => {}
                Written { name: None, .. } if symbol.is_used => {}
                Written { name: None, .. } => plain.push(self.names.text(id)),
                Written { name: Some(name), spelling } => match spelling {
                    Some(spelling) if spelling == name => plain.push(name.clone()),
                    Some(spelling) => lines += &format!("%token {name} {spelling:?}\n"),
                    None => lines += &format!("%token {name}\n"),
                },
            }
        }
        let no_level = &self.names.no_level;
        let mut productions = self.grammar.productions.iter();
        if productions.any(|production| self.prec(production).as_ref() == Some(no_level)) {
            lines += &format!("%token {no_level}\n");
        }
        directive("%tokens", &plain) + &lines + &self.skip()
    }

    /// By default all white space is skipped, which would swallow a token such as `'\n'`.
    fn skip(&self) -> String {
        let spaces = [(' ', " "), ('\t', r"\t"), ('\r', r"\r"), ('\n', r"\n")];
        let is_token = |space: char| {
            let mut spellings = self.names.symbols.iter().flat_map(|written| &written.spelling);
            spellings.any(|spelling| spelling.starts_with(space))
        };
        let skipped: Vec<_> =
            spaces.iter().filter(|(space, _)| !is_token(*space)).map(|(_, text)| *text).collect();
        match skipped.len() {
            4 => String::new(),
            0 => "%skip /\\x0c/\n".to_owned(),
            _ => format!("%skip /[{}]+/\n", skipped.concat()),
        }
    }

    fn levels(&self) -> String {
        let mut text = String::new();
        for (associativity, tokens) in &self.grammar.levels {
            let keyword = match associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssoc => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            };
            let tokens: Vec<_> = tokens.iter().map(|&token| self.names.text(token)).collect();
            text += &directive(keyword, &tokens);
        }
        text
    }

    /// What `%prec` must name, where the term's last token does not give it Bison's level.
    fn prec(&self, production: &Production) -> Option<String> {
        let last = self.grammar.last_token(&production.body);
        let implied = last.filter(|&token| self.grammar.symbols[token].has_level);
        let named = |level: Option<_>| {
            level.map_or_else(|| self.names.no_level.clone(), |token| self.names.text(token))
        };
        (production.level != implied).then(|| named(production.level))
    }

    /// Terms stay in Bison's order, so a mid-rule action's rule interrupts the rule that holds it.
    fn rules(&self, numbers: &IdVec<ProductionId, usize>) -> String {
        let mut text = String::new();
        let (mut previous, mut group) = (None, None);
        for (id, production) in self.grammar.productions.entries() {
            let head = &self.grammar.symbols[production.head];
            if group.replace(&head.mention).is_some_and(|group| *group != head.mention) {
                text.push('\n');
            }
            let name = self.names.text(production.head);
            let mut words =
                vec![match previous.replace(production.head) == Some(production.head) {
                    true => format!("{} |", " ".repeat(name.len().min(WIDTH / 2) + 1)),
                    false => format!("{name} ->"),
                }];
            words.extend(production.body.iter().map(|&symbol| self.names.text(symbol)));
            words.push(format!("@r{}", numbers[id]));
            words.extend(self.prec(production).map(|level| format!("%prec {level}")));
            text += &(words.join(" ") + "\n");
        }
        for (id, symbol) in self.grammar.symbols.entries() {
            if symbol.role == Role::Failure {
                text += &format!("\n{} = 0\n", self.names.text(id));
            }
        }
        text
    }
}

/// A directive, wrapped under its first word. With no words it is left out.
fn directive(keyword: &str, words: &[String]) -> String {
    if words.is_empty() {
        return String::new();
    }
    let (mut text, mut column) = (keyword.to_owned(), keyword.len());
    for word in words {
        if column > keyword.len() && column + 1 + word.len() > WIDTH {
            text += &format!("\n{}", " ".repeat(keyword.len()));
            column = keyword.len();
        }
        text += &format!(" {word}");
        column += 1 + word.len();
    }
    text + "\n"
}
