//! `qlang rules`

use std::path::PathBuf;

use clap::ValueEnum;
use qlang::{Model, Rules, SearchOptions};

use crate::failure::Failure;
use crate::status::Status;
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

pub fn rules(args: &RulesArgs, json: bool) -> Result<Status, Failure> {
    let mut rules = compile(&input::load(&args.file, &args.data)?, args)?;
    if args.plain {
        rules = rules.without_promises()?;
    }
    let rules = rules.only(&args.schema)?;
    let format = args.format.unwrap_or(if json { Format::Json } else { Format::Text });
    warn_of_idle_options(args, format, &rules);
    let export = match format {
        Format::Text | Format::Json => None,
        Format::Maude if args.equations => Some(("maude", rules.to_maude_with_equations()?)),
        Format::Maude => Some(("maude", rules.to_maude()?)),
        Format::Latex => Some(("latex", rules.to_latex()?)),
    };
    match export {
        _ if json => {
            let mut document =
                if args.spans { rules.to_json_with_spans() } else { rules.to_json() }?;
            export.into_iter().for_each(|(key, text)| document[key] = text.into());
            output::json(&document)?;
        }
        Some((_, text)) => output::text(&text)?,
        None => output::text(&rules.to_text()?)?,
    }
    Ok(Status::Done)
}

fn compile(model: &Model, args: &RulesArgs) -> Result<Rules, Failure> {
    Ok(match (&args.expression, &args.item) {
        _ if args.search => {
            let options = SearchOptions::new().only(&args.item);
            model.search_rules(&options.plain(args.plain).symmetry(!args.no_symmetry))?
        }
        (Some(text), _) => input::expression(model, text)?.rules()?,
        (_, Some(name)) => model.item(name)?.rules()?,
        _ if args.no_fail => model.rules_without_fail()?,
        _ => model.rules()?,
    })
}

fn warn_of_idle_options(args: &RulesArgs, format: Format, rules: &Rules) {
    if rules.is_empty() {
        output::warn(
            "the file has no actions, so its process has no rules",
            "to see the rules of a condition or a query, name it after the file",
        );
    }
    if args.equations && format != Format::Maude {
        output::warn("--equations changes only the Maude module", "add `--format maude`");
    }
    if args.spans && format != Format::Json {
        output::warn("--spans changes only the JSON", "add `--format json`");
    }
}
