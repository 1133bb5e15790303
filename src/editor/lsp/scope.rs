//! What the names of a grammar mean, across its files. It needs no analysis, only their outlines.

use std::rc::Rc;

use super::document::{Document, Mention, Space};
use super::workspace::Files;
use crate::editor::outline::Sort;
use crate::support::id::IndexMap;

/// One rule, token, action, level, named pattern or parameter.
pub(super) type Symbol<'a> = (Space, &'a str);

/// A mention, and the file that holds it.
pub(super) type Site<'a> = (&'a Rc<Document>, &'a Mention);

pub(super) struct Scope<'a> {
    files: &'a Files,
    /// The file in which a question is asked. The parameters of other files are out of scope.
    home: &'a Document,
    /// For each symbol its first definition, or its first mention if it needs none.
    definitions: IndexMap<Symbol<'a>, Site<'a>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(files: &'a Files, home: &'a Document) -> Self {
        let mut scope = Self { files, home, definitions: IndexMap::default() };
        let mut definitions = IndexMap::default();
        let rank = |mention: &Mention| (mention.defines.is_none(), mention.defines);

        for site @ (_, mention) in scope.sites() {
            let needs_none = matches!(mention.space, Space::Action | Space::Literal);
            if mention.defines.is_some() || needs_none {
                let best =
                    definitions.entry((mention.space, mention.name.as_str())).or_insert(site);
                if rank(mention) < rank(best.1) {
                    *best = site;
                }
            }
        }
        scope.definitions = definitions;
        scope
    }

    fn sites(&self) -> impl Iterator<Item = Site<'a>> + use<'a> {
        let home = self.home;
        self.files.values().flat_map(move |document| {
            let is_home = document.path == home.path;
            let is_seen = move |it: &&Mention| is_home || !matches!(it.space, Space::Parameter(_));
            document.mentions.iter().filter(is_seen).map(move |mention| (document, mention))
        })
    }

    pub(super) fn symbol(&self, mention: &'a Mention) -> Symbol<'a> {
        let name = mention.name.as_str();
        match mention.space {
            Space::Bare if self.is_declared_action(name) => (Space::Action, name),
            Space::Literal if self.is_spelled_as_named(name) => (Space::Bare, name),
            space => (space, name),
        }
    }

    /// Whether `%actions` lets the action go without its `@`.
    pub(super) fn is_declared_action(&self, name: &str) -> bool {
        let is_declared =
            |space| self.definition((space, name)).is_some_and(|it| it.1.defines.is_some());
        is_declared(Space::Action) && !is_declared(Space::Bare)
    }

    /// Whether `%tokens a` makes `a` and `"a"` one token.
    fn is_spelled_as_named(&self, name: &str) -> bool {
        let site = self.definition((Space::Bare, name));
        site.is_some_and(|(document, it)| document.directive_at(it.span.start) == Some("%tokens"))
    }

    pub(super) fn definition(&self, symbol: Symbol) -> Option<Site<'a>> {
        self.definitions.get(&symbol).copied()
    }

    /// Each symbol that has a definition, and its sort.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (Site<'a>, Sort)> {
        self.definitions.iter().filter_map(|(&symbol, &site)| {
            Some((site, self.sort(symbol).filter(|_| self.symbol(site.1) == symbol)?))
        })
    }

    /// `None` for a name that nothing defines.
    pub(super) fn sort(&self, symbol: Symbol) -> Option<Sort> {
        match symbol.0 {
            Space::Action => Some(Sort::Action),
            Space::Literal => Some(Sort::Token),
            _ => self.definition(symbol)?.1.defines,
        }
    }

    /// Whether a site defines its symbol. A rule may have several that do.
    pub(super) fn is_definition(&self, mention: &'a Mention) -> bool {
        self.definition(self.symbol(mention)).is_some_and(|(_, first)| {
            std::ptr::eq(first, mention)
                || (first.defines == Some(Sort::Rule) && mention.defines == first.defines)
        })
    }

    pub(super) fn mentions(&self, symbol: Symbol) -> Vec<Site<'a>> {
        let is_it = |(_, mention): &Site<'a>| {
            mention.name == symbol.1 && self.symbol(mention).0 == symbol.0
        };
        self.sites().filter(is_it).collect()
    }
}
