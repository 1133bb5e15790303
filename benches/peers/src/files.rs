//! Times every parser of a language on real files, side by side.

use crate::corpus::{self, File};
use crate::markdown::{geometric_mean, table};
use crate::options::Options;
use shared::runner::{Language, Runner};
use std::collections::BTreeMap;
use std::time::Duration;

/// Each parser has at least the first number of turns, and more until it has used its share of time.
const TURNS: std::ops::Range<usize> = 3..40;
const SHARE: Duration = Duration::from_millis(1200);
/// So few files get a column each.
const MAX_COLUMNS: usize = 6;

pub struct Race {
    pub language: Language,
    /// How much was parsed, and what was left out.
    summary: String,
    columns: Vec<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub parser: &'static str,
    pub result: &'static str,
    /// Megabytes per second, by column.
    pub speeds: Vec<f64>,
}

pub fn run(options: &Options) -> Vec<Race> {
    let mut runners = ours::files::runners();
    if !options.is_given("qg") {
        runners.extend(libraries::runners());
        runners.extend(rivals::files::runners());
    }

    let languages = Language::ALL.into_iter().filter(|it| options.wants(it.name()));
    let race = |language: Language| {
        let mut field: Vec<_> = runners.iter_mut().filter(|it| it.language == language).collect();
        race(language, corpus::files(options, language), &mut field)
    };
    languages.map(race).collect()
}

fn race(language: Language, mut files: Vec<File>, field: &mut [&mut Runner]) -> Race {
    eprintln!("{}: checking {} files", language.title(), files.len());
    let mut refusals = BTreeMap::new();
    files.retain(|file| check(file, field, &mut refusals));
    assert!(!files.is_empty(), "no file of {} is taken by every parser", language.title());

    let texts: Vec<_> = files.iter().map(|file| &*file.text).collect();
    let (columns, groups): (Vec<_>, Vec<_>) = match files.len() {
        ..=MAX_COLUMNS => {
            (files.iter().map(|it| it.name.clone()).collect(), texts.chunks(1).collect())
        }
        _ => (vec!["MB/s".to_owned()], vec![&*texts]),
    };
    eprintln!("{}: timing", language.title());
    let rows = time(&groups, field);

    let mut summary = format!("{} files, {:.1} MB.", files.len(), megabytes(&texts));
    if !refusals.is_empty() {
        let counts: Vec<_> =
            refusals.iter().map(|(who, count)| format!("{count} by {who}")).collect();
        summary += &format!(" Left out because they are refused: {}.", counts.join("; "));
    }
    Race { language, summary, columns, rows }
}

/// Whether every parser takes the file. Panics if two that take it find different things.
fn check(file: &File, field: &mut [&mut Runner], refusals: &mut BTreeMap<String, usize>) -> bool {
    let (mut known, mut refusing) = (BTreeMap::new(), Vec::new());
    for runner in field.iter_mut() {
        let Some(facts) = runner.work.facts(&file.text) else {
            refusing.push(runner.parser);
            continue;
        };
        for (fact, number) in facts {
            let (first, expected) = *known.entry(fact).or_insert((runner.parser, number));
            let name = &file.name;
            assert_eq!(number, expected, "{name}: {} and {first} differ in {fact}", runner.parser);
        }
    }
    if refusing.is_empty() {
        return true;
    }

    let is_everyone = refusing.len() == field.len();
    refusing.sort_unstable();
    refusing.dedup();
    let who = match refusing.len() {
        _ if is_everyone => "all".to_owned(),
        ..=2 => refusing.join(" and "),
        count => format!("{count} of the parsers"),
    };
    eprintln!("{} is refused by {who}", file.name);
    *refusals.entry(who).or_default() += 1;
    false
}

fn megabytes(texts: &[&str]) -> f64 {
    texts.iter().map(|text| text.len()).sum::<usize>() as f64 / 1e6
}

/// Each parser's best speed on each group. Taking turns lets other work fall on all alike.
fn time(groups: &[&[&str]], field: &mut [&mut Runner]) -> Vec<Row> {
    let row = |it: &&mut Runner| Row {
        parser: it.parser,
        result: it.result,
        speeds: vec![0.0; groups.len()],
    };
    let mut rows: Vec<_> = field.iter().map(row).collect();
    let mut spent = vec![Duration::ZERO; field.len()];
    for turn in 0..TURNS.end {
        for ((runner, row), spent) in field.iter_mut().zip(&mut rows).zip(&mut spent) {
            if turn >= TURNS.start && *spent > SHARE {
                continue;
            }
            for (texts, best) in groups.iter().zip(&mut row.speeds) {
                let time = runner.work.time(texts);
                *spent += time;
                *best = best.max(megabytes(texts) / time.as_secs_f64());
            }
        }
    }
    rows.sort_by(|one, other| other.speed().total_cmp(&one.speed()));
    rows
}

impl Row {
    pub fn speed(&self) -> f64 {
        geometric_mean(&self.speeds)
    }

    pub fn is_ours(&self) -> bool {
        self.parser.starts_with("qg")
    }
}

pub fn speed_text(speed: f64) -> String {
    format!("{speed:.0$}", usize::from(speed < 20.0))
}

impl Race {
    pub fn to_markdown(&self) -> String {
        let has_mean = self.columns.len() > 1;
        let mut header = vec!["Parser", "Result"];
        header.extend(self.columns.iter().map(String::as_str).chain(has_mean.then_some("Mean")));

        let cells = |row: &Row| {
            let parser =
                if row.is_ours() { format!("**{}**", row.parser) } else { row.parser.to_owned() };
            let speeds = row.speeds.iter().copied().chain(has_mean.then(|| row.speed()));
            [parser, row.result.to_owned()].into_iter().chain(speeds.map(speed_text)).collect()
        };
        let rows: Vec<_> = self.rows.iter().map(cells).collect();
        let title = self.language.title();
        format!("### {title}, in MB/s\n\n{}\n\n{}", self.summary, table(&header, 2, &rows))
    }
}
