//! No file may crash a loader. The first byte picks the file's name, and so its format.

#![no_main]

use std::sync::LazyLock;

use shadeport::Project;
use tempfile::TempDir;

const NAMES: [&str; 5] = ["shader.glsl", "shader.json", "article.md", "export.zip", "project/shadeport.toml"];

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("project")).unwrap();
    std::fs::write(folder.path().join("project/image.glsl"), "void mainImage(out vec4 c, vec2 p) {}").unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, contents)) = bytes.split_first() else { return };
    let path = FOLDER.path().join(NAMES[usize::from(choice) % NAMES.len()]);
    std::fs::write(&path, contents).unwrap();
    if let Err(error) = Project::load(&path) {
        assert!(!error.to_string().is_empty());
    }
});
