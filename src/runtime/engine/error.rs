//! Syntax errors.

use crate::runtime::{Code, END, INVALID, Probe, Prober, Span, Tables, Token};

/// What is wrong with an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot come here.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Text that no token matches.
    InvalidText,
    /// A token that is left over after a whole sentence.
    TrailingTokens,
    /// The nesting passes the depth limit.
    TooDeep,
}

/// The place at which an input leaves the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    index: usize,
    span: Option<Span>,
    line_and_column: Option<(usize, usize)>,
    found: Option<Token>,
    expected: Vec<Token>,
    could_end: bool,
    construct: String,
    message: String,
    repair: Option<Repair>,
}

/// How recovery changed the input to get past an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The index of the token at which the change starts. It can lie before the error.
    pub index: usize,
    /// The input that was dropped, or the empty span at which tokens were only inserted.
    pub span: Option<Span>,
    /// How many tokens were dropped.
    pub skipped: usize,
    /// The tokens that were put in their place.
    pub inserted: Vec<Token>,
    /// The same in words, such as "inserted `d`".
    pub description: String,
}

/// Why a parse with the user's own actions or lexer failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure<A, L = core::convert::Infallible> {
    /// The input is not in the language.
    Syntax(Error),
    /// An action failed.
    Action(A),
    /// The lexer failed.
    Lexer(L),
}

/// How many of the possible tokens a message lists.
const LISTED: usize = 12;

impl Error {
    /// The error of meeting `look` at `probes`.
    pub(in crate::runtime) fn new(
        prober: &mut Prober<'_>,
        probes: &[Probe],
        look: Code,
        index: usize,
        span: Option<Span>,
    ) -> Self {
        let tables = prober.tables;
        prober.after(probes, look);
        let [construct, wants] = tables.constructs[prober.construct];
        let codes = tables.codes().chain(Some(END));
        let codes: Vec<_> = codes.filter(|&code| prober.after(probes, code).is_some()).collect();
        let could_end = codes.last() == Some(&END);
        let kind = match look {
            INVALID => ErrorKind::InvalidText,
            END => ErrorKind::UnexpectedEnd,
            _ if could_end && construct.is_empty() => ErrorKind::TrailingTokens,
            _ => ErrorKind::UnexpectedToken,
        };
        let (found, possible) = (tables.name(look), alternatives(tables, &codes));
        let message = match (construct, wants) {
            _ if kind == ErrorKind::TrailingTokens => {
                format!("{found} is left over after a whole sentence; expected {possible}")
            }
            ("", _) => format!("expected {possible}, found {found}"),
            (_, "") => format!("expected {possible} in `{construct}`, found {found}"),
            _ => {
                // The construct is quoted already, so a literal needs no quotes of its own.
                let wants =
                    wants.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(wants);
                let headline = format!("expected `{wants}` in `{construct}`, found {found}");
                match possible.trim_matches('`') == wants {
                    true => headline,
                    false => format!("{headline}; what can come here is {possible}"),
                }
            }
        };
        let mut error = Self::plain(tables, kind, look, index, span, message);
        error.0.expected = codes.iter().filter_map(|&code| tables.token(code)).collect();
        (error.0.could_end, error.0.construct) = (could_end, construct.into());
        error
    }

    #[cold]
    #[inline(never)]
    pub(in crate::runtime) fn too_deep(
        tables: &Tables<'_>,
        look: Code,
        index: usize,
        span: Option<Span>,
        limit: usize,
    ) -> Self {
        let message = format!("the input nests deeper than the limit of {limit}");
        Self::plain(tables, ErrorKind::TooDeep, look, index, span, message)
    }

    fn plain(
        tables: &Tables<'_>,
        kind: ErrorKind,
        look: Code,
        index: usize,
        span: Option<Span>,
        message: String,
    ) -> Self {
        Self(Box::new(Details {
            kind,
            index,
            span,
            line_and_column: None,
            found: tables.token(look),
            expected: Vec::new(),
            could_end: false,
            construct: String::new(),
            message,
            repair: None,
        }))
    }

