//! Lays out rules and directives.
//!
//! Each word gets a [`Joint`] to the word before it. A line is then filled from the left, as in
//! Oppen's pretty printer (1980): it breaks at a joint if the words up to the next joint that is as
//! loose do not fit. So a long term breaks between its symbols before it breaks within a group.

use super::comments::{Gap, Place};
use super::page::Page;
use crate::editor::outline::{CELLS, Item, Outline, Role, Sort};
use crate::front::syntax::Kind;
use crate::support::id::HashSet;

const WIDTH: usize = 100;
/// The widest line that holds several terms with actions.
const WIDTH_WITH_ACTIONS: usize = 64;
/// A wider head is not lined up with its neighbours.
const WIDEST_HEAD: usize = 28;
/// How far a term's later lines are indented, and so are the terms under a wider head.
const INDENT: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Joint {
    /// No space.
    Tight,
    /// A space, at which the line never breaks.
    Space,
    /// A space or a line end. A lower rank is looser, and breaks sooner.
    Loose { rank: usize },
    /// Before the `|` or `+` between two terms of a rule, or between two patterns of a directive.
    Term,
}

/// The columns of one item.
struct Shape {
    /// A word that spaces move to a column: the arrow, or a directive's first argument.
    padded: (usize, usize),
    /// Whether each term has a line of its own.
    splits_terms: bool,
    /// Where a line starts at a joint between terms.
    terms: usize,
    /// Where any other line starts.
    rest: usize,
}

struct Layout<'a> {
    text: &'a str,
    outline: &'a Outline,
    /// One before each word, and one after the last.
    gaps: Vec<Gap>,
    /// The tokens and the rules without parameters. A `(` after one of them opens a group.
    plain_names: HashSet<&'a str>,
    page: Page,
}

/// The text must have no syntax error. The lines of the result end in line feeds.
pub(super) fn lay_out(text: &str, outline: &Outline) -> String {
    let count = outline.words.len();
    let is_plain = |&word: &usize| match outline.roles[word] {
        Role::Defines(Sort::Rule) => outline.kind(word + 1) != Kind::Open,
        role => role == Role::Defines(Sort::Token),
    };
    let mut plain_names: HashSet<_> =
        (0..count).filter(is_plain).map(|word| outline.slice(text, word)).collect();
    for item in outline.items.iter().filter(|item| !is_plain(&item.words.start)) {
        plain_names.remove(outline.slice(text, item.words.start));
    }

    let gaps = (0..=count).map(|word| Gap::before(word, text, outline)).collect();
    let mut layout = Layout { text, outline, gaps, plain_names, page: Page::default() };

    let runs: Vec<_> = outline.items.chunk_by(|a, b| layout.are_lined_up(a, b)).collect();
    for run in runs {
        let widths = run.iter().map(|item| layout.head_width(item));
        let width = widths.filter(|&width| width <= WIDEST_HEAD).max().unwrap_or(0);
        run.iter().for_each(|item| layout.item(item, width));
    }
    layout.comments(count, None);
    layout.page.finish()
}

