//! The three sections of a flex file: definitions, rules and code.

use super::pattern;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::IndexMap;
use crate::tools::yacc::code::{self, Language};

/// The start condition in which a scanner begins.
pub(super) const INITIAL: &str = "INITIAL";

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) definitions: IndexMap<&'a str, &'a str>,
    /// The conditions of `%s`, in which the rules without a condition apply too.
    pub(super) inclusive: Vec<&'a str>,
    pub(super) options: Vec<(&'a str, Span)>,
    pub(super) rules: Vec<Rule<'a>>,
    /// The C that belongs to no rule.
    pub(super) code: Vec<Span>,
}

pub(super) struct Rule<'a> {
    /// Those of `<A,B>` before it and of the blocks round it. `*` stands for all.
    pub(super) conditions: Vec<&'a str>,
    pub(super) pattern: Span,
    /// For `|`, the action of the next rule.
    pub(super) action: &'a str,
}

impl File<'_> {
    /// Whether the last option that is one of `names`, with or without `no`, has no `no`.
    pub(super) fn option(&self, names: &[&str]) -> Option<bool> {
        self.options.iter().rev().find_map(|(option, _)| match option.strip_prefix("no") {
            Some(name) => names.contains(&name).then_some(false),
            None => names.contains(option).then_some(true),
        })
    }

    pub(super) fn applies(&self, rule: &Rule, condition: &str) -> bool {
        match &rule.conditions[..] {
            [] => condition == INITIAL || self.inclusive.contains(&condition),
            listed => listed.contains(&condition) || listed.contains(&"*"),
        }
    }
}