    pub(in crate::runtime) fn set_repair(&mut self, repair: Repair) {
        self.0.repair = Some(repair);
    }

    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The index of the first token that cannot be read; the number of tokens at an early end.
    pub fn index(&self) -> usize {
        self.0.index
    }

    /// Where that token lies, unless the tokens came without spans.
    pub fn span(&self) -> Option<Span> {
        self.0.span.clone()
    }

    /// Its line, from 1, where the parser had the text.
    pub fn line(&self) -> Option<usize> {
        Some(self.0.line_and_column?.0)
    }

    /// Its column in characters, from 1, where the parser had the text.
    pub fn column(&self) -> Option<usize> {
        Some(self.0.line_and_column?.1)
    }

    /// That token; `None` for the end of the input and for text that is no token.
    pub fn found(&self) -> Option<Token> {
        self.0.found
    }

    /// Exactly the tokens that could have come instead.
    pub fn expected(&self) -> &[Token] {
        &self.0.expected
    }

    /// Whether the input could have ended here.
    pub fn could_end(&self) -> bool {
        self.0.could_end
    }

    /// The term or rule that is open, in the grammar's words.
    pub fn construct(&self) -> Option<&str> {
        Some(self.0.construct.as_str()).filter(|text| !text.is_empty())
    }

    /// The message without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How a recovering entry point got past the error.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.as_ref()
    }

    /// Adds the line and column, for an error whose span lies in `text`.
    pub fn located(mut self, text: &str) -> Self {
        locate(core::slice::from_mut(&mut self), text);
        self
    }
}

/// Adds lines and columns to errors that are in the order of `text`, in one pass over it.
pub fn locate(errors: &mut [Error], text: &str) {
    let mut characters = text.char_indices().peekable();
    characters.next_if(|&(_, first)| first == '\u{feff}');
    let (mut line, mut column, mut previous) = (1, 1, ' ');
    for error in errors {
        let Some(span) = error.span() else { continue };
        while let Some((_, character)) = characters.next_if(|&(offset, _)| offset < span.start) {
            match (previous, character) {
                ('\r', '\n') => {}
                (_, '\r' | '\n') => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
            previous = character;
        }
        error.0.line_and_column = Some((line, column));
    }
}

/// "`a`, `b` or `c`"
fn alternatives(tables: &Tables<'_>, codes: &[Code]) -> String {
    let names: Vec<_> = codes.iter().map(|&code| tables.name(code)).collect();
    match names.split_last() {
        None => "nothing".into(),
        Some((only, [])) => (*only).into(),
        Some(_) if names.len() > LISTED + 1 => {
            format!("{} or {} others", names[..LISTED].join(", "), names.len() - LISTED)
        }
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.0.line_and_column {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.0.message),
            None => write!(f, "token {}: {}", self.0.index, self.0.message),
        }
    }
}

impl core::error::Error for Error {}

impl<A, L> Failure<A, L> {
    /// Adds the line and column to a syntax error whose span lies in `text`.
    pub fn located(self, text: &str) -> Self {
        match self {
            Self::Syntax(error) => Self::Syntax(error.located(text)),
            other => other,
        }
    }
}

impl From<Failure<core::convert::Infallible>> for Error {
    fn from(failure: Failure<core::convert::Infallible>) -> Self {
        match failure {
            Failure::Syntax(error) => error,
            Failure::Action(never) | Failure::Lexer(never) => match never {},
        }
    }
}

impl<A: core::fmt::Display, L: core::fmt::Display> core::fmt::Display for Failure<A, L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Syntax(error) => error.fmt(f),
            Self::Action(error) => error.fmt(f),
            Self::Lexer(error) => error.fmt(f),
        }
    }
}

impl<A, L> core::error::Error for Failure<A, L>
where
    A: core::fmt::Debug + core::fmt::Display,
    L: core::fmt::Debug + core::fmt::Display,
{
}
