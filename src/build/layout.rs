//! Where each of many shaders goes inside the output folder.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

/// A relative folder for each of `shaders`, which were found by searching `searched`.
///
/// The folders mirror the sources' own, without extensions unless two would then be the same. A
/// single shader that was named directly gets the output folder itself.
pub(crate) fn output_folders(searched: &[PathBuf], shaders: &[PathBuf]) -> Vec<PathBuf> {
    if shaders.len() == 1 && searched == shaders {
        return vec![PathBuf::new()];
    }
    let paths: Vec<_> = shaders.iter().map(|path| normalised(path)).collect();
    let parents = paths.iter().filter_map(|path| path.parent().map(Path::to_owned));
    let root = parents.chain(searched.iter().map(|path| normalised(path))).reduce(common_start);
    let depth = root.map_or(0, |root| root.components().count());
    let relative: Vec<PathBuf> =
        paths.iter().map(|path| path.iter().skip(depth).collect()).collect();

    // Many file systems ignore case.
    let key = |path: &Path| path.to_string_lossy().to_lowercase();
    let short = |path: &Path| path.with_extension("");
    let mut counts = FxHashMap::<_, usize>::default();
    relative.iter().for_each(|path| *counts.entry(key(&short(path))).or_default() += 1);
    let mut is_whole: Vec<_> = relative.iter().map(|path| counts[&key(&short(path))] > 1).collect();
    // A name that keeps its extension can be what another is without its own.
    let by_short: FxHashMap<_, _> =
        relative.iter().map(|path| key(&short(path))).zip(0..).collect();
    let mut kept: Vec<usize> = (0..relative.len()).filter(|&index| is_whole[index]).collect();
    while let Some(index) = kept.pop() {
        let rival = by_short.get(&key(&relative[index])).copied();
        kept.extend(rival.filter(|&rival: &usize| !std::mem::replace(&mut is_whole[rival], true)));
    }
    let paths = relative.into_iter().zip(is_whole);
    paths.map(|(path, is_whole)| if is_whole { path } else { short(&path) }).collect()
}

/// The names along the absolute form of `path`, so that no `..` can lead out of the output folder.
fn normalised(path: &Path) -> PathBuf {
    let path = if path == "-" { Path::new("stdin") } else { path };
    let mut names = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::Normal(name) => names.push(name),
            Component::ParentDir => _ = names.pop(),
            _ => {}
        }
    }
    names
}

fn common_start(a: PathBuf, b: PathBuf) -> PathBuf {
    a.iter().zip(&b).take_while(|(a, b)| a == b).map(|(name, _)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folders(searched: &[&str], shaders: &[&str]) -> Vec<PathBuf> {
        let paths = |names: &[&str]| names.iter().map(PathBuf::from).collect::<Vec<_>>();
        output_folders(&paths(searched), &paths(shaders))
    }

    #[test]
    fn folders_mirror_the_sources() {
        assert_eq!(folders(&["a/x.glsl"], &["a/x.glsl"]), [Path::new("")]);
        assert_eq!(folders(&["a"], &["a/b/x.glsl"]), [Path::new("b/x")]);
        let files = ["a/x.glsl", "a/../b/x.glsl", "b/X.json"];
        assert_eq!(folders(&files, &files), ["a/x", "b/x.glsl", "b/X.json"].map(Path::new));
        let files = ["a.frag", "a.glsl", "a.glsl.frag", "a.glsl.frag.fs"];
        assert_eq!(folders(&files, &files), files.map(Path::new));
    }
}
