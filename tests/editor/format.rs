//! `qg fmt`

use std::fs;

use fastrand::Rng;

use crate::common::program::qg;
use crate::{ROOT, example_grammars, folder_of};

fn formatted(text: &str) -> String {
    qg(ROOT, "fmt -", text).success()
}

/// The words of a grammar in the layout, which has a space between any two that may be parted,
/// but round signs. A comment is left out.
fn words(text: &str) -> Vec<&str> {
    let word = r#"//.*|(?s:/\*.*?\*/)|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|/.*/|[%@]?\w+\(?|->|\S"#;
    let words = regex_automata::nfa::thompson::pikevm::PikeVM::new(word).unwrap();
    let found: Vec<_> = words.find_iter(&mut words.create_cache(), text).collect();
    let words = found.into_iter().map(|found| &text[found.range()]);
    words.filter(|word| !word.starts_with("//") && !word.starts_with("/*")).collect()
}

fn respaced(words: &[&str], mut gap: impl FnMut() -> String) -> String {
    words.iter().map(|word| gap() + word).collect::<String>() + &gap()
}

#[test]
fn the_examples_are_formatted() {
    for path in example_grammars() {
        let name = path.file_name().unwrap().display();
        let outcome = qg(path.parent().unwrap(), &format!("fmt --check {name}"), "");
        assert_eq!(outcome.status, Some(0), "run `qg fmt` on {name}:\n{}", outcome.stdout);
    }
}

#[test]
fn spaces_and_line_ends_do_not_change_the_layout() {
    let mut random = Rng::with_seed(1);
    for path in example_grammars() {
        let text = fs::read_to_string(path).unwrap();
        let mut gap = || [" ", "\n", "\t ", " \n    "][random.usize(..4)].to_owned();
        let [one, other] = [0, 1].map(|_| formatted(&respaced(&words(&text), &mut gap)));
        assert_eq!(one, other);
    }
}

#[test]
fn comments_anywhere_are_kept_and_the_machine_is_the_same() {
    let mut random = Rng::with_seed(2);
    for path in example_grammars() {
        let text = fs::read_to_string(&path).unwrap();
        for round in 0..6 {
            let mut comments = 0;
            let damaged = respaced(&words(&text), || {
                let gap = |_| {
                    let gaps =
                        [" // #\n", "\n// #\n", " /* # */ ", " /* #\n */ ", "\n\n", "\n", " "];
                    let gap = gaps[random.usize(..7 + 8 * round).min(6)];
                    comments += usize::from(gap.contains('#'));
                    gap.replace('#', &format!("¶{comments}¶"))
                };
                (0..2).map(gap).collect()
            });

            let once = formatted(&damaged);
            assert_eq!(formatted(&once), once, "{}, round {round}", path.display());
            let marks =
                |text: &str| Vec::from_iter(text.split('¶').skip(1).step_by(2).map(String::from));
            assert_eq!(marks(&once), marks(&damaged));
            let ink = |text: &str| text.replace(char::is_whitespace, "");
            assert_eq!(ink(&once), ink(&damaged));
            if round == 1 {
                assert!(
                    qg(ROOT, "build -", &once).success() == qg(ROOT, "build -", &text).success()
                );
            }
        }
    }
}

#[test]
fn only_a_file_that_parses_is_rewritten() {
    let (bad, untidy) = ("s   -> (a", "%include   'absent.qg' s->list(a,b)");
    let folder = folder_of(&[("bad.qg", bad), ("untidy.qg", untidy)]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();

    let checked = qg(&folder, "fmt --check untidy.qg", "");
    assert_eq!((checked.status, read("untidy.qg").as_str()), (Some(2), untidy));
    assert!(checked.stdout.contains("\n+s -> list(a, b)\n"), "{}", checked.stdout);

    let outcome = qg(&folder, "fmt bad.qg absent.qg untidy.qg", "");
    assert_eq!((outcome.status, read("bad.qg").as_str()), (Some(2), bad));
    assert!(
        outcome.stderr.contains("bad.qg:1:10") && outcome.stderr.contains("cannot read absent.qg")
    );
    assert_eq!(read("untidy.qg"), "%include 'absent.qg'\ns -> list(a, b)\n");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = folder_of(&[]);
    let path = folder.path().join("g.qg");
    for (encode, line_end) in
        encodings.into_iter().flat_map(|it| ["\n", "\r\n", "\r"].map(|end| (it, end)))
    {
        fs::write(&path, encode(&"// 𝄞\ns→'é'".replace('\n', line_end))).unwrap();
        qg(&folder, "fmt g.qg", "").success();
        assert_eq!(fs::read(&path).unwrap(), encode(&"// 𝄞\ns → 'é'\n".replace('\n', line_end)));
        qg(&folder, "fmt --check g.qg", "").success();
    }
}