impl<'a> Layout<'a> {
    fn slice(&self, word: usize) -> &'a str {
        self.outline.slice(self.text, word)
    }

    /// Neighbouring rules line up their arrows. Neighbouring cells line up their arguments, and so
    /// do `%tokens` and `%actions`.
    fn are_lined_up(&self, item: &Item, next: &Item) -> bool {
        let are_among = |family: &[&str]| {
            [item, next].iter().all(|item| family.contains(&self.slice(item.words.start)))
        };
        let are_rules = item.arrow.is_some() && next.arrow.is_some();
        !self.gaps[next.words.start].has_empty_line()
            && (are_rules || are_among(&CELLS) || are_among(&["%tokens", "%actions"]))
    }

    /// The columns of a rule's name and parameters, or of a directive's name.
    fn head_width(&self, item: &Item) -> usize {
        let head = item.words.start..item.arrow.unwrap_or(item.words.start + 1);
        let commas = head.clone().filter(|&word| self.outline.kind(word) == Kind::Comma).count();
        head.map(|word| self.word_width(word)).sum::<usize>() + commas
    }

    fn word_width(&self, word: usize) -> usize {
        self.slice(word).chars().count() + self.gaps[word + 1].inline_width()
    }

    fn item(&mut self, item: &Item, head_width: usize) {
        let first = item.words.start;
        let joints = self.joints(item);
        // `ends[n]` is the width of the first `n` words on one line.
        let mut ends = vec![0];
        for (word, &joint) in item.words.clone().zip(&joints) {
            ends.push(
                ends[word - first] + usize::from(joint != Joint::Tight) + self.word_width(word),
            );
        }
        let shape = self.shape(item, &joints, head_width, ends[joints.len()]);

        self.comments(first, None);
        if self.gaps[first].ends_in_empty_line {
            self.page.empty_line();
        }
        self.page.new_line(0);
        self.page.write(0, self.slice(first));

        for (index, word) in item.words.clone().enumerate().skip(1) {
            let joint = joints[index];
            let indent = if joint == Joint::Term { shape.terms } else { shape.rest };
            self.comments(word, Some(indent));

            let column = self.page.column();
            let reach = |rank| ends[next_break(&joints, index, rank)] - ends[index];
            let breaks = match joint {
                _ if self.gaps[word].breaks_line() => true,
                Joint::Term => shape.splits_terms || column + reach(0) > WIDTH,
                Joint::Loose { rank } if column > indent => {
                    let would_fit_below = indent + reach(rank) - 1 <= WIDTH;
                    column + reach(if would_fit_below { rank } else { usize::MAX }) > WIDTH
                }
                _ => false,
            };

            let spaces = if breaks {
                self.page.new_line(indent);
                0
            } else if word == shape.padded.0 && joint != Joint::Tight {
                shape.padded.1.saturating_sub(column).max(1)
            } else {
                usize::from(joint != Joint::Tight)
            };
            self.page.write(spaces, self.slice(word));
        }
    }

    /// `width` is that of the whole item on one line, without padding.
    fn shape(&self, item: &Item, joints: &[Joint], head_width: usize, width: usize) -> Shape {
        let own_width = self.head_width(item);
        let column = head_width.max(own_width) + 1;
        let has_comment = item.words.clone().skip(1).any(|word| self.gaps[word].breaks_line());
        let Some(arrow) = item.arrow else {
            let (padded, splits_terms) =
                ((item.words.start + 1, column), width > WIDTH || has_comment);
            return Shape { padded, splits_terms, terms: column, rest: column };
        };

        let (mut further_terms, mut terms_with_actions) = (0, HashSet::default());
        for (word, &joint) in item.words.clone().zip(joints) {
            further_terms += usize::from(joint == Joint::Term);
            if self.outline.kind(word) == Kind::Action {
                terms_with_actions.insert(further_terms);
            }
        }
        let fits = width + (column - 1 - own_width) <= WIDTH
            && (terms_with_actions.len() <= 1 || width <= WIDTH_WITH_ACTIONS);
        // A choice of single words, such as keywords, would make a long thin column.
        let is_word_list = item.words.end - arrow == 2 * (further_terms + 1)
            && joints[arrow - item.words.start..]
                .iter()
                .skip(2)
                .step_by(2)
                .all(|&it| it == Joint::Term);

        // A `|` stands under the tip of the arrow.
        let tip = column + self.slice(arrow).chars().count() - 1;
        let bar = if own_width > WIDEST_HEAD { INDENT } else { tip };
        let splits_terms = has_comment || !(fits || is_word_list);
        Shape { padded: (arrow, column), splits_terms, terms: bar, rest: bar + INDENT }
    }

    /// Writes the comments before a word. `indent` is `None` between items.
    fn comments(&mut self, word: usize, indent: Option<usize>) {
        for comment in &self.gaps[word].comments {
            match comment.place {
                Place::Inline => self.page.write(1, &comment.text),
                Place::Trailing => self.page.end_line_with(&comment.text),
                Place::Alone => {
                    if comment.follows_empty_line {
                        self.page.empty_line();
                    }
                    self.page.comment_line(indent.unwrap_or(0), &comment.text);
                }
            }
        }
    }

    /// For each word of an item, its joint to the word before.
    fn joints(&self, item: &Item) -> Vec<Joint> {
        let (outline, first) = (self.outline, item.words.start);
        let (mut depth, mut separator) = (0_usize, Kind::Bar);

        let mut joints = vec![Joint::Tight];
        for word in item.words.clone().skip(1) {
            let (previous, kind) = (outline.kind(word - 1), outline.kind(word));
            match previous {
                Kind::Open => depth += 1,
                Kind::Close => depth = depth.saturating_sub(1),
                Kind::Equals => separator = Kind::Plus,
                _ => {}
            }

            let opens_term =
                matches!(previous, Kind::Arrow | Kind::Equals) || previous == separator;
            let joint = match (previous, kind) {
                _ if kind == separator && depth == 0 => Joint::Term,
                (Kind::Open | Kind::Colon, _) | (_, Kind::Close | Kind::Colon | Kind::Comma) => {
                    Joint::Tight
                }
                _ if kind == separator => Joint::Loose { rank: 2 * depth - 1 },
                _ if opens_term => Joint::Space,
                (_, Kind::Star | Kind::Question | Kind::Plus | Kind::Stop) => Joint::Tight,
                (Kind::Name, Kind::Open) if self.may_open_arguments(word) => Joint::Tight,
                _ => match item.arrow {
                    Some(arrow) if word <= arrow || previous == Kind::Prec => Joint::Space,
                    None if word == first + 1 || self.continues_declaration(first, word) => {
                        Joint::Space
                    }
                    None if previous == Kind::Pattern => Joint::Term,
                    _ => Joint::Loose { rank: 2 * depth },
                },
            };
            joints.push(joint);
        }
        joints
    }

    /// Another file may define the name, so only a definition here can say that it takes none.
    fn may_open_arguments(&self, open: usize) -> bool {
        let touches = self.outline.words[open - 1].span.end == self.outline.words[open].span.start;
        touches
            && self.outline.roles[open - 1] != Role::ParameterUse
            && !self.plain_names.contains(self.slice(open - 1))
    }

    /// Whether a directive's word belongs on the line of the word before, as a token's pattern does.
    fn continues_declaration(&self, directive: usize, word: usize) -> bool {
        match self.outline.roles[word] {
            Role::Plain | Role::Keyword => true,
            _ => self.slice(directive) == "%token" && self.outline.kind(word) == Kind::Literal,
        }
    }
}

/// The next joint after `index` that is at least as loose as `rank`, or the end of the item.
fn next_break(joints: &[Joint], index: usize, rank: usize) -> usize {
    let is_loose = |&next: &usize| match joints[next] {
        Joint::Tight | Joint::Space => false,
        Joint::Loose { rank: other } => other <= rank,
        Joint::Term => true,
    };
    (index + 1..joints.len()).find(is_loose).unwrap_or(joints.len())
}
