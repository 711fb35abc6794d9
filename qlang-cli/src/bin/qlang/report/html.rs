//! One self-contained page. It has no script: a trace is a group of radio buttons, and the style
//! sheet shows the state after the checked one.

use indicatif::HumanCount;
use qlang::{Error, Explanation, Firing, Spread, Subject, Verdict, Witness};

use super::markup::escape;
use super::page::Page;
use super::tables;

const STYLE: &str = include_str!("report.css");
/// A longer trace is shown only from this many steps before its end, since the page has a whole
/// database for each step.
const MOST_STEPS: usize = 500;
/// The most unchanged rows in all the tables of one trace together.
const ROWS_PER_TRACE: usize = 50_000;

pub fn to_html(page: &Page) -> Result<String, Error> {
    let (title, summary) = (escape(&page.model.display().to_string()), escape(&page.summary));
    let verdicts: String = page.verdicts.iter().enumerate().map(list_item).collect();
    let mut traces = String::new();
    for (index, verdict) in page.verdicts.iter().enumerate() {
        if let Some(witness) = &verdict.witness {
            let (heading, steps) = (heading(verdict), stepper(index, witness)? + &ending(witness));
            traces +=
                &format!("<section id=\"trace{index}\">\n<h2>{heading}</h2>\n{steps}</section>\n");
        }
    }
    let firings = page.firings.iter().map(|&Firing { ref action, count, .. }| {
        let class = if count == 0 { " class=\"idle\"" } else { "" };
        format!("<tr{class}><td>{}</td><td>{}</td></tr>\n", escape(action), HumanCount(count))
    });
    let firings: String = firings.collect();
    let spread = page.spread.map(spread).unwrap_or_default();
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
{traces}{spread}<section>
<h2>Actions</h2>
<table class="firings">
<tr><th>action</th><th>fired</th></tr>
{firings}</table>
</section>
</html>
"#
    ))
}

fn heading(verdict: &Verdict) -> String {
    escape(&format!("{}: {}", verdict.subject, verdict.summary()))
}

fn list_item((index, verdict): (usize, &Verdict)) -> String {
    let is_remark =
        verdict.witness.is_some() && matches!(verdict.subject, Subject::Deadlock | Subject::Run);
    let class = match verdict {
        Verdict { fails: true, .. } => "fails",
        _ if verdict.is_open() => "open",
        _ if is_remark => "note",
        _ => "passes",
    };
    let text = match verdict.witness {
        Some(_) => format!("<a href=\"#trace{index}\">{}</a>", heading(verdict)),
        None => heading(verdict),
    };
    format!("<li class=\"{class}\"><span class=\"badge\">{class}</span> {text}</li>\n")
}

/// Why the last state violates an invariant, or is stuck.
fn ending(witness: &Witness) -> String {
    let mut html = String::new();
    if let Some(condition) = &witness.condition {
        let lines: Vec<_> = condition.text().lines().map(|line| escape(line.trim())).collect();
        html += &format!("<h3>It says</h3>\n<pre>{}</pre>\n", lines.join("\n"));
    }
    if !witness.explanation.reasons.is_empty() {
        html += &format!("<h3>Why it is false</h3>\n{}", reasons(&witness.explanation));
    }
    if let Some(deadlock) = &witness.deadlock {
        let entry = |(heading, why): (String, _)| {
            format!("<dt>{}</dt>\n<dd>{}</dd>\n", escape(&heading), reasons(why))
        };
        let entries: String = deadlock.explanations().map(entry).collect();
        html += &format!("<h3>Why the last state is stuck</h3>\n<dl>\n{entries}</dl>\n");
    }
    html
}

fn reasons(explanation: &Explanation) -> String {
    let items =
        explanation.reasons.iter().map(|it| format!("<li>{}</li>\n", escape(&it.to_string())));
    format!("<ul class=\"reasons\">\n{}</ul>\n", items.collect::<String>())
}

fn spread(spread: &Spread) -> String {
    let rows = spread.parts.iter().map(|(part, values)| {
        format!("<tr><td>{}</td><td>{values}</td></tr>\n", escape(&part.to_string()))
    });
    format!(
        "<section>\n<h2>What takes the most values</h2>\n<table class=\"firings\">\n\
         <tr><th>in a sample of {} states</th><th>values</th></tr>\n{}</table>\n</section>\n",
        spread.sampled,
        rows.collect::<String>()
    )
}

/// The steps of a trace, each followed by the state after it. The last one is shown first.
fn stepper(index: usize, witness: &Witness) -> Result<String, Error> {
    let (steps, last) = (&witness.trace.steps, witness.trace.steps.len());
    let first = last.saturating_sub(MOST_STEPS);
    let count = last - first + 1;
    let mut html = String::new();
    if first > 0 {
        html += &format!("<p class=\"summary\">Only the last {MOST_STEPS} steps are shown.</p>\n");
    }
    html += &format!("<div class=\"trace\" style=\"--steps: {count}\">\n");
    for (number, facts) in (first..).zip(witness.states_from(first)?) {
        let id = |number: usize| format!("trace{index}-{number}");
        let button =
            |target: Option<usize>, text| match target.filter(|n| (first..=last).contains(n)) {
                Some(target) => format!("<label for=\"{}\">{text}</label>", id(target)),
                None => format!("<span>{text}</span>"),
            };
        let (back, next) =
            (button(number.checked_sub(1), "← Back"), button(Some(number + 1), "Next →"));
        let (own, checked) = (id(number), if number == last { " checked" } else { "" });
        let step = steps[..number].last();
        let name = match step {
            None => "initial state".into(),
            Some(step) => format!("{number}. {}", escape(&step.action)),
        };
        let heading = step
            .map_or_else(|| name.clone(), |step| format!("{number}. {}", escape(&step.heading())));
        let step = step.or(witness.trace.setup.as_deref());
        let culprits = if number == last { &witness.facts[..] } else { &[] };
        let tables = tables::to_html(&facts, step, culprits, ROWS_PER_TRACE / count);
        html += &format!(
            "<input type=\"radio\" name=\"trace{index}\" id=\"{own}\"{checked}>\
             <label class=\"step\" for=\"{own}\">{name}</label>\n\
             <div class=\"state\"><nav>{back}{next}<b>{heading}</b></nav>\n{tables}</div>\n"
        );
    }
    Ok(html + "</div>\n")
}
