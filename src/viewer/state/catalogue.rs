//! The shaders of a folder or a bulk export, with thumbnails that are drawn in the background.
//!
//! Those in sight come first. Each gets a small draft with a short time limit, and only then its
//! real picture, so that a slow or endless shader holds no other up.

use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use image::RgbaImage;

use super::errand::{Wake, shielded, spawn};
use super::{Input, Notice};
use crate::diagnostic::{Code, Error, Result};
use crate::input::{Found, Overrides};
use crate::program::Program;
use crate::project::Project;
use crate::runtime::{Cancel, EngineChoice, Playback, RenderOptions, Renderer, Shots};

/// For the draft and then the real picture: its size, and how long a frame may take.
const QUALITIES: [([u32; 2], Duration); 2] =
    [([80, 45], Duration::from_millis(70)), ([256, 144], Duration::from_secs(8))];
/// Far above what a shader needs that plays in real time.
const LOOP_BUDGET: u64 = 1 << 18;
/// The built-in engine draws on all cores. A second worker compiles meanwhile.
const WORKERS: usize = 2;

/// The shaders that an input holds. Those of a bulk export are loaded already.
#[derive(Clone)]
pub(crate) struct Collection {
    entries: Arc<[(Input, Option<Result<Project>>)]>,
    names: Vec<String>,
    overrides: Overrides,
    since: Instant,
}

impl Collection {
    /// `None` if `path` is one shader, or holds none.
    pub fn at(path: &Path, overrides: &Overrides) -> Option<Self> {
        let since = Instant::now();
        let (names, entries): (Vec<_>, Vec<_>) = if path.is_dir() {
            let found =
                overrides.load(path).err().and_then(|_| Found::search(&[path.into()]).ok())?;
            let entry = |shader: &Path| {
                let name = shader.strip_prefix(path).ok().filter(|name| *name != Path::new(""))?;
                Some((name.display().to_string(), (Input::Path(shader.into()), None)))
            };
            found.shaders.iter().filter_map(|shader| entry(shader)).unzip()
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
            let parts = overrides.load_all(path).into_iter();
            let entries = parts.filter_map(|part| {
                let shader = part.shader?;
                Some((
                    shader.clone(),
                    (Input::Part { path: path.into(), shader }, Some(part.project)),
                ))
            });
            entries.unzip()
        } else {
            return None;
        };
        (!names.is_empty()).then(|| Self {
            entries: entries.into(),
            names,
            overrides: overrides.clone(),
            since,
        })
    }

    fn load(&self, index: usize) -> Result<Project> {
        let (input, loaded) = &self.entries[index];
        loaded.clone().unwrap_or_else(|| input.load(&self.overrides))
    }
}

/// One shader of the grid.
pub(crate) struct Card {
    /// Its path or its id.
    pub name: String,
    /// The author's title and name, once it has been read.
    pub title: String,
    pub author: String,
    pub picture: Option<Arc<RgbaImage>>,
    pub error: Option<Error>,
    /// Whether there has been a try at drawing it.
    pub is_tried: bool,
}

/// How far the work on a card has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Unread,
    Read,
    Drafted,
    Finished,
    Busy,
}

struct Queue {
    stages: Vec<Stage>,
    /// The cards in sight. Nothing is done while there are none.
    wanted: Vec<usize>,
    /// Every card before this one has been read.
    read_up_to: usize,
    /// Stops the real pictures that are being drawn.
    cancel: Cancel,
    is_searched: bool,
    is_closed: bool,
}

impl Queue {
    /// A card, and the stage to take it to.
    fn next(&mut self) -> Option<(usize, Stage)> {
        let short_of =
            |goal| Some((*self.wanted.iter().find(|&&it| self.stages[it] < goal)?, goal));
        let (draft, real) = (short_of(Stage::Drafted), short_of(Stage::Finished));
        let known = self.stages[self.read_up_to..].iter().take_while(|&&it| it != Stage::Unread);
        self.read_up_to += known.count();
        let unread =
            (self.read_up_to < self.stages.len()).then_some((self.read_up_to, Stage::Read));
        match (self.is_searched, self.wanted.is_empty()) {
            (true, _) => draft.or(unread).or(real),
            (false, false) => draft.or(real).or(unread),
            (false, true) => None,
        }
    }
}

/// What a worker has found out about a card.
struct Finding {
    index: usize,
    goal: Stage,
    credits: Option<[String; 2]>,
    picture: Result<Option<RgbaImage>>,
}

struct Studio {
    collection: Collection,
    queue: Mutex<Queue>,
    changed: Condvar,
    renderers: [Renderer; 2],
}

pub(crate) struct Catalogue {
    pub cards: Vec<Card>,
    /// The cards that the search finds.
    pub matches: Vec<usize>,
    /// The one that was opened last.
    pub current: Option<usize>,
    /// Whether the grid fills the window.
    pub is_shown: bool,
    search: String,
    is_announced: bool,
    studio: Arc<Studio>,
    findings: Receiver<Finding>,
}

