//! Results as JUnit XML, which CI systems show.

use super::Results;
use super::markup::Text;
use super::verdict::{Case, Status, Tested};
use crate::files::{Reserved, WriteError};

/// Writes a suite for each shader and a case for each snapshot.
pub(crate) fn write_junit(file: Reserved, results: &Results) -> Result<(), WriteError> {
    // A run that fails for its unused baselines must not show as all green.
    let error =
        results.remarks.iter().find(|it| it.is_error()).filter(|_| results.tally().failed == 0);
    let run = error.map(|error| Tested {
        name: "shadeport".to_owned(),
        cases: vec![Case::new("the run".to_owned(), Status::Broken(error.clone().into()))],
        diagnostics: Vec::new(),
    });
    let shaders: Vec<_> = results.shaders.iter().chain(&run).collect();
    let all = totals(shaders.iter().flat_map(|shader| &shader.cases));
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites name=\"shadeport\" {all}>\n");
    for shader in shaders {
        xml +=
            &format!("  <testsuite name=\"{}\" {}>\n", Text(&shader.name), totals(&shader.cases));
        xml.extend(shader.cases.iter().map(|case| test_case(&shader.name, case)));
        xml += "  </testsuite>\n";
    }
    file.write(xml + "</testsuites>\n")
}

fn totals<'a>(cases: impl IntoIterator<Item = &'a Case>) -> String {
    let (mut tests, mut failures, mut errors, mut time) = (0, 0, 0, 0.0);
    for case in cases {
        tests += 1;
        time += case.duration.as_secs_f64();
        match &case.status {
            Status::Broken(_) => errors += 1,
            status => failures += u32::from(status.is_failure()),
        }
    }
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" time="{time:.3}""#)
}

fn test_case(shader: &str, case: &Case) -> String {
    let (shader, name, time) = (Text(shader), Text(&case.name), case.duration.as_secs_f64());
    let start = format!(r#"    <testcase classname="{shader}" name="{name}" time="{time:.3}""#);
    let Some(complaint) = case.complaint() else { return start + "/>\n" };
    let (element, body) = match &case.status {
        Status::Broken(error) => ("error", error.to_string()),
        _ => ("failure", format!("{complaint}\n{}", case.details().join("\n"))),
    };
    let (kind, complaint, body) = (case.status.key(), Text(complaint), Text(body));
    format!(
        "{start}>\n      <{element} type=\"{kind}\" message=\"{complaint}\">{body}</{element}>\n    </testcase>\n"
    )
}
