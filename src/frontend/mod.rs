//! GLSL text to a typed program: preprocess, parse, check.

pub(crate) mod builtins;
mod check;
mod dialect;
pub(crate) mod fold;
mod foreign;
pub(crate) mod inputs;
pub(crate) mod limits;
mod link;
pub(crate) mod number;
mod parse;
mod paste;
mod preprocess;
pub(crate) mod report;
pub(crate) mod source_map;
pub(crate) mod tree;
pub(crate) mod tuning;
pub(crate) mod types;
pub(crate) mod walk;
mod wiring;

pub(crate) use link::complete;
pub(crate) use parse::ParsedCommon;

use std::hash::{Hash, Hasher};

use crate::diagnostic::{Diagnostic, Source};
use crate::project::{Channel, Dialect, Language, Mesh, Pass, Project, Role};
use crate::syntax::may_have;
use check::{Checker, Rules};
use dialect::{Evidence, Geometry, Harness, Plain, Setting, Survey};
use preprocess::{Preprocessed, preprocess};
use report::{Habits, Report};
use source_map::{SourceMap, Span};
use tree::{FunctionId, Tree};

/// One shader stage, checked.
#[derive(Clone, Debug)]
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
    pass: &'a Pass,
    fragment: Preprocessed,
    vertex: Option<Preprocessed>,
    pub channels: Vec<Channel>,
    /// Common, the pass, the vertex shader and every included file.
    pub sources: Vec<Source>,
    map: SourceMap,
    report: Report,
}

impl<'a> Prepared<'a> {
    pub fn new(project: &'a Project, pass: &'a Pass) -> Self {
        let first = Self::with_macros(project, pass, &[]);
        // The host is known only after preprocessing, so a shader that asks for it is read again.
        let mentions = |name| first.sources.iter().any(|source| source.text().contains(name));
        let is_old = || {
            first.fragment.version.is_none() && first.dialect().host().language == Language::WebGl
        };
        let macros = [
            (first.fragment.is_for_editor && mentions("SHADER_TOY")).then_some(("SHADER_TOY", "1")),
            (mentions("__VERSION__") && is_old()).then_some(("__VERSION__", "100")),
        ];
        match &macros.into_iter().flatten().collect::<Vec<_>>()[..] {
            [] => first,
            macros => Self::with_macros(project, pass, macros),
        }
    }

    fn with_macros(project: &'a Project, pass: &'a Pass, macros: &[(&str, &str)]) -> Self {
        let (mut map, mut report) = (SourceMap::default(), Report::default());
        let own: Vec<_> = project.common.iter().chain([&pass.source]).collect();
        let fragment = preprocess(project, pass, &own, macros, &mut map, &mut report);
        let of_project = project.vertex.as_ref().filter(|_| pass.role == Role::Image);
        let vertex_source = of_project.or(pass.vertex.as_ref()).or(fragment.vertex.as_ref());
        let vertex = vertex_source
            .map(|source| preprocess(project, pass, &[source], macros, &mut map, &mut report));

        let included = [&fragment].into_iter().chain(&vertex).flat_map(|code| &code.included);
        let sources = own.into_iter().chain(vertex_source).chain(included).cloned().collect();
        let channels = fragment.channels.iter().chain(&pass.channels).cloned().collect();
        Self { project, pass, fragment, vertex, channels, sources, map, report }
    }

    pub fn dialect(&self) -> Dialect {
        let vertex = self.vertex.as_ref().map(|code| Survey::of(&code.tokens));
        let fragment = &Survey::of(&self.fragment.tokens);
        Evidence { project: self.project, fragment, vertex: vertex.as_ref() }
            .dialect(self.pass.role)
    }

