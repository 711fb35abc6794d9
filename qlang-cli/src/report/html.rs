//! One self-contained page. It has no script: a trace is a group of radio buttons, and the style
//! sheet shows the state after the checked one.

use indicatif::HumanCount;

use super::{Page, escape, tables};
use crate::failure::Failure;
use crate::process::{Process, Subject, Verdict, Witness};

const STYLE: &str = include_str!("report.css");
/// Of a longer trace only the end is shown, as every step holds a database.
const MOST_STEPS: usize = 500;
/// How many unchanged rows the tables of one trace may have between them.
const ROWS_PER_TRACE: usize = 50_000;

impl Page<'_> {
    pub fn to_html(&self, process: &Process) -> Result<String, Failure> {
        let (title, summary) = (escape(&self.model.display().to_string()), escape(&self.summary));
        let verdicts: String = self.verdicts.iter().enumerate().map(list_item).collect();
        let mut traces = String::new();
        for (index, verdict) in self.verdicts.iter().enumerate() {
            if let Some(witness) = &verdict.witness {
                let (heading, steps) = (heading(verdict), stepper(index, witness, process)?);
                traces += &format!(
                    "<section id=\"trace{index}\">\n<h2>{heading}</h2>\n{steps}</section>\n"
                );
            }
        }
        let firings = self.firings.0.iter().map(|&(action, count)| {
            let class = if count == 0 { " class=\"idle\"" } else { "" };
            format!(
                "<tr{class}><td>{}</td><td>{}</td></tr>\n",
                escape(action.name()),
                HumanCount(count)
            )
        });
        let firings: String = firings.collect();
        Ok(format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title} · qlang</title>
<style>
{STYLE}</style>
<h1>{title}</h1>
<p class="summary">{summary}</p>
<ul class="verdicts">
{verdicts}</ul>
{traces}<section>
<h2>Actions</h2>
<table class="firings">
<tr><th>action</th><th>fired</th></tr>
{firings}</table>
</section>
</html>
"#
        ))
    }
}

fn heading(verdict: &Verdict) -> String {
    escape(&format!("{}: {}", verdict.subject, verdict.words))
}

fn list_item((index, verdict): (usize, &Verdict)) -> String {
    let is_remark =
        verdict.witness.is_some() && matches!(verdict.subject, Subject::Deadlock | Subject::Run);
    let class = match verdict {
        Verdict { fails: true, .. } => "fails",
        Verdict { is_open: true, .. } => "open",
        _ if is_remark => "note",
        _ => "passes",
    };
    let text = match verdict.witness {
        Some(_) => format!("<a href=\"#trace{index}\">{}</a>", heading(verdict)),
        None => heading(verdict),
    };
    format!("<li class=\"{class}\"><span class=\"badge\">{class}</span> {text}</li>\n")
}

/// The steps of a trace, each followed by the state after it. The last one is shown first.
fn stepper(index: usize, witness: &Witness, process: &Process) -> Result<String, Failure> {
    let (path, last) = (&witness.path, witness.path.len());
    let first = last.saturating_sub(MOST_STEPS);
    let count = last - first + 1;
    let mut html = String::new();
    if first > 0 {
        html += &format!("<p class=\"summary\">Only the last {MOST_STEPS} steps are shown.</p>\n");
    }
    html += &format!("<div class=\"trace\" style=\"--steps: {count}\">\n");
    for number in first..=last {
        let id = |number: usize| format!("trace{index}-{number}");
        let button =
            |target: Option<usize>, text| match target.filter(|n| (first..=last).contains(n)) {
                Some(target) => format!("<label for=\"{}\">{text}</label>", id(target)),
                None => format!("<span>{text}</span>"),
            };
        let (back, next) =
            (button(number.checked_sub(1), "← Back"), button(Some(number + 1), "Next →"));
        let (own, checked) = (id(number), if number == last { " checked" } else { "" });
        let name = match number {
            0 => "initial state".into(),
            _ => format!("{number}. {}", escape(process.action(path[number - 1].rule))),
        };
        let [before, after] = [number.saturating_sub(1), number]
            .map(|steps| process.state(process.end(&path[..steps])));
        let culprits = if number == last { &witness.culprits[..] } else { &[] };
        let tables =
            tables::compare(before?.facts(), after?.facts(), culprits, ROWS_PER_TRACE / count);
        html += &format!(
            "<input type=\"radio\" name=\"trace{index}\" id=\"{own}\"{checked}>\
             <label class=\"step\" for=\"{own}\">{name}</label>\n\
             <div class=\"state\"><nav>{back}{next}<b>{name}</b></nav>\n{tables}</div>\n"
        );
    }
    Ok(html + "</div>\n")
}
