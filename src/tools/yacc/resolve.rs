//! From what a yacc file says to Bison's symbols and rules.

use super::syntax::{Alternative, File, Mention, Part, Placed};
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{HashMap, HashSet, IdVec, id};

id!(SymbolId);
id! {
    /// One alternative, which Bison calls a rule, in the order of the file.
    ProductionId
}

#[derive(Default)]
pub(super) struct Grammar {
    pub(super) symbols: IdVec<SymbolId, Symbol>,
    /// A mid-rule action's empty production stands just before the one that holds it.
    pub(super) productions: IdVec<ProductionId, Production>,
    pub(super) levels: Vec<(Associativity, Vec<SymbolId>)>,
    pub(super) starts: Vec<SymbolId>,
}

pub(super) struct Symbol {
    pub(super) mention: Mention,
    pub(super) alias: Option<String>,
    /// What `%epp` calls it.
    pub(super) display: Option<String>,
    pub(super) role: Role,
    pub(super) has_level: bool,
    /// Whether it stands in the body of a production.
    pub(super) is_used: bool,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Token,
    /// Only precedence names it, so it needs no token.
    Level,
    Error,
    /// The token with the number 0.
    End,
    Rule,
    /// The rule that stands for a mid-rule action.
    Action,
    /// A nonterminal with no rules.
    Failure,
}

pub(super) struct Production {
    pub(super) head: SymbolId,
    pub(super) body: Vec<SymbolId>,
    /// The token whose level it has: that of `%prec`, else its last.
    pub(super) level: Option<SymbolId>,
    pub(super) dprec: u32,
    /// Whether its action holds `yyerrok`.
    pub(super) resumes: bool,
}

impl Role {
    pub(super) fn is_token(self) -> bool {
        matches!(self, Self::Token | Self::Level | Self::Error | Self::End)
    }
}

pub(super) fn resolve(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let mut resolver = Resolver {
        file,
        grammar: Grammar::default(),
        known: HashMap::default(),
        typed: file.typed.iter().collect(),
        diagnostics,
    };
    resolver.tokens();
    resolver.heads();
    for alternative in &file.alternatives {
        resolver.alternative(alternative);
    }
    resolver.starts();
    resolver.displays();
    let grammar = resolver.grammar;
    (!diagnostics.iter().any(Diagnostic::is_error)).then_some(grammar)
}