    /// Feeds `state` with all that decides the result of [`Self::analyse`], but for the sources' text.
    pub fn hash(&self, state: &mut impl Hasher) {
        let Self { project, pass, .. } = *self;
        (pass.id, pass.target, project.targets.get(pass.target).format).hash(state);
        (pass.role, &self.channels, project.dialect, project.mesh, project.strict).hash(state);
        (project.keeps_alpha && pass.role == Role::Image, project.shows_test_card).hash(state);
        project.library.hash(state);
        (project.uniforms.keys().collect::<Vec<_>>(), self.report.has_errors()).hash(state);
        for token in [&self.fragment].into_iter().chain(&self.vertex).flat_map(|code| &code.tokens)
        {
            token.text.hash(state);
        }
    }

    /// Parses and checks the pass. On failure, gives its errors and warnings.
    pub fn analyse(mut self, common: &mut ParsedCommon) -> Result<Analysis, Vec<Diagnostic>> {
        let (dialect, stages) = self.check(common);
        let habits = match dialect.host().language {
            Language::Desktop => Habits::Allow,
            _ if self.project.strict => Habits::Refuse,
            _ => Habits::Warn,
        };
        let Self { pass, channels, sources, map, report, .. } = self;
        let mut diagnostics = report.finish(&map, habits);
        // A shader without a single token has no place to point at but its start.
        if let Some(last) = diagnostics.pop_if(|last| last.location().is_none()) {
            diagnostics.push(last.with_label(pass.source.at(0..0), "this holds no code"));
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
                let cause = sources
                    .iter()
                    .find_map(paste::damage)
                    .or_else(|| foreign::stranger(&pass.source));
                Err(cause.map_or(diagnostics, |cause| vec![cause]))
            }
        }
    }

    fn check(&mut self, common: &mut ParsedCommon) -> (Dialect, Option<(Stage, Option<Stage>)>) {
        let Self { project, pass, .. } = *self;
        let (nothing, survey) = (Preprocessed::default(), &Survey::of(&self.fragment.tokens));
        let vertex_code = self.vertex.as_ref().unwrap_or(&nothing);
        let vertex_survey = &Survey::of(&vertex_code.tokens);
        let vertex = self.vertex.is_some().then_some(vertex_survey);
        let dialect = Evidence { project, fragment: survey, vertex }.dialect(pass.role);
        let geometry = match (&self.vertex, project.mesh, pass.role) {
            (Some(_), ..) => Geometry::Authored,
            (None, Mesh::Cube, Role::Image) => Geometry::Mesh,
            _ => Geometry::Frame,
        };
        let setting = Setting {
            dialect,
            project,
            pass,
            geometry,
            is_fragment: true,
            code: &self.fragment,
            survey,
        };
        let fragment = dialect::fragment(&setting, &mut self.channels, &mut self.report);
        let vertex_setting =
            Setting { is_fragment: false, code: vertex_code, survey: vertex_survey, ..setting };
        let vertex = (geometry != Geometry::Frame)
            .then(|| dialect::vertex(&vertex_setting, &mut self.report));
        // Tokens that a faulty directive let through would only raise false errors.
        if self.report.has_errors() {
            return (dialect, None);
        }

        let set_uniforms: Vec<_> = project.uniforms.keys().map(String::as_str).collect();
        let mut check = |setting: Setting, (code, harness): (Plain, Harness)| {
            let is_vertex_stage = !setting.is_fragment;
            let is_site = dialect == Dialect::Shadertoy && !is_vertex_stage;
            let is_legacy = !is_site && setting.code.version.is_none_or(|version| version < 300);
            let rules = Rules {
                is_vertex_stage,
                is_site,
                is_legacy,
                indexes_samplers: is_legacy
                    || dialect.host().language == Language::Desktop
                    || dialect == Dialect::Three,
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
            let (tree, start) = match &project.library {
                Some(kept) if !is_vertex_stage => checker.finish_library(kept),
                _ => checker.finish(&harness.entries, whole),
            }?;
            if project.strict && dialect == Dialect::Godot4 {
                dialect::refuse_as_godot_does(&tree, &mut self.report);
            }
            Some(Stage { tree, start })
        };
        let fragment = check(setting, fragment);
        let vertex = vertex.map_or(Some(None), |vertex| check(vertex_setting, vertex).map(Some));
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
