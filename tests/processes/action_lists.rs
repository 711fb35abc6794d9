//! `qlang replay` with a list of the names of actions.

use super::actions;
use crate::support::{Model, Run};

/// Only one result of the setup, and one choice in each step, leads to `open`.
const LOCK: &str = "
    fact Code(Nat)  fact Open
    setup = choose [d in 1..3] . Code(d)
    action dial = choose take[Code(n)] [d in 0..9] where n < 1000 . Code(10 * n + d)
    action open = choose take[Code(378)] . Open
    helper nothing = ok
    final opened = exists [Open]";

fn replay(source: &str, list: &str, more: &[&str]) -> Run {
    let model = Model::new(source);
    std::fs::write(model.beside("list"), list).unwrap();
    model.run("replay", &[&["list"], more].concat())
}

#[test]
fn a_list_that_some_run_takes_replays_in_any_spelling() {
    for list in [
        "dial\r\ndial\r\nopen\r\n",
        "dial, dial,open",
        " dial dial open",
        r#"["dial", "dial", "open"]"#,
    ] {
        let found = replay(LOCK, list, &["--json"]).exits(0).json();
        assert_eq!(actions(&found["trace"]), ["dial", "dial", "open"]);
        assert_eq!([&found["setup"]["added"][0], &found["ending"]["name"]], ["Code(3)", "opened"]);
    }
    replay(LOCK, "dial dial open", &["--fixed"]).exits(1).prints("ends in a proper end");
}

#[test]
fn a_list_that_no_run_takes_breaks_where_the_longest_run_does() {
    let run = replay(LOCK, "dial dial open dial open", &[]).exits(1);
    run.prints("3. open").prints("Step 4 of 5 cannot be taken").prints("nothing matches `Code(n)`");
    assert_eq!(replay(LOCK, "open", &["--json"]).exits(1).json()["broken"]["step"], 1);
}

#[test]
fn runs_that_meet_again_are_tried_once() {
    let source = "fact N(Nat)  db { N(0) }  action any = choose take[N(_)] [n in 0..3] . N(n)  action no = empty";
    let list = format!("{} no", "any ".repeat(60));
    assert_eq!(replay(source, &list, &["--json"]).exits(1).json()["broken"]["step"], 61);
    replay(source, &list, &["--max-states", "50"]).exits(3);
}

#[test]
fn a_name_that_is_no_action_is_refused() {
    replay(LOCK, "dial opne", &["--fixed"])
        .exits(2)
        .complains("step 2 is `opne`")
        .complains("`open`");
    replay(LOCK, "nothing", &[]).exits(2).complains("the actions are dial, open");
    replay(LOCK, "[]", &[]).exits(2);
}
