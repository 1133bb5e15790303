//! Rust identifiers for the names of a grammar.

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

use super::machine_names::MachineNames;
use crate::compile::Compiled;
use crate::grammar::{ActionId, Spelling, TokenId};
use crate::machine::FrameId;
use crate::machine::encode::code;
use crate::support::id::{HashMap, IdVec};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self \
    static struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// Longer names are cut, so that lines stay within bounds.
const MAX_LENGTH: usize = 48;

#[derive(Clone, Copy)]
pub(crate) enum Case {
    Camel,
    Snake,
    Shouty,
}

/// Hands out identifiers that are valid, and distinct within it.
pub(crate) struct Namespace {
    case: Case,
    /// For each identifier, the last number that was put after it.
    taken: HashMap<String, usize>,
}

impl Namespace {
    pub(crate) fn new(case: Case, reserved: &[&str]) -> Self {
        let taken = reserved.iter().map(|&name| (name.to_owned(), 1)).collect();
        Self { case, taken }
    }

    pub(crate) fn name(&mut self, text: &str) -> String {
        let keep = |it: char| {
            if it.is_alphanumeric() && unicode_ident::is_xid_continue(it) { it } else { '_' }
        };
        let words: String = text.chars().take(MAX_LENGTH).map(keep).collect();
        let convert = |words: &str| match self.case {
            Case::Camel => words.to_upper_camel_case(),
            Case::Snake => words.to_snake_case(),
            Case::Shouty => words.to_shouty_snake_case(),
        };
        let mut stem = convert(&words);
        if !stem.starts_with(unicode_ident::is_xid_start) {
            stem = convert(&format!("n_{words}"));
        }
        if KEYWORDS.split(' ').any(|keyword| keyword == stem) {
            stem.push('_');
        }
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let count = self.taken.entry(stem.clone()).or_default();
            *count += 1;
            name = match self.case {
                Case::Camel => format!("{}{count}", stem.trim_end_matches('_')),
                _ => format!("{}_{count}", stem.trim_end_matches('_')),
            };
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// The names that several parts of a module use.
pub(crate) struct Names {
    pub(crate) tokens: IdVec<TokenId, String>,
    /// The constants that the machine matches on; the last is the end of the input.
    pub(crate) lexemes: IdVec<TokenId, String>,
    pub(crate) actions: IdVec<ActionId, String>,
    pub(crate) starts: Vec<String>,
    /// The value of each of `lexemes`.
    pub(crate) codes: IdVec<TokenId, usize>,
    pub(crate) machine: MachineNames,
}

impl Names {
    pub(crate) fn of(compiled: &Compiled) -> Self {
        let grammar = compiled.grammar();
        let words =
            |token: TokenId| match (&grammar.tokens[token].name, &grammar.tokens[token].spelling) {
                (None, Spelling::Literal(text)) => spelt_out(text),
                _ => grammar.token_text(token),
            };

        // Declared names choose first, so that a new literal renames none of them.
        let mut order: Vec<_> = grammar.tokens.ids().collect();
        order.sort_by_key(|&token| grammar.tokens[token].name.is_none());
        let name_all = |mut namespace: Namespace| {
            let mut names = IdVec::filled(String::new(), order.len());
            order.iter().for_each(|&token| names[token] = namespace.name(&words(token)));
            names
        };
        let mut lexemes = name_all(Namespace::new(Case::Shouty, &["EOF", "TABLES"]));
        lexemes.push("EOF".to_owned());
        let tokens = name_all(Namespace::new(Case::Camel, &[]));

        let (mut actions, mut starts) =
            (Namespace::new(Case::Camel, &[]), Namespace::new(Case::Camel, &[]));
        Self {
            codes: lexemes.ids().map(|lexeme| usize::from(code(grammar, lexeme))).collect(),
            lexemes,
            machine: MachineNames::new(compiled, &tokens),
            tokens,
            actions: grammar.actions.iter().map(|action| actions.name(&action.name)).collect(),
            starts: grammar
                .starts
                .iter()
                .map(|&rule| starts.name(&grammar.rules[rule].name))
                .collect(),
        }
    }

    /// A frame as an expression.
    pub(crate) fn frame(&self, frame: FrameId) -> String {
        format!("Frame::{}", self.machine.frames[frame])
    }

    /// The length of a table by lexeme.
    pub(crate) fn code_count(&self) -> usize {
        self.codes.iter().max().map_or(0, |last| last + 1)
    }

    /// A namespace for more constants beside `lexemes`.
    pub(crate) fn constants(&self) -> Namespace {
        let lexemes = self.lexemes.iter().map(String::as_str);
        Namespace::new(Case::Shouty, &Vec::from_iter(lexemes.chain(["TABLES"])))
    }
}

/// A literal in words: `+=` is `plus eq`.
pub(crate) fn spelt_out(literal: &str) -> String {
    const MARKS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~\n\r\t ";
    const WORDS: &str = "bang quote hash dollar percent amp apostrophe l_paren r_paren star plus comma minus dot \
        slash colon semicolon lt eq gt question at l_bracket backslash r_bracket caret backquote l_brace pipe \
        r_brace tilde newline cr tab space";
    let has_letters = literal.contains(char::is_alphabetic);
    let word =
        |character: char| match MARKS.find(character).and_then(|index| WORDS.split(' ').nth(index))
        {
            Some(_) if has_letters && character == ' ' => "_".to_owned(),
            Some(word) => format!("_{word}_"),
            None if character == '_' && !has_letters => "_underscore_".to_owned(),
            // A lone letter of another script is a sign, and rustc warns that it looks like ASCII.
            None if !character.is_ascii() && literal.len() == character.len_utf8() => {
                format!("u{:x}", u32::from(character))
            }
            None if character.is_alphanumeric() || character == '_' => character.to_string(),
            None => format!("_u{:x}_", u32::from(character)),
        };
    literal.chars().map(word).collect()
}
