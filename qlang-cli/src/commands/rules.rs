//! `qlang rules`

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use qlang_compiler::{
    Diagnostic, ListedEquation, ListedRule, Listing, NominalSort, Program, Sources, Steps,
};
use rewrite_core::{Op, Signature, Sort};
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::process::{self, Mode};
use crate::{input, output};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang rules shop.qlang place --format maude")]
pub struct RulesArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    /// The name of an item. Without it, all the actions and the rules that start them.
    item: Option<String>,
    /// Show the rules of this text instead of an item.
    #[arg(short, long, value_name = "TEXT", conflicts_with = "item", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The form of the output. [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Show only the rules of this schema, such as from-unf. May be repeated.
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    schema: Vec<String>,
    /// For Maude, write the steps that leave no choice as equations.
    #[arg(long)]
    equations: bool,
    /// Leave out the process's `fail` rules.
    #[arg(long, conflicts_with_all = ["item", "expression"])]
    no_fail: bool,
    /// Show what `qlang search` runs: the process with its goals and invariants, or with ITEM alone.
    #[arg(long, conflicts_with_all = ["expression", "no_fail"])]
    search: bool,
    /// Show what `qlang search --no-symmetry` runs.
    #[arg(long, requires = "search")]
    no_symmetry: bool,
    /// Show the rules as they run under --plain.
    #[arg(long)]
    plain: bool,
    /// In JSON, give each rule its place in the file. Edits elsewhere then change the output.
    #[arg(long)]
    spans: bool,
    #[command(flatten)]
    data: crate::data_args::DataArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Maude,
    Latex,
}

impl RulesArgs {
    pub fn wants_json(&self) -> bool {
        self.format == Some(Format::Json)
    }
}

pub fn rules(args: &RulesArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let mut model = input::load(&args.file, &args.data, sources)?;
    let expression = args.expression.as_deref();
    let expression =
        expression.map(|text| input::expression(&mut model, text, sources)).transpose()?;
    let program = match (&expression, &args.item) {
        _ if args.search => {
            let watched = process::watched(&model, args.item.as_slice(), &[])?;
            Mode::of_search(args.plain, !args.no_symmetry).program(&model, &watched)?
        }
        (Some(item), _) => Program::item(&model, item)?,
        (_, Some(name)) => Program::item(&model, model.item(name)?)?,
        _ if args.no_fail => Program::search(&model, &[])?,
        _ => Program::process(&model)?,
    };
    let program = if args.plain { program.without_promises() } else { program };
    let nominal = (args.search && !args.no_symmetry).then(|| program.nominal_sorts());
    let mut listing = program.listing(sources);
    if !args.schema.is_empty() {
        listing = listing.only(&args.schema)?;
    }
    let format = args.format.unwrap_or(if json { Format::Json } else { Format::Text });
    warn_of_idle_options(args, format, &program, sources);
    let steps = if args.equations { Steps::Equations } else { Steps::Rules };
    let text = match format {
        Format::Text if !json => {
            let symmetry = nominal.filter(|_| args.schema.is_empty()).unwrap_or_default();
            let text = format!("{listing}{}", symmetry_text(&symmetry, sources));
            return output::print(|out| out.write_all(text.as_bytes())).map(|()| Status::Done);
        }
        Format::Text | Format::Json => None,
        Format::Maude => Some(("maude", listing.to_maude(steps)?)),
        Format::Latex => Some(("latex", listing.to_latex())),
    };
    if json {
        let mut document = to_json(&program, &listing, args, sources);
        if let Some(sorts) = nominal {
            document["symmetry"] = sorts.iter().map(nominal_sort).collect();
        }
        text.into_iter().for_each(|(key, text)| document[key] = text.into());
        output::json(&document)?;
    } else if let Some((_, text)) = text {
        output::print(|out| out.write_all(text.as_bytes()))?;
    }
    Ok(Status::Done)
}

