//! From the rules of a flex file to what each matches and makes, with a warning for each that
//! needs C.

use super::action::{Effect, Program, Returned};
use super::file::{File, INITIAL, Rule};
use super::pattern::{Pattern, Reader};
use super::regex::{Bytes, End, Regex};
use super::report::Report;
use super::{condition, print};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::yacc::SymbolId;
use crate::tools::yacc::lexicon::{Terminal, Vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Token(SymbolId),
    Skip,
    /// The text is an error to flex's scanner or to the parser.
    Invalid,
    /// Only C could tell, so the text is refused.
    Unknown,
}

/// What else a match depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Clause {
    Before(Regex),
    NotBefore(Regex),
    Until(Regex),
}

/// A rule of the initial start condition.
#[derive(Clone)]
pub(super) struct Lexeme {
    /// It never matches the empty text.
    pub(super) regex: Regex,
    pub(super) clause: Option<Clause>,
    pub(super) outcome: Outcome,
    pub(super) span: Span,
}

/// A rule with its pattern and its action read. `<<EOF>>` has no pattern.
pub(super) struct Understood<'a> {
    pub(super) rule: &'a Rule<'a>,
    pub(super) pattern: Option<Pattern>,
    pub(super) effect: Effect<'a>,
}

#[derive(Default)]
pub(super) struct Lexer {
    /// In flex's order.
    pub(super) lexemes: Vec<Lexeme>,
    /// The tokens that `<<EOF>>` returns and no other rule does.
    pub(super) ends: Vec<SymbolId>,
    /// Whether a rule of the initial condition has no lexeme.
    pub(super) has_gaps: bool,
}

impl Lexeme {
    pub(super) fn needs_bytes(&self) -> bool {
        let other = self.clause.iter().map(|clause| match clause {
            Clause::Before(regex) | Clause::NotBefore(regex) | Clause::Until(regex) => regex,
        });
        other.chain([&self.regex]).any(print::needs_bytes)
    }
}

pub(super) fn read(
    text: &str,
    file: &File,
    vocabulary: &Vocabulary,
    report: &mut Report,
) -> Result<Lexer, Diagnostic> {
    let program = Program::new(file.code.iter().map(|it| &text[it.start..it.end]), vocabulary);
    let ignores_case = file.option(&["case-insensitive", "caseless"]);
    let ignores_case = ignores_case.or(file.option(&["case-sensitive", "caseful"]).map(|it| !it));
    let mut reader = Reader::new(&file.definitions, ignores_case == Some(true));

    let mut rules = Vec::new();
    for rule in &file.rules {
        let fail = |message| Diagnostic::error(message).label(rule.pattern, "");
        if matches!(rule.action.as_bytes(), [b'"', .., b'"'] | [b'\'', .., b'\'']) {
            return Err(fail("this rule is for lrlex; only flex's files can be imported".into()));
        }
        let pattern = match &text[rule.pattern.start..rule.pattern.end] {
            "<<EOF>>" => None,
            written => Some(reader.pattern(written).map_err(fail)?),
        };
        rules.push(Understood { rule, pattern, effect: program.effect(rule.action) });
    }

    let mut translator = Translator {
        file,
        rules: &rules,
        vocabulary,
        report,
        lexer: Lexer::default(),
        folded: vec![],
    };
    let (initial, others): (Vec<_>, _) =
        rules.iter().partition(|it| file.applies(it.rule, INITIAL));
    initial.iter().filter(|it| it.pattern.is_some()).for_each(|rule| translator.rule(rule));
    initial.iter().filter(|it| it.pattern.is_none()).for_each(|rule| translator.end(rule));
    others.iter().for_each(|rule| translator.leave_out(rule));
    Ok(translator.lexer)
}

struct Translator<'a, 'r> {
    file: &'a File<'a>,
    rules: &'a [Understood<'a>],
    vocabulary: &'a Vocabulary,
    report: &'a mut Report<'r>,
    lexer: Lexer,
    /// The start conditions that became one token or skip.
    folded: Vec<&'a str>,
}

