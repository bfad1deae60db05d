//! The baselines that a run did not use: which are provably dead, and why each other one is kept.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::baseline::read_record;
use super::record::Record;
use super::run::Covered;
use super::session::{Session, Visit};
use super::store::split;
use super::targets::{Inventory, Kinship, Owner, Target, is_within, searched};
use super::{Results, WhenUnused};
use crate::diagnostic::{Code, Control, Diagnostic, Severity, nearest};
use crate::files::{portable, resolved};
use crate::order::Order;
use crate::variants::{Coverage, Discovery, Plan, Request, axes_in, discover};

/// How many files a remark on kept baselines names.
const NAMED: usize = 8;

/// A baseline that a run did not use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leftover {
    /// Its file.
    pub path: PathBuf,
    /// Why it may still be wanted, or `None` if it is provably dead.
    pub doubt: Option<Doubt>,
}

impl Leftover {
    /// Whether no run is known to use it.
    pub fn is_unused(&self) -> bool {
        use Doubt::{Foreign, MaybeAxis, MaybeTypo, NoShader, NotFound};
        matches!(
            self.doubt,
            None | Some(Foreign | NoShader | NotFound | MaybeAxis(_) | MaybeTypo(..))
        )
    }
}

/// Why a baseline is never deleted by this run. `Display` says so in words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// It has no record, or one of another snapshot.
    #[error("it is not a baseline that this shadeport knows")]
    Foreign,
    /// Nothing says which shader made it.
    #[error("nothing says that a shader of this run made it")]
    NoShader,
    /// It lies in a store inside this one, or has been moved.
    #[error("it belongs to another store, or has been moved")]
    OtherStore,
    /// Its shader was not found, but may not be gone.
    #[error("its shader was not found, but may not be gone")]
    NotFound,
    /// The project file skips its shader.
    #[error("its shader is skipped")]
    Skipped,
    /// Its shader does not load, or does not compile in some variant.
    #[error("its shader has errors")]
    Broken,
    /// It was made with other macros, axes, times or the like than this run has.
    #[error("it was made with other options than this run's")]
    OtherOptions,
    /// Its variant is one of those that a pairwise covering set leaves out.
    #[error("a run of every combination uses it")]
    OnlyWithAll,
    /// It has no record of its options, and this name of the shader's may have been made an axis.
    #[error("it may have been made with `{0}` as an axis")]
    MaybeAxis(String),
    /// The shader tests a macro that nothing defines, and that looks like one of the baseline's axes.
    #[error("`{0}` may be `{1}`, misspelt")]
    MaybeTypo(String, String),
    /// A shader of this run reads it, as a texture for instance.
    #[error("a shader reads it")]
    Read,
}

/// The end of a run, when it is known what each shader has use for.
pub(super) struct Sweep<'a> {
    pub session: &'a Session<'a>,
    pub inventory: &'a Inventory<'a>,
    pub paths: &'a [PathBuf],
    /// By shelf.
    pub visits: BTreeMap<&'a str, (&'a Target, Visit)>,
}

