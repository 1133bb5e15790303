//! Reads the directives that say how text is cut into tokens.

use super::literal::spell;
use super::parser::{Parsed, Parser};
use super::scanner::Kind;
use super::{Closer, Follower, Indent, Item, Lexeme, Matcher, Recipe, Text, TokenDeclaration};
use crate::support::diagnostic::{Diagnostic, Span};

const MATCHER: &str = "a literal, or a pattern such as `/[ \\t]+/`";

impl Parser<'_> {
    /// `%token A /a/ | /b/ B "b" C`
    pub(super) fn token(&mut self) -> Parsed<()> {
        if !self.at_name() {
            return Err(self.unexpected("a token's name"));
        }
        while self.at_name() {
            let name = self.text()?;
            let first = self.recipe()?;
            if first.is_some() || self.kind() != Kind::Bar {
                self.items.push(Item::Token(declaration(name.clone(), first)));
            }
            while self.eat(Kind::Bar) {
                let recipe = self.recipe()?.ok_or_else(|| self.unexpected(MATCHER))?;
                self.items.push(Item::Alternative(name.clone(), Box::new(recipe)));
            }
        }
        Ok(())
    }

    /// `%tokens a b "+"`
    pub(super) fn tokens(&mut self) -> Parsed<()> {
        let lexemes = self.lexemes()?;
        for lexeme in self.some(lexemes, "a token")? {
            let (name, literal) = match lexeme {
                Lexeme::Name(name) => {
                    let literal = Text { text: spell(&name.text, self.is_bytes), span: name.span };
                    (Some(name), literal)
                }
                Lexeme::Literal(literal) => (None, literal),
                Lexeme::End(_) => continue,
            };
            self.items.push(Item::Token(TokenDeclaration::Literal { name, literal }));
        }
        Ok(())
    }

    /// `%skip /a/ "b" %until "c"`, or `%skip ε`
    pub(super) fn skip(&mut self, first: Span) -> Parsed<()> {
        if self.eat(Kind::Empty) {
            self.items.push(Item::SkipNothing(self.since(first)));
            return Ok(());
        }
        if !matches!(self.kind(), Kind::Literal | Kind::Pattern) {
            return Err(self.unexpected(MATCHER));
        }
        while let Some(recipe) = self.recipe()? {
            self.items.push(Item::Skip(Box::new(recipe)));
        }
        Ok(())
    }

    /// `%pattern digit /[0-9]/`
    pub(super) fn named_patterns(&mut self) -> Parsed<()> {
        if !self.at_name() {
            return Err(self.unexpected("a name for the pattern"));
        }
        while self.at_name() {
            let name = self.text()?;
            let matcher = self.matcher()?;
            self.items.push(Item::Pattern(name, matcher));
        }
        Ok(())
    }

    /// `%external A B`
    pub(super) fn hooks(&mut self) -> Parsed<()> {
        for name in self.names("a token's name")? {
            self.items.push(Item::Token(TokenDeclaration::Hook { name }));
        }
        Ok(())
    }

    /// `%indent NEWLINE INDENT DEDENT %except "(" ")"`
    pub(super) fn indent(&mut self, first: Span) -> Parsed<Item> {
        let names = self.names("three names, as in `%indent NEWLINE INDENT DEDENT`")?;
        let names = <[Text; 3]>::try_from(names).map_err(|names| {
            Diagnostic::error("`%indent` takes three names")
                .label(self.since(first), format!("it is given {}", names.len()))
                .note("they are for a line's end, a block's start and a block's end, in this order")
        })?;
        let mut except = Vec::new();
        while self.slice() == "%except" {
            self.take();
            let lexemes = self.lexemes()?;
            except.extend(self.some(lexemes, "pairs of tokens such as `\"(\" \")\"`")?);
            if let Some(last) = except.last().filter(|_| except.len() % 2 == 1) {
                return Err(Diagnostic::error("`%except` takes pairs of tokens")
                    .label(last.span(), "nothing closes this one")
                    .note("write each opening token and then its closing one: `\"(\" \")\"`"));
            }
        }
        let declare = |name: &Text| Item::Token(TokenDeclaration::Layout { name: name.clone() });
        self.items.extend(names.iter().map(declare));
        Ok(Item::Indent(Box::new(Indent { names, except, span: self.since(first) })))
    }

    /// A literal or a pattern with its clauses, if one is next.
    fn recipe(&mut self) -> Parsed<Option<Recipe>> {
        if !matches!(self.kind(), Kind::Literal | Kind::Pattern) {
            return Ok(None);
        }
        let mut recipe = Recipe { opener: self.matcher()?, closer: None, follower: None };
        while let word @ ("%until" | "%nested" | "%before" | "%not_before") = self.slice() {
            let span = self.take().span;
            let matcher = self.matcher()?;
            let is_second = match word {
                "%until" => recipe.closer.replace(Closer::Until(matcher)).is_some(),
                "%nested" => recipe.closer.replace(nested(&recipe.opener, matcher)?).is_some(),
                _ => {
                    let follower = Follower { matcher, is_wanted: word == "%before" };
                    recipe.follower.replace(follower).is_some()
                }
            };
            if is_second {
                let kinds = match word {
                    "%until" | "%nested" => "`%until` or `%nested`",
                    _ => "`%before` or `%not_before`",
                };
                return Err(Diagnostic::error(format!("a token takes one {kinds}"))
                    .label(span, "this is its second")
                    .note("a pattern can hold a choice, as in `/a|b/`"));
            }
        }
        Ok(Some(recipe))
    }

    fn matcher(&mut self) -> Parsed<Matcher> {
        match self.kind() {
            Kind::Literal => return Ok(Matcher::Literal(self.text()?)),
            Kind::Pattern => {}
            _ => return Err(self.unexpected(MATCHER)),
        }
        let has_flags = self.touches(Kind::Name);
        let pattern = self.text()?;
        if has_flags && self.at_name() {
            return Err(Diagnostic::error("a pattern takes no flags after its `/`")
                .label(self.span(), "")
                .note("put flags inside, as in `/(?i)abc/`; a slash inside is written `\\/`"));
        }
        Ok(Matcher::Pattern(pattern))
    }
}

fn declaration(name: Text, recipe: Option<Recipe>) -> TokenDeclaration {
    match recipe {
        None => TokenDeclaration::External { name },
        Some(Recipe { opener: Matcher::Literal(literal), closer: None, follower: None }) => {
            TokenDeclaration::Literal { name: Some(name), literal }
        }
        Some(recipe) => TokenDeclaration::Pattern { name, recipe: Box::new(recipe) },
    }
}

fn nested(opener: &Matcher, closer: Matcher) -> Parsed<Closer> {
    let pattern = match (opener, closer) {
        (Matcher::Literal(opener), Matcher::Literal(closer)) if opener.text == closer.text => {
            return Err(Diagnostic::error("nothing can nest where the closer is also the opener")
                .label(closer.span, "")
                .note("write `%until` for `%nested`"));
        }
        (Matcher::Literal(_), Matcher::Literal(closer)) => return Ok(Closer::Nested(closer)),
        (Matcher::Pattern(pattern), _) => pattern.span,
        (_, Matcher::Pattern(pattern)) => pattern.span,
    };
    Err(Diagnostic::error("`%nested` stands between two literals")
        .label(pattern, "this is a pattern")
        .note("write it as in `\"/*\" %nested \"*/\"`; `%until` takes patterns"))
}