pub(super) fn parse(text: &str) -> Result<File<'_>, Diagnostic> {
    let mut parser = Parser { text, at: 0, file: File::default() };
    parser.definitions()?;
    parser.rules()?;
    if !parser.rest().trim().is_empty() {
        parser.at = text.len() - parser.rest().trim_start().len();
        parser.keep_code(parser.rest().len());
    }
    Ok(parser.file)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    file: File<'a>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The rest of the line, with its end.
    fn line(&self) -> &'a str {
        self.rest().split_inclusive('\n').next().unwrap_or("")
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        Span { start: self.at - length, end: self.at }
    }

    fn skip_line(&mut self) {
        self.at += self.line().len();
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    fn keep_code(&mut self, length: usize) {
        let span = self.take(length);
        if !code::words(&self.text[span.start..span.end]).is_empty() {
            self.file.code.push(span);
        }
    }

    fn error(&self, message: &str) -> Diagnostic {
        let span = Span { start: self.at, end: self.at + self.line().trim_end().len() };
        Diagnostic::error(message).label(span, "")
    }

    /// Passes a comment or `%{ %}`, and says whether there was one.
    fn passes_code(&mut self) -> Result<bool, Diagnostic> {
        let rest = self.rest();
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => code::comment(rest.as_bytes()),
            [b'%', b'{', ..] => code::prologue(rest.as_bytes()),
            _ => return Ok(false),
        };
        self.keep_code(length.ok_or_else(|| self.error("this is never closed"))?);
        Ok(true)
    }

    /// Passes an indented line of C, or more lines if a comment or a backslash carries it on.
    fn indented_code(&mut self) {
        let (rest, mut length) = (self.rest().as_bytes(), 0);
        while rest.get(length) != Some(&b'\n') || rest[..length].trim_ascii_end().ends_with(b"\\") {
            let Some(step) = Language::C.step(&rest[length..]) else { break };
            length += step;
            if rest[length - step] == b'\n' && rest.get(length) == Some(&b'\n') {
                break;
            }
        }
        self.keep_code(length);
    }

    fn definitions(&mut self) -> Result<(), Diagnostic> {
        loop {
            let line = self.line();
            match line.as_bytes() {
                [] => return Err(self.error("expected `%%` before the rules")),
                [b'%', b'%', ..] => {
                    self.skip_line();
                    return Ok(());
                }
                _ if line.trim().is_empty() || line.starts_with("#line") => self.skip_line(),
                _ if self.passes_code()? => {}
                [b' ' | b'\t', ..] => self.indented_code(),
                [b'%', ..] => self.directive(line)?,
                _ => {
                    let is_in_name = |it: char| it.is_ascii_alphanumeric() || "_-".contains(it);
                    let body = line.trim_start_matches(is_in_name);
                    let name = &line[..line.len() - body.len()];
                    if !name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
                        || body.trim().is_empty()
                    {
                        return Err(self.error("expected a name and its pattern, or `%%`"));
                    }
                    if self.file.definitions.insert(name, body.trim_ascii()).is_some() {
                        return Err(self.error(&format!("`{name}` is defined twice")));
                    }
                    self.skip_line();
                }
            }
        }
    }

    fn directive(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let arguments = line[1..].trim_start_matches(|it: char| it.is_ascii_alphabetic());
        let words = arguments.split("/*").next().unwrap_or("").split_whitespace();
        let span = Span { start: self.at, end: self.at + line.trim_end().len() };
        match line[1..line.len() - arguments.len()].to_ascii_lowercase().as_str() {
            "top" if arguments.trim_start().starts_with('{') => {
                self.at += line.len() - arguments.trim_start().len();
                let length = Language::C.braces(self.rest().as_bytes());
                self.keep_code(length.ok_or_else(|| self.error("this is never closed"))?);
            }
            "option" => self.file.options.extend(words.map(|option| (option, span))),
            name if name.starts_with('s') => self.file.inclusive.extend(words),
            // An exclusive condition needs no record, and the rest size the tables of lex.
            name if name.starts_with('x') => {}
            "array" | "pointer" | "a" | "e" | "k" | "n" | "o" | "p" => {}
            _ => return Err(self.error("flex has no such directive")),
        }
        self.skip_line();
        Ok(())
    }

    fn rules(&mut self) -> Result<(), Diagnostic> {
        // The conditions of each open `<A>{`.
        let mut blocks: Vec<Vec<&str>> = Vec::new();
        while !self.rest().is_empty() && !self.rest().starts_with("%%") {
            let is_indented = self.rest().starts_with([' ', '\t']);
            self.skip_blanks();
            if self.line().trim().is_empty() {
                self.skip_line();
            } else if self.passes_code()? {
            } else if is_indented && self.file.rules.is_empty() && blocks.is_empty() {
                self.indented_code();
            } else if self.rest().starts_with('}') && blocks.pop().is_some() {
                self.at += 1;
            } else {
                let conditions = self.conditions()?;
                let after = self.rest().trim_start().strip_prefix('{');
                match after
                    .filter(|it| !conditions.is_empty() && it.starts_with(char::is_whitespace))
                {
                    Some(after) => {
                        self.at = self.text.len() - after.len();
                        blocks.push(conditions);
                    }
                    None => self.rule([blocks.concat(), conditions].concat())?,
                }
            }
        }
        if !blocks.is_empty() {
            return Err(self.error("expected the `}` of a block of rules"));
        }
        self.skip_line();

        let mut next = "";
        for rule in self.file.rules.iter_mut().rev() {
            next = if rule.action.starts_with('|') { next } else { rule.action };
            rule.action = next;
        }
        Ok(())
    }

    /// `<A,B>`, if it comes next.
    fn conditions(&mut self) -> Result<Vec<&'a str>, Diagnostic> {
        let Some(inside) = self.line().strip_prefix('<').filter(|it| !it.starts_with('<')) else {
            return Ok(Vec::new());
        };
        let (list, _) = inside.split_once('>').ok_or_else(|| self.error("expected `>`"))?;
        self.at += list.len() + 2;
        self.skip_blanks();
        Ok(list.split(',').map(str::trim).collect())
    }

    /// An action ends with the first line on which all its braces are closed.
    fn rule(&mut self, conditions: Vec<&'a str>) -> Result<(), Diagnostic> {
        let pattern = self.take(pattern::length(self.rest()));
        if pattern.start == pattern.end {
            return Err(self.error("expected a pattern"));
        }
        self.skip_blanks();
        let (rest, mut length) = (self.rest().as_bytes(), 0);
        loop {
            let step = match rest[length..] {
                [] | [b'\n', ..] => break,
                [b'%', b'{', ..] => code::prologue(&rest[length..]),
                [b'{', ..] => Language::C.braces(&rest[length..]),
                _ => Language::C.step(&rest[length..]),
            };
            length += step.ok_or_else(|| self.error("this action is never closed"))?;
        }
        let action = self.rest()[..length].trim();
        let action = action.strip_prefix("%{").map_or(action, |it| it.trim_end_matches("%}"));
        self.file.rules.push(Rule { conditions, pattern, action });
        self.at += length;
        Ok(())
    }
}