/// What the engine is told that it may rename.
fn symmetry_text(sorts: &[NominalSort], sources: &Sources) -> String {
    let line = |sort: &NominalSort| match (sort.picked_by, sort.named.join(", ")) {
        (Some(equation), _) => {
            format!("do not rename {}, because of {}\n", sort.name, sources.excerpt(equation))
        }
        (None, named) if named.is_empty() => format!("rename {}\n", sort.name),
        (None, named) => format!("rename {}, except {named}\n", sort.name),
    };
    let lines: String = sorts.iter().map(line).collect();
    match sorts.iter().any(|sort| sort.picked_by.is_none()) {
        true => format!("\n// Symmetry\n{lines}ignore the counters\n"),
        false if sorts.is_empty() => lines,
        false => format!("\n// Symmetry\n{lines}"),
    }
}

fn warn_of_idle_options(args: &RulesArgs, format: Format, program: &Program, sources: &Sources) {
    let warn = |message: &str, hint: &str| {
        output::diagnostic(
            &Diagnostic::without_span(message).into_warning().with_hint(hint),
            sources,
        );
    };
    if program.system().rules().is_empty() {
        warn(
            "the file has no actions, so its process has no rules",
            "to see the rules of a condition or a query, name it after the file",
        );
    }
    if args.equations && format != Format::Maude {
        warn("--equations changes only the Maude module", "add `--format maude`");
    }
    if args.spans && format != Format::Json {
        warn("--spans changes only the JSON", "add `--format json`");
    }
}

fn to_json(program: &Program, listing: &Listing, args: &RulesArgs, sources: &Sources) -> Value {
    let signature = program.system().signature();
    let rules = listing.rules().into_iter().map(|listed| rule(listed, args.spans, sources));
    json!({
        "rules": Value::from_iter(rules),
        "equations": Value::from_iter(program.equations().map(equation)),
        "operators": Value::from_iter(program.operators().map(|op| operator(op, signature))),
        "sorts": Value::from_iter(signature.sorts().map(|s| sort(s, signature))),
    })
}

fn rule(rule: ListedRule, with_span: bool, sources: &Sources) -> Value {
    let span = rule.span();
    let mut value = json!({
        "schema": rule.schema(),
        "lhs": rule.lhs().to_string(),
        "rhs": rule.rhs().to_string(),
        "condition": rule.condition().map(|condition| condition.to_string()),
        "promise": rule.promise().map(|promise| promise.to_string()),
        "item": rule.item(),
        "subquery": rule.subquery(),
        "source": rule.subquery().map(|_| sources.excerpt(span)),
    });
    if with_span {
        value["span"] = output::place(span, sources);
    }
    value
}

fn equation(equation: ListedEquation) -> Value {
    json!({
        "lhs": equation.lhs().to_string(),
        "rhs": equation.rhs().to_string(),
        "condition": equation.condition().map(|condition| condition.to_string()),
        "otherwise": equation.is_otherwise(),
    })
}

fn nominal_sort(sort: &NominalSort) -> Value {
    json!({ "sort": sort.name, "renamed": sort.picked_by.is_none(), "named": sort.named })
}

fn operator(op: Op, signature: &Signature) -> Value {
    let declaration = signature.decl(op);
    let rank = &declaration.ranks()[0];
    json!({
        "name": declaration.name(),
        "domain": Value::from_iter(rank.domain.iter().map(|&sort| signature.sort_name(sort))),
        "range": signature.sort_name(rank.range),
        "assoc": declaration.is_assoc(),
        "comm": declaration.is_comm(),
        "identity": declaration.identity_element().map(|id| id.display(signature).to_string()),
    })
}

fn sort(sort: Sort, signature: &Signature) -> Value {
    let above = signature.subsorts().iter().filter(|(lower, _)| *lower == sort);
    json!({
        "name": signature.sort_name(sort),
        "supersorts": Value::from_iter(above.map(|(_, upper)| signature.sort_name(*upper))),
    })
}
