//! What a grammar file says, read from its words alone, so that a half-typed file has it too.
//!
//! The words are cut into items at each rule head and directive. Within an item, the neighbours of
//! a word tell its role: in `%token ID /x/  s -> name:ID`, the first `ID` defines a token, `s`
//! defines a rule, `name` is a label, and the second `ID` is a use. Nothing here can fail.

use std::ops::Range;

use crate::front::syntax::{self, Kind, Word};
use crate::support::diagnostic::Span;

pub(crate) struct Outline {
    /// Without the word that marks the end.
    pub(crate) words: Vec<Word>,
    /// One for each word.
    pub(crate) roles: Vec<Role>,
    /// Together they hold every word.
    pub(crate) items: Vec<Item>,
}

/// A rule, a directive, or the stray words before the first of them.
pub(crate) struct Item {
    pub(crate) words: Range<usize>,
    /// In a rule, the index of its `->` or `=`.
    pub(crate) arrow: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A sign, a pattern, or a literal that is no token.
    Plain,
    /// A directive, or a word of one such as `on`.
    Keyword,
    Label,
    /// The file name of `%include`.
    Path,
    Defines(Sort),
    /// A name or a literal whose definition tells what it is.
    Use,
    ActionUse,
    ParameterUse,
}

/// What a definition makes. Where a name has several, the first of these counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Rule,
    Token,
    Action,
    /// A member of a precedence level. It is the level's own name unless it is a token.
    Level,
    Pattern,
    Parameter,
}

impl Sort {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::Token => "token",
            Self::Action => "action",
            Self::Level => "precedence level",
            Self::Pattern => "pattern",
            Self::Parameter => "parameter",
        }
    }
}

impl Outline {
    pub(crate) fn new(text: &str) -> Self {
        let mut words = syntax::scan(text);
        words.pop();
        let items = items(&words);

        let mut outline = Self { roles: Vec::with_capacity(words.len()), words, items: Vec::new() };
        for item in &items {
            match item.arrow {
                Some(arrow) => outline.add_rule(text, item, arrow),
                None => outline.add_directive(text, item),
            }
        }
        Self { items, ..outline }
    }

    pub(crate) fn slice<'a>(&self, text: &'a str, word: usize) -> &'a str {
        let Span { start, end } = self.words[word].span;
        &text[start..end]
    }

    pub(crate) fn kind(&self, word: usize) -> Kind {
        self.words.get(word).map_or(Kind::End, |word| word.kind)
    }

    pub(crate) fn span(&self, item: &Item) -> Span {
        let (first, last) = (self.words[item.words.start], self.words[item.words.end - 1]);
        Span { start: first.span.start, end: last.span.end }
    }

    /// The item that starts last at or before `offset`.
    pub(crate) fn item_at(&self, offset: usize) -> Option<&Item> {
        let after = self.items.partition_point(|item| self.span(item).start <= offset);
        self.items[..after].last()
    }

    /// The comments before a word, or after the last word if `word` is their number.
    pub(crate) fn comments_before(&self, text: &str, word: usize) -> Vec<Span> {
        let mut at = word.checked_sub(1).map_or(0, |previous| self.words[previous].span.end);
        let limit = self.words.get(word).map_or(text.len(), |word| word.span.start);

        let mut comments = Vec::new();
        while let Some(distance) = text[at..limit].find('/') {
            let start = at + distance;
            let rest = &text[start..limit];
            let length = match rest.strip_prefix("/*") {
                Some(inner) => inner.find("*/").map(|close| close + "/**/".len()),
                None => rest.find(['\n', '\r']),
            };
            at = start + length.unwrap_or(rest.len());
            comments.push(Span { start, end: at });
        }
        comments
    }

    fn add_rule(&mut self, text: &str, item: &Item, arrow: usize) {
        let head = item.words.start;
        let parameters: Vec<_> = (head + 1..arrow).map(|word| self.slice(text, word)).collect();

        for word in item.words.clone() {
            let role = match (self.kind(word), self.role_in_term(word)) {
                _ if word == head => Role::Defines(Sort::Rule),
                (Kind::Name, _) if word < arrow => Role::Defines(Sort::Parameter),
                (Kind::Name, Role::Use) if parameters.contains(&self.slice(text, word)) => {
                    Role::ParameterUse
                }
                (_, role) => role,
            };
            self.roles.push(role);
        }
    }

    fn role_in_term(&self, word: usize) -> Role {
        match self.kind(word) {
            Kind::Name if self.kind(word + 1) == Kind::Colon => Role::Label,
            Kind::Name | Kind::Literal => Role::Use,
            Kind::Action => Role::ActionUse,
            Kind::Directive | Kind::Clause | Kind::Prec | Kind::Empty => Role::Keyword,
            _ => Role::Plain,
        }
    }

    fn add_directive(&mut self, text: &str, item: &Item) {
        let first = item.words.start;
        let directive = self.slice(text, first);
        let is_cell = CELLS.contains(&directive);
        let (mut depth, mut has_context, mut is_in_clause) = (0_usize, false, false);

        for word in item.words.clone() {
            let kind = self.kind(word);
            let previous = self.kind(word.saturating_sub(1));
            let role = match (directive, kind) {
                (_, Kind::Name) if is_cell && word == first + 1 => Role::ActionUse,
                (_, Kind::Name) if is_cell && depth == 0 && !has_context => {
                    has_context = true;
                    if self.slice(text, word) == "on" { Role::Keyword } else { Role::Use }
                }
                ("%token", Kind::Literal) if previous != Kind::Name => Role::Plain,
                ("%token" | "%tokens" | "%external", Kind::Name | Kind::Literal) => {
                    Role::Defines(Sort::Token)
                }
                ("%indent", Kind::Name) if !is_in_clause => Role::Defines(Sort::Token),
                ("%actions", Kind::Name | Kind::Action) => Role::Defines(Sort::Action),
                ("%prefer" | "%resume", Kind::Name) => Role::ActionUse,
                ("%pattern", Kind::Name) => Role::Defines(Sort::Pattern),
                ("%default", Kind::Name) => Role::Keyword,
                ("%include", Kind::Literal) => Role::Path,
                ("%skip" | "%pattern", Kind::Literal) => Role::Plain,
                // `%name` takes pairs of a symbol and what messages call it.
                ("%name", Kind::Literal) if (word - first).is_multiple_of(2) => Role::Plain,
                (_, Kind::Name) if LEVELS.contains(&directive) => Role::Defines(Sort::Level),
                _ => self.role_in_term(word),
            };
            self.roles.push(role);

            match kind {
                Kind::Open => depth += 1,
                Kind::Close => depth = depth.saturating_sub(1),
                Kind::Clause => is_in_clause = true,
                _ => {}
            }
        }
    }
}