struct Resolver<'a> {
    file: &'a File,
    grammar: Grammar,
    known: HashMap<Mention, SymbolId>,
    typed: HashSet<&'a Mention>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Resolver<'_> {
    fn error(&mut self, (mention, span): &Placed, complaint: &str) {
        self.diagnostics
            .push(Diagnostic::error(format!("`{mention}` {complaint}")).label(*span, ""));
    }

    fn add(&mut self, (mention, span): Placed, role: Role) -> SymbolId {
        self.grammar.symbols.push(Symbol {
            mention,
            alias: None,
            display: None,
            role,
            has_level: false,
            is_used: false,
            span,
        })
    }

    /// The symbol that a mention stands for. A new one gets `role` unless Bison predefines it.
    fn symbol(&mut self, (mention, span): &Placed, role: Role) -> SymbolId {
        let name = match mention {
            Mention::Name(name) => name.as_str(),
            _ => "",
        };
        let end = &Mention::Name("YYEOF".into());
        let (mention, role) = match name {
            "error" | "YYerror" => (&Mention::Name("error".into()), Role::Error),
            "YYEOF" => (end, Role::End),
            "YYUNDEF" => (mention, Role::Token),
            _ if self.file.numbers.get(mention) == Some(&0) => (end, Role::End),
            _ => (mention, role),
        };
        if let Some(&symbol) = self.known.get(mention) {
            return symbol;
        }
        let symbol = self.add((mention.clone(), *span), role);
        self.known.insert(mention.clone(), symbol);
        symbol
    }

    /// Aliases come first, because a file may use one before it declares it.
    fn tokens(&mut self) {
        for (token, alias) in &self.file.tokens {
            let Some(alias) = alias else {
                if !matches!(token.0, Mention::String(_)) {
                    self.symbol(token, Role::Token);
                }
                continue;
            };
            let symbol = self.symbol(token, Role::Token);
            let known = self.known.entry(Mention::String(alias.clone()));
            if *known.or_insert(symbol) == symbol {
                self.grammar.symbols[symbol].alias.get_or_insert_with(|| alias.text.clone());
            }
        }
        for (associativity, tokens) in &self.file.levels {
            let mut level = Vec::new();
            for token in tokens {
                let symbol = self.symbol(token, Role::Level);
                if std::mem::replace(&mut self.grammar.symbols[symbol].has_level, true) {
                    self.error(token, "already has a precedence");
                }
                level.push(symbol);
            }
            self.grammar.levels.push((*associativity, level));
        }
        for token in self.file.alternatives.iter().flat_map(|alternative| &alternative.prec) {
            self.symbol(token, Role::Level);
        }
    }

    fn heads(&mut self) {
        let mut reported = HashSet::default();
        for Alternative { head, .. } in &self.file.alternatives {
            let symbol = self.symbol(head, Role::Rule);
            if self.grammar.symbols[symbol].role != Role::Rule && reported.insert(symbol) {
                self.error(head, "is a token, so it can have no rules");
            }
        }
    }

    fn alternative(&mut self, alternative: &Alternative) {
        let head = self.symbol(&alternative.head, Role::Rule);
        let mut body = Vec::new();
        for part in &alternative.body {
            body.push(match part {
                Part::Symbol(placed) => self.used(placed),
                &Part::Action { span, resumes } => {
                    let head = self.add((alternative.head.0.clone(), span), Role::Action);
                    self.grammar.productions.push(Production {
                        head,
                        body: Vec::new(),
                        level: None,
                        dprec: 0,
                        resumes,
                    });
                    head
                }
            });
        }
        let level = match &alternative.prec {
            Some(token) => Some(self.symbol(token, Role::Level)),
            None if self.file.no_default_prec => None,
            None => self.grammar.last_token(&body),
        };
        let level = level.filter(|&token| self.grammar.symbols[token].has_level);
        let &Alternative { dprec, resumes, .. } = alternative;
        self.grammar.productions.push(Production { head, body, level, dprec, resumes });
    }

    fn used(&mut self, placed: &Placed) -> SymbolId {
        let is_name = matches!(placed.0, Mention::Name(_));
        let id = self.symbol(placed, if is_name { Role::Failure } else { Role::Token });
        let symbol = &mut self.grammar.symbols[id];
        let is_first_use = !std::mem::replace(&mut symbol.is_used, true);
        match symbol.role {
            Role::Level => symbol.role = Role::Token,
            Role::Failure if is_first_use && !self.typed.contains(&placed.0) => {
                self.error(placed, "is not declared as a token and has no rules");
            }
            _ => {}
        }
        id
    }

    fn starts(&mut self) {
        let first = self.file.alternatives.first().map(|alternative| &alternative.head);
        let implied = first.filter(|_| self.file.starts.is_empty());
        let mut seen = HashSet::default();
        for start in self.file.starts.iter().chain(implied) {
            let symbol = self.symbol(start, Role::Failure);
            if self.grammar.symbols[symbol].role != Role::Rule {
                self.error(start, "is the start symbol but is no rule");
            } else if seen.insert(symbol) {
                self.grammar.starts.push(symbol);
            }
        }
    }

    fn displays(&mut self) {
        for ((mention, _), display) in &self.file.displays {
            if let Some(&symbol) = self.known.get(mention) {
                self.grammar.symbols[symbol].display = Some(display.clone());
            }
        }
    }
}

impl Grammar {
    pub(super) fn last_token(&self, body: &[SymbolId]) -> Option<SymbolId> {
        body.iter().copied().rfind(|&symbol| self.symbols[symbol].role.is_token())
    }
}
