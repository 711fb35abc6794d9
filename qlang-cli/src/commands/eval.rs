//! `qlang eval`

use std::io::Write;
use std::path::{Path, PathBuf};

use qlang_compiler::{Item, ItemKind, Outcome, Program, Sources};

use crate::args::LimitArgs;
use crate::data::store::{Pending, Store};
use crate::data::write::{Content, Export, Format, Text};
use crate::data_args::DataArgs;
use crate::evaluation::{self, Change, Evaluation, Options};
use crate::failure::{Failure, Status};
use crate::{input, output, work};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang eval shop.qlang unpaid --db Order.csv --output unpaid.csv")]
pub struct EvalArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    /// The name of the item.
    #[arg(required_unless_present = "expression")]
    item: Option<String>,
    /// Evaluate this text instead of an item.
    #[arg(short, long, value_name = "TEXT", conflicts_with = "item", allow_hyphen_values = true)]
    expression: Option<String>,
    #[command(flatten)]
    options: Options,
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
}

/// Where the facts go, if they are not shown as tables.
enum Output<'a> {
    Printed(Format),
    Saved(Export<'a>),
}

pub fn eval(args: &EvalArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let data = args.data.to_data();
    let export = choose_output(args)?;
    if json && matches!(export, Some(Output::Printed(_))) {
        let hint = "leave one out, or send the facts to a file with --output";
        return Err(Failure::advising("--json and --format both want standard output", hint));
    }
    let mut model = input::declarations(&args.file, &args.data, sources)?;
    let store = input::with_warnings(|warnings| match args.write && !args.dry_run {
        true => Store::open(&data, &mut model, sources, warnings).map(Some),
        false => data.load(&mut model, sources, warnings).map(|()| None),
    })?;
    let monitor = work::interruptible();
    let expression;
    let item = match &args.expression {
        Some(text) => {
            expression = input::expression(&mut model, text, sources)?;
            &expression
        }
        None => model.item(args.item.as_deref().unwrap_or_default())?,
    };
    require_kind(item, args, export.is_some())?;
    let program = Program::item(&model, item)?;
    let mut engine = work::engine(&program, args.plain, &args.limits, monitor)?;
    let (evaluation, first) = Evaluation::run(&mut engine, &program, item, &args.options)?;
    let outcomes = evaluation.outcomes(&engine, &program)?;
    let stopped = evaluation.stopped.clone();
    let document = || evaluation::to_json(&evaluation, &outcomes, &args.options);

    if (args.write || args.dry_run) && stopped.is_none() {
        let change = Change::new(&program, engine.view(&first)?, &outcomes);
        let stored = store.zip(change);
        // Nothing is printed until the change is stored, so nobody acts on one that was not.
        let mut report = Vec::new();
        if json {
            let (mut document, [removed, added]) =
                (document(), change.map(Change::strings).unwrap_or_default());
            (document["removed"], document["added"]) = (removed.into(), added.into());
            document["written"] = stored.is_some().into();
            _ = writeln!(report, "{document}");
        } else {
            _ = evaluation::write_change(&mut report, &evaluation, change);
            _ = match &stored {
                Some(_) => writeln!(report, "Stored in {}.", args.data.db[0].path.display()),
                None => writeln!(report, "Nothing is stored."),
            };
        }
        let pending = stored.map(|(store, change)| store.save(change.before, change.after, &model));
        let pending = pending.unwrap_or(Ok(Pending::Nothing))?;
        drop(engine);
        pending.finish(&mut model)?.iter().for_each(|warning| output::diagnostic(warning, sources));
        return output::print(|out| out.write_all(&report)).map(|()| Status::Done);
    }
    let content = outcomes.first().and_then(|&outcome| Content::of(outcome));
    if let (Some(export), Some(content)) = (&export, content) {
        match export {
            Output::Saved(export) => export.save(&content, &model)?,
            Output::Printed(format) => {
                let text = Text::new(*format, &content, &model)?;
                output::print(|out| text.write(out))?;
            }
        }
        if let [Outcome::Fail(_)] = outcomes[..] {
            output::warn("the action fails".into(), "these are the facts as they were");
        }
    }
    if json {
        output::json(&document())?;
    } else if export.is_none() {
        output::print(|out| evaluation::write_text(out, &evaluation, &outcomes))?;
    }
    let Some(cause) = &stopped else { return Ok(Status::Done) };
    output::diagnostic(cause, sources);
    Ok(Status::Undecided)
}

fn choose_output(args: &EvalArgs) -> Result<Option<Output<'_>>, Failure> {
    let OutputArgs { format, output } = &args.output;
    match (output.as_deref().filter(|&path| path != Path::new("-")), *format) {
        (Some(path), format) => {
            input::protect(path, &args.file, &args.data)?;
            Export::new(path, format).map(Output::Saved).map(Some)
        }
        (None, None | Some(Format::Table)) => Ok(None),
        (None, Some(Format::Sqlite)) => {
            Err(Failure::advising("SQLite needs a file", "add `--output answer.sqlite`"))
        }
        (None, Some(format)) => Ok(Some(Output::Printed(format))),
    }
}

fn require_kind(item: &Item, args: &EvalArgs, exports: bool) -> Result<(), Failure> {
    let kind = item.kind();
    if (args.write || args.dry_run) && kind != ItemKind::Action {
        let hint = "to save an answer, use --output; to make facts an action, add `; ok`";
        return Err(Failure::advising(format!("this {kind} changes nothing"), hint));
    }
    if exports && !matches!(kind, ItemKind::Query | ItemKind::Action) {
        let message = format!("this {kind} has a truth value, and no facts to write");
        return Err(Failure::advising(message, "use --json"));
    }
    Ok(())
}
