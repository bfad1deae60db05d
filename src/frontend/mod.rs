//! GLSL text to a typed program: preprocess, parse, check.

pub(crate) mod builtins;
mod check;
mod dialect;
pub(crate) mod fold;
pub(crate) mod inputs;
pub(crate) mod limits;
mod link;
mod number;
mod parse;
mod paste;
mod preprocess;
pub(crate) mod report;
pub(crate) mod source_map;
pub(crate) mod tree;
pub(crate) mod tuning;
pub(crate) mod types;

pub(crate) use link::complete;
pub(crate) use parse::ParsedCommon;

use std::hash::{Hash, Hasher};
use std::path::PathBuf;

use crate::diagnostic::{Diagnostic, Location, Source};
use crate::project::{Channel, Dialect, Mesh, Pass, Project, Role, TargetId};
use crate::syntax::may_have;
use check::{Checker, Rules};
use dialect::{Geometry, Harness, Setting, Survey};
use preprocess::{Preprocessed, preprocess};
use report::{Habits, Report};
use source_map::{SourceMap, Span};
use tree::{FunctionId, Tree};

/// One shader stage, checked.
pub(crate) struct Stage {
    pub tree: Tree,
    /// The function that the stage starts in.
    pub start: FunctionId,
}

/// A pass that the front end has accepted.
pub(crate) struct Analysis {
    pub dialect: Dialect,
    pub fragment: Stage,
    pub vertex: Option<Stage>,
    /// The project's channels, with those of the source and its dialect.
    pub channels: Vec<Channel>,
    pub sources: Vec<Source>,
    pub map: SourceMap,
    pub warnings: Vec<Diagnostic>,
}

/// A pass that has been preprocessed, which is enough to tell whether it has changed.
pub(crate) struct Prepared<'a> {
    project: &'a Project,
    role: Role,
    target: TargetId,
    /// The pass's own text.
    own: Source,
    fragment: Preprocessed,
    vertex: Option<Preprocessed>,
    pub channels: Vec<Channel>,
    /// Common, the pass, the vertex shader and every included file.
    pub sources: Vec<Source>,
    map: SourceMap,
    report: Report,
}

impl<'a> Prepared<'a> {
    pub fn new(project: &'a Project, pass: &Pass) -> Self {
        let (mut map, mut report) = (SourceMap::default(), Report::default());
        let own: Vec<_> = project.common.iter().chain([&pass.source]).collect();
        let vertex_source = project.vertex.as_ref().filter(|_| pass.role == Role::Image);
        let fragment = preprocess(project, pass, &own, &mut map, &mut report);
        let vertex =
            vertex_source.map(|source| preprocess(project, pass, &[source], &mut map, &mut report));

        let included = [&fragment].into_iter().chain(&vertex).flat_map(|code| &code.included);
        let sources = own.into_iter().chain(vertex_source).chain(included).cloned().collect();
        let channels = fragment.channels.iter().chain(&pass.channels).cloned().collect();
        Self {
            project,
            role: pass.role,
            target: pass.target,
            own: pass.source.clone(),
            fragment,
            vertex,
            channels,
            sources,
            map,
            report,
        }
    }

    /// The shader files that `#iChannel` names and that no pass has, each with its directive.
    fn into_unlinked(self) -> Vec<(PathBuf, Location)> {
        self.fragment.unlinked
    }

    /// Feeds `state` with all that decides the result of [`Self::analyse`], but for the sources' text.
    pub fn hash(&self, state: &mut impl Hasher) {
        let project = self.project;
        (self.target, project.targets.get(self.target).format).hash(state);
        (self.role, &self.channels, project.dialect, project.mesh, project.strict).hash(state);
        (project.keeps_alpha && self.role == Role::Image).hash(state);
        (project.uniforms.keys().collect::<Vec<_>>(), self.report.has_errors()).hash(state);
        for token in [&self.fragment].into_iter().chain(&self.vertex).flat_map(|code| &code.tokens)
        {
            token.text.hash(state);
        }
    }

