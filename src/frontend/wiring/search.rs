//! Chooses the wiring whose clues weigh most, over all channels at once.

use super::clue::Clue::*;
use super::weigh::{self, Source, Tab, Tally};

/// How many of the best beginnings are carried from one channel to the next.
const BEAM: usize = 256;

/// A channel: the place of its tab, and its own among that tab's readings.
pub(super) type Socket = (usize, usize);

/// The choice of a source for every flat channel of a shader.
pub(super) struct Puzzle<'a> {
    tabs: &'a [Tab<'a>],
    pub sockets: Vec<Socket>,
    /// How alike each socket's reading is to each earlier one's.
    looks: Vec<Vec<f32>>,
    /// Whether two tabs are nearly the same code.
    twins: Vec<Vec<bool>>,
    buffers: usize,
}

impl<'a> Puzzle<'a> {
    pub fn new(tabs: &'a [Tab<'a>]) -> Self {
        let each = tabs.iter().enumerate();
        let sockets: Vec<_> = each
            .flat_map(|(tab, it)| (0..it.readings.len()).map(move |rank| (tab, rank)))
            .collect();
        let reading = |&(tab, rank): &Socket| &tabs[tab].readings[rank].1;
        let row = |at: usize| {
            sockets[..at]
                .iter()
                .map(|it| weigh::look_alike(reading(it), reading(&sockets[at])))
                .collect()
        };
        let twins = tabs.iter().map(|a| tabs.iter().map(|b| a.is_twin_of(b)).collect()).collect();
        let buffers = tabs.iter().filter(|tab| tab.letter.is_some()).count();
        Self { tabs, looks: (0..sockets.len()).map(row).collect(), sockets, twins, buffers }
    }

    /// The likeliest wirings with their weights, the best first. `known` gives what is not to be guessed.
    pub fn solve(
        &self,
        weights: &[f32],
        known: impl Fn(Socket) -> Option<Source>,
    ) -> Vec<(f32, Vec<Source>)> {
        let weight = |find: &dyn Fn(Tally)| {
            let mut sum = 0.0;
            find(&mut |clue, strength| sum += strength * weights[clue as usize]);
            sum
        };
        let buffers = self.buffers;
        let mut beam = vec![(0.0, Vec::new())];
        for &(tab, rank) in &self.sockets {
            let any = || {
                (0..buffers).map(Source::Buffer).chain([Source::Medium, Source::Keyboard]).collect()
            };
            let mut next = Vec::new();
            for source in known((tab, rank)).map_or_else(any, |source| vec![source]) {
                let own = weight(&|tally| weigh::alone(self.tabs, tab, rank, source, tally));
                next.extend(beam.iter().map(|(sum, chosen): &(f32, Vec<_>)| {
                    let chosen = [chosen, &[source][..]].concat();
                    (sum + own + weight(&|tally| self.with_earlier(&chosen, tally)), chosen)
                }));
            }
            next.sort_by(|a, b| b.0.total_cmp(&a.0));
            next.truncate(BEAM);
            beam = next;
        }
        for (sum, chosen) in &mut beam {
            *sum += weight(&|tally| self.as_a_whole(chosen, tally));
        }
        beam.sort_by(|a, b| b.0.total_cmp(&a.0));
        beam
    }

    /// The clues that lie between the last of `chosen` and those before it.
    pub fn with_earlier(&self, chosen: &[Source], tally: Tally) {
        let [earlier @ .., source] = chosen else { return };
        let (tab, rank) = self.sockets[earlier.len()];
        let (channel, reading) = &self.tabs[tab].readings[rank];
        for ((other, &(other_tab, other_rank)), &look) in
            earlier.iter().zip(&self.sockets).zip(&self.looks[earlier.len()])
        {
            let (other_channel, other_reading) = &self.tabs[other_tab].readings[other_rank];
            if let (&Source::Buffer(first), &Source::Buffer(second)) = (other, source) {
                tally(Ascending, f32::from(other_tab == tab && first < second));
                if other_tab != tab && self.twins[tab][other_tab] && other_channel == channel {
                    let is_in_step = (first + tab - other_tab) % self.buffers == second;
                    tally(TwinsInStep, f32::from(is_in_step));
                    tally(TwinsOfTwins, f32::from(self.twins[first][second]));
                    tally(TwinsAlike, f32::from(first == second));
                }
            }
            if other_tab == tab {
                let is_alike = reading.wants_mipmaps == other_reading.wants_mipmaps;
                let clue = if is_alike { Twice } else { TwiceForMipmaps };
                tally(clue, f32::from(other == source && *source != Source::Medium));
            } else if other != source {
                tally(SameLookApart, look * look * f32::from(other_channel == channel));
            } else {
                tally(
                    SameChannel,
                    f32::from(other_channel == channel && *source != Source::Medium),
                );
                tally(SameLook, look);
                let is_same = reading.swizzles == other_reading.swizzles;
                tally(SameComponents, f32::from(is_same && !reading.swizzles.is_empty()));
                tally(SameLookElsewhere, look * f32::from(other_channel != channel));
                tally(SameManner, f32::from((reading.fixed > 0) && (other_reading.fixed > 0)));
                tally(
                    SameInCommon,
                    f32::from(
                        other_channel == channel
                            && reading.is_in_common
                            && other_reading.is_in_common,
                    ),
                );
            }
        }
    }

    /// The clues in an author's habit of wiring every tab in one way.
    fn patterns(&self, chosen: &[Source], tally: Tally) {
        let buffers = self.buffers;
        let wires = || self.sockets.iter().zip(chosen);
        let reads = |reader, index| {
            wires().any(|(&(tab, _), &source)| tab == reader && source == Source::Buffer(index))
        };
        let is_ring = (0..buffers).all(|index| reads((index + 1) % buffers, index));
        tally(Ring, f32::from(is_ring));
        tally(RingShownFirst, f32::from(is_ring && reads(buffers, 0)));
        tally(AllThemselves, f32::from((0..buffers).all(|index| reads(index, index))));

        let mut meanings = [None; 4];
        let keeps_meaning = |(&(tab, rank), &source): (&Socket, &Source)| {
            !matches!(source, Source::Buffer(_))
                || *meanings[self.tabs[tab].readings[rank].0].get_or_insert(source) == source
        };
        tally(AllByNumber, f32::from(wires().all(keeps_meaning)));
    }

    /// The clues in the shape of the whole graph.
    pub fn as_a_whole(&self, chosen: &[Source], tally: Tally) {
        // For each tab, a bit for each buffer that reaches it. A chain has four links at most.
        let mut feeds = vec![0_u8; self.tabs.len()];
        for _ in 0..4 {
            for (&(tab, _), &source) in self.sockets.iter().zip(chosen) {
                if let Source::Buffer(index) = source {
                    feeds[tab] |= 1 << index | feeds[index];
                }
            }
        }
        let shown = self
            .tabs
            .iter()
            .zip(&feeds)
            .filter(|(tab, _)| tab.letter.is_none())
            .fold(0, |all, (_, set)| all | set);
        let is_by_letter = |(&(tab, rank), source): (&Socket, &Source)| match *source {
            Source::Buffer(index) => {
                self.tabs[index].letter == Some(self.tabs[tab].readings[rank].0)
            }
            _ => true,
        };
        tally(AllByLetter, f32::from(self.sockets.iter().zip(chosen).all(is_by_letter)));
        if self.buffers > 1 {
            self.patterns(chosen, tally);
            let all = (1 << self.buffers) - 1;
            tally(Entangled, f32::from(feeds[..self.buffers].iter().all(|&set| set == all)));
        }
        for (index, tab) in self.tabs.iter().enumerate().filter(|(_, tab)| tab.letter.is_some()) {
            tally(Unseen, f32::from(shown >> index & 1 == 0));
            tally(
                Isolated,
                f32::from(
                    index > 0 && !tab.readings.is_empty() && feeds[index] & !(1 << index) == 0,
                ),
            );
            tally(Cyclic, f32::from(feeds[index] >> index & 1 == 1));
            tally(Forgetful, f32::from(tab.tests_start && feeds[index] >> index & 1 == 0));
        }
    }
}
