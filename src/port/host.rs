//! The engines that a shader can be ported to.

use std::fmt;

/// An engine to port to. `Display` gives its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Host {
    /// three.js with its `WebGLRenderer`: an ES module and a page.
    Three,
    /// Godot 4: `canvas_item` shaders, and a scene that plays them.
    Godot,
    /// The same for Godot 3.2 and later, with GLES3.
    Godot3,
    /// Bevy: WGSL, and a `Material2d`.
    Bevy,
    /// Unity's Universal Render Pipeline: a ShaderLab file.
    Unity,
    /// SwiftUI: a `[[stitchable]]` function, and a view.
    SwiftUi,
}

impl Host {
    /// What its makers call it.
    pub fn title(self) -> &'static str {
        self.names()[1]
    }

    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Three => ["three", "three.js"],
            Self::Godot => ["godot", "Godot 4"],
            Self::Godot3 => ["godot3", "Godot 3"],
            Self::Bevy => ["bevy", "Bevy"],
            Self::Unity => ["unity", "Unity"],
            Self::SwiftUi => ["swiftui", "SwiftUI"],
        }
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names()[0])
    }
}
