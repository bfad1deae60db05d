//! Results as one HTML page that holds its own pictures, style and script.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use base64::display::Base64Display;
use base64::prelude::BASE64_STANDARD;

use super::markup::Text;
use super::{Case, Leftover, Results, Status, Tested};
use crate::files::{Reserved, WriteError, portable};

/// Writes the page, one picture at a time, and returns its path.
pub(crate) fn write_report(
    file: Reserved,
    results: &Results,
    prunes: bool,
) -> Result<PathBuf, WriteError> {
    let prunes = prunes && results.fault().is_none();
    let is_doomed = |it: &Leftover| prunes && it.doubt.is_none();
    let unused: Vec<_> =
        results.unused().filter(|it| !is_doomed(it)).map(|it| portable(&it.path)).collect();
    let path = file.path().to_owned();
    let mut file = file.create()?;
    let written = Page(BufWriter::new(&mut file)).write(results, &unused);
    written.map_err(|cause| WriteError::new(&path, cause))?;
    file.commit()?;
    Ok(path)
}

struct Page<W>(W);

impl<W: Write> Page<W> {
    fn write(mut self, results: &Results, unused: &[String]) -> io::Result<()> {
        let (shaders, tally) = (&results.shaders, results.tally());
        let mood = if results.fault().is_some() || tally.total() == 0 { "bad" } else { "good" };
        write!(
            self.0,
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Snapshots: {tally}</title>
<style>{}</style>
<header><p>shadeport test</p><h1 class="{mood}">{tally}</h1>"#,
            include_str!("report.css")
        )?;
        if tally.pending > 0 {
            let advice = "Accept new pictures one by one with <code>shadeport review</code>, \
                          or all at once by updating the baselines.";
            write!(self.0, "<p>{advice}</p>")?;
        }
        writeln!(self.0, "</header><main>")?;

        let has_failure =
            |shader: &&Tested| shader.cases.iter().any(|case| case.status.is_failure());
        let (failing, passing): (Vec<_>, Vec<_>) = shaders.iter().partition(has_failure);
        if !failing.is_empty() {
            writeln!(self.0, "<h2>Failures</h2>")?;
            failing.iter().try_for_each(|shader| self.failures(shader))?;
        }
        writeln!(self.0, "<h2>All variants</h2>")?;
        failing.iter().chain(&passing).try_for_each(|shader| self.overview(shader))?;
        if !unused.is_empty() {
            let advice = "No snapshot of this run has use for these. Pruning deletes those that are provably dead.";
            let names = Text(unused.join("\n"));
            writeln!(
                self.0,
                "<h2>Unused baselines</h2><section><p>{advice}</p><pre>{names}</pre></section>"
            )?;
        }
        let script = include_str!("report.js");
        writeln!(
            self.0,
            "</main><dialog><img alt=\"\"><p></p></dialog><script>{script}</script></html>"
        )?;
        self.0.flush()
    }