impl Sweep<'_> {
    /// Lists the leftovers, and fails the run for them if it is to.
    pub fn judge(&self, results: &mut Results) {
        let Session { suite, store, guard, .. } = self.session;
        let (folders, has_moved) = (searched(self.paths), self.has_moved());
        let scopes: Vec<_> = folders.iter().map(|folder| store.usual_key(folder, folder)).collect();
        let lent: BTreeSet<_> = self.visits.values().flat_map(|(it, _)| &it.shelf.lender).collect();
        for (shelf, owner) in &self.inventory.owners {
            let mut keys = store.keys_on(shelf);
            let is_in_scope = scopes.iter().any(|scope| Path::new(shelf).starts_with(scope));
            let (doubt, inquest) = match (self.visits.get(shelf.as_str()), owner) {
                (Some((_, Visit::Skipped)), _) => (Some(Doubt::Skipped), None),
                (Some((_, Visit::Broken)), _) => (Some(Doubt::Broken), None),
                (Some((target, Visit::Covered(covered))), _) => {
                    keys.retain(|key| !covered.used.contains(key));
                    let inquest = (!keys.is_empty() && !covered.has_errors)
                        .then(|| Inquest::new(self.session, target, covered));
                    let inquest = inquest.flatten();
                    (inquest.is_none().then_some(Doubt::Broken), inquest)
                }
                (None, _) if self.is_replaced(shelf) => (None, None),
                (None, Owner::File { source, .. })
                    if is_within(&folders, &store.path_of(source)) && !lent.contains(shelf) =>
                {
                    (self.whereabouts(source, has_moved), None)
                }
                (None, Owner::Stranger) if is_in_scope => (Some(Doubt::OtherStore), None),
                (None, Owner::Unknown) if is_in_scope => (Some(Doubt::NoShader), None),
                (None, _) => continue,
            };
            results.leftovers.extend(keys.into_iter().map(|key| {
                let path = store.slot(key.clone()).baseline;
                let name = split(&key).1;
                let record = read_record(&path).ok().flatten().filter(|it| it.may_be_called(name));
                let doubt = match (record, &doubt) {
                    _ if guard.is_read(&path) => Some(Doubt::Read),
                    (None, None | Some(Doubt::NoShader)) => Some(Doubt::Foreign),
                    (Some(record), None) => inquest.as_ref().and_then(|it| it.doubt(name, &record)),
                    (_, doubt) => doubt.clone(),
                };
                Leftover { path, doubt }
            }));
        }
        results.leftovers.order_by(|a, b| a.path.cmp(&b.path));

        let is_mended = self.may_prune(results) && results.unused().all(|it| it.doubt.is_none());
        if suite.unused == WhenUnused::Fail && !is_mended {
            let error = list_unused(results).map(|it| it.with_severity(Severity::Error));
            results.remarks.extend(error);
        }
    }

    /// Deletes what is dead if that is asked for and safe, and says what is kept.
    pub fn finish(&self, results: &mut Results) {
        let Session { suite, store, .. } = self.session;
        if self.may_prune(results) {
            self.delete_dead(results);
        }
        if suite.prune {
            let held = if suite.is_partial() { "leaves snapshots out" } else { "fails" };
            results.remarks.splice(..0, list_kept(&results.leftovers, held));
        } else if suite.unused == WhenUnused::Warn {
            results.remarks.splice(..0, list_unused(results));
        }
        // Another shard may be writing there.
        if suite.shard.is_none() {
            self.drop_stale_proposals();
            store.tidy();
        }
    }

    /// Whether the shelf is that of a loose tab, whose whole shader this run has covered.
    fn is_replaced(&self, shelf: &String) -> bool {
        self.visits.values().any(|(target, visit)| match (&target.kinship, visit) {
            (Kinship::Replaces(shelves), Visit::Covered(it)) => {
                !it.has_errors && shelves.contains(shelf)
            }
            _ => false,
        })
    }

    fn may_prune(&self, results: &Results) -> bool {
        let suite = self.session.suite;
        suite.prune && !suite.is_partial() && results.fault().is_none()
    }

    /// Whether a shader has taken over a shelf that names another place for it. Then the paths in
    /// the store say little about where shaders are.
    fn has_moved(&self) -> bool {
        self.visits.iter().any(|(shelf, (target, _))| match self.inventory.owners.get(*shelf) {
            Some(Owner::File { source, .. }) => Some(source) != target.shelf.source.as_ref(),
            _ => false,
        })
    }

    /// `None` if the shader that records call `source`, in a searched folder, is certainly gone.
    fn whereabouts(&self, source: &str, has_moved: bool) -> Option<Doubt> {
        let path = self.session.store.path_of(source);
        if self.visits.values().any(|(target, _)| resolved(&target.path) == path) {
            return Some(Doubt::OtherOptions);
        }
        let is_missing = |path: &Path| {
            path.symlink_metadata().is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound)
        };
        // A link above it may lead to a drive that is not mounted.
        let above = path.ancestors().find(|folder| !is_missing(folder));
        let is_gone = is_missing(&path) && above.is_some_and(Path::is_dir);
        // A store that has been moved names its shaders from where it used to lie.
        let is_here = !source.starts_with("../") && Path::new(source).exists();
        (!is_gone || is_here || has_moved).then_some(Doubt::NotFound)
    }

    fn delete_dead(&self, results: &mut Results) {
        let store = &self.session.store;
        let (dead, kept): (Vec<_>, _) =
            results.leftovers.drain(..).partition(|it| it.doubt.is_none());
        results.leftovers = kept;
        for Leftover { path, .. } in dead {
            if let Err(cause) = fs::remove_file(&path) {
                let message = format!("cannot delete {}: {cause}", path.display());
                results.remarks.push(Diagnostic::error(Code::Io, message));
                continue;
            }
            let key = portable(path.strip_prefix(&store.root).unwrap_or(&path));
            let shelf = split(&key).0;
            if store.keys_on(shelf).is_empty() {
                _ = fs::remove_file(store.label(shelf));
                let mut folders = path.ancestors().skip(1).take_while(|it| *it != store.root);
                // Only an empty folder can be removed.
                _ = folders.try_for_each(fs::remove_dir);
            }
            results.deleted.push(path);
        }
    }

    /// Drops the new pictures that nothing would use. Another run can draw them again.
    fn drop_stale_proposals(&self) {
        let store = &self.session.store;
        for slot in store.pending_keys().into_iter().map(|key| store.slot(key)) {
            let Ok(Some(record)) = read_record(&slot.new) else { continue };
            let is_stale = match self.visits.get(split(&slot.key).0) {
                Some((_, Visit::Covered(covered))) => {
                    !covered.used.contains(&slot.key) && record.was_made_with(&covered.steering)
                }
                Some(_) => false,
                None => {
                    record.made.and(record.shader).is_some_and(|it| !store.path_of(&it).exists())
                }
            };
            if is_stale {
                slot.clear_pending();
            }
        }
    }
}

