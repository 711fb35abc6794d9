//! `qlang eval`

use std::io::Write;
use std::path::{Path, PathBuf};

use qlang::{
    EvalOptions, Evaluation, Export, Formatted, Item, ItemKind, Model, Outcome, SortKey,
    Transaction,
};

use crate::data_args::DataArgs;
use crate::failure::{self, Failure};
use crate::limit_args::LimitArgs;
use crate::status::Status;
use crate::{evaluation, input, output, work};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang eval shop.qlang unpaid --db Order.csv --output unpaid.csv")]
pub struct EvalArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    /// The name of the item.
    #[arg(required_unless_present = "expression")]
    item: Option<String>,
    /// Evaluate this text instead of an item: a condition, a query, an action or an expression.
    #[arg(short, long, value_name = "TEXT", conflicts_with = "item", allow_hyphen_values = true)]
    expression: Option<String>,
    /// Show every distinct result.
    #[arg(long)]
    all: bool,
    /// Make each choice at random, from this seed.
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Show every rule applied, and the term after it. With --all, in one of the runs.
    #[arg(long)]
    trace: bool,
    /// Take no shortcut: no fused rules, no remembered calls, no promises. Slower, with the same results.
    #[arg(long)]
    plain: bool,
    /// Store the database that an action leaves, in the .facts file or the SQLite of --db.
    #[arg(long, conflicts_with = "all")]
    write: bool,
    /// Show what an action would change, and store nothing.
    #[arg(long, conflicts_with = "all")]
    dry_run: bool,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct OutputArgs {
    /// Give the facts in this form. [default: by the name of the output, or else table]
    #[arg(long, value_enum, conflicts_with_all = ["all", "trace", "write", "dry_run"])]
    format: Option<Format>,
    /// Write the facts to this file. For CSV, a name that ends in `/` is a folder of files.
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["all", "trace", "write", "dry_run"])]
    output: Option<PathBuf>,
    /// Order an answer by the column of this name or number. May be repeated.
    #[arg(long, value_name = "COLUMN[:desc]", value_parser = sort_key)]
    sort: Vec<SortKey>,
    /// Keep only the first N facts of an answer.
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Facts,
    Sqlite,
}

/// Where the facts go, if they are not shown as tables.
enum Output {
    Printed(qlang::Format),
    Saved(Export),
}

pub fn eval(args: &EvalArgs, json: bool) -> Result<Status, Failure> {
    let export = choose_output(args)?;
    if json && matches!(export, Some(Output::Printed(_))) {
        let hint = "leave one out, or send the facts to a file with --output";
        return Err(Failure::advising("--json and --format both want standard output", hint));
    }
    let (model, transaction) = load(args)?;
    let monitor = work::interruptible();
    let item = match &args.expression {
        Some(text) => input::expression(&model, text)?,
        None => model.item(args.item.as_deref().unwrap_or_default())?,
    };
    require_kind(&item, args, export.is_some())?;
    let export = match export {
        Some(Output::Saved(export)) if item.kind() == ItemKind::Action => {
            Some(Output::Saved(export.database(&origin(args))))
        }
        other => other,
    };
    let options = EvalOptions::new()
        .all(args.all)
        .seed(args.seed)
        .trace(args.trace)
        .change(args.write || args.dry_run)
        .explain(json || export.is_none())
        .plain(args.plain)
        .resources(args.limits.to_resources(&monitor));
    let mut evaluation = work::with_progress(&monitor, || item.evaluate(&options))?;
    evaluation.outcomes.iter_mut().try_for_each(|outcome| arrange(outcome, &args.output))?;
    let stopped = evaluation.stopped.as_ref().map(failure::explain);

    if (args.write || args.dry_run) && stopped.is_none() {
        return commit(args, &evaluation, transaction, json);
    }
    if let (Some(export), Some(outcome)) = (&export, evaluation.outcomes.first()) {
        write_facts(export, outcome)?;
    }
    if json {
        output::json(&evaluation::to_json(
            &evaluation,
            stopped.as_ref(),
            args.trace,
            !args.output.sort.is_empty(),
        ))?;
    } else if export.is_none() {
        output::print(|out| evaluation::write_text(out, &evaluation))?;
    }
    output::diagnostics(&stopped);
    Ok(if stopped.is_some() { Status::Undecided } else { Status::Done })
}

/// What tells a repetition of this command from another: its model, its item and its data.
fn origin(args: &EvalArgs) -> String {
    let item = args.expression.iter().chain(&args.item).cloned();
    let data = args.data.db.iter().chain(&args.data.with).map(ToString::to_string);
    let parts = [args.file.display().to_string()].into_iter().chain(item).chain(data);
    parts.collect::<Vec<_>>().join("\n")
}

