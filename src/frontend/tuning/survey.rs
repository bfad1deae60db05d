//! Finds the macros and global constants of a shader, and what their comments say.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Declarator;
use super::{Literal, Shape, pieces};
use crate::diagnostic::{Location, Source};
use crate::frontend::Prepared;
use crate::frontend::source_map::Token;
use crate::frontend::types::Scalar;
use crate::order::Order;
use crate::project::{Define, Project};
use crate::syntax::{
    Definition, Directive, Expr, Kind, Lexer, Line, Operator, legend, range_in, scan,
};

/// A macro or a global constant that is a uniform now. See [`Project::expose`].
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) name: String,
    pub(crate) form: Form,
    /// Unknown for an array, a struct, and a macro that is not plain numbers.
    pub(crate) shape: Option<Shape>,
    /// What the source or a pinned macro says. Empty if that is not plain numbers.
    pub(crate) value: Vec<f64>,
    /// Its name in each declaration, with the value there if that is plain numbers.
    pub(crate) declarations: Vec<(Location, Option<Literal>)>,
    /// Whether somebody would want to turn it: it is used, and follows neither from others nor
    /// from mathematics.
    pub(crate) is_knob: bool,
    remark: String,
    choices: Vec<(i64, String)>,
}

/// How a parameter is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// A macro that stands for a value.
    Macro,
    /// A macro of which it matters only whether it is defined. Its value is 0 or 1.
    Toggle,
    Constant,
}

impl Parameter {
    /// Its name, which is also its uniform's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value that the source gives it, component by component. `true` is 1.
    pub fn default_value(&self) -> &[f64] {
        &self.value
    }

    /// The comment on its line.
    pub fn description(&self) -> Option<&str> {
        Some(self.remark.as_str()).filter(|remark| !remark.is_empty())
    }

    /// The range that its comment gives, as in `[0, 10]` or `0..1`.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        range_in(&self.remark)
    }

    /// The values that the source has names for, as in `0=fill, 1=edges`.
    pub fn choices(&self) -> &[(i64, String)] {
        &self.choices
    }

    /// Whether it is three or four numbers from 0 to 1, with a name or a comment that speaks of colour.
    pub fn is_colour(&self) -> bool {
        #[rustfmt::skip]
        const WORDS: [&str; 26] = [
            "col", "tint", "rgb", "ink", "albedo", "diffuse", "ambient", "specular", "background", "bg",
            "sky", "fog", "paint", "red", "green", "blue", "white", "black", "yellow", "orange",
            "purple", "brown", "grey", "gray", "gold", "cyan",
        ];
        let name = self.name.to_lowercase();
        let text = format!("{name} {}", self.remark.to_lowercase());
        self.shape.is_some_and(|it| it.scalar == Scalar::Float && it.columns == 1 && it.rows >= 3)
            && self.value.iter().all(|number| (0.0..=1.0).contains(number))
            && WORDS.iter().any(|word| text.contains(word))
            && !["dir", "pos"].iter().any(|word| name.contains(word))
    }

    /// Where it is declared.
    pub fn location(&self) -> &Location {
        &self.declarations[0].0
    }
}

/// The macros without arguments and the global constants of `project`, whose graph is complete.
pub(crate) fn parameters_of(project: &Project) -> Vec<Parameter> {
    let passes: Vec<_> = project.passes.iter().map(|pass| Prepared::new(project, pass)).collect();
    let mut files: Vec<(&Source, Vec<Line>)> = Vec::new();
    for source in passes.iter().flat_map(|pass| &pass.sources) {
        if files.iter().all(|(known, _)| *known != source) {
            files.push((source, scan(source.text())));
        }
    }
    let mut reached = FxHashSet::default();
    let mut found = Vec::new();
    for pass in &passes {
        for code in [&pass.fragment].into_iter().chain(&pass.vertex) {
            reached.extend(code.definitions.iter().map(|&place| pass.map.spelling(place)));
            found.extend(constants(pass, &code.tokens));
        }
    }
    let uses = Uses::of(&files);
    for (source, lines) in &files {
        let mut depth = 0_usize;
        for line in lines {
            match &line.directive {
                Directive::If(_) => depth += 1,
                Directive::EndIf => depth = depth.saturating_sub(1),
                Directive::Define(definition) if !definition.takes_arguments => {
                    let location = source.at(definition.range.clone());
                    let is_live = reached.contains(&location);
                    if is_live || definition.is_commented_out && uses.is_toggle(definition) {
                        let mut parameter = uses.of_macro(definition, location, line, project);
                        // A toggle that another condition turns on follows that one.
                        parameter.is_knob &= depth == 0 || parameter.form == Form::Macro;
                        found.push(parameter);
                    }
                }
                _ => {}
            }
        }
    }
    let file = |it: &Parameter| files.iter().position(|file| file.0 == it.location().source());
    found.order_by_key(|it| (file(it), it.location().range().start));

    let mut parameters: Vec<Parameter> = Vec::new();
    let mut places = FxHashMap::default();
    for mut parameter in found {
        parameter.is_knob &= uses.counts.get(&*parameter.name).is_some_and(|&count| count > 0)
            && !is_mathematical(&parameter.name);
        let place = *places.entry(parameter.name.clone()).or_insert(parameters.len());
        match parameters.get_mut(place) {
            None => parameters.push(parameter),
            Some(known) if known.declarations.contains(&parameter.declarations[0]) => {}
            // A live definition wins over one in a comment.
            Some(known) if known.form == Form::Toggle && known.value == [0.0] => *known = parameter,
            Some(_) if parameter.form == Form::Toggle && parameter.value == [0.0] => {}
            Some(known) => known.declarations.append(&mut parameter.declarations),
        }
    }
    parameters
}

