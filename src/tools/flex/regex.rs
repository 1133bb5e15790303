//! A flex pattern as a tree. It matches bytes, as flex does.

use std::rc::Rc;

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Bytes([u128; 2]);

impl Bytes {
    pub(super) const ALL: Self = Self([u128::MAX; 2]);
    pub(super) const NON_ASCII: Self = Self([0, u128::MAX]);

    pub(super) fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.0[usize::from(byte >> 7)] |= 1 << (byte & 0x7f);
        }
        set
    }

    pub(super) fn has(self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)] >> (byte & 0x7f) & 1 == 1
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == [0; 2]
    }

    pub(super) fn iter(self) -> impl Iterator<Item = u8> {
        let mut halves = self.0;
        std::iter::from_fn(move || {
            let half = halves.iter().position(|&half| half != 0)?;
            let bit = halves[half].trailing_zeros() as u8;
            halves[half] &= halves[half] - 1;
            Some(128 * half as u8 + bit)
        })
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    /// With each letter in both cases, if `ignores_case`.
    pub(super) fn folded(self, ignores_case: bool) -> Self {
        let cases = |byte: u8| [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
        if ignores_case { Self::of(self.iter().flat_map(cases)) } else { self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Regex {
    /// A fixed text, which may be empty.
    Text {
        bytes: Vec<u8>,
        ignores_case: bool,
    },
    /// One byte of these. With none, it matches nothing.
    Set(Bytes),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    /// At least, and at most.
    Repeat(Box<Regex>, u32, Option<u32>),
    /// `{name}`
    Named(Rc<Definition>),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) body: Regex,
    /// Its [`Regex::size`] and [`Regex::height`], which would be costly to work out at each use.
    pub(super) size: usize,
    pub(super) height: usize,
}

/// One end of a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

impl Regex {
    pub(super) const NEVER: Self = Self::Set(Bytes([0; 2]));

    pub(super) fn text(bytes: &[u8], ignores_case: bool) -> Self {
        let ignores_case = ignores_case && bytes.iter().any(u8::is_ascii_alphabetic);
        Self::Text { bytes: bytes.to_vec(), ignores_case }
    }

    pub(super) fn set(bytes: Bytes) -> Self {
        match Vec::from_iter(bytes.iter().take(2))[..] {
            [byte] => Self::text(&[byte], false),
            _ => Self::Set(bytes),
        }
    }

    /// Joins neighbouring texts, so that `"<"=` is known to be a fixed text.
    pub(super) fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let is_caseless = |bytes: &[u8]| !bytes.iter().any(u8::is_ascii_alphabetic);
        let mut joined = Vec::new();
        for part in parts {
            match (joined.last_mut(), part) {
                (_, part) if part == Self::NEVER => return part,
                (_, Self::Text { bytes, .. }) if bytes.is_empty() => {}
                (
                    Some(Self::Text { bytes, ignores_case }),
                    Self::Text { bytes: more, ignores_case: too },
                ) if *ignores_case == too || is_caseless(&more) || is_caseless(bytes) => {
                    bytes.extend(more);
                    *ignores_case |= too;
                }
                (_, part) => joined.push(part),
            }
        }
        match joined.len() {
            0 => Self::text(b"", false),
            1 => joined.remove(0),
            _ => Self::Sequence(joined),
        }
    }

    pub(super) fn choice(choices: impl IntoIterator<Item = Self>) -> Self {
        let mut choices: Vec<_> = choices.into_iter().filter(|it| *it != Self::NEVER).collect();
        match choices.len() {
            0 => Self::NEVER,
            1 => choices.remove(0),
            _ => Self::Choice(choices),
        }
    }

    pub(super) fn repeat(self, least: u32, most: Option<u32>) -> Self {
        let is_never = self == Self::NEVER;
        match (least, most) {
            (_, Some(0)) => Self::text(b"", false),
            (0, _) if is_never => Self::text(b"", false),
            _ if is_never || (least, most) == (1, Some(1)) => self,
            _ => Self::Repeat(Box::new(self), least, most),
        }
    }

    /// The pattern behind any names.
    pub(super) fn resolved(&self) -> &Self {
        match self {
            Self::Named(definition) => definition.body.resolved(),
            _ => self,
        }
    }

    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Text { .. } | Self::Set(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(part, ..) => std::slice::from_ref(part),
            Self::Named(definition) => std::slice::from_ref(&definition.body),
        }
    }

    /// About how many states it takes, with names and counts written out.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Text { bytes, .. } => 1 + bytes.len(),
            Self::Named(definition) => definition.size,
            Self::Repeat(part, least, most) => {
                part.size().saturating_mul(most.unwrap_or(*least).max(1) as usize)
            }
            _ => self.parts().iter().map(Self::size).fold(1, usize::saturating_add),
        }
    }

    pub(super) fn height(&self) -> usize {
        match self {
            Self::Named(definition) => 1 + definition.height,
            _ => 1 + self.parts().iter().map(Self::height).max().unwrap_or(0),
        }
    }

    pub(super) fn matches_empty(&self) -> bool {
        match self {
            Self::Text { bytes, .. } => bytes.is_empty(),
            Self::Set(_) => false,
            Self::Repeat(_, 0, _) => true,
            Self::Choice(choices) => choices.iter().any(Self::matches_empty),
            _ => self.parts().iter().all(Self::matches_empty),
        }
    }

    /// The bytes that can stand at this end of a match.
    pub(super) fn edge(&self, end: End) -> Bytes {
        match self {
            Self::Text { bytes, ignores_case } => {
                Bytes::of(end.order(bytes).take(1).copied()).folded(*ignores_case)
            }
            Self::Set(bytes) => *bytes,
            _ => {
                let mut edge = Bytes::default();
                for part in end.order(self.parts()) {
                    edge = edge.or(part.edge(end));
                    if matches!(self, Self::Sequence(_)) && !part.matches_empty() {
                        break;
                    }
                }
                edge
            }
        }
    }

    /// The matches that have one of `wanted` at this end, so never the empty one. For `a*b?` and
    /// any first byte that is `a+b?|b`.
    pub(super) fn with_edge(&self, end: End, wanted: Bytes) -> Self {
        let edge = self.edge(end);
        if edge.and(wanted).is_empty() {
            return Self::NEVER;
        }
        if edge.without(wanted).is_empty() && !self.matches_empty() {
            return self.clone();
        }
        let join = |outer: Self, inner: Self| match end {
            End::First => Self::sequence([outer, inner]),
            End::Last => Self::sequence([inner, outer]),
        };
        match self {
            Self::Text { bytes, ignores_case } => {
                join(Self::set(edge.and(wanted)), Self::text(end.after(bytes, 1), *ignores_case))
            }
            Self::Set(bytes) => Self::set(bytes.and(wanted)),
            Self::Named(definition) => definition.body.with_edge(end, wanted),
            Self::Choice(all) => Self::choice(all.iter().map(|it| it.with_edge(end, wanted))),
            Self::Sequence(parts) => {
                let mut choices = Vec::new();
                for (index, part) in end.order(parts).enumerate() {
                    let rest = Self::sequence(end.after(parts, index + 1).to_vec());
                    choices.push(join(part.with_edge(end, wanted), rest));
                    if !part.matches_empty() {
                        break;
                    }
                }
                Self::choice(choices)
            }
            Self::Repeat(part, least, most) => match part.with_edge(end, wanted) {
                outer if outer == **part => outer.repeat(1.max(*least), *most),
                outer => {
                    let most = most.map(|most| most - 1);
                    join(outer, part.as_ref().clone().repeat(least.saturating_sub(1), most))
                }
            },
        }
    }
}

impl End {
    /// The items from this end inwards.
    fn order<T>(self, items: &[T]) -> impl Iterator<Item = &T> {
        let last = items.len().wrapping_sub(1);
        (0..items.len()).map(move |at| &items[if self == Self::First { at } else { last - at }])
    }

    /// The items without `count` of them at this end.
    fn after<T>(self, items: &[T], count: usize) -> &[T] {
        match self {
            Self::First => &items[count..],
            Self::Last => &items[..items.len() - count],
        }
    }
}