/// What it takes to judge the leftovers of a shader that was covered without errors.
struct Inquest<'a> {
    target: &'a Target,
    covered: &'a Covered,
    source: Discovery,
    /// The names of its axes.
    axes: Vec<String>,
    /// In lower case, the variants that only a run of every combination has.
    others: BTreeSet<String>,
}

impl<'a> Inquest<'a> {
    fn new(session: &Session, target: &'a Target, covered: &'a Covered) -> Option<Self> {
        let (suite, mut others) = (session.suite, BTreeSet::new());
        let project = target.load(&suite.overrides).ok()?;
        let plan = Plan::new(&project, &suite.variants).ok()?;
        if plan.coverage == Coverage::Pairwise {
            let all = Plan::new(&project, &Request { all: true, ..suite.variants.clone() });
            let all = all.iter().flat_map(|all| &all.variants);
            others.extend(all.map(|variant| variant.name.to_lowercase()));
        }
        let axes = plan.axes.iter().map(|axis| axis.name.clone()).collect();
        Some(Self { target, covered, source: discover(&project), axes, others })
    }

    fn doubt(&self, name: &str, record: &Record) -> Option<Doubt> {
        let variant = name.split('@').next().unwrap_or(name);
        let source = &self.target.shelf.source;
        if record.shader != *source && self.covered.labelled_as != *source {
            return Some(Doubt::NoShader);
        } else if !record.was_made_with(&self.covered.steering) {
            return Some(Doubt::OtherOptions);
        } else if self.others.contains(variant) {
            return Some(Doubt::OnlyWithAll);
        }

        let then = axes_in(variant);
        let is_in =
            |names: &[&str], name: &str| names.iter().any(|it| it.eq_ignore_ascii_case(name));
        let (now, declared): (Vec<_>, Vec<_>) =
            (self.axes.iter().map(String::as_str).collect(), self.source.declared().collect());
        let mut new = now.iter().filter(|axis| !is_in(&then, axis) && !declared.contains(axis));
        let old = || declared.iter().chain(&now).copied().filter(|name| is_in(&then, name));
        if let Some((typo, meant)) = new.find_map(|axis| Some((axis, nearest(axis, old())?))) {
            return Some(Doubt::MaybeTypo((*typo).to_owned(), meant.to_owned()));
        }
        let lost = old().find(|name| !now.contains(name)).filter(|_| record.made.is_none());
        lost.map(|name| Doubt::MaybeAxis(name.to_owned()))
    }
}

fn list_unused(results: &Results) -> Option<Diagnostic> {
    let line = |it: &Leftover| match &it.doubt {
        Some(doubt) => format!("{} ({doubt})", portable(&it.path)),
        None => portable(&it.path),
    };
    let lines: Vec<_> = results.unused().map(line).collect();
    let message = match lines.len() {
        0 => return None,
        1 => "1 baseline is unused".to_owned(),
        count => format!("{count} baselines are unused"),
    };
    let warning = Diagnostic::warning(Code::Snapshot, message).with_note(lines.join("\n"));
    Some(if results.unused().any(|it| it.doubt.is_none()) {
        warning.with_remedy("if that is meant, have the dead ones deleted", Control::Prune, "")
    } else {
        warning.with_help("if that is meant, delete them yourself")
    })
}

/// A warning for each reason. The dead ones are kept because the run does what `held` says.
fn list_kept(leftovers: &[Leftover], held: &str) -> Vec<Diagnostic> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for Leftover { path, doubt } in leftovers {
        groups.entry(doubt).or_default().push(portable(path));
    }
    let remark = |(doubt, mut paths): (&Option<Doubt>, Vec<String>)| {
        let why =
            doubt.as_ref().map_or(format!("a run that {held} deletes nothing"), Doubt::to_string);
        let count = paths.len();
        if let [only] = &paths[..] {
            return Diagnostic::warning(Code::Snapshot, format!("{only} was kept: {why}"));
        } else if count > NAMED {
            paths.splice(NAMED - 1.., [format!("and {} more", count - (NAMED - 1))]);
        }
        let message = format!("each of {count} baselines was kept: {why}");
        Diagnostic::warning(Code::Snapshot, message).with_note(paths.join("\n"))
    };
    groups.into_iter().map(remark).collect()
}
