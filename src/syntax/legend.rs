//! What comments say a macro's values mean: `0=fill, 1=edges`.

/// Longer labels are cut at a word.
const LONGEST_LABEL: usize = 40;

/// Only this much of a comment is read.
const LONGEST_COMMENT: usize = 8192;

/// What authors put between a value and its label. The empty one counts at a line's start only.
const SEPARATORS: [&str; 9] = ["=", ":", "-", "\u{2013}", ")", "for ", "is ", ".", ""];

/// The values that `comment` explains, with their labels, in its order.
pub(crate) fn entries(comment: &str) -> Vec<(i64, String)> {
    let comment = &comment[..comment.floor_char_boundary(LONGEST_COMMENT)];
    let readings = SEPARATORS.iter().map(|separator| {
        let entries: Vec<_> =
            comment.lines().flat_map(|line| value_first(line, separator)).collect();
        // Prose is full of numbers before words, so loose spellings count only while they run on.
        let runs_on =
            |a: &(i64, _), b: &(i64, _)| matches!(*separator, "=" | ":") || a.0.abs_diff(b.0) <= 8;
        entries.chunk_by(runs_on).next().unwrap_or_default().to_vec()
    });
    // Of equals `max_by_key` takes the last, and the first is the likeliest.
    let readings = readings.chain([label_first(comment)]).rev();
    let mut entries = readings.max_by_key(Vec::len).unwrap_or_default();
    let mut seen = std::collections::BTreeSet::new();
    entries.retain(|(value, _)| seen.insert(*value));
    entries
}

/// The whole numbers in `comment`, as in `1 or 2`.
pub(crate) fn mentioned(comment: &str) -> impl Iterator<Item = i64> {
    let comment = &comment[..comment.floor_char_boundary(LONGEST_COMMENT)];
    numbers(comment).map(|number| number.value)
}

/// `text` as a label, if it has any words.
pub(crate) fn label(text: &str) -> Option<String> {
    let text = text.trim().lines().next()?;
    let text = text.split([';', '|']).next()?;
    let words: Vec<_> = text.split(|c: char| c.is_whitespace() || c.is_control()).collect();
    let mut text = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    for filler in [" or", " and", " use", " set to"] {
        text.truncate(text.strip_suffix(filler).map_or(text.len(), str::len));
    }
    let mut text = text.trim_matches(|c: char| " ,.:/*=<>-\u{2013}".contains(c));
    while text.ends_with([')', ']'])
        && text.matches([')', ']']).count() > text.matches(['(', '[']).count()
    {
        text = text[..text.len() - 1].trim_end();
    }
    let text = ["for ", "or "].iter().fold(text, |text, filler| text.trim_start_matches(filler));
    let text = text.trim_end_matches(['(', '[', ' ', ',']);
    if text.chars().count() <= LONGEST_LABEL {
        return text.contains(char::is_alphanumeric).then(|| text.to_owned());
    }
    let start = &text[..text.floor_char_boundary(LONGEST_LABEL)];
    // An aside is the first thing to go.
    Some(match start.find(['(', ',']).filter(|&at| at > 2) {
        Some(aside) => start[..aside].trim_end().to_owned(),
        None => format!("{}\u{2026}", start.rsplit_once(' ').map_or(start, |(words, _)| words)),
    })
}

struct Number {
    value: i64,
    start: usize,
    end: usize,
}

/// The whole numbers that stand as words of their own.
fn numbers(text: &str) -> impl Iterator<Item = Number> {
    let joins = |c: char| c.is_alphanumeric() || c == '_';
    let starts = text.char_indices().filter(move |&(at, c)| {
        let mut before = text[..at].chars().rev();
        let is_inside = match before.next() {
            Some('.') => before.next().is_none_or(|c| !c.is_alphabetic()),
            other => other.is_some_and(joins),
        };
        c.is_ascii_digit() && !is_inside
    });
    starts.filter_map(move |(start, _)| {
        let rest = text[start..].trim_start_matches(|c: char| c.is_ascii_digit());
        let is_fraction =
            rest.strip_prefix('.').is_some_and(|r| r.starts_with(|c: char| c.is_ascii_digit()));
        let sign = text[..start].strip_suffix('-');
        let is_negative = sign.is_some_and(|before| !before.ends_with(|c| joins(c) || c == '-'));
        let (start, end) = (start - usize::from(is_negative), text.len() - rest.len());
        let value = text[start..end].parse::<i32>().ok()?.into();
        (!rest.starts_with(joins) && !is_fraction).then_some(Number { value, start, end })
    })
}

