//! The words of a syntax error. They are meant for the users of a language, so they name tokens and
//! what `%name` calls a rule, and never a term of the grammar.

use crate::runtime::{Code, Construct, END, Error, ErrorKind, FIRST_TOKEN, INVALID, Span, Tables};

/// How many of the things that could have come a message lists.
const LISTED: usize = 6;

/// A lexeme that cannot be read.
pub struct Wrong {
    pub code: Code,
    pub index: usize,
    pub span: Option<Span>,
    /// What was open, as an index into `Tables::constructs`.
    pub construct: u32,
}

/// What a source that has the text can add to an error.
#[derive(Default)]
pub struct Remarks {
    /// What is wrong with invalid text, and exactly where.
    pub problem: Option<(String, Span)>,
    /// The token's text, if it is short and plain enough to quote.
    pub quoted: Option<String>,
    /// Whether more text could make the last tokens into others that fit.
    pub could_continue: bool,
}

impl Error {
    /// The error of meeting `wrong` where the parser `takes` other lexemes.
    pub(crate) fn new(
        tables: &Tables<'_>,
        wrong: Wrong,
        remarks: Remarks,
        takes: &mut dyn FnMut(Code) -> bool,
    ) -> Self {
        let construct = tables.constructs[wrong.construct as usize];
        let expected: Vec<_> = tables.codes().filter(|&code| takes(code)).collect();
        let could_end = takes(END);
        let kind = match wrong.code {
            INVALID => ErrorKind::InvalidText,
            END => ErrorKind::UnexpectedEnd,
            _ if could_end && construct.text.is_empty() => ErrorKind::TrailingTokens,
            _ => ErrorKind::UnexpectedToken,
        };

        let (message, span) = match remarks.problem {
            Some((problem, span)) => (problem, Some(span)),
            None => {
                let choices = alternatives(choices(tables, &construct, &expected), could_end);
                let name = tables.name(wrong.code);
                let quoted = remarks.quoted.filter(|_| !name.starts_with('`'));
                let found = quoted.map_or(name.into(), |text| format!("{name} `{text}`"));
                (format!("expected {choices}, found {found}"), wrong.span)
            }
        };

        let mut error = Self::plain(kind, wrong.index, span, message);
        let details = error.details();
        details.found = tables.token(wrong.code);
        details.expected = expected.iter().filter_map(|&code| tables.token(code)).collect();
        details.could_end = could_end;
        details.is_incomplete =
            remarks.could_continue || (wrong.code == END && !expected.is_empty());
        details.construct = construct.text.into();
        // only with: qg
        details.wants = construct.wants.into();
        error
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn too_deep(
        tables: &Tables<'_>,
        look: Code,
        index: usize,
        span: Option<Span>,
        limit: usize,
    ) -> Self {
        let message = format!("the input nests deeper than the limit of {limit}");
        let mut error = Self::plain(ErrorKind::TooDeep, index, span, message);
        error.details().found = tables.token(look);
        error
    }
}

/// The names of what could have come, the likeliest first. `expected` is sorted.
fn choices<'a>(
    tables: &'a Tables<'_>,
    construct: &Construct<'_>,
    expected: &[Code],
) -> Vec<&'a str> {
    let is_expected = |code: &Code| expected.binary_search(code).is_ok();
    let mut tokens: Vec<_> = tables.likeliest.iter().copied().filter(is_expected).collect();
    tokens.sort_by_key(|&code| code != construct.token);
    let mut names = Vec::new();

    // only with: names
    {
        // A lone token could stand for many things, so only a rule that is wanted may claim it.
        let wanted = construct.phrases.iter().map(|&phrase| &tables.phrases[usize::from(phrase)]);
        let others = tables.phrases.iter().filter(|phrase| phrase.first.len() > 1);
        for phrase in wanted.chain(others) {
            let unnamed = phrase.first.iter().filter(|code| tokens.contains(code)).count();
            if phrase.first.iter().all(is_expected) && 2 * unnamed > phrase.first.len() {
                tokens.retain(|code| !phrase.first.contains(code));
                names.push(phrase.name);
            }
        }
    }

    for name in tokens.iter().map(|&code| tables.name(code)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// "`a`, `b` or `c`"
fn alternatives(names: Vec<&str>, could_end: bool) -> String {
    let others = format!("one of {} other tokens", names.len().saturating_sub(LISTED - 1));
    let is_long = names.len() > LISTED;
    let mut names: Vec<_> = names.into_iter().take(LISTED - usize::from(is_long)).collect();
    names.extend(could_end.then_some("the end of the input"));
    names.extend(is_long.then_some(others.as_str()));
    match names.split_last() {
        None => "nothing".into(),
        Some((only, [])) => (*only).into(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}
