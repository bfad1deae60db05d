//! The type checker: glsl-lang's syntax tree to our typed one.
//!
//! A fault ends the checking of its statement or declarator, and checking goes on with the next.

mod call;
mod construct;
mod declaration;
mod entry;
mod expression;
mod extension;
mod function;
mod global;
mod library;
mod operator;
mod qualifier;
mod scope;
mod statement;

use std::fmt::Display;

use glsl_lang::ast;
use lang_util::SmolStr;
use rustc_hash::FxHashMap;

pub(crate) use entry::EntryPoint;
pub(crate) use extension::LIST;

use super::inputs::FrameInput;
use super::limits;
use super::parse::{ParsedCommon, Parser, is_reserved, span_of};
use super::preprocess::Annotation;
use super::report::{Problem, Report};
use super::source_map::{SourceMap, Span, Token};
use super::tree::{ExprId, FunctionId, Item, ItemKind, Storage, Tree, Variable, VariableId};
use super::types::Type;
use crate::diagnostic::Code;
use crate::syntax::Kind;
use scope::{Entry, Scopes};

/// How the dialect and the project bend the language.
pub(crate) struct Rules<'a> {
    pub is_vertex_stage: bool,
    /// The site's header declares the inputs, and lacks WebGL 1's names.
    pub is_site: bool,
    /// The shader may be GLSL ES 1.00, which has fewer reserved words and built-in functions.
    pub is_legacy: bool,
    /// A sampler's index need not be constant.
    pub indexes_samplers: bool,
    /// Varyings come from the author's vertex shader, not from the pixel's position.
    pub has_vertex_shader: bool,
    pub annotations: &'a [(SmolStr, Annotation)],
    /// Uniforms that the user gave a value, which wins over one that the dialect would supply.
    pub set_uniforms: &'a [&'a str],
}

/// Why checking a piece of code stopped.
enum Stop {
    Problem(Problem),
    /// It depends on something whose fault is already in the report.
    Reported,
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

type Checked<T> = Result<T, Stop>;

/// The checker of one shader stage.
pub(crate) struct Checker<'a> {
    rules: Rules<'a>,
    map: &'a SourceMap,
    report: &'a mut Report,
    tree: Tree,
    scopes: Scopes,
    context: Context,
    /// Library functions, by name and by the types that they were checked for.
    instances: FxHashMap<(&'static str, Type, Type), FunctionId>,
    /// Calls in the initialisers of globals.
    global_calls: Vec<(FunctionId, Span)>,
    had_syntax_error: bool,
}

/// Where in a function the checker is.
#[derive(Default)]
struct Context {
    function: Option<FunctionId>,
    /// The depth of the scope that continues the one around it: a function's or a loop's body.
    joined_scope: usize,
    in_loop: bool,
    in_switch: bool,
    has_returned: bool,
    /// The top-level declaration, unless the checker is in the body of a function.
    item: Option<Span>,
    /// The array type that was last written with a length, and that length.
    last_length: Option<(Type, ExprId)>,
}

impl<'a> Checker<'a> {
    /// A checker that knows the frame's inputs.
    pub fn new(
        rules: Rules<'a>,
        map: &'a SourceMap,
        report: &'a mut Report,
        inputs: &[FrameInput],
    ) -> Self {
        let (tree, scopes, context, instances, global_calls) = Default::default();
        let mut checker = Self {
            rules,
            map,
            report,
            tree,
            scopes,
            context,
            instances,
            global_calls,
            had_syntax_error: false,
        };
        for &input in inputs {
            let name = match input.name() {
                name if name.starts_with('i') => SmolStr::new_static(name),
                name => SmolStr::new(format!("shadeport_{name}")),
            };
            let ty = input.ty(&mut checker.tree.types);
            let id = checker.add_variable(Variable::new(
                name.clone(),
                ty,
                Storage::Frame(input),
                Span::NONE,
            ));
            checker.scopes.bind(&name, Entry::Variable(id), Span::NONE);
        }
        checker
    }

    /// Checks code that the dialect supplies.
    pub fn supplied(&mut self, text: &str) {
        self.unit(Parser::new(&Token::all_of(text, 0), None, false));
    }

    /// Checks the author's code, whose first token has the number `first`. Its names may hide ours.
    pub fn authored(&mut self, tokens: &[Token], first: u32, common: Option<&mut ParsedCommon>) {
        self.scopes.open();
        self.tree.expressions.reserve(tokens.len() / 2);
        self.unit(Parser::new(tokens, Some(first), self.rules.is_legacy).sharing(common));
    }