/// The directives that fill cells of the precedence table.
pub(crate) const CELLS: [&str; 4] = ["%shift", "%reduce", "%reject", "%fork"];
/// The directives that make a precedence level.
pub(crate) const LEVELS: [&str; 4] = ["%left", "%right", "%nonassoc", "%precedence"];

fn items(words: &[Word]) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for (index, word) in words.iter().enumerate() {
        // The head of a cell's term, as in `%shift (S -> a) on b`, starts no rule.
        let is_in_cell = matches!(words[..index], [.., a, b] if (a.kind, b.kind) == (Kind::Directive, Kind::Open));
        let arrow = head_length(&words[index..]).filter(|_| !is_in_cell).map(|head| index + head);

        match items.last_mut() {
            Some(item) if arrow.is_none() && word.kind != Kind::Directive => item.words.end += 1,
            _ => items.push(Item { words: index..index + 1, arrow }),
        }
    }
    items
}

/// How many words stand before the arrow, if `NAME ->`, `NAME =` or `NAME(a, b) ->` starts here.
fn head_length(words: &[Word]) -> Option<usize> {
    let kind = |index: usize| words.get(index).map_or(Kind::End, |word| word.kind);
    if kind(0) != Kind::Name {
        return None;
    }

    let mut length = 1;
    if kind(1) == Kind::Open {
        let close = (2..).find(|&index| !matches!(kind(index), Kind::Name | Kind::Comma))?;
        length = (kind(close) == Kind::Close).then_some(close + 1)?;
    }
    matches!(kind(length), Kind::Arrow | Kind::Equals).then_some(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_role(text: &str, role: Role) -> String {
        let outline = Outline::new(text);
        let words = (0..outline.words.len()).filter(|&word| outline.roles[word] == role);
        words.map(|word| outline.slice(text, word)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_word_has_its_role() {
        let text = r#"%token A "a" %before "b" %name A "an a" %shift y on on %shift (s -> A) on A
            list(x) -> first:x list(A) @more"#;
        assert_eq!(with_role(text, Role::Defines(Sort::Token)), r#"A "a""#);
        assert_eq!(with_role(text, Role::Defines(Sort::Rule)), "list");
        assert_eq!(with_role(text, Role::Use), "A on s A A list A");
        assert_eq!(with_role(text, Role::ActionUse), "y @more");
        assert_eq!(with_role(text, Role::ParameterUse), "x");
        assert_eq!(with_role(text, Role::Label), "first");
    }

    #[test]
    fn a_half_typed_rule_ends_at_the_next_head() {
        let text = ") a -> (b | \"c\nb -> list(\n%tok\nc = ";
        assert_eq!(with_role(text, Role::Defines(Sort::Rule)), "a b c");
    }
}
