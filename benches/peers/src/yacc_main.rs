//! The program round qg's parser for a yacc file. yacc.rs compiles it, and child.rs describes what
//! it reads and writes. Its arguments are the names of the tokens, in the order of their numbers.

pub mod contestant;
pub mod yacc_parser;

use yacc_parser::{Token, parse};

fn main() {
    let names: Vec<_> = std::env::args().skip(1).collect();
    let mut lines = std::io::stdin().lines().map(|line| line.expect("text"));
    let number = |word: &str| word.parse::<usize>().expect("a number");
    let sentence = |line: String| {
        let words: Vec<_> = line.split(' ').skip(1).map(|word| &*names[number(word)]).collect();
        words.join(" ")
    };
    let count = number(&lines.next().expect("a count"));
    let sentences: Vec<_> = lines.by_ref().take(count).map(sentence).collect();
    let mut parser = contestant::from_tokens(&sentences, |tokens: &[Token], sink| {
        parse(tokens.iter().copied(), |action| sink.push(action)).is_ok()
    });
    for request in lines {
        match request.split_once(' ') {
            Some(("o", _)) => println!("{}", parser.output()),
            Some(("t", rounds)) => println!("{}", parser.time(number(rounds) as u64).as_nanos()),
            _ => println!(),
        }
    }
}