fn constants(pass: &Prepared, tokens: &[Token]) -> Vec<Parameter> {
    let items = pieces::split(Vec::from(tokens)).unwrap_or_default();
    let declarators = items.iter().flat_map(Declarator::all_in).filter(Declarator::is_const);
    let constant = |it: Declarator| {
        let (shape, value) = (Shape::named(&it.full_type()), it.value?);
        let is_spelt_out = value.iter().all(|token| token.place.expansion == 0);
        let literal = Literal::read(value).filter(|_| is_spelt_out).and_then(|literal| {
            Some(Literal { shape: shape.filter(|it| it.rows == literal.shape.rows)?, ..literal })
        });
        let location = pass.map.spelling(it.name.place);
        let remark = comment_after(&location);
        let is_integer = shape.is_some_and(|it| it.scalar == Scalar::Int && it.rows == 1);
        Some(Parameter {
            name: it.name.text.to_string(),
            form: Form::Constant,
            shape,
            value: literal.as_ref().map(|literal| literal.value.clone()).unwrap_or_default(),
            is_knob: literal.is_some(),
            declarations: vec![(location, literal)],
            choices: if is_integer { legend_in([&remark]) } else { Vec::new() },
            remark,
        })
    };
    declarators.filter_map(constant).collect()
}

fn comment_after(location: &Location) -> String {
    let line = location.source().text()[location.range().end..].lines().next().unwrap_or_default();
    let comment = Lexer::new(line).with_comments().find(|lexeme| lexeme.kind == Kind::Comment);
    comment.map_or("", |it| line[it.range].trim_matches(['/', '*']).trim()).to_owned()
}

fn legend_in<const N: usize>(comments: [&String; N]) -> Vec<(i64, String)> {
    let mut legends = comments.into_iter().map(|comment| legend::entries(comment));
    legends.find(|legend| legend.len() > 1).unwrap_or_default()
}

/// Whether `name` is that of π or of a multiple, for which nobody wants a slider.
fn is_mathematical(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    let mut words = name.split(|c: char| !c.is_ascii_alphabetic());
    words.any(|word| ["PI", "TAU", "TWOPI", "HALFPI"].contains(&word))
}

/// What a shader does with its names, in every branch.
#[derive(Default)]
struct Uses<'a> {
    /// How often each is spelt, less once for each definition.
    counts: FxHashMap<&'a str, i64>,
    /// How often a condition asks whether it is defined, other than to define it.
    asked: FxHashMap<&'a str, i64>,
    /// The two sides of each `==` or `!=` between macros, the mode first.
    compared: Vec<[&'a str; 2]>,
    /// The first definition of each macro.
    macros: FxHashMap<&'a str, &'a Definition>,
}

