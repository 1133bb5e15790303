//! A run that sets no marks and counts no tokens, which in a small machine cost a twentieth of the time.
//!
//! It can tell that a text is wrong, but not why. A second run finds that out, and outputs nothing.
//! The scanner must not depend on the parser, so that both runs stop at the same token.

use crate::runtime::{
    Code, Cold, Expect, Fit, Frame, Lexed, Marking, Origin, Reader, Run, Settings, Sink, Source,
    Span, Stop, Tables, WINDOW,
};

pub struct Unmarked<S>(S);

impl<S: Source> Source for Unmarked<S> {
    type Text = S::Text;
    type Error = S::Error;
    type Cursor = ();
    const MARKING: Marking = Marking::Never;

    #[inline(always)]
    fn read(&mut self, reader: impl Fn(&[u8], usize) -> Option<Lexed>, _: impl Expect) -> Code {
        self.0.read(reader, |_| Fit::Anywhere)
    }

    #[inline(always)]
    fn first_reader(&self) -> Reader {
        self.0.first_reader()
    }

    #[inline(always)]
    fn span(&self) -> Option<Span> {
        self.0.span()
    }

    #[inline(always)]
    fn text(&mut self) -> Option<S::Text> {
        self.0.text()
    }
}

/// Runs `machine` over all of `source`.
#[inline(always)]
pub fn drive_unmarked<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, Unmarked<S>, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Stop<K::Error>> {
    let (window, cold) = (&mut [Frame::default(); WINDOW], &mut Cold::new(settings, 0));
    let (origin, source) = (Origin::first(tables, settings), &mut Unmarked(source));
    machine(&mut Run::begin(tables, origin, window, cold, source, sink), settings.start)
}
