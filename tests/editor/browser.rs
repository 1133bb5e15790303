//! The page of `qg playground`, used in Chromium by way of the DevTools protocol.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::ROOT;
use crate::common::program::qg;
use crate::common::tools::is_present;
use crate::playground::Playground;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe";

struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    /// Everything that the browser has reported unasked.
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    fn start() -> Option<Self> {
        let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok();
        let program = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(runs);
        is_present(program.is_some(), "Chromium");

        // The protocol runs on the descriptors 3 and 4.
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, program?]);
        command
            .args(FLAGS.split_whitespace())
            .arg(format!("--user-data-dir={}", profile.path().display()));
        // Chromium does not start as root with its sandbox.
        command.args((profile.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();

        let (output, (sender, messages)) = (process.stdout.take().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            for message in BufReader::new(output).split(0).map_while(Result::ok) {
                _ = sender.send(serde_json::from_slice(&message).unwrap());
            }
        });

        let mut browser =
            Self { process, messages, session: None, events: Vec::new(), _profile: profile };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let target = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", target)["sessionId"].take());
        for domain in ["Page", "Network", "Runtime"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn receive(&mut self) -> Value {
        self.messages.recv_timeout(Duration::from_secs(300)).unwrap()
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut message = json!({ "id": 1, "method": method, "params": params });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
        loop {
            match self.receive() {
                mut reply if reply["id"] == 1 => return reply["result"].take(),
                event => self.events.push(event),
            }
        }
    }

    fn visit(&mut self, url: &str) {
        self.call("Page.navigate", json!({ "url": url }));
        while self.evaluate(&format!("location == {url:?} && document.readyState")) != "complete" {
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn evaluate(&mut self, expression: &str) -> Value {
        let asked =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        let mut result = self.call("Runtime.evaluate", asked);
        assert!(result["exceptionDetails"].is_null(), "{result}");
        result["result"]["value"].take()
    }

    /// The text of an element, once the page has its answer.
    fn text(&mut self, selector: &str) -> String {
        let expression = format!(
            "(async () => {{
                while (document.querySelector('[data-state=busy]')) await new Promise(go => setTimeout(go, 20));
                return [...document.querySelectorAll({selector:?})].map(it => it.textContent).join(' ');
            }})()"
        );
        self.evaluate(&expression).as_str().unwrap().to_owned()
    }

    fn click(&mut self, id: &str) {
        self.evaluate(&format!("document.getElementById({id:?}).click()"));
    }

    fn type_over(&mut self, id: &str, text: &str) {
        self.evaluate(&format!(
            "{{ const area = document.getElementById({id:?}); area.focus(); area.select() }}"
        ));
        self.call("Input.insertText", json!({ "text": text }));
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes, which waiting does.
    fn drop(&mut self) {
        _ = self.process.wait();
    }
}

/// One test, because Chromium is slow to start.
#[test]
fn the_page_works_in_chromium() {
    let Some(mut browser) = Browser::start() else { return };
    let playground = Playground::start(ROOT, &["--time-limit", "300"]);
    let url = format!("http://{}/", playground.address);
    browser.visit(&url);

    it_opens_on_hopkins_and_steps(&mut browser);
    it_shows_each_view(&mut browser);
    it_follows_edits(&mut browser);
    markup_stays_text(&mut browser);

    let events =
        |method: &'static str| browser.events.iter().filter(move |it| it["method"] == method);
    assert_eq!(events("Runtime.exceptionThrown").next(), None);
    let requests = events("Network.requestWillBeSent");
    let urls = Vec::from_iter(requests.filter_map(|it| it["params"]["request"]["url"].as_str()));
    assert!(
        urls.len() > 3 && urls.iter().all(|it| it.starts_with(&url) || *it == "data:,"),
        "{urls:?}"
    );
}

fn it_opens_on_hopkins_and_steps(browser: &mut Browser) {
    let trace = qg(ROOT, "run qg-examples/hopkins.qg qg-examples/hopkins.txt", "").success();
    assert_eq!(browser.text("#actions span"), trace.trim_end());

    // Go on to the move that reads the `x` after the first `b`.
    while browser.text("#stack .frame") != "<0| <1| <7|" {
        browser.click("forward");
    }
    assert_eq!(browser.text("#tape .faint"), "w x b ");
    assert_eq!(browser.text("#equation > *"), "E = u <8| E + x y9 EF + m <9| E");
    assert_eq!(browser.text("#equation .now"), "x y9 EF");
    assert_eq!(browser.text("#move"), "read x, output y9, go to EF");

    browser.click("last");
    assert!(browser.text("#move").ends_with("accept"));
}

fn it_shows_each_view(browser: &mut Browser) {
    let printed =
        |command: &str| qg(ROOT, &format!("{command} qg-examples/hopkins.qg"), "").success();
    assert_eq!(browser.text("#text"), printed("explain --stage quantum"));
    browser.click("rust-tab");
    assert!(browser.text("#text") == printed("build"));
    browser.click("tree-tab");
    assert!(browser.text("#tree:not([hidden]) .rule").starts_with("S E E E E E S L"));
    browser.click("equations-tab");
}

fn it_follows_edits(browser: &mut Browser) {
    browser.type_over("grammar", "s -> \"𝄞\" missing");
    assert!(browser.text("#grammar-problems").contains("`missing` is not defined"));
    assert_eq!(browser.text("#grammar-colours .error"), "missing");

    browser.type_over("grammar", "e -> e \"+\" e @add | \"x\" @x");
    assert!(browser.text("#grammar-problems").contains("%left \"+\""));
    assert!(browser.text("#text:not(.stale)").contains("eF = "));

    browser.type_over("grammar", "e -> e \"+\" e @add | \"x\" @x %left \"+\"");
    browser.type_over("input", "x + x");
    assert_eq!(browser.text("#actions span"), "x x add");
    browser.type_over("input", "x ? x");
    assert_eq!(browser.text("#input-colours .error"), "?");
    assert_eq!(browser.text("#status"), "The input is rejected");
}

fn markup_stays_text(browser: &mut Browser) {
    let markup = "<u id=made>&amp;</u>";
    browser.type_over("grammar", &format!("%tokens '</textarea>{markup}' s -> '{markup}'*"));
    browser.type_over("input", &format!("{markup} </pre>{markup}"));
    browser.text("#status");
    browser.click("first");
    for id in ["grammar-colours", "grammar-problems", "input-problems", "text", "tree", "tape"] {
        assert!(browser.text(&format!("#{id}")).contains(markup), "{id}");
    }
    assert_eq!(browser.text("#made"), "");
}
