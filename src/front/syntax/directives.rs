//! Reads the directives.

use super::parser::{Parsed, Parser};
use super::rules::{Notation, Place};
use super::scanner::Kind;
use super::{Associativity, Cells, Context, Item, Lexeme, Text, TokenDeclaration, Verdict};
use crate::support::diagnostic::{Diagnostic, Span};

const DIRECTIVES: [&str; 16] = [
    "%token",
    "%tokens",
    "%skip",
    "%ignorecase",
    "%actions",
    "%start",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%prec",
    "%shift",
    "%reduce",
    "%reject",
    "%default",
    "%empty",
];

impl Parser<'_> {
    pub(super) fn directive(&mut self) -> Parsed<()> {
        let name = self.slice();
        let first = self.take().span;
        let item = match name {
            "%token" => return self.token(),
            "%tokens" => return self.tokens(),
            "%skip" => return self.skip(),
            "%ignorecase" => Item::IgnoreCase(self.lexemes()?),
            "%actions" => Item::Actions(self.actions()?),
            "%start" => Item::Start(self.starts()?),
            "%left" => self.level(Associativity::Left, first)?,
            "%right" => self.level(Associativity::Right, first)?,
            "%nonassoc" => self.level(Associativity::NonAssoc, first)?,
            "%precedence" => self.level(Associativity::Unspecified, first)?,
            "%shift" => self.cells(Verdict::Shift, first)?,
            "%reduce" => self.cells(Verdict::Reduce, first)?,
            "%reject" => self.cells(Verdict::Reject, first)?,
            "%default" => {
                self.keyword("shift")?;
                Item::DefaultShift(self.since(first))
            }
            _ => return Err(unknown(name, first)),
        };
        self.items.push(item);
        Ok(())
    }

    fn keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.slice() != keyword {
            return Err(self.unexpected(&format!("`{keyword}`")));
        }
        self.take();
        Ok(())
    }

    fn lexemes(&mut self) -> Parsed<Vec<Lexeme>> {
        std::iter::from_fn(|| self.lexeme().transpose()).collect()
    }

    fn some<T>(&self, list: Vec<T>, expected: &str) -> Parsed<Vec<T>> {
        if list.is_empty() {
            return Err(self.unexpected(expected));
        }
        Ok(list)
    }

    fn token(&mut self) -> Parsed<()> {
        if !self.at_name() {
            return Err(self.unexpected("a token's name"));
        }
        while self.at_name() {
            let name = self.text()?;
            let declaration = match self.kind() {
                Kind::Literal => {
                    TokenDeclaration::Literal { name: Some(name), literal: self.text()? }
                }
                Kind::Pattern => TokenDeclaration::Pattern { name, pattern: self.pattern()? },
                _ => TokenDeclaration::External { name },
            };
            self.items.push(Item::Token(declaration));
        }
        Ok(())
    }

    fn tokens(&mut self) -> Parsed<()> {
        let lexemes = self.lexemes()?;
        for lexeme in self.some(lexemes, "a token")? {
            let (name, literal) = match lexeme {
                Lexeme::Name(name) => (Some(name.clone()), name),
                Lexeme::Literal(literal) => (None, literal),
                Lexeme::End(_) => continue,
            };
            let declaration = TokenDeclaration::Literal { name, literal };
            self.items.push(Item::Token(declaration));
        }
        Ok(())
    }

    fn pattern(&mut self) -> Parsed<Text> {
        let has_flags = self.touches(Kind::Name);
        let pattern = self.text()?;
        if has_flags && self.at_name() {
            return Err(Diagnostic::error("a pattern takes no flags after its `/`")
                .label(self.span(), "")
                .note("put flags inside, as in `/(?i)abc/`; a slash inside is written `\\/`"));
        }
        Ok(pattern)
    }

    fn skip(&mut self) -> Parsed<()> {
        if self.kind() != Kind::Pattern {
            return Err(self.unexpected("a pattern such as `/[ \\t]+/`"));
        }
        while self.kind() == Kind::Pattern {
            let pattern = self.pattern()?;
            self.items.push(Item::Skip(pattern));
        }
        Ok(())
    }

    fn actions(&mut self) -> Parsed<Vec<Text>> {
        let mut names = Vec::new();
        while self.at_name() || self.kind() == Kind::Action {
            names.push(self.text()?);
        }
        self.some(names, "an action's name")
    }

    fn starts(&mut self) -> Parsed<Vec<Text>> {
        let mut names = Vec::new();
        while self.at_name() {
            names.push(self.text()?);
        }
        self.some(names, "a rule's name")
    }

    fn level(&mut self, associativity: Associativity, first: Span) -> Parsed<Item> {
        let members = self.lexemes()?;
        let members = self.some(members, "a token or a level's name")?;
        Ok(Item::Level(associativity, members, self.since(first)))
    }

    fn cells(&mut self, verdict: Verdict, first: Span) -> Parsed<Item> {
        let context = self.context()?;
        self.keyword("on")?;
        let mut lexemes = self.lexemes()?;
        while self.eat(Kind::Dollar) {
            lexemes.push(Lexeme::End(self.previous()));
            lexemes.extend(self.lexemes()?);
        }
        Ok(Item::Cells(Cells {
            verdict,
            context,
            lexemes: self.some(lexemes, "a token or `$`")?,
            span: self.since(first),
        }))
    }

    fn context(&mut self) -> Parsed<Context> {
        if self.at_name() || self.kind() == Kind::Action {
            return Ok(Context::Action(self.text()?));
        }
        let open = self.span();
        if !self.eat(Kind::Open) {
            return Err(self.unexpected("an action, or a term such as `(S -> a b)`"));
        }
        // A label in a cell only names a group; it gives the grammar no values.
        let has_labels = self.has_labels;
        let head = self.expression(Place::top(Notation::Production))?;
        let notation = self.notation()?;
        let term = self.term(Place::top(notation))?;
        self.close(open)?;
        self.has_labels = has_labels;
        Ok(Context::Term(head, term))
    }
}

fn unknown(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("`{name}` is not a directive")).label(span, "");
    if let Some(meant) = super::closest(name, DIRECTIVES) {
        return error.note(format!("did you mean `{meant}`?"));
    }
    match name {
        "%union" | "%type" | "%define" | "%code" | "%expect" | "%nterm" | "%locations" => {
            error.note("it is yacc's; convert a yacc file with `qg import FILE.y -o FILE.qg`")
        }
        _ => error.note(format!("the directives are {}", DIRECTIVES.join(" "))),
    }
}
