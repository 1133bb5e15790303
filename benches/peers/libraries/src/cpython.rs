//! CPython's `ast.parse`, in a process that times itself. `cpython.py` is that process.

use shared::runner::{Facts, Language, Runner, Work};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

/// Starts at the first request.
struct CPython(Option<(Child, BufReader<ChildStdout>)>);

pub fn runner() -> Runner {
    let work = Box::new(CPython(None));
    Runner {
        language: Language::Python,
        parser: "CPython's `ast.parse`",
        result: "typed tree",
        work,
    }
}

impl CPython {
    fn ask(&mut self, request: &str, text: &str) -> Option<u64> {
        let (process, answers) = self.0.get_or_insert_with(|| {
            let mut command = Command::new("python3");
            command.args(["-c", include_str!("cpython.py")]);
            let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
            let mut process = command.spawn().expect("python3");
            let answers = BufReader::new(process.stdout.take().expect("a pipe"));
            (process, answers)
        });

        let requests = process.stdin.as_mut().expect("a pipe");
        write!(requests, "{request} {}\n{text}", text.len()).expect("a python3 that reads");
        let mut answer = String::new();
        answers.read_line(&mut answer).expect("an answer");
        assert!(!answer.is_empty(), "python3 ended early");
        answer.trim().parse().ok()
    }
}

impl Work for CPython {
    fn facts(&mut self, text: &str) -> Option<Facts> {
        Some(vec![("functions", self.ask("count", text)? as usize)])
    }

    fn time(&mut self, texts: &[&str]) -> Duration {
        let time = |text: &&str| self.ask("time", text).expect("nanoseconds");
        Duration::from_nanos(texts.iter().map(time).sum())
    }
}

impl Drop for CPython {
    fn drop(&mut self) {
        // Waiting closes the input, at which the process ends.
        let _ = self.0.as_mut().map(|(process, _)| process.wait());
    }
}
