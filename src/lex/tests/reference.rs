//! Random overlapping tokens, against a scanner that tries each pattern by itself.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input, MatchKind};

use super::{Fixture, Oracle};
use crate::runtime::{Code, Cursor, END, FIRST_TOKEN, Fit, INVALID};

const PATTERNS: [&str; 14] = [
    "a", "ab", "a+", "a*b", "[ab]+", "[ab]+c", "a[^c]*c", "[^c]+", "b(ab)*", "c", "cc?", "b+ ?",
    "(ab)+c", "[abc]",
];
const OPENERS: [&str; 4] = ["c(a*)b", "(b|ba)a?c", "c([ab]+)c", "(a)?cc"];
const CLOSERS: [&str; 8] = ["c", "bc+", r"\1", r"c\1", r"a*\1b", r"\1c?\1", "a[ab]*c|b", r"b\1c*"];

#[derive(Debug)]
struct Entry {
    /// `None` for a skip.
    code: Option<Code>,
    is_contextual: bool,
    pattern: &'static str,
    closer: Option<&'static str>,
    follower: Option<(&'static str, bool)>,
}

fn random_grammar(random: &mut Rng) -> (String, Vec<Entry>, bool) {
    let (has_forms, count) = (random.u8(..4) > 0, random.u16(2..6));
    let is_tight = has_forms && random.bool();
    let (mut text, mut entries) = (String::new(), Vec::new());
    for index in 0..=count {
        let code = (index < count).then_some(FIRST_TOKEN + index);
        let mut entry =
            Entry { code, is_contextual: false, pattern: " +", closer: None, follower: None };
        if code.is_some() {
            entry.is_contextual = has_forms && random.bool();
            entry.pattern = random.choice(PATTERNS).unwrap();
            match random.u8(..6) {
                0 if has_forms => {
                    entry.pattern = random.choice(OPENERS).unwrap();
                    entry.closer = random.choice(CLOSERS);
                }
                1 if has_forms => entry.follower = random.choice(PATTERNS).zip(Some(random.bool())),
                _ => {}
            }
        }

        text += &code.map_or("%skip".to_owned(), |_| format!("%token T{index}"));
        text += &format!(" /{}/", entry.pattern);
        text.extend(entry.closer.map(|closer| format!(" %until /{closer}/")));
        text.extend(entry.follower.map(|(follower, is_wanted)| {
            format!(" %{}before /{follower}/", if is_wanted { "" } else { "not_" })
        }));
        text +=
            &if entry.is_contextual { format!("\n%contextual T{index}\n") } else { "\n".into() };
        entries.push(entry);
    }
    text += if is_tight { "%tight s\ns ->" } else { "s ->" };
    text.extend((0..count).map(|index| format!(" T{index}")));
    (text, entries, is_tight)
}

#[derive(Default)]
struct Regexes(std::collections::HashMap<String, PikeVM>);

impl Regexes {
    fn longest(&mut self, pattern: &str, text: &str, at: usize) -> Option<usize> {
        let config = PikeVM::config().match_kind(MatchKind::All);
        let build = || PikeVM::builder().configure(config).build(pattern).unwrap();
        let regex = self.0.entry(pattern.to_owned()).or_insert_with(build);
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        regex.find(&mut regex.create_cache(), input).map(|found| found.end())
    }

    fn close(&mut self, entry: &Entry, text: &str, start: usize, end: usize) -> Option<usize> {
        let Some(closer) = entry.closer else { return Some(end) };
        let opener = PikeVM::new(&format!("^(?:{})$", entry.pattern)).unwrap();
        let (mut captures, opened) = (opener.create_captures(), &text[start..end]);
        opener.captures(&mut opener.create_cache(), opened, &mut captures);
        let group = captures.get_group(1).map_or("", |span| &opened[span]);
        let closer = closer.replace(r"\1", &format!("(?:{group})"));
        (end..=text.len()).find_map(|at| self.longest(&closer, text, at))
    }

