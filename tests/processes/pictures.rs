//! The HTML report and the state graph.

use std::process::Command;

use super::example;
use crate::support::{Model, Run, read};

/// As a string literal of the model, which is also how it prints.
const MARKUP: &str = r#""</td><script>document.title='x'</script>&amp; \" \\N""#;

fn with_markup() -> Model {
    Model::new(format!(
        "fact Note(text: String)  fact Seen(text: String)  fact Count(Nat)
         db {{ Note({MARKUP}), Count(0) }}
         action see = choose take[Note(text)] . Seen(text)
         action count = choose take[Count(0)] keep[Seen(_)] . Count(1)
         action wait = choose keep[Count(0)] . ok
         invariant zero = forall once[Count(n)] . {{n = 0}}"
    ))
}

#[test]
fn the_graph_as_dot() {
    let model = with_markup();
    model.run("search", &["--all", "--graph", "g.dot"]).exits(1);
    insta::assert_snapshot!(read(model.beside("g.dot")));
}

#[test]
fn text_stays_text_in_the_page_and_in_the_picture() {
    let model = with_markup();
    model.run("search", &["--all", "--graph", "g.svg", "--report", "r.html"]).exits(1);
    for file in ["g.svg", "r.html"].map(|name| read(model.beside(name))) {
        assert!(
            file.contains("&lt;/td&gt;&lt;script&gt;document.title='x'&lt;/script&gt;&amp;amp;")
        );
        assert!(!file.contains("<script"));
    }
}

#[test]
fn graphs_of_every_shape_can_be_drawn() {
    let edges = |list: &[(u32, u32)]| {
        let action = |(n, (a, b))| format!("action a{n} = choose take[At({a})] . At({b})\n");
        format!(
            "fact At(Nat) db {{ At(0) }} {}",
            list.iter().copied().enumerate().map(action).collect::<String>()
        )
    };
    let mut sources = vec![
        String::new(),
        edges(&[(0, 0)]),
        "fact f db { f } action a = choose take[f] . ok".into(),
    ];
    let mut random = fastrand::Rng::with_seed(0);
    sources.extend(
        (0..12).map(|_| {
            edges(&(0..14).map(|_| (random.u32(..6), random.u32(..6))).collect::<Vec<_>>())
        }),
    );
    for source in sources {
        let model = Model::new(&source);
        let states = &model.json("search", &["--graph", "g.svg"], 0)["states"];
        let svg = read(model.beside("g.svg"));
        assert_eq!(*states, svg.matches("<rect x=").count(), "{source}");
        assert!(!svg.contains("NaN"), "{source}");
    }
}

#[test]
fn a_graph_that_is_too_large_is_refused_after_the_verdicts() {
    let model = Model::new(example("two-phase-commit"));
    let run = model.run("search", &["--no-symmetry", "--graph", "g.svg", "--json"]).exits(2);
    assert_eq!(run.complains("too large to draw, with 288 states").json()["states"], 288);
    assert!(!model.beside("g.svg").exists());
    model.run("search", &["--no-symmetry", "--graph", "g.dot"]).exits(0);
}

/// The page as the browser has it once it has loaded.
fn chromium(model: &Model, page: &str) -> String {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                 --disable-background-networking --disable-component-update \
                 --allow-file-access-from-files --dump-dom";
    let mut browser = Command::new("chromium");
    browser.args(flags.split_whitespace()).args(is_root.then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", model.beside("profile").display()));
    let output = browser.arg(model.beside(page)).output().expect("Chromium is installed");
    Run::from(output).exits(0).stdout
}

/// Clicks through the report in a frame, and notes the rows that are visible after each click.
const VISITOR: &str = r#"<meta charset="utf-8"><pre></pre><iframe src="r.html" onload="
  const all = query => [...this.contentDocument.querySelectorAll(query)].filter(e => e.checkVisibility());
  for (const click of ['', '← Back', '← Back', 'Next →', '2. count']) {
    all('label').find(label => label.textContent == click)?.click();
    const rows = all('.state tr[class]').map(row => row.className + ' ' + row.textContent.trim());
    document.querySelector('pre').append([all('nav b').map(b => b.textContent), ...rows].join(' | ') + '\n');
  }"></iframe>"#;

#[test]
#[ignore = "needs Chromium"]
fn a_browser_steps_through_the_report_and_reads_the_picture() {
    let model = with_markup();
    model.run("search", &["--report", "r.html", "--graph", "g.svg"]).exits(1);
    std::fs::write(model.beside("visitor.html"), VISITOR).unwrap();
    let page = chromium(&model, "visitor.html");
    let seen = page.split_once("<pre>").unwrap().1.split_once("</pre>").unwrap().0;
    let seen = seen.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    let last = "2. count | removed −0 | added +1violates | kept TEXT";
    let middle = "1. see (text = TEXT) | kept 0 | removed −TEXT | added +TEXT";
    let first = "initial state | kept 0 | kept TEXT";
    assert_eq!(
        seen.replace(MARKUP, "TEXT").lines().collect::<Vec<_>>(),
        [last, middle, first, middle, last]
    );

    let picture = chromium(&model, "g.svg");
    assert!(picture.contains(">Count(1)</text>") && !picture.contains("parsererror"), "{picture}");
}