impl<'a> Translator<'a, '_> {
    fn rule(&mut self, Understood { rule, pattern, effect }: &Understood<'a>) {
        let (span, Some(pattern)) = (rule.pattern, pattern) else { return };
        if pattern.is_anchored {
            self.lexer.has_gaps = true;
            return self.report.left_out(span, "`^` has no counterpart");
        }
        let mut regex = pattern.head.with_edge(End::First, Bytes::ALL);
        let mut clause =
            pattern.trailing.clone().filter(|it| !it.matches_empty()).map(Clause::Before);
        if pattern.trailing.is_some() && pattern.head.matches_empty() {
            self.report.needs_c(span, "it can match no text", "its other matches are kept");
        }

        let mut last = effect;
        let is_plain_opener = clause.is_none() && effect.returns.is_empty();
        if let [name] = effect.enters[..]
            && is_plain_opener
            && !effect.has_condition
            && let Some(folded) = condition::fold(self.file, self.rules, name, &regex)
        {
            let inside = self.file.rules.iter().filter(|rule| self.file.applies(rule, name));
            self.report.folded(span, name, &Vec::from_iter(inside.map(|rule| rule.pattern)));
            self.folded.push(name);
            if folded.clause.is_none() {
                // What flex refuses inside must not be skipped from its opener on.
                let (regex, outcome) = (regex.clone(), Outcome::Invalid);
                self.lexer.lexemes.push(Lexeme { regex, clause: None, outcome, span });
            }
            (regex, clause, last) = (folded.regex, folded.clause, folded.closing);
        } else if is_plain_opener && regex == Regex::text(b"/*", false) && reads_on(effect) {
            self.report.needs_c(span, "its action reads on", "it is taken to skip through `*/`");
            let clause = Some(Clause::Until(Regex::text(b"*/", false)));
            return self.lexer.lexemes.push(Lexeme { regex, clause, outcome: Outcome::Skip, span });
        } else if let Some(cause) = steering(effect) {
            let returns = effect.always_returns && !effect.steering.contains("REJECT");
            if !returns {
                self.report.needs_c(span, &cause, REFUSED);
                return self.lexer.lexemes.push(Lexeme {
                    regex,
                    clause,
                    outcome: Outcome::Unknown,
                    span,
                });
            }
            self.report.needs_c(span, &cause, "only the token that it returns is kept");
        }

        let lexeme = Lexeme { regex, clause, outcome: Outcome::Skip, span };
        match self.returned(last, span) {
            Some(Returned::FirstByte) => self.split_by_first_byte(lexeme),
            Some(returned) => self.push(lexeme, returned),
            None if last.reports_error && !last.has_condition => {
                self.report.needs_c(span, "its action reports an error", REFUSED);
                self.push(lexeme, Returned::Invalid);
            }
            None => self.lexer.lexemes.push(lexeme),
        }
        if effect.has_code {
            self.report.drop_code(span);
        }
    }

    /// Of several results the last is kept, since code mostly tests for the special cases first.
    fn returned(&mut self, effect: &Effect, span: Span) -> Option<Returned> {
        let is_read = |it: &&Returned| {
            matches!(it, Returned::Terminal(Terminal::Read(_)) | Returned::FirstByte)
        };
        let last = *effect.returns.iter().rfind(is_read).or(effect.returns.last())?;
        let is_sure = effect.always_returns && effect.returns.iter().all(|&other| other == last);
        match last {
            _ if !effect.always_returns && !effect.returns.iter().any(|it| is_read(&it)) => {
                self.report.needs_c(span, "its action returns only at times", "it always skips");
                return None;
            }
            Returned::Unknown => {
                self.report.needs_c(span, "its action computes the token", REFUSED)
            }
            _ if is_sure && !effect.is_inferred => {}
            _ => self.report.needs_c(
                span,
                "its action chooses what to return",
                "it always makes the last token that the code names",
            ),
        }
        Some(last)
    }

    fn push(&mut self, lexeme: Lexeme, returned: Returned) {
        let outcome = match returned {
            Returned::Terminal(Terminal::Read(token)) => Outcome::Token(token),
            Returned::Terminal(Terminal::Unread(_)) | Returned::Invalid => Outcome::Invalid,
            Returned::Terminal(Terminal::End) => {
                self.report.needs_c(lexeme.span, "its action ends the input", REFUSED);
                Outcome::Unknown
            }
            Returned::FirstByte | Returned::Unknown => Outcome::Unknown,
        };
        self.lexer.lexemes.push(Lexeme { outcome, ..lexeme });
    }

    /// `return yytext[0]` makes one of the grammar's characters, or else a syntax error.
    fn split_by_first_byte(&mut self, lexeme: Lexeme) {
        let mut others = lexeme.regex.edge(End::First);
        for byte in others.iter() {
            if let Some(&terminal @ Terminal::Read(_)) =
                self.vocabulary.numbers.get(&u32::from(byte))
            {
                let regex = lexeme.regex.with_edge(End::First, Bytes::of([byte]));
                self.push(Lexeme { regex, ..lexeme.clone() }, Returned::Terminal(terminal));
                others = others.without(Bytes::of([byte]));
            }
        }
        let regex = lexeme.regex.with_edge(End::First, others);
        self.push(Lexeme { regex, ..lexeme }, Returned::Invalid);
    }

    /// `<<EOF>>`
    fn end(&mut self, Understood { rule, effect, .. }: &Understood) {
        let is_plain = steering(effect).is_none();
        let makes = |token| self.lexer.lexemes.iter().any(|it| it.outcome == Outcome::Token(token));
        let ends = |it: &Returned| *it == Returned::Terminal(Terminal::End);
        match effect.returns[..] {
            _ if is_plain && effect.returns.iter().all(ends) => {}
            [Returned::Terminal(Terminal::Read(token))] if is_plain && !makes(token) => {
                self.lexer.ends.push(token);
            }
            _ => self.report.left_out(rule.pattern, "it does more than end the input"),
        }
        if effect.has_code {
            self.report.drop_code(rule.pattern);
        }
    }

    /// A rule of other start conditions than the first.
    fn leave_out(&mut self, Understood { rule, effect, .. }: &Understood) {
        match rule.conditions.iter().find(|name| !self.folded.contains(name)) {
            Some(name) => {
                self.report
                    .left_out(rule.pattern, &format!("it is for the start condition `{name}`"));
            }
            None if effect.has_code => self.report.drop_code(rule.pattern),
            None => {}
        }
    }
}

const REFUSED: &str = "its text is now a syntax error";

fn reads_on(effect: &Effect) -> bool {
    effect.steering.contains("input") || effect.steering.contains("yyinput")
}

/// How an action changes what flex does next, if it does.
fn steering(effect: &Effect) -> Option<String> {
    let entered = effect.enters.iter().find(|&&name| name != INITIAL);
    let entered = entered.map(|name| format!("its action enters the start condition `{name}`"));
    entered.or_else(|| Some(format!("its action uses `{}`", effect.steering.first()?)))
}
