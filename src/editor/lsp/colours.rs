//! Semantic tokens. They cover the whole text, so an editor needs no syntax file for `.qg`.

use lsp_types::{SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend};

use super::document::{Document, Space};
use super::scope::Scope;
use crate::editor::outline::{Role, Sort};
use crate::front::syntax::Kind;
use crate::support::diagnostic::Span;

/// In the order of [`legend`].
#[derive(Clone, Copy)]
enum Colour {
    Rule,
    Token,
    Action,
    Level,
    Parameter,
    Label,
    Keyword,
    Literal,
    Pattern,
    Comment,
    Sign,
    Number,
}

pub(super) fn legend() -> SemanticTokensLegend {
    let token_types = vec![
        SemanticTokenType::TYPE,
        SemanticTokenType::ENUM_MEMBER,
        SemanticTokenType::FUNCTION,
        SemanticTokenType::MACRO,
        SemanticTokenType::PARAMETER,
        SemanticTokenType::PROPERTY,
        SemanticTokenType::KEYWORD,
        SemanticTokenType::STRING,
        SemanticTokenType::REGEXP,
        SemanticTokenType::COMMENT,
        SemanticTokenType::OPERATOR,
        SemanticTokenType::NUMBER,
    ];
    SemanticTokensLegend { token_types, token_modifiers: vec![SemanticTokenModifier::DECLARATION] }
}

pub(super) fn colours<'a>(scope: &Scope<'a>, document: &'a Document) -> Vec<SemanticToken> {
    let outline = &document.outline;
    let mut painter = Painter { document, tokens: Vec::new(), line: 0, column: 0 };
    let mut mentions = document.mentions.iter().filter(|it| it.space != Space::Literal).peekable();

    for index in 0..=outline.words.len() {
        for comment in outline.comments_before(document.text(), index) {
            painter.paint(comment, Colour::Comment, false);
        }
        let Some(word) = outline.words.get(index) else { break };

        let mut mention = None;
        while let Some(next) = mentions.next_if(|mention| mention.word == index) {
            mention = Some(next).filter(|_| word.kind != Kind::Pattern);
        }
        let sort = mention.and_then(|mention| scope.sort(scope.symbol(mention)));
        let colour = match (word.kind, outline.roles[index], sort) {
            (_, _, Some(Sort::Rule)) => Colour::Rule,
            (_, _, Some(Sort::Token)) => Colour::Token,
            (_, _, Some(Sort::Action)) => Colour::Action,
            (_, _, Some(Sort::Level | Sort::Pattern)) => Colour::Level,
            (_, _, Some(Sort::Parameter)) => Colour::Parameter,
            (_, Role::Label, _) => Colour::Label,
            (_, Role::Keyword, _) => Colour::Keyword,
            (Kind::Name, ..) if document.slice(index) == "error" => Colour::Keyword,
            (Kind::Literal, ..) => Colour::Literal,
            (Kind::Pattern, ..) => Colour::Pattern,
            (Kind::Number, ..) => Colour::Number,
            (Kind::Name | Kind::Invalid | Kind::Open | Kind::Close, ..) => continue,
            _ => Colour::Sign,
        };
        let is_declaration = mention.is_some_and(|it| it.defines.is_some() && it.defines == sort);
        painter.paint(word.span, colour, is_declaration);
    }
    painter.tokens
}

/// Writes each token relative to the one before it.
struct Painter<'a> {
    document: &'a Document,
    tokens: Vec<SemanticToken>,
    line: u32,
    column: u32,
}

impl Painter<'_> {
    /// A token may not cross a line end, so a long comment makes several.
    fn paint(&mut self, span: Span, colour: Colour, is_declaration: bool) {
        let lines = &self.document.lines;
        let range = lines.range(span);
        for line in range.start.line..=range.end.line {
            let start = if line == range.start.line { range.start.character } else { 0 };
            let end = match line == range.end.line {
                true => range.end.character,
                false => lines.position(lines.line(line).end).character,
            };
            if start < end {
                self.tokens.push(SemanticToken {
                    delta_line: line - self.line,
                    delta_start: if line == self.line { start - self.column } else { start },
                    length: end - start,
                    token_type: colour as u32,
                    token_modifiers_bitset: is_declaration.into(),
                });
                (self.line, self.column) = (line, start);
            }
        }
    }
}
