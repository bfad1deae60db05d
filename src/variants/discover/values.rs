//! The values that are worth trying for one macro.

use std::collections::BTreeMap;

use super::survey::{Chain, HW_PERFORMANCE};
use super::written::State;
use super::{Macros, Test};
use crate::order::Order;
use crate::project::Define;
use crate::syntax::{Definition, Expr, Meaning, Operator, legend};
use crate::variants::{Axis, Choice, Setting};

/// How many tests and chains of one macro are searched for a value that turns them.
const SEARCHED: usize = 256;

/// The axis of the macro `name`, which `tests` ask about.
pub(super) fn axis<'a>(macros: &Macros<'a>, name: &'a str, tests: &[Test<'a>]) -> Axis {
    let defined = macros.survey.definitions_of(name);
    let definitions: Vec<_> = defined.iter().map(|defined| defined.definition).collect();
    let states = macros.written.states(name);
    let mut values = Values { macros, name, numbers: BTreeMap::new(), texts: Vec::new() };
    let (existence, readings): (Vec<&Test>, Vec<&Test>) =
        tests.iter().partition(|test| matches!(test.atom, Expr::Defined(_)));

    definitions.iter().for_each(|definition| values.add_definition(definition));
    if name == HW_PERFORMANCE {
        values.explain(vec![(0, "phone".into()), (1, "desktop".into())]);
    }
    readings.iter().for_each(|test| values.add_compared(test));
    let is_switch = readings.iter().all(|test| matches!(test.atom, Expr::Name(_)));
    values.add_legend(&definitions, is_switch && !readings.is_empty());
    if !readings.is_empty() {
        let comments = definitions.iter().take(4).flat_map(|d| [&d.beside, &d.above]);
        let hints: Vec<_> = comments.flat_map(|comment| legend::mentioned(comment)).collect();
        values.add_ranges(&readings);
        values.add_missing_outcomes(&readings, if is_switch { &[] } else { &hints });
    }
    values.add_remarks(&definitions, &readings);

    let is_toggle = readings.is_empty() && values.numbers.len() + values.texts.len() <= 1;
    let written = match states[..] {
        _ if macros.written.varied.contains(name) => Setting::AsWritten,
        [None] if name == HW_PERFORMANCE => Setting::Macro(Define::Value("1".into())),
        [None] if existence.is_empty() && definitions.is_empty() => values.setting_of(0),
        [Some(_)] if is_toggle => Setting::Macro(Define::On),
        [state] => values.setting_in(state),
        _ => Setting::AsWritten,
    };
    let mut choices = if is_toggle { vec![switched_on(&definitions)] } else { values.choices() };
    if !existence.is_empty() && name != HW_PERFORMANCE {
        choices.insert(0, Setting::Macro(Define::Off).into());
    }
    if !choices.iter().any(|choice| choice.setting == written) {
        choices.insert(0, written.clone().into());
    }

    let shown = defined.iter().find(|d| !d.definition.is_commented_out).or(defined.first());
    let first_test = || tests[0].chain.file.source.at(tests[0].branch.range.clone());
    Axis {
        name: name.to_owned(),
        current: choices.iter().position(|choice| choice.setting == written),
        choices,
        location: Some(shown.map_or_else(first_test, |defined| defined.location())),
    }
}

fn switched_on(definitions: &[&Definition]) -> Choice {
    let body = definitions.iter().map(|d| d.body.clone()).find(|body| !body.is_empty());
    Choice { body, ..Setting::Macro(Define::On).into() }
}

#[derive(Default)]
struct Entry<'a> {
    /// The macro that the author names this number by.
    symbol: Option<&'a str>,
    label: Option<String>,
}

/// The values found so far.
struct Values<'m, 'a> {
    macros: &'m Macros<'a>,
    name: &'a str,
    numbers: BTreeMap<i64, Entry<'a>>,
    /// Bodies that are not integers.
    texts: Vec<&'a str>,
}