    /// The lexeme after `from` and its span, or `None` if the text is wrong there.
    fn scan(
        &mut self,
        entries: &[Entry],
        fits: &[Fit],
        text: &str,
        from: usize,
    ) -> Option<(Code, usize, usize)> {
        let may_skip = fits.contains(&Fit::Anywhere) || !fits.contains(&Fit::Adjacent);
        let mut at = from;
        'pieces: loop {
            let is_too_far = |code: Code| at > from && fits[usize::from(code)] == Fit::Adjacent;
            if at == text.len() {
                return (!is_too_far(END)).then_some((END, from, from));
            }

            let competes = |entry: &&Entry| match entry.code {
                Some(_) if !entry.is_contextual => true,
                Some(code) => fits[usize::from(code)] != Fit::No && !is_too_far(code),
                None => may_skip,
            };
            let matched = |entry: &&Entry| self.longest(entry.pattern, text, at);
            let competing: Vec<_> = entries.iter().filter(competes).collect();
            let ends: Vec<_> = competing.iter().map(matched).collect();
            let mut found: Vec<_> =
                competing.iter().zip(ends).filter(|it| it.1.is_some()).collect();
            found.sort_by_key(|(entry, end)| (entry.closer.is_none(), std::cmp::Reverse(*end)));

            for (entry, end) in found {
                let end = self.close(entry, text, at, end?)?;
                let refuses = |(it, wanted)| self.longest(it, text, end).is_some() != wanted;
                match entry.code {
                    _ if entry.follower.is_some_and(refuses) => {}
                    Some(code) => return (!is_too_far(code)).then_some((code, at, end)),
                    None => {
                        at = end;
                        continue 'pieces;
                    }
                }
            }
            return None;
        }
    }
}

/// Runs of one short word, long enough for the scanner to remember them.
fn random_text(random: &mut Rng) -> String {
    let mut run = || {
        let word = random.choice(["a", "a", "b", "ab", "c", "c", " "]).unwrap();
        word.repeat(if random.u8(..8) == 0 { random.usize(20..70) } else { random.usize(..3) })
    };
    (0..10).map(|_| run()).collect()
}

#[test]
fn scans_agree_with_trying_each_pattern() {
    let (mut random, mut regexes) = (Rng::with_seed(12), Regexes::default());
    let (mut tokens, mut errors, mut remembered) = (0, 0, 0);
    for _ in 0..300 {
        let (source, entries, is_tight) = random_grammar(&mut random);
        let fixture = Fixture::new(&source);
        let (text, mut scanner) = (random_text(&mut random), fixture.scanner());
        let choices = [Fit::No, Fit::Anywhere, Fit::Adjacent];

        for _ in 0..40 {
            let mut fits = vec![Fit::No];
            fits.extend(entries.iter().map(|_| choices[random.usize(..2 + usize::from(is_tight))]));
            let mut oracle = Oracle(|code| fits[usize::from(code)]);
            let cursor = Cursor { offset: random.usize(..=text.len()), ..Cursor::default() };
            let case = format!("{source}\n{text:?} from {} with {fits:?}", cursor.offset);

            let found = scanner.scan(text.as_bytes(), cursor, &mut oracle);
            if let Some(expected) = regexes.scan(&entries, &fits, &text, cursor.offset) {
                assert_eq!((found.code, found.start, found.next.offset), expected, "{case}");
                tokens += 1;
            } else {
                assert!(
                    found.code == INVALID || fits[usize::from(found.code)] == Fit::No,
                    "{case}"
                );
                assert!(found.next.offset > cursor.offset, "{case}");
                errors += 1;
            }

            // What a prefix settles, the whole text must confirm.
            let prefix = &text.as_bytes()[..random.usize(cursor.offset..=text.len())];
            let early = fixture.scanner().scan(prefix, cursor, &mut oracle);
            assert!(early.saw_end || early == found, "{case} up to {}", prefix.len());
        }
        remembered += usize::from(scanner.horizon > 0);
    }
    assert!(tokens > 5000 && errors > 1000 && remembered > 30, "{tokens} {errors} {remembered}");
}