/// The model with its data, whose file stays locked if it is to be written.
fn load(args: &EvalArgs) -> Result<(Model, Option<Transaction>), Failure> {
    let model = input::declarations(&args.file, &args.data)?;
    args.output
        .output
        .iter()
        .try_for_each(|path| input::protect(path, model.files(), &args.data))?;
    if !args.write || args.dry_run {
        return Ok((input::with_data(model, &args.data)?, None));
    } else if !args.data.with.is_empty() {
        let hint = "the facts of --with are in no store, so a change to them would be lost; \
                    make one store of all with `-e ok --with PATH --output store.facts`";
        return Err(Failure::advising("--write cannot be used with --with", hint));
    }
    let [file] = args.data.db.as_slice() else {
        let hint = "copy the data into one store with `-e ok --output store.facts`, or \
                    `store.sqlite`, and then give that alone as --db";
        return Err(Failure::advising("--write needs exactly one --db to write to", hint));
    };
    let transaction = Transaction::begin(&model, file, args.data.dialect.to_dialect())?;
    output::diagnostics(transaction.model().database().warnings());
    Ok((transaction.model().clone(), Some(transaction)))
}

/// Stores what an action did, if there is a transaction, and shows it.
fn commit(
    args: &EvalArgs,
    evaluation: &Evaluation,
    transaction: Option<Transaction>,
    json: bool,
) -> Result<Status, Failure> {
    let change = evaluation.change.as_ref();
    let to_store = transaction.zip(change);
    // The report is put together first, so that memory cannot run out once the change is stored. It
    // is printed last, so that nobody acts on a change that was not.
    let mut report = Vec::new();
    if json {
        let mut document = evaluation::to_json(evaluation, None, args.trace, false);
        let [removed, added] = change.map(evaluation::change_strings).unwrap_or_default();
        (document["removed"], document["added"]) = (removed.into(), added.into());
        document["written"] = to_store.is_some().into();
        _ = writeln!(report, "{document}");
    } else {
        _ = evaluation::write_change(&mut report, evaluation);
        _ = match to_store {
            Some(_) => writeln!(report, "Stored in {}.", args.data.db[0].path().display()),
            None => writeln!(report, "Nothing is stored."),
        };
    }
    if let Some((transaction, change)) = to_store {
        output::diagnostics(&transaction.commit(change)?);
    }
    output::print(|out| out.write_all(&report))?;
    Ok(Status::Done)
}

fn arrange(outcome: &mut Outcome, args: &OutputArgs) -> Result<(), Failure> {
    if let Outcome::Answer(facts) = outcome {
        if !args.sort.is_empty() {
            *facts = facts.sorted_by(&args.sort)?;
        }
        args.limit.into_iter().for_each(|limit| *facts = facts.first(limit));
    }
    Ok(())
}

fn sort_key(text: &str) -> Result<SortKey, &'static str> {
    match text.split_once(':') {
        None => Ok(SortKey::new(text)),
        Some((column, order @ ("asc" | "desc"))) => {
            Ok(SortKey::new(column).descending(order == "desc"))
        }
        Some(_) => Err("the orders are `asc` and `desc`, as in `price:desc`"),
    }
}

fn write_facts(destination: &Output, outcome: &Outcome) -> Result<(), Failure> {
    let Some(facts) = outcome.facts() else { return Ok(()) };
    match destination {
        Output::Saved(export) => export.save(facts, outcome.counters())?,
        Output::Printed(format) => {
            let text = Formatted::new(*format, facts, outcome.counters())?;
            output::print(|out| text.write(out))?;
        }
    }
    if let Outcome::Failed(_) = outcome {
        output::warn("the action fails", "these are the facts as they were");
    }
    Ok(())
}

fn choose_output(args: &EvalArgs) -> Result<Option<Output>, Failure> {
    let OutputArgs { format, output, .. } = &args.output;
    match (output.as_deref().filter(|&path| path != Path::new("-")), *format) {
        (Some(path), format) => {
            input::protect(path, std::slice::from_ref(&args.file), &args.data)?;
            Ok(Some(Output::Saved(Export::new(path, format.map(Into::into))?)))
        }
        (None, None | Some(Format::Table)) => Ok(None),
        (None, Some(Format::Sqlite)) => {
            Err(Failure::advising("SQLite needs a file", "add `--output answer.sqlite`"))
        }
        (None, Some(format)) => Ok(Some(Output::Printed(format.into()))),
    }
}

fn require_kind(item: &Item, args: &EvalArgs, exports: bool) -> Result<(), Failure> {
    let kind = item.kind();
    if (args.write || args.dry_run) && !item.can_write() {
        let hint = "to save an answer, use --output; to make facts an action, add `; ok`";
        return Err(Failure::advising(format!("this {kind} changes nothing"), hint));
    }
    if exports && kind != ItemKind::Query && !item.can_write() {
        let message = match kind {
            ItemKind::Value => "this expression has a value, and no facts to write".into(),
            _ => format!("this {kind} has a truth value, and no facts to write"),
        };
        return Err(Failure::advising(message, "use --json"));
    }
    if (!args.output.sort.is_empty() || args.output.limit.is_some()) && kind != ItemKind::Query {
        let message = format!("this {kind} has no answer to sort or to cut");
        return Err(Failure::advising(
            message,
            "--sort and --limit are for a query, such as `from [f(x)] . f(x)`",
        ));
    }
    Ok(())
}

impl From<Format> for qlang::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Table => Self::Table,
            Format::Csv => Self::Csv,
            Format::Tsv => Self::Tsv,
            Format::Json => Self::Json,
            Format::Facts => Self::Facts,
            Format::Sqlite => Self::Sqlite,
        }
    }
}
