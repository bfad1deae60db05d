//! The site's stock media: what each file is, and every name that it goes by.

use super::{Input, Media};
use Shape::{Audio, Cubemap, Texture, Video, Volume};

/// One of the files that the site's picker offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stock {
    /// What follows `builtin:` to ask for its stand-in.
    pub builtin: &'static str,
    /// What to call it in a message.
    pub title: &'static str,
    pub shape: Shape,
    /// Its id in the API's JSON.
    pub api_id: u32,
    /// Its id in the site's own JSON.
    pub site_id: &'static str,
    /// Its name under `/presets/` in old shaders, or empty.
    pub legacy: &'static str,
    /// Its name under `/media/a/`.
    pub file: &'static str,
}

/// The kind and size of a stock file. One component samples as (v, 0, 0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Texture { width: u32, height: u32, components: u8 },
    Cubemap { side: u32 },
    Volume { side: u32, components: u8 },
    Video,
    Audio,
}

/// Short names for `builtin:`, and the entries that they mean.
const ALIASES: [(&str, &str); 5] = [
    ("noise", "rgba-noise-medium"),
    ("stone", "rock-tiles"),
    ("sky", "forest"),
    ("video", "video-1"),
    ("music", "music-1"),
];

impl Stock {
    /// The entry for a bare file name, current or legacy.
    pub fn by_file(name: &str) -> Option<&'static Self> {
        STOCK.iter().find(|stock| !name.is_empty() && (stock.file == name || stock.legacy == name))
    }

    /// The entry for what follows `builtin:`.
    pub fn by_builtin(name: &str) -> Option<&'static Self> {
        let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, full)| full);
        STOCK.iter().find(|stock| stock.builtin == name)
    }

    /// Everything that may follow `builtin:`.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        STOCK.iter().map(|stock| stock.builtin).chain(ALIASES.map(|(alias, _)| alias))
    }

    /// `media` as an input of this entry's kind.
    pub fn input(&self, media: Media) -> Input {
        match self.shape {
            Texture { .. } => Input::Texture(media),
            Cubemap { .. } => Input::Cubemap(media),
            Volume { .. } => Input::Volume(media),
            Video => Input::Video(media),
            Audio => Input::Audio(media),
        }
    }
}

const fn stock(
    builtin: &'static str,
    title: &'static str,
    shape: Shape,
    api_id: u32,
    site_id: &'static str,
    legacy: &'static str,
    file: &'static str,
) -> Stock {
    Stock { builtin, title, shape, api_id, site_id, legacy, file }
}

