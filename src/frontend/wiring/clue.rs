//! The clues to a channel's source, and what each is worth.

macro_rules! clues {
    ($($(#[$doc:meta])* $name:ident = $weight:expr,)+) => {
        /// Something that speaks for a source, or with a negative weight against it.
        #[derive(Clone, Copy, Debug)]
        pub(super) enum Clue {
            $($(#[$doc])* $name,)+
        }

        /// By [`Clue`]: roughly the logarithm of the odds that each gives in public shaders.
        pub(super) const WEIGHTS: &[f32] = &[$($weight),+];
    };
}

clues! {
    /// Channel 0 and Buffer A, channel 1 and Buffer B, and so on.
    SameLetter = 0.5,
    /// The tab's first channel and the first buffer that there is, and so on.
    SameRank = -0.4,
    /// The tab reads as many channels as there are buffers, and their ranks agree.
    SameRankOfAll = 0.5,
    /// The buffer is the reader itself.
    Itself = -0.7,
    /// The same, on the tab's only channel.
    ItselfAlone = 0.7,
    /// The same, in a tab that tests for the first frames.
    ItselfWithStart = 0.2,
    /// The same, with a name such as `previous`.
    ItselfByName = 0.9,
    /// The same, and the lookups are at the pixel's own place.
    ItselfInPlace = 0.4,
    /// The same, read under a test for the first frames.
    ItselfAtStart = -0.1,
    /// The same, in the first buffer.
    ItselfInFirst = -0.2,
    /// The buffer runs just before the reader.
    Before = 0.4,
    /// The same, on the tab's only channel.
    BeforeAlone = 0.8,
    /// The same, on the Image's only channel.
    BeforeImageAlone = 0.1,
    /// The first buffer reads the last, which closes a loop.
    Loop = 0.2,
    /// The same, on its first channel.
    LoopFirst = -0.5,
    /// The same, and the two are nearly the same code.
    LoopOfTwins = 0.4,
    /// The same, on its only channel.
    LoopAlone = 0.4,
    /// The Image reads the first of several buffers that are nearly the same code.
    FirstOfTwins = 0.4,
    /// The same, and the last.
    LastOfTwins = -0.1,
    /// The Image reads a buffer that tests for the first frames.
    WithTestForStart = 0.6,
    /// The first buffer, read by another tab on its first channel.
    FirstOnFirst = 0.1,
    /// A name such as `bufA` is in the statement.
    Named = 1.8,
    /// A comment on the statement names the buffer.
    Remarked = 2.1,
    /// The statements have words that few tabs but the buffer have where they set their colour.
    SharedResult = 0.8,
    /// The same, where the reader is the buffer.
    OwnResult = 0.6,
    /// The lookups are of fixed texels, and the buffer draws only a few.
    FixedFromState = 0.5,
    /// The reader has a twin, and reads itself.
    TwinItself = -0.5,
    /// The keyboard.
    Keyboard = -3.1,
    /// The same, with a name such as `key`.
    KeyboardByName = 6.4,
    /// The same, and only the red of the first rows is read.
    KeyboardByRows = 4.3,
    /// The same, though a name speaks of sound.
    KeyboardBySound = -5.7,
    /// The same, at the codes of common keys.
    KeyboardByCodes = 2.7,
    /// The same, though more than red is read, or the pixel's own place.
    KeyboardMisread = -2.0,
    /// A medium, in a buffer.
    Medium = -1.1,
    /// A medium, in the Image.
    MediumInImage = -0.7,
    /// A medium whose kind the code shows: noise, a font or a sound.
    MediumByUse = 1.6,
    /// The same, if it is a font.
    MediumFont = 1.1,
    /// The same, if it is a sound and a name says so.
    MediumSound = 0.7,
    /// A medium that is read under a test for the first frames.
    MediumAtStart = 0.6,
    /// A medium that is read by texel.
    MediumFetched = -1.1,
    /// A medium on a channel whose size the tab asks for.
    MediumMeasured = -0.4,
    /// Two channels of one tab read the same buffer.
    Twice = -1.3,
    /// The same, but only one asks for a mip level. A second filter takes a second channel.
    TwiceForMipmaps = 0.0,
    /// Two tabs have the same buffer on the same channel.
    SameChannel = 0.2,
    /// Two tabs read the same buffer in statements that look alike.
    SameLook = 1.2,
    /// Two tabs read different things in statements that look alike.
    SameLookApart = 1.0,
    /// Two tabs read the same thing through the same code of Common.
    SameInCommon = -0.7,
    /// Nothing that a buffer draws reaches the Image.
    Unseen = -3.4,
    /// A buffer that tests for the first frames gets nothing of its own back.
    Forgetful = -1.7,
    /// The buffer is the reader itself, and what it reads goes into its colour.
    ItselfIntoColour = 0.6,
    /// The same, on the second of two channels of a later buffer.
    ItselfSecondOfTwo = 0.1,
    /// The same, on the only channel of a later buffer.
    ItselfAloneLater = 0.0,
    /// The buffer runs just before the reader, on the last of several channels.
    BeforeLast = 0.0,
    /// The same, on an only channel that is neither 0 nor that of its letter.
    BeforeOffLetter = -0.4,
    /// The letters agree, in an Image that reads several channels.
    SameLetterInImage = 0.4,
    /// The first buffer, on another tab's only channel.
    FirstAlone = 0.4,
    /// The buffer reads nothing, so it is there to be read.
    OfSource = 0.5,
    /// The lookups go through a name that is just the buffer's letter.
    LetterName = 0.2,
    /// Statements that look alike read the same buffer on different channels.
    SameLookElsewhere = -0.8,
    /// Two tabs read fixed texels of the same buffer.
    SameManner = 0.5,
    /// A later buffer reads no other.
    Isolated = 0.4,
    /// A buffer gets its own drawing back.
    Cyclic = 0.4,
    /// Every channel that reads a buffer has its letter.
    AllByLetter = 1.3,
    /// Each channel's number stands for one buffer in every tab.
    AllByNumber = 0.2,
    /// Each buffer reads the one before it, and the first reads the last.
    Ring = -0.3,
    /// The same, and the Image reads the first.
    RingShownFirst = 0.2,
    /// Every buffer reads itself.
    AllThemselves = 1.6,
    /// Several buffers all reach each other.
    Entangled = -0.1,
    /// The buffer runs after the reader.
    Later = -0.1,
    /// A twin of the buffer runs between it and the reader, so its drawing is out of date.
    Stale = -0.3,
    /// The buffer is the reader's twin that ran last.
    LatestTwin = -0.3,
    /// The buffer has a twin, and is the one of them that ran last.
    LatestOfTwins = 0.1,
    /// The tab has as many channels as it can read earlier buffers and itself, and the ranks agree.
    SameRankSoFar = -0.1,
    /// Twins read buffers that are twins on the same channel.
    TwinsOfTwins = 0.4,
    /// Twins read buffers that are as far apart as they are on the same channel.
    TwinsInStep = 0.3,
    /// Twins read the same buffer on the same channel.
    TwinsAlike = -0.4,
    /// Of two channels of one tab, the higher reads the later buffer.
    Ascending = 0.1,
    /// Two tabs take the same components of the same buffer.
    SameComponents = 0.2,
}
