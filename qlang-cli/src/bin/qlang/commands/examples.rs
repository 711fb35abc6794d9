//! `qlang examples`

use std::io::Write;

use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output;
use crate::status::Status;

#[derive(clap::Args)]
#[command(after_help = "Example: qlang examples booking > booking.qlang")]
pub struct ExamplesArgs {
    /// The example to print. Without it, a list of all.
    #[arg(value_parser = EXAMPLES.map(|example| example.name))]
    name: Option<String>,
}

#[derive(Clone, Copy)]
struct Example {
    name: &'static str,
    about: &'static str,
    text: &'static str,
}

/// `models` is a link to the repository's `examples`, which `cargo package` follows.
macro_rules! example {
    ($name:literal, $about:literal) => {
        Example {
            name: $name,
            about: $about,
            text: include_str!(concat!("../../../../models/", $name, ".qlang")),
        }
    };
}

const EXAMPLES: [Example; 9] = [
    example!("booking", "Restaurant offers and their bookings, the paper's process"),
    example!("kanban", "A production line, as a Petri net"),
    example!("loan", "Loans under a lending limit, which two approvals can overrun"),
    example!("order-to-cash", "Orders, stock and invoices, with a bug for `search` to find"),
    example!("paxos", "Agreement on one value by majorities"),
    example!("philosophers", "Five dining philosophers, who can deadlock"),
    example!("saga", "A trip that books all its legs or none"),
    example!("three-way-match", "Orders, deliveries and invoices that must agree"),
    example!("two-phase-commit", "The commit protocol, with messages that get lost"),
];

pub fn examples(args: &ExamplesArgs, json: bool) -> Result<Status, Failure> {
    let is_named = |example: &&Example| Some(example.name) == args.name.as_deref();
    match (EXAMPLES.iter().find(is_named), json) {
        (Some(example), false) => output::print(|out| out.write_all(example.text.as_bytes())),
        (Some(example), true) => {
            output::json(&json!({ "name": example.name, "model": example.text }))
        }
        (None, false) => output::print(|out| {
            EXAMPLES
                .iter()
                .try_for_each(|Example { name, about, .. }| writeln!(out, "{name:<18}{about}"))
        }),
        (None, true) => {
            let all = Value::from_iter(EXAMPLES.map(|example| (example.name, example.about)));
            output::json(&json!({ "examples": all }))
        }
    }?;
    Ok(Status::Done)
}
