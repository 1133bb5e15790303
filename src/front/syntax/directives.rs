//! Reads the directives.

use super::parser::{Parsed, Parser};
use super::rules::{Notation, Place};
use super::scanner::Kind;
use super::{Associativity, Cells, Context, Item, Lexeme, Text, Verdict};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::suggest::closest;

/// Every word that starts with `%`.
pub(crate) const DIRECTIVES: [&str; 34] = [
    "%token",
    "%tokens",
    "%skip",
    "%pattern",
    "%until",
    "%nested",
    "%before",
    "%not_before",
    "%contextual",
    "%tight",
    "%indent",
    "%except",
    "%external",
    "%bytes",
    "%ignorecase",
    "%silent",
    "%name",
    "%actions",
    "%start",
    "%include",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%prec",
    "%shift",
    "%reduce",
    "%reject",
    "%fork",
    "%prefer",
    "%default",
    "%resume",
    "%eager",
    "%empty",
];

impl Parser<'_> {
    pub(super) fn directive(&mut self) -> Parsed<()> {
        let name = self.slice();
        let first = self.take().span;
        let item = match name {
            "%token" => return self.token(),
            "%tokens" => return self.tokens(),
            "%skip" => return self.skip(first),
            "%pattern" => return self.named_patterns(),
            "%external" => return self.hooks(),
            "%name" => return self.displays(),
            // It was noted before any literal was read.
            "%bytes" => return Ok(()),
            "%indent" => self.indent(first)?,
            "%contextual" => Item::Contextual(self.lexemes()?),
            "%tight" => Item::Tight(self.names("a rule's name")?),
            "%silent" => {
                let lexemes = self.lexemes()?;
                Item::Silent(self.some(lexemes, "a token")?)
            }
            "%include" => Item::Include(self.string("a file's name in quotes")?),
            "%ignorecase" => Item::IgnoreCase(self.lexemes()?),
            "%actions" => Item::Actions(self.actions()?),
            "%start" => Item::Start(self.names("a rule's name")?),
            "%left" => self.level(Associativity::Left, first)?,
            "%right" => self.level(Associativity::Right, first)?,
            "%nonassoc" => self.level(Associativity::NonAssoc, first)?,
            "%precedence" => self.level(Associativity::Unspecified, first)?,
            "%shift" => self.cells(Verdict::Shift, first)?,
            "%reduce" => self.cells(Verdict::Reduce, first)?,
            "%reject" => self.cells(Verdict::Reject, first)?,
            "%fork" => self.cells(Verdict::Fork, first)?,
            "%prefer" => Item::Prefer(self.actions()?),
            "%resume" => Item::Resume(self.actions()?),
            "%eager" => Item::Eager,
            "%default" => self.default(first)?,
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

    fn default(&mut self, first: Span) -> Parsed<Item> {
        let item = match self.slice() {
            "shift" => Item::DefaultShift,
            "fork" => Item::DefaultFork,
            _ => return Err(self.unexpected("`shift` or `fork`")),
        };
        self.take();
        Ok(item(self.since(first)))
    }

    /// `%name NUMBER "a number"`
    fn displays(&mut self) -> Parsed<()> {
        let before = self.items.len();
        while let Some(subject) = self.lexeme()? {
            let display = self.string("what messages call it, in quotes")?;
            self.items.push(Item::Name(subject, display));
        }
        if self.items.len() == before {
            return Err(self.unexpected("a token or a rule"));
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

    fn lexemes_or_end(&mut self) -> Parsed<Vec<Lexeme>> {
        std::iter::from_fn(|| self.lexeme_or_end().transpose()).collect()
    }

    fn level(&mut self, associativity: Associativity, first: Span) -> Parsed<Item> {
        let members = self.lexemes_or_end()?;
        let members = self.some(members, "a token or a level's name")?;
        Ok(Item::Level(associativity, members, self.since(first)))
    }

    fn cells(&mut self, verdict: Verdict, first: Span) -> Parsed<Item> {
        let context = self.context()?;
        self.keyword("on")?;
        let lexemes = self.lexemes_or_end()?;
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
    if let Some(meant) = closest(name, DIRECTIVES) {
        return error.note(format!("did you mean `{meant}`?"));
    }
    match name {
        "%union" | "%type" | "%define" | "%code" | "%expect" | "%nterm" | "%locations" => {
            error.note("it is yacc's; convert a yacc file with `qg import FILE.y -o FILE.qg`")
        }
        _ => {
            let lines: Vec<_> = DIRECTIVES.chunks(8).map(|line| line.join(" ")).collect();
            error.note(format!("the directives are\n{}", lines.join("\n")))
        }
    }
}
