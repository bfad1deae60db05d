//! Code that was pasted from a social post, with the post's hashtags and links.

/// The most bytes of text that are taken for a post.
const LONGEST: usize = 2048;

/// A hashtag in ASCII has one of these, which no directive has.
const TOPICS: [&str; 6] = ["glsl", "twigl", "shader", "art", "coding", "golf"];

/// `text` with spaces in place of its hashtags and links, or `None` if it has none.
pub(super) fn without_tags(text: &str) -> Option<String> {
    let is_tag = |word: &str| {
        let topic = word.strip_prefix('#').unwrap_or_default().to_lowercase();
        let is_topic = !topic.is_ascii() || TOPICS.iter().any(|it| topic.contains(it));
        is_topic && topic.chars().all(char::is_alphanumeric) || word.starts_with("https://")
    };
    let words = || text.split_inclusive(|c: char| c.is_whitespace() || matches!(c, ';' | '}'));
    (text.len() <= LONGEST && words().any(|word| is_tag(word.trim_end()))).then(|| {
        let blanked = |word: &str| match is_tag(word.trim_end()) {
            true => word.replace(|c: char| !c.is_whitespace(), " "),
            false => word.to_owned(),
        };
        words().map(blanked).collect()
    })
}
