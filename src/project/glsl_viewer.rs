//! glslViewer and glslCanvas: passes behind `#ifdef`, and textures and sizes in comments.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{
    Channel, Dialect, Input, PassId, Project, Sampling, Size, TargetFormat, TargetSpec, file_input,
    has_extension, outline,
};
use crate::diagnostic::{Code, Control, Diagnostic, Source};
use crate::syntax::{Define, Directive, scan};

/// The numbered kinds of pass, in the order in which they run: the starts of their macros,
/// samplers and names.
const BUFFERS: [(&str, &str, &str); 2] =
    [("BUFFER_", "u_buffer", "buffer_"), ("DOUBLE_BUFFER_", "u_doubleBuffer", "double_buffer_")];

const POST: &str = "POSTPROCESSING";
const PICTURES: &[&str] =
    &["png", "jpg", "jpeg", "gif", "webp", "hdr", "exr", "mp4", "mov", "webm", "ogv"];

/// What a file asks of glslViewer beyond one pass.
pub(super) struct Extras<'a> {
    source: &'a Source,
    /// Each buffer's macro, sampler and name.
    buffers: Vec<(String, String, PassId)>,
    has_post: bool,
    /// Each sampler that has a comment after its declaration, and that comment's text.
    remarks: Vec<(&'a str, Range<usize>)>,
}

impl<'a> Extras<'a> {
    pub fn of(project: &Project, source: &'a Source) -> Option<Self> {
        let text = source.text();
        let may_be = project.dialect.is_none_or(|it| matches!(it, Dialect::Book | Dialect::WebGl));
        if !may_be
            || !text.contains("sampler2D")
            || text.contains("mainImage") && !text.contains("u_")
        {
            return None;
        }
        let mut extras =
            Self { source, buffers: Vec::new(), has_post: false, remarks: remarks(text) };
        if !project.keeps_switches && (text.contains("BUFFER_") || text.contains(POST)) {
            extras.find_passes(project);
        }
        let names_picture =
            extras.remarks.iter().any(|(_, range)| is_picture(&text[range.clone()]));
        (names_picture || extras.has_post || !extras.buffers.is_empty()).then_some(extras)
    }

    /// A pass is made if the code tests its macro and reads its sampler. If anyone decides one of
    /// those macros, the file is one pass with switches like any other.
    fn find_passes(&mut self, project: &Project) {
        let text = self.source.text();
        let (mut tested, mut decided) =
            (BTreeSet::new(), project.defines.keys().cloned().collect::<BTreeSet<_>>());
        for line in scan(text) {
            match line.directive {
                Directive::If(branch) | Directive::Elif(branch) => {
                    tested.extend(
                        branch.condition.iter().flat_map(|it| it.names()).map(str::to_owned),
                    );
                }
                Directive::Define(it) if !it.is_commented_out => _ = decided.insert(it.name),
                _ => {}
            }
        }
        let words: BTreeSet<_> = outline::tokens(text, 0..text.len()).map(|it| it.text).collect();
        for (switch, sampler, key) in BUFFERS {
            let numbers =
                tested.iter().filter_map(|name| name.strip_prefix(switch)?.parse::<u8>().ok());
            self.buffers.extend(numbers.collect::<BTreeSet<_>>().into_iter().filter_map(
                |number| {
                    let sampler = Some(format!("{sampler}{number}"))
                        .filter(|it| words.contains(it.as_str()))?;
                    Some((
                        format!("{switch}{number}"),
                        sampler,
                        PassId::new(&format!("{key}{number}"))?,
                    ))
                },
            ));
        }
        self.has_post = tested.contains(POST) && words.contains("u_scene");
        if decided.contains(POST)
            || self.buffers.iter().any(|(switch, ..)| decided.contains(switch))
        {
            (self.buffers, self.has_post) = (Vec::new(), false);
        }
    }

    /// Gives a project of one pass the rest.
    pub fn unfold(self, project: &mut Project) -> Result<(), Diagnostic> {
        self.bind_pictures(project)?;
        let mut image = project.passes.remove(0);
        let scene = PassId::named("scene");
        let samplers = self.buffers.iter().map(|(_, sampler, id)| (sampler.as_str(), *id));
        for (sampler, id) in samplers.chain(self.has_post.then_some(("u_scene", scene))) {
            let remark = self.remarks.iter().find(|(name, _)| *name == sampler);
            let size = remark.and_then(|(_, range)| size(&self.source.text()[range.clone()]));
            let format = if id == scene { TargetFormat::Rgba8 } else { TargetFormat::Rgba32Float };
            project.targets.declare(
                id.into(),
                TargetSpec { size: size.unwrap_or(Size::Frame), format, lasts: true },
            );
            image
                .channels
                .insert(0, Channel::new(sampler, Input::Target(id.into()), Sampling::SMOOTH));
        }
        for (switch, _, id) in self.buffers {
            let mut pass = image.sibling(id);
            pass.defines.insert(switch, Define::Value("1".into()));
            project.insert_pass(project.passes.len(), pass)?;
        }
        if self.has_post {
            let mut pass = image.sibling(scene);
            pass.vertex = project.vertex.take();
            project.passes.push(pass);
            image.defines.insert(POST.into(), Define::Value("1".into()));
        }
        project.passes.push(image);
        Ok(())
    }

    fn bind_pictures(&self, project: &mut Project) -> Result<(), Diagnostic> {
        for (sampler, range) in &self.remarks {
            let place = self.source.at(range.clone());
            let is_bound = project.passes[0].channels.iter().any(|it| it.sampler == *sampler);
            if is_bound || !is_picture(place.text()) {
                continue;
            }
            // A page's paths start at the root of its site.
            let Some(path) = project.find_medium(self.source, place.text().trim_start_matches('/'))
            else {
                let warning =
                    Diagnostic::warning(Code::Media, format!("cannot find `{}`", place.text()));
                let warning =
                    warning.with_remedy("bind a file", Control::Channel, format!("{sampler}=FILE"));
                project.warnings.push(warning.with_label(place, ""));
                continue;
            };
            let input =
                project.check_access(&path).and_then(|()| file_input(&project.files, &path));
            let input = input.map_err(|error| error.with_label(place, ""))?;
            project.passes[0].channels.push(Channel::unstated(sampler, input));
        }
        Ok(())
    }
}

/// The samplers in lines like `uniform sampler2D u_tex0; // moon.jpg`, each with its comment's text.
fn remarks(text: &str) -> Vec<(&str, Range<usize>)> {
    let uniforms =
        outline::items(text, 0..text.len()).filter(|it| it.kind == outline::ItemKind::Uniform);
    let samplers = uniforms.filter(|item| text[item.range.clone()].contains("sampler2D"));
    let remark = |item: outline::Item<'_>| {
        let line = text[item.range.end..].lines().next()?.trim_end();
        let words = line.trim_start().strip_prefix("//")?.trim_start();
        let end = item.range.end + line.len();
        Some(end - words.len()..end)
    };
    samplers.filter_map(|item| Some((*item.names.last()?, remark(item)?))).collect()
}

fn is_picture(remark: &str) -> bool {
    has_extension(remark.as_ref(), PICTURES)
}

/// `512x512` is a size in pixels, and `0.5` a scale of the frame.
fn size(remark: &str) -> Option<Size> {
    let word = remark.split_whitespace().next()?;
    match word.split_once(['x', 'X']) {
        Some((width, height)) => Some(Size::Fixed([width.parse().ok()?, height.parse().ok()?])),
        None => word
            .parse()
            .ok()
            .filter(|&scale: &f64| scale > 0.0 && scale.is_finite())
            .map(Size::Scaled),
    }
}