impl<'a> Uses<'a> {
    fn of(files: &'a [(&Source, Vec<Line>)]) -> Self {
        let mut uses = Self::default();
        for (source, lines) in files {
            let text = source.text();
            for word in Lexer::new(text).filter(|lexeme| lexeme.kind == Kind::Word) {
                *uses.counts.entry(&text[word.range]).or_default() += 1;
            }
            for (index, line) in lines.iter().enumerate() {
                match &line.directive {
                    Directive::Define(definition) if !definition.is_commented_out => {
                        *uses.counts.entry(&definition.name).or_default() -= 1;
                        uses.macros.entry(&definition.name).or_insert(definition);
                    }
                    Directive::If(branch) | Directive::Elif(branch) => {
                        let atoms = branch.condition.iter().flat_map(Expr::atoms);
                        atoms.for_each(|atom| uses.note(atom, lines.get(index + 1)));
                    }
                    _ => {}
                }
            }
        }
        uses
    }

    fn note(&mut self, atom: &'a Expr, next: Option<&Line>) {
        match (atom, next.map(|line| &line.directive)) {
            (Expr::Defined(name), Some(Directive::Define(next))) if next.name == *name => {}
            (Expr::Defined(name), _) => *self.asked.entry(name).or_default() += 1,
            (Expr::Binary(Operator::Equal | Operator::Unequal, sides), _) => {
                if let [Expr::Name(left), Expr::Name(right)] = &**sides {
                    let is_swapped = self.alias(right).is_some();
                    self.compared.push(if is_swapped { [right, left] } else { [left, right] });
                }
            }
            _ => {}
        }
    }

    /// The macro that `name` is defined as.
    fn alias(&self, name: &str) -> Option<&'a str> {
        match &self.macros.get(name).copied()?.value {
            Some(Expr::Name(other)) if self.macros.contains_key(&**other) => Some(other),
            _ => None,
        }
    }

    fn number(&self, name: &str) -> Option<i64> {
        match self.macros.get(name)?.value {
            Some(Expr::Number(number)) => Some(number),
            _ => None,
        }
    }

    fn is_toggle(&self, definition: &Definition) -> bool {
        let name = definition.name.as_str();
        self.asked.get(name).is_some_and(|asked| {
            definition.body.is_empty()
                || !self.macros.contains_key(name)
                || self.counts.get(name) == Some(asked)
        })
    }

    fn of_macro(
        &self,
        it: &Definition,
        location: Location,
        line: &Line,
        project: &Project,
    ) -> Parameter {
        let (name, pinned) = (it.name.as_str(), project.defines.get(&it.name));
        let text = location.source().text();
        let shifted = |mut token: Token| {
            token.place.start += it.range.end as u32;
            token.place.end += it.range.end as u32;
            token
        };
        let body = Token::all_of(&text[it.range.end..line.range.end], 0).into_iter().map(shifted);
        let literal = Literal::read(&body.collect::<Vec<_>>());
        let symbols = self.compared.iter().filter(|[mode, _]| *mode == name);
        let mut choices: Vec<_> =
            symbols.filter_map(|&[_, it]| Some((self.number(it)?, it.to_owned()))).collect();
        let symbol = |text: &str| self.number(text).filter(|_| !choices.is_empty());
        let read = |text: &str| {
            let number = symbol(text).map(|number| number.to_string());
            Literal::read(&Token::all_of(number.as_deref().unwrap_or(text), 0))
        };
        let (form, current) = match pinned {
            Some(Define::Off) if self.is_toggle(it) => (Form::Toggle, read("false")),
            None if it.is_commented_out => (Form::Toggle, read("false")),
            _ if self.is_toggle(it) => (Form::Toggle, read("true")),
            Some(Define::Off) => (Form::Macro, None),
            Some(Define::Value(text)) => (Form::Macro, read(text)),
            Some(Define::On) if matches!(&*it.body, "0") => (Form::Macro, read("1")),
            Some(Define::On) if matches!(&*it.body, "false") => (Form::Macro, read("true")),
            _ => (Form::Macro, read(&it.body)),
        };
        choices.extend(symbol(&it.body).map(|number| (number, it.body.clone())));
        choices.order();
        choices.dedup_by_key(|choice| choice.0);
        let shape = current.as_ref().map(|literal| literal.shape);
        if choices.is_empty() && shape.is_some_and(|it| it.scalar == Scalar::Int && it.rows == 1) {
            choices = legend_in([&it.beside, &it.above, &it.below]);
        }
        Parameter {
            name: it.name.clone(),
            form,
            shape,
            is_knob: current.is_some() && self.compared.iter().all(|[_, symbol]| *symbol != name),
            value: current.map(|literal| literal.value).unwrap_or_default(),
            declarations: vec![(location, literal)],
            remark: it.beside.split_whitespace().collect::<Vec<_>>().join(" "),
            choices,
        }
    }
}