    fn failures(&mut self, shader: &Tested) -> io::Result<()> {
        let name = Text(&shader.name);
        if shader.cases.iter().any(|case| matches!(case.status, Status::Broken(_))) {
            write!(
                self.0,
                r#"<section class="failure"><h3>{name} <b class="bad">broken</b></h3>"#
            )?;
            for error in shader.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
                write!(self.0, "<pre>{}</pre>", Text(error))?;
            }
            writeln!(self.0, "</section>")?;
        }
        for case in shader.cases.iter().filter(|case| case.new.is_none()) {
            if let (Status::Reselected { .. } | Status::Mismatched(_), Some(complaint)) =
                (&case.status, case.complaint())
            {
                let (status, complaint) = (case.status.key(), Text(complaint));
                writeln!(
                    self.0,
                    r#"<section class="failure"><h3>{name} <b class="bad">{status}</b></h3><p>{complaint}</p></section>"#
                )?;
            }
        }
        let (compared, alone): (Vec<_>, Vec<_>) = shader
            .cases
            .iter()
            .filter(|case| case.new.is_some())
            .partition(|c| c.baseline.is_some());
        compared.into_iter().try_for_each(|case| self.comparison(shader, case))?;
        if !alone.is_empty() {
            write!(
                self.0,
                r#"<section class="failure"><h3>{name} <b class="bad">no baseline</b></h3>"#
            )?;
            self.grid(alone)?;
            writeln!(self.0, "</section>")?;
        }
        Ok(())
    }

    fn comparison(&mut self, shader: &Tested, case: &Case) -> io::Result<()> {
        let (file, name, status) = (Text(&shader.name), Text(&case.name), case.status.key());
        write!(
            self.0,
            r#"<section class="failure"><h3>{file} <span>{name}</span> <b class="bad">{status}</b></h3>"#
        )?;
        write!(self.0, "<p>{}</p>", Text(case.complaint().unwrap_or_default()))?;
        for remark in case.remarks() {
            write!(self.0, r#"<p class="remark">{}</p>"#, Text(remark))?;
        }

        let [x, y] = if let Status::Changed(change) = case.status { change.worst } else { [0; 2] };
        write!(self.0, r#"<div class="comparison" data-x="{x}" data-y="{y}">"#)?;
        self.0.write_all(include_bytes!("wipe.html"))?;
        for (role, path) in
            [("old", &case.baseline), ("new", &case.new), ("difference", &case.difference)]
        {
            if let Some(path) = path {
                write!(self.0, r#"<figure class="{role}"><div class="lens">"#)?;
                self.picture(path, role)?;
                write!(self.0, "</div><figcaption>{role}</figcaption></figure>")?;
            }
        }
        writeln!(self.0, "</div></section>")
    }

    fn overview(&mut self, shader: &Tested) -> io::Result<()> {
        let tally = shader.tally();
        let mood = if tally.failed > 0 { "bad" } else { "good" };
        write!(
            self.0,
            r#"<section><h3>{} <b class="{mood}">{tally}</b></h3>"#,
            Text(&shader.name)
        )?;
        self.grid(&shader.cases)?;
        for warning in shader.diagnostics.iter().filter(|diagnostic| !diagnostic.is_error()) {
            let (summary, warning) = (Text(warning.message()), Text(warning));
            write!(self.0, "<details><summary>{summary}</summary><pre>{warning}</pre></details>")?;
        }
        writeln!(self.0, "</section>")
    }

    fn grid<'a>(&mut self, cases: impl IntoIterator<Item = &'a Case>) -> io::Result<()> {
        /// More choices than this are only in the tooltip.
        const SHOWN: usize = 6;
        write!(self.0, r#"<div class="grid">"#)?;
        for case in cases {
            let mood = if case.status.is_failure() { "bad" } else { "good" };
            write!(self.0, r#"<figure class="{mood}" title="{}">"#, Text(case.choices.join("\n")))?;
            match case.new.as_ref().or(case.baseline.as_ref()) {
                Some(path) => {
                    write!(self.0, "<button>")?;
                    self.picture(path, &case.name)?;
                    write!(self.0, "</button>")?;
                }
                None => write!(
                    self.0,
                    r#"<div class="blank">{}</div>"#,
                    Text(case.complaint().unwrap_or_default())
                )?,
            }
            if !matches!(case.status, Status::Passed) {
                write!(self.0, r#"<b class="{mood}">{}</b>"#, case.status.key())?;
            }
            let mut lines = case.choices.clone();
            match case.name.split_once('@') {
                _ if lines.is_empty() || lines.len() > SHOWN => lines = vec![case.name.clone()],
                Some((_, shot)) => lines.push(shot.replace('@', ", ")),
                None => {}
            }
            lines.extend((!case.also.is_empty()).then(|| format!("and {} alike", case.also.len())));
            write!(self.0, "<figcaption>{}</figcaption></figure>", Text(lines.join("\n")))?;
        }
        write!(self.0, "</div>")
    }

    fn picture(&mut self, path: &Path, description: &str) -> io::Result<()> {
        // A picture that has gone since its test shows as its description.
        let bytes = fs::read(path).unwrap_or_default();
        let data = Base64Display::new(&bytes, &BASE64_STANDARD);
        write!(self.0, r#"<img alt="{}" src="data:image/png;base64,{data}">"#, Text(description))
    }
}