impl<'a> Values<'_, 'a> {
    fn number_of(&self, definition: &'a Definition) -> Option<i64> {
        let value = definition.value.as_ref()?;
        let is_known = |name| !matches!(self.macros.meaning(name), Meaning::Undefined);
        self.macros.evaluate(value).filter(|_| value.names().into_iter().all(is_known))
    }

    fn add_definition(&mut self, definition: &'a Definition) {
        let body = definition.body.as_str();
        if let Some(number) = self.number_of(definition) {
            self.numbers.entry(number).or_default();
        } else if !body.is_empty()
            // `// #define X to see the grid` is a sentence.
            && (!definition.is_commented_out || !body.contains(' ') || body.contains('('))
            && self.texts.len() < SEARCHED
            && !self.texts.contains(&body)
        {
            self.texts.push(body);
        }
    }

    /// The operator and the other side of `test`, as if the macro stood on the left.
    fn comparison(&self, test: &Test<'a>) -> Option<(Operator, &'a Expr, i64)> {
        use Operator::*;
        let Expr::Binary(operator, sides) = test.atom else { return None };
        let is_subject = |side: &Expr| matches!(side, Expr::Name(name) if name == self.name);
        let (operator, other) = match (*operator, &**sides) {
            (operator, _) if !operator.is_comparison() => return None,
            (operator, [left, right]) if is_subject(left) => (operator, right),
            (_, [_, right]) if !is_subject(right) => return None,
            (Less, [left, _]) => (Greater, left),
            (Greater, [left, _]) => (Less, left),
            (AtMost, [left, _]) => (AtLeast, left),
            (AtLeast, [left, _]) => (AtMost, left),
            (operator, [left, _]) => (operator, left),
        };
        Some((operator, other, self.macros.evaluate(other)?))
    }

    fn add_compared(&mut self, test: &Test<'a>) {
        if let Some((Operator::Equal | Operator::Unequal, other, number)) = self.comparison(test) {
            let entry = self.numbers.entry(number).or_default();
            if let Expr::Name(symbol) = other
                && self.macros.written.definitions.contains_key(&**symbol)
            {
                entry.symbol.get_or_insert(symbol);
            }
        }
    }

    /// Takes the nearest comment that explains several values, one of which is known to be real.
    fn add_legend(&mut self, definitions: &[&Definition], is_switch: bool) {
        let definitions = || definitions.iter().take(SEARCHED);
        let comments = (definitions().map(|d| &d.beside))
            .chain(definitions().flat_map(|d| [&d.above, &d.below]));
        let is_known = |n: &i64| self.numbers.contains_key(n) || is_switch && matches!(n, 0 | 1);
        let mut legends = comments.map(|comment| legend::entries(comment));
        let legend = legends.find(|l| l.len() > 1 && l.iter().any(|(number, _)| is_known(number)));
        self.explain(legend.unwrap_or_default());
    }

    fn explain(&mut self, legend: Vec<(i64, String)>) {
        for (number, label) in legend {
            self.numbers.entry(number).or_default().label = Some(label);
        }
    }

    /// Adds a value to each stretch between the bounds of `<` and `>` that has none.
    fn add_ranges(&mut self, tests: &[&Test<'a>]) {
        // The least value of each stretch but the first.
        let bounds = tests.iter().filter_map(|test| match self.comparison(test)? {
            (Operator::Less | Operator::AtLeast, _, number) => Some(number),
            (Operator::Greater | Operator::AtMost, _, number) => number.checked_add(1),
            _ => None,
        });
        let mut bounds: Vec<_> = bounds.collect();
        bounds.order();
        bounds.dedup();
        // Nobody means `N >= 0` as a test for negative counts.
        if let Some(&first) = bounds.first().filter(|&&first| first != 0)
            && self.numbers.range(..first).next().is_none()
        {
            self.numbers.entry(first.saturating_sub(1)).or_default();
        }
        for (index, &start) in bounds.iter().enumerate() {
            let end = bounds.get(index + 1).copied().unwrap_or(i64::MAX);
            if self.numbers.range(start..end).next().is_none() {
                self.numbers.entry(start).or_default();
            }
        }
    }

    /// Adds values until every test can go both ways and every `#else` can be reached.
    fn add_missing_outcomes(&mut self, tests: &[&Test<'a>], hints: &[i64]) {
        let mut seen = rustc_hash::FxHashSet::default();
        let atoms = tests.iter().map(|test| test.atom).filter(|&atom| seen.insert(atom));
        for atom in atoms.take(SEARCHED) {
            self.ensure(hints, |values, number| values.outcome(atom, number) == Some(true));
            self.ensure(hints, |values, number| values.outcome(atom, number) == Some(false));
        }
        let mut chains: Vec<&Chain> = tests.iter().map(|test| test.chain).collect();
        chains.dedup_by_key(|chain| chain.extent.start);
        let chains = chains.into_iter().filter(|c| c.has_fallback && c.branches.len() <= SEARCHED);
        for chain in chains.take(SEARCHED) {
            let conditions = chain.branches.iter().filter_map(|branch| branch.condition.as_ref());
            let ours: Vec<_> = conditions.filter(|c| c.names().contains(&self.name)).collect();
            let falls_through = |values: &Self, number| {
                ours.iter().all(|condition| values.outcome(condition, number) == Some(false))
            };
            self.ensure(hints, falls_through);
        }
    }

    /// Adds the likeliest number that is `wanted`, unless there is one already.
    fn ensure(&mut self, hints: &[i64], wanted: impl Fn(&Self, i64) -> bool) {
        if self.numbers.keys().any(|&number| wanted(self, number)) {
            return;
        }
        let (least, most) = (self.numbers.keys().next(), self.numbers.keys().next_back());
        let (least, most) = (least.copied().unwrap_or(0), most.copied().unwrap_or(0));
        let is_near = |hint: &i64| (0..=most.saturating_add(2)).contains(hint);
        let flags = (0..31).flat_map(|bit| [most ^ 1 << bit, least ^ 1 << bit]);
        // A chain that counts from 1 goes on upwards, but the opposite of a lone 1 is 0.
        let next = (least == 1 && self.numbers.len() > 1).then(|| most.saturating_add(1));
        let mut candidates = (hints.iter().copied().filter(is_near).take(16))
            .chain(next)
            .chain(0..=16)
            .chain([most.saturating_add(1)])
            .chain(flags);
        if let Some(number) = candidates.find(|&number| wanted(self, number)) {
            self.numbers.entry(number).or_default();
        }
    }

    fn outcome(&self, condition: &'a Expr, number: i64) -> Option<bool> {
        let meaning = |name: &str| {
            if name == self.name { Meaning::Number(number) } else { self.macros.meaning(name) }
        };
        condition.evaluate(&meaning).map(|value| value != 0)
    }

    /// Without a legend, labels values by the comments on their own definitions or branches.
    fn add_remarks(&mut self, definitions: &[&'a Definition], tests: &[&Test<'a>]) {
        if self.numbers.values().any(|entry| entry.label.is_some()) {
            return;
        }
        let defined = definitions.iter().filter_map(|d| Some((self.number_of(d)?, &d.beside)));
        let compared = tests.iter().filter_map(|test| match self.comparison(test)? {
            (Operator::Equal, _, number) if test.branch.condition.as_ref() == Some(test.atom) => {
                Some((number, &test.branch.comment))
            }
            _ => None,
        });
        for remarks in [defined.collect::<Vec<_>>(), compared.collect()] {
            let labels = remarks.into_iter().rev();
            let labels = labels.filter_map(|(n, comment)| Some((n, legend::label(comment)?)));
            let labels: BTreeMap<_, _> = labels.collect();
            // A single remark is about the macro, not about one of its values.
            if labels.values().any(|label| Some(label) != labels.values().next()) {
                return self.explain(labels.into_iter().collect());
            }
        }
    }

    fn setting_of(&self, number: i64) -> Setting {
        let symbol = self.numbers.get(&number).and_then(|entry| entry.symbol);
        Setting::Macro(Define::Value(symbol.map_or_else(|| number.to_string(), str::to_owned)))
    }

    fn setting_in(&self, state: State<'a>) -> Setting {
        let Some(definition) = state else { return Setting::Macro(Define::Off) };
        match self.number_of(definition) {
            Some(number) => self.setting_of(number),
            None if definition.body.is_empty() => Setting::Macro(Define::On),
            None => Setting::Macro(Define::Value(definition.body.clone())),
        }
    }

    fn choices(&self) -> Vec<Choice> {
        let numbers = self.numbers.iter().map(|(&number, entry)| Choice {
            label: entry.label.clone(),
            ..self.setting_of(number).into()
        });
        let texts = self.texts.iter().map(|&text| Setting::Macro(Define::Value(text.to_owned())));
        numbers.chain(texts.map(Choice::from)).collect()
    }
}