impl Catalogue {
    pub fn new(collection: Collection, wake: &Wake) -> Result<Self> {
        let card = |name: &String| Card {
            name: name.clone(),
            title: String::new(),
            author: String::new(),
            picture: None,
            error: None,
            is_tried: false,
        };
        let cards: Vec<_> = collection.names.iter().map(card).collect();
        let queue = Mutex::new(Queue {
            stages: vec![Stage::Unread; cards.len()],
            wanted: Vec::new(),
            read_up_to: 0,
            cancel: Cancel::default(),
            is_searched: false,
            is_closed: false,
        });
        let renderers = QUALITIES.map(|(_, limit)| {
            let (engine, timeout) = (EngineChoice::Cpu, Some(limit));
            Renderer::new(RenderOptions { engine, timeout, loop_budget: LOOP_BUDGET })
        });
        let studio = Arc::new(Studio { collection, queue, changed: Condvar::new(), renderers });
        let (sender, findings) = mpsc::channel();
        for _ in 0..WORKERS {
            let (studio, sender, wake) = (Arc::clone(&studio), sender.clone(), Arc::clone(wake));
            spawn("thumbnails", move || studio.work(&sender, &wake))?;
        }
        let (matches, search) = ((0..cards.len()).collect(), String::new());
        Ok(Self {
            cards,
            matches,
            current: None,
            is_shown: true,
            search,
            is_announced: false,
            studio,
            findings,
        })
    }

    /// Takes in the thumbnails that are ready. Says so when the first screen has them all.
    pub fn receive(&mut self) -> Option<Notice> {
        for Finding { index, goal, credits, picture } in self.findings.try_iter() {
            let card = &mut self.cards[index];
            credits.into_iter().for_each(|credits| (card.title, card.author) = credits.into());
            card.is_tried |= goal > Stage::Read || picture.is_err();
            match picture {
                Ok(picture) => card.picture = picture.map(Arc::new).or(card.picture.take()),
                // One that has a draft is only slow.
                Err(error) => card.error = card.picture.is_none().then_some(error),
            }
        }
        self.find();
        let wanted = self.studio.queue().wanted.clone();
        let seen = || wanted.iter().map(|&index| &self.cards[index]);
        if self.is_announced || wanted.is_empty() || !seen().all(|card| card.is_tried) {
            return None;
        }
        self.is_announced = true;
        Some(Notice::Browsing {
            shaders: self.cards.len(),
            in_sight: wanted.len(),
            pictured: seen().filter(|card| card.picture.is_some()).count(),
            since: self.studio.collection.since,
        })
    }

    pub fn search(&mut self, text: &str) {
        self.search = text.to_lowercase();
        self.find();
    }

    fn find(&mut self) {
        let is_found = |card: &Card| {
            let text = || format!("{} {} {}", card.name, card.title, card.author).to_lowercase();
            self.search.split_whitespace().all(|word| text().contains(word))
        };
        self.matches =
            (0..self.cards.len()).filter(|&index| is_found(&self.cards[index])).collect();
    }

    /// Has the workers turn to the cards that are in sight.
    pub fn look_at(&self, wanted: Vec<usize>) {
        let mut queue = self.studio.queue();
        if wanted.is_empty() || queue.wanted != wanted {
            std::mem::take(&mut queue.cancel).cancel();
        }
        (queue.wanted, queue.is_searched) = (wanted, self.is_shown && !self.search.is_empty());
        self.studio.changed.notify_all();
    }

    /// Leaves the grid for one of its shaders.
    pub fn choose(&mut self, index: usize) -> Input {
        (self.current, self.is_shown) = (Some(index), false);
        self.look_at(Vec::new());
        self.studio.collection.entries[index].0.clone()
    }

    /// The match after the current one, or the one before it. The ends are joined.
    pub fn neighbour(&self, is_next: bool) -> Option<usize> {
        let mut all = self.matches.iter().copied();
        match is_next {
            true => all.clone().find(|&index| Some(index) > self.current).or_else(|| all.next()),
            false => {
                all.clone().rfind(|&index| Some(index) < self.current).or_else(|| all.next_back())
            }
        }
    }
}

impl Drop for Catalogue {
    fn drop(&mut self) {
        self.studio.queue().is_closed = true;
        self.look_at(Vec::new());
    }
}

impl Studio {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, findings: &Sender<Finding>, wake: &Wake) {
        let mut queue = self.queue();
        while !queue.is_closed {
            let Some((index, goal)) = queue.next() else {
                queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let before = std::mem::replace(&mut queue.stages[index], Stage::Busy);
            let cancel =
                if goal == Stage::Finished { queue.cancel.clone() } else { Cancel::default() };
            drop(queue);

            let mut credits = None;
            let picture = shielded(|| {
                let project = self.collection.load(index)?;
                credits = Some([project.info.title.clone(), project.info.author.clone()]);
                if goal == Stage::Read { Ok(None) } else { self.draw(&project, goal, &cancel) }
            });
            let is_late =
                |error: &Error| error.diagnostics().iter().any(|it| it.code() == Code::Timeout);
            let (reached, picture) = match picture {
                Err(_) if cancel.is_cancelled() => (before, Ok(None)),
                Err(error) if goal == Stage::Drafted && is_late(&error) => (goal, Ok(None)),
                Err(error) => (Stage::Finished, Err(error)),
                picture => (goal, picture),
            };
            _ = findings.send(Finding { index, goal, credits, picture });
            wake();
            queue = self.queue();
            queue.stages[index] = reached;
            self.changed.notify_all();
        }
    }

    fn draw(&self, project: &Project, goal: Stage, cancel: &Cancel) -> Result<Option<RgbaImage>> {
        let (quality, settings) = (usize::from(goal == Stage::Finished), &project.settings.render);
        let size @ [width, height] = QUALITIES[quality].0;
        // Many shaders fade in, and many need one frame to fill their buffers.
        let (time, frames) = (settings.time.unwrap_or(5.0), settings.frames.unwrap_or(2));
        let frames = frames.min([2, 60][quality]);
        let playback = Playback { size, time, frames, ..Playback::of(project) };
        let job = self.renderers[quality].job(
            &Program::compile(project)?,
            &playback,
            &Shots::default(),
        )?;
        let frame = job.with_cancel(cancel).frames()?.only()?;
        Ok(RgbaImage::from_raw(width, height, frame.rgba8().flatten().collect()))
    }
}