    /// Parses and checks the pass. On failure, gives its errors and warnings.
    pub fn analyse(mut self, common: &mut ParsedCommon) -> Result<Analysis, Vec<Diagnostic>> {
        let (dialect, stages) = self.check(common);
        let habits = match dialect {
            Dialect::Godot3 | Dialect::Godot4 => Habits::Allow,
            _ if self.project.strict => Habits::Refuse,
            _ => Habits::Warn,
        };
        let Self { own, channels, sources, map, report, .. } = self;
        let mut diagnostics = report.finish(&map, habits);
        // A shader without a single token has no place to point at but its start.
        if let Some(last) = diagnostics.pop_if(|last| last.location().is_none()) {
            diagnostics.push(last.with_label(own.at(0..0), "this holds no code"));
        }
        match stages.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) {
            Some((fragment, vertex)) => Ok(Analysis {
                dialect,
                fragment,
                vertex,
                channels,
                sources,
                map,
                warnings: diagnostics,
            }),
            None => {
                Err(sources.iter().find_map(paste::damage).map_or(diagnostics, |cause| vec![cause]))
            }
        }
    }

    fn check(&mut self, common: &mut ParsedCommon) -> (Dialect, Option<(Stage, Option<Stage>)>) {
        let Self { project, role, target, .. } = *self;
        let survey = Survey::of(&self.fragment.tokens);
        let dialect =
            project.dialect.unwrap_or_else(|| survey.dialect(role, self.vertex.is_some()));
        let normalised = dialect::normalise(dialect, &self.fragment, &mut self.report);
        let code = normalised.as_ref().unwrap_or(&self.fragment);
        // Tokens that a faulty directive let through would only raise false errors.
        if self.report.has_errors() {
            return (dialect, None);
        }
        let geometry = match (&self.vertex, project.mesh, role) {
            (Some(_), ..) => Geometry::Authored,
            (None, Mesh::Cube, Role::Image) => Geometry::Mesh,
            _ => Geometry::Frame,
        };
        let setting = Setting {
            role,
            target,
            geometry,
            survey: &survey,
            wants_keyboard: code.wants_keyboard,
            keeps_alpha: project.keeps_alpha && role == Role::Image,
        };
        let harness = dialect::harness(dialect, &setting, code, &mut self.channels);

        let set_uniforms: Vec<_> = project.uniforms.keys().map(String::as_str).collect();
        let mut check = |code: &Preprocessed, harness: Harness, is_vertex_stage: bool| {
            let is_site = dialect == Dialect::Shadertoy && !is_vertex_stage;
            let rules = Rules {
                is_vertex_stage,
                is_site,
                is_legacy: !is_site && code.version.is_none_or(|version| version < 300),
                has_vertex_shader: geometry == Geometry::Authored,
                annotations: &code.annotations,
                set_uniforms: &set_uniforms,
            };
            let start = self.map.add_tokens(&code.tokens);
            let mut checker = Checker::new(rules, &self.map, &mut self.report, &harness.inputs);
            checker.supplied(&harness.prelude);
            let is_shared =
                project.common.is_some() && project.passes.len() > 1 && !is_vertex_stage;
            checker.authored(&code.tokens, start, is_shared.then_some(&mut *common));
            let whole = Span { start, end: start + code.tokens.len() as u32 };
            checker.finish(&harness.entries, whole).map(|(tree, start)| Stage { tree, start })
        };
        let fragment = check(code, harness, false);
        let vertex = match (&self.vertex, geometry) {
            (Some(code), _) => check(code, dialect::vertex_harness(), true).map(Some),
            (None, Geometry::Mesh) => {
                check(&Preprocessed::default(), dialect::plain_vertex_harness(), true).map(Some)
            }
            (None, _) => Some(None),
        };
        (dialect, fragment.zip(vertex))
    }
}

/// The files that the project's passes include, whether or not they compile.
pub(crate) fn included_sources(project: &Project) -> Vec<Source> {
    let mut included = Vec::new();
    if project.sources().any(|source| may_have(source.text(), &["include"])) {
        for source in project.passes.iter().flat_map(|pass| Prepared::new(project, pass).sources) {
            if !project.sources().chain(&included).any(|known| *known == source) {
                included.push(source);
            }
        }
    }
    included
}