/// Reads `0=fill, 1=edges`.
fn value_first(line: &str, separator: &str) -> Vec<(i64, String)> {
    // Each value, where it starts, and where its label does.
    let mut heads: Vec<(i64, usize, usize)> = Vec::new();
    for Number { value, start, end } in numbers(line) {
        let Some(rest) = line[end..].trim_start().strip_prefix(separator) else { continue };
        let leads_line = !line[..start].contains(char::is_alphanumeric);
        let is_range = separator == "-"
            && numbers(rest).next().is_some_and(|n| rest[..n.start].trim().is_empty());
        let is_label = heads.last().is_some_and(|&(.., label)| start <= label);
        let ends_item =
            rest.starts_with([',', '.', ']']) || separator.is_empty() && rest.starts_with(')');
        if !is_range && !is_label && !ends_item && (leads_line || !matches!(separator, "" | ".")) {
            heads.push((value, start, line.len() - rest.trim_start().len()));
        }
    }
    let ends = heads.iter().skip(1).map(|head| head.1).chain([line.len()]);
    let entry = |(&(value, _, start), end): (&(i64, usize, usize), usize)| {
        let sentence = line[start..end].split(". ").next()?;
        Some((value, label(sentence)?))
    };
    heads.iter().zip(ends).filter_map(entry).collect()
}

/// Reads `fill: 0, edges: 1` and `fill (0), edges (1)`.
fn label_first(comment: &str) -> Vec<(i64, String)> {
    let entry = |item: &str| {
        let (before, value) = item.rsplit_once([':', '=', '('])?;
        let value = value.trim().trim_end_matches(['.', ')']).parse::<i32>().ok()?;
        // The first item may come after a heading.
        let before = [":", "(", ". ", " - "]
            .iter()
            .try_fold(before, |text, mark| text.rsplit(mark).next())?;
        Some((value.into(), label(before)?))
    };
    comment.split([',', ';', '|', '\n']).filter_map(entry).collect()
}

#[cfg(test)]
mod tests {
    fn read(comment: &str) -> String {
        let entries = super::entries(comment).into_iter();
        entries.map(|(value, label)| format!("{value}:{label}")).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn legends_are_read_in_many_spellings() {
        for comment in [
            "0=fill, 1=edges",
            "0 == fill; 1 == edges.",
            "how to draw (0: fill / 1: edges)",
            "0=fill 1=edges",
            "0 -> fill, 1 -> edges",
            "0 - fill\n 1 - edges",
            "modes\n 0. fill\n 1. edges",
            "0) fill 1) edges",
            "0 fill\n1 edges",
            "use 0 for fill or 1 for edges",
            "Style: fill: 0, edges: 1",
            "Style - fill: 0, edges: 1.",
            "The style. fill (0), or edges (1).",
            "mode, 0 is fill, 1 is edges",
            "0 - for fill\n1 - for edges",
            "0 fill\n1 edges\n45 fps on mine",
        ] {
            assert_eq!(read(comment), "0:fill|1:edges", "{comment:?}");
        }
    }

    #[test]
    fn labels_may_hold_numbers() {
        assert_eq!(read("0=F1 fill, 1=F2-F1 edges"), "0:F1 fill|1:F2-F1 edges");
        assert_eq!(read("-1: off, 2: 4:3, 3: 16:9 or 1.5"), "-1:off|2:4:3|3:16:9 or 1.5");
    }

    #[test]
    fn other_numbers_are_not_a_legend() {
        for comment in
            ["try 0-3", "between 0.5 and 2.5", "vec3 x2: fast", "slow above 4", "[1] a paper"]
        {
            assert_eq!(read(comment), "", "{comment:?}");
        }
    }
}
