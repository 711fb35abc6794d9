//! Compiles the Maude front end a second time, as a crate of its own. Here `crate::` names only the
//! engine's public API, so this fails to build if the front end uses anything else.

pub use rewrite_core::*;

#[path = "../src/maude/mod.rs"]
pub mod maude;

#[test]
fn the_front_end_runs_on_the_public_api_alone() {
    let mut output = String::new();
    let program = "mod M is pr NAT . sort S . op at : Nat -> S . rl at(s N:Nat) => at(N:Nat) . endm
                   search [1] at(2 + 3) =>! X:S .";
    maude::Session::new().run("program", program, &mut output).unwrap();
    assert!(output.ends_with("X:S --> at(0)\n"), "{output}");
}