/// Every stock file.
#[rustfmt::skip]
pub(crate) static STOCK: &[Stock] = &[
    stock("rock-tiles", "Rock Tiles", Texture { width: 512, height: 512, components: 3 }, 1, "4dXGRn", "tex00.jpg",
        "10eb4fe0ac8a7dc348a2cc282ca5df1759ab8bf680117e4047728100969e7b43.jpg"),
    stock("organic-1", "Organic 1", Texture { width: 1024, height: 1024, components: 3 }, 2, "XsXGRn", "tex01.jpg",
        "cd4c518bc6ef165c39d4405b347b51ba40f8d7a065ab0e8d2e4f422cbc1e8a43.jpg"),
    stock("rusty-metal", "Rusty Metal", Texture { width: 512, height: 512, components: 3 }, 3, "4sXGRn", "tex02.jpg",
        "95b90082f799f48677b4f206d856ad572f1d178c676269eac6347631d4447258.jpg"),
    stock("stars", "Stars", Texture { width: 512, height: 512, components: 3 }, 4, "XdfGRn", "tex03.jpg",
        "e6e5631ce1237ae4c05b3563eda686400a401df4548d0f9fad40ecac1659c46c.jpg"),
    stock("london", "London", Texture { width: 512, height: 512, components: 3 }, 5, "4dfGRn", "tex04.jpg",
        "8de3a3924cb95bd0e95a443fff0326c869f9d4979cd1d5b6e94e2a01f5be53e9.jpg"),
    stock("wood", "Wood", Texture { width: 1024, height: 1024, components: 3 }, 6, "XsfGRn", "tex05.jpg",
        "1f7dca9c22f324751f2a5a59c9b181dfe3b5564a04b724c657732d0bf09c99db.jpg"),
    stock("lichen", "Lichen", Texture { width: 1024, height: 1024, components: 3 }, 7, "4sfGRn", "tex06.jpg",
        "fb918796edc3d2221218db0811e240e72e340350008338b0c07a52bd353666a6.jpg"),
    stock("abstract-1", "Abstract 1", Texture { width: 1024, height: 1024, components: 3 }, 8, "XdX3Rn", "tex07.jpg",
        "52d2a8f514c4fd2d9866587f4d7b2a5bfa1a11a0e772077d7682deb8b3b517e5.jpg"),
    stock("abstract-2", "Abstract 2", Texture { width: 512, height: 512, components: 3 }, 9, "4dX3Rn", "tex08.jpg",
        "bd6464771e47eed832c5eb2cd85cdc0bfc697786b903bfd30f890f9d4fc36657.jpg"),
    stock("organic-2", "Organic 2", Texture { width: 1024, height: 1024, components: 3 }, 10, "XsX3Rn", "tex09.jpg",
        "92d7758c402f0927011ca8d0a7e40251439fba3a1dac26f5b8b62026323501aa.jpg"),
    stock("gray-noise-small", "Gray Noise Small", Texture { width: 64, height: 64, components: 1 }, 15, "4sf3Rn", "tex10.png",
        "0a40562379b63dfb89227e6d172f39fdce9022cba76623f1054a2c83d6c0ba5d.png"),
    stock("rgba-noise-small", "RGBA Noise Small", Texture { width: 64, height: 64, components: 4 }, 16, "XdXGzn", "tex11.png",
        "3083c722c0c738cad0f468383167a0d246f91af2bfa373e9c5c094fb8c8413e0.png"),
    stock("gray-noise-medium", "Gray Noise Medium", Texture { width: 256, height: 256, components: 1 }, 17, "4dXGzn", "tex12.png",
        "0c7bf5fe9462d5bffbd11126e82908e39be3ce56220d900f633d58fb432e56f5.png"),
    stock("nyancat", "Nyancat", Texture { width: 256, height: 32, components: 4 }, 14, "Xsf3Rn", "tex14.png",
        "cbcbb5a6cfb55c36f8f021fbb0e3f69ac96339a39fa85cd96f2017a2192821b5.png"),
    stock("bayer", "Bayer", Texture { width: 8, height: 8, components: 1 }, 28, "Xdf3zn", "tex15.png",
        "85a6d68622b36995ccb98a89bbb119edf167c914660e4450d313de049320005c.png"),
    stock("rgba-noise-medium", "RGBA Noise Medium", Texture { width: 256, height: 256, components: 4 }, 30, "Xsf3zn", "tex16.png",
        "f735bee5b64ef98879dc618b016ecf7939a5756040c2cde21ccb15e69a6e1cfb.png"),
    stock("organic-4", "Organic 4", Texture { width: 1024, height: 1024, components: 3 }, 45, "4df3Rr", "tex17.jpg",
        "3871e838723dd6b166e490664eead8ec60aedd6b8d95bc8e2fe3f882f0fd90f0.jpg"),
    stock("organic-3", "Organic 3", Texture { width: 1024, height: 1024, components: 3 }, 46, "Xsf3Rr", "tex18.jpg",
        "79520a3d3a0f4d3caa440802ef4362e99d54e12b1392973e4ea321840970a88a.jpg"),
    stock("pebbles", "Pebbles", Texture { width: 512, height: 512, components: 1 }, 47, "4sf3Rr", "tex19.png",
        "ad56fba948dfba9ae698198c109e71f118a54d209c0ea50d77ea546abad89c57.png"),
    stock("abstract-3", "Abstract 3", Texture { width: 1024, height: 1024, components: 3 }, 48, "XdXGzr", "tex20.jpg",
        "8979352a182bde7c3c651ba2b2f4e0615de819585cc37b7175bcefbca15a6683.jpg"),
    stock("font", "Font 1", Texture { width: 1024, height: 1024, components: 4 }, 49, "4dXGzr", "tex21.png",
        "08b42b43ae9d3c0605da11d0eac86618ea888e62cdd9518ee8b9097488b31560.png"),
    stock("blue-noise", "Blue Noise", Texture { width: 1024, height: 1024, components: 4 }, 14854, "XsBSR3", "",
        "cb49c003b454385aa9975733aff4571c62182ccdda480aaba9a8d250014f00ec.png"),
    stock("gallery", "Uffizi Gallery", Cubemap { side: 512 }, 22, "XsfGzn", "cube00_0.jpg",
        "585f9546c092f53ded45332b343144396c0b2d70d9965f585ebc172080d8aa58.jpg"),
    stock("gallery-blurred", "Uffizi Gallery Blurred", Cubemap { side: 64 }, 23, "4sfGzn", "cube01_0.png",
        "793a105653fbdadabdc1325ca08675e1ce48ae5f12e37973829c87bea4be3232.png"),
    stock("basilica", "St. Peter's Basilica", Cubemap { side: 256 }, 24, "XdX3zn", "cube02_0.jpg",
        "488bd40303a2e2b9a71987e48c66ef41f5e937174bf316d3ed0e86410784b919.jpg"),
    stock("basilica-blurred", "St. Peter's Basilica Blurred", Cubemap { side: 64 }, 25, "4dX3zn", "cube03_0.png",
        "550a8cce1bf403869fde66dddf6028dd171f1852f4a704a465e1b80d23955663.png"),
    stock("forest", "Forest", Cubemap { side: 256 }, 26, "XsX3zn", "cube04_0.png",
        "94284d43be78f00eb6b298e6d78656a1b34e2b91b34940d02f1ca8b22310e8a0.png"),
    stock("forest-blurred", "Forest Blurred", Cubemap { side: 64 }, 27, "4sX3zn", "cube05_0.png",
        "0681c014f6c88c356cf9c0394ffe015acc94ec1474924855f45d22c3e70b5785.png"),
    stock("gray-noise-3d", "Grey Noise3D", Volume { side: 32, components: 1 }, 39, "4sfGRr", "",
        "27012b4eadd0c3ce12498b867058e4f717ce79e10a99568cca461682d84a4b04.bin"),
    stock("rgba-noise-3d", "RGBA Noise3D", Volume { side: 32, components: 4 }, 40, "XdX3Rr", "",
        "aea6b99da1d53055107966b59ac5444fc8bc7b3ce2d0bbb6a4a3cbae1d97f3aa.bin"),
    stock("video-1", "Google Logo", Video, 11, "4sX3Rn", "vid00.ogv",
        "c3a071ecf273428bc72fc72b2dd972671de8da420a2d4f917b75d20e1c24b34c.ogv"),
    stock("video-2", "Britney Spears", Video, 12, "Xdf3Rn", "vid01.webm",
        "e81e818ac76a8983d746784b423178ee9f6cdcdf7f8e8d719341a6fe2d2ab303.webm"),
    stock("video-3", "Commercial", Video, 29, "4df3zn", "vid02.ogv",
        "3405e48f74815c7baa49133bdc835142948381fbe003ad2f12f5087715731153.ogv"),
    stock("video-4", "Claude Van Damme", Video, 36, "XdfGRr", "vid03.webm",
        "35c87bcb8d7af24c54d41122dadb619dd920646a0bd0e477e7bdc6d12876df17.webm"),
    stock("music-1", "Music 1", Audio, 13, "4df3Rn", "",
        "3c33c415862bb7964d256f4749408247da6596f2167dca2c86cc38f83c244aa6.mp3"),
    stock("music-2", "Music 2", Audio, 18, "XsXGzn", "",
        "29de534ed5e4a6a224d2dfffab240f2e19a9d95f5e39de8898e850efdb2a99de.mp3"),
    stock("music-3", "Music 3", Audio, 19, "4sXGzn", "",
        "a6a1cf7a09adfed8c362492c88c30d74fb3d2f4f7ba180ba34b98556660fada1.mp3"),
    stock("music-4", "Music 4", Audio, 20, "XdfGzn", "",
        "894a09f482fb9b2822c093630fc37f0ce6cfec02b652e4e341323e4b6e4a4543.mp3"),
    stock("music-5", "Music 5", Audio, 21, "4dfGzn", "",
        "ec8a6ea755d34600547a5353f21f0a453f9f55ff95514383b2d80b8d71283eda.mp3"),
    stock("music-6", "Music 6", Audio, 34, "XsXGRr", "",
        "d96b229eeb7a08d53adfcf1ff89e54c9ffeebed193d317d1a01cc8125c0f5cca.mp3"),
    stock("music-7", "Music 7", Audio, 35, "4sXGRr", "",
        "48e2d9ef22ca6673330b8c38a260c87694d2bbc94c19fec9dfa4a1222c364a99.mp3"),
];