    fn unit(&mut self, mut parser: Parser) {
        while !self.report.is_full()
            && let Some(item) = parser.next(self.report)
        {
            match item {
                Ok(item) => item.declarations().iter().for_each(|node| self.external(node)),
                Err(tokens) => self.skip(tokens),
            }
        }
    }

    fn external(&mut self, node: &ast::ExternalDeclaration) {
        self.context.item = Some(span_of(node));
        let outcome = match &node.content {
            ast::ExternalDeclarationData::FunctionDefinition(definition) => {
                self.function_definition(definition).map(drop)
            }
            ast::ExternalDeclarationData::Declaration(declaration) => {
                self.declaration(declaration, &mut Vec::new())
            }
            ast::ExternalDeclarationData::Preprocessor(_) => Ok(()),
        };
        self.recover(outcome);
    }

    /// Marks what a declaration with a syntax error may have declared, so that its uses are quiet.
    fn skip(&mut self, tokens: &[Token]) {
        self.had_syntax_error = true;
        let head = tokens.windows(2).take_while(|pair| !pair[1].is("{"));
        for pair in
            head.filter(|pair| pair[0].kind == Kind::Word || pair[0].is(",") || pair[0].is("]"))
        {
            let name = &pair[1].text;
            let is_free =
                self.scopes.get(name).is_none_or(|b| matches!(b.entry, Entry::Functions(_)));
            if pair[1].kind == Kind::Word && is_free && Type::named(name).is_none() {
                self.scopes.bind(name, Entry::Faulty, Span::NONE);
            }
        }
    }

    /// Reports a fault, so that checking can go on.
    fn recover<T>(&mut self, outcome: Checked<T>) -> Option<T> {
        match outcome {
            Ok(value) => return Some(value),
            Err(Stop::Problem(problem)) => self.report.add(problem),
            Err(Stop::Reported) => {}
        }
        None
    }

    /// Notes something that the site refuses. Our own code may do such things.
    fn habit(&mut self, span: Span, make: impl FnOnce(&Self) -> Problem) {
        if !span.is_supplied() {
            self.report.add(make(self));
        }
    }

    fn name_of(&self, ty: Type) -> String {
        self.tree.types.name(ty)
    }

    fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.tree.variables.push(variable);
        VariableId(self.tree.variables.len() as u32 - 1)
    }

    fn add_item(&mut self, kind: ItemKind) {
        self.tree.items.push(Item { kind, span: self.context.item.unwrap_or(Span::NONE) });
    }

    /// Runs `job` in a new scope.
    fn scoped<T>(&mut self, span: Span, job: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.scopes.depth() > limits::NESTING {
            return Err(limits::exceeded(span, "levels of nesting", limits::NESTING).into());
        }
        self.scopes.open();
        let outcome = limits::with_stack(|| job(self));
        self.scopes.close();
        outcome
    }

    /// Gives `name` a meaning in the innermost scope.
    fn declare(&mut self, name: &SmolStr, span: Span, entry: Entry) -> Checked<()> {
        self.check_name(name, span)?;
        let twice = format_args!("`{name}` is declared twice in one scope");
        let mut declared_within = |count| {
            let binding = self.scopes.get_within(name, count);
            binding
                .filter(|earlier| !matches!(earlier.entry, Entry::Faulty))
                .map(|earlier| earlier.span)
        };
        if let Some(earlier) = declared_within(1) {
            return Err(Problem::error(Code::Name, span, twice)
                .also(earlier, "first declared here")
                .into());
        } else if let Some(earlier) = declared_within(2)
            && self.context.joined_scope == self.scopes.depth()
            && !self.rules.is_legacy
        {
            self.habit(span, |_| Problem::habit(span, twice).also(earlier, "first declared here"));
        }
        self.scopes.bind(name, entry, span);
        Ok(())
    }

    fn check_name(&mut self, name: &str, span: Span) -> Checked<()> {
        if name.starts_with("gl_") && !span.is_supplied() {
            return Err(Problem::error(
                Code::Name,
                span,
                "names that start with `gl_` are reserved",
            )
            .into());
        }
        if !self.rules.is_legacy && is_reserved(name) {
            self.habit(span, |_| {
                Problem::habit(span, format!("`{name}` is a reserved word")).help("rename it")
            });
        }
        Ok(())
    }

    fn declare_identifier(&mut self, name: &ast::Identifier, entry: Entry) -> Checked<()> {
        self.declare(&name.0, span_of(name), entry)
    }
}

/// A breach of the language's rules.
fn fault(span: Span, message: impl Display) -> Problem {
    Problem::error(Code::Type, span, message)
}

/// Stops with a [`fault`].
fn refuse<T>(span: Span, message: impl Display) -> Checked<T> {
    Err(fault(span, message).into())
}
