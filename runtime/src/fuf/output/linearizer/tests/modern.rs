//! The spelling of the `modern` morphology.

use super::*;

#[test]
fn irregular_verbs_and_their_compounds() {
    let verbs = "run: runs/ran/run/running, rise: rises/rose/risen/rising, be: is/was/been/being,
        overcome: overcomes/overcame/overcome/overcoming, undo: undoes/undid/undone/undoing,
        misunderstand: misunderstands/misunderstood/misunderstood/misunderstanding,
        ghostwrite: ghostwrites/ghostwrote/ghostwritten/ghostwriting, must: must/must/must/must,
        give up: gives up/gave up/given up/giving up, be late: is late/was late/been late/being late,
        co-write: co-writes/co-wrote/co-written/co-writing, Have: Has/Had/Had/Having,
        reset: resets/reset/reset/resetting, quit: quits/quit/quit/quitting";
    assert_forms(Modern, "verb", VERB_FORMS, verbs);
    let pasts = "behave: behaved, welcome: welcomed, relay: relayed, repay: repaid, stake: staked,
        belie: belied, underlie: underlay, double check: double checked, sign-in: signed-in";
    assert_forms(Modern, "verb", &["(tense past)"], pasts);
}

#[test]
fn regular_verbs() {
    let verbs = "ship: shipped/shipping, control: controlled/controlling, open: opened/opening,
        prefer: preferred/preferring, offer: offered/offering, panic: panicked/panicking,
        die: died/dying, agree: agreed/agreeing, dye: dyed/dyeing, equip: equipped/equipping,
        develop: developed/developing, visit: visited/visiting, commit: committed/committing,
        travel: traveled/traveling, fix: fixed/fixing, play: played/playing, try: tried/trying,
        clear: cleared/clearing, debug: debugged/debugging, ski: skied/skiing, yap: yapped/yapping,
        format: formatted/formatting, sync: synced/syncing, OK: OKed/OKing";
    assert_forms(Modern, "verb", &["(tense past)", "(ending present-participle)"], verbs);
    let thirds = "echo: echoes, demo: demos, quiz: quizzes, watch: watches, stomach: stomachs";
    assert_forms(Modern, "verb", &[""], thirds);
}

#[test]
fn plurals() {
    let nouns = "fireman: firemen, human: humans, German: Germans, Woman: Women, foot: feet,
        grandchild: grandchildren, bookshelf: bookshelves, roof: roofs, blouse: blouses,
        potato: potatoes, piano: pianos, crisis: crises, cactus: cacti, virus: viruses,
        criterion: criteria, matrix: matrices, bacterium: bacteria, goldfish: goldfish,
        series: series, jeans: jeans, lens: lenses, bus: buses, quiz: quizzes, epoch: epochs,
        soliloquy: soliloquies, Kennedy: Kennedys, City: Cities, CD: CDs, OS: OSes, box: boxes,
        mother-in-law: mothers-in-law, point of view: points of view, runner-up: runners-up,
        grown-up: grown-ups, attorney general: attorneys general, field mouse: field mice,
        out-of-state student: out-of-state students, forget-me-not: forget-me-nots, café: cafés";
    assert_forms(Modern, "noun", PLURAL, nouns);
}

#[test]
fn degrees() {
    let adjectives = "big: bigger/biggest, bad: worse/worst, happy: happier/happiest,
        simple: simpler/simplest, narrow: narrower/narrowest, clever: cleverer/cleverest,
        unhappy: unhappier/unhappiest, lovely: lovelier/loveliest, friendly: friendlier/friendliest,
        free: freer/freest, quiet: quieter/quietest, shy: shyer/shyest, red: redder/reddest,
        expensive: more expensive/most expensive, tired: more tired/most tired,
        real: more real/most real, famous: more famous/most famous,
        well-known: more well-known/most well-known";
    assert_forms(Modern, "adj", DEGREES, adjectives);
    let adverbs = "fast: faster/fastest, early: earlier/earliest, well: better/best,
        slowly: more slowly/most slowly";
    assert_forms(Modern, "adv", DEGREES, adverbs);
}

#[test]
fn a_or_an_by_sound() {
    let phrases =
        "an hour, an honest man, an heir, a house, a unicorn, a user, a euro, an umbrella,
        an unusual day, an unimportant day, a unanimous vote, a one-time fee, an onerous task, an 8,
        an 80s song, an 11th, an 18000, a 110, a 1, an $8 fee, an FBI agent, a NATO summit, a UFO,
        an MBA, an HTML page, a NASA probe, a RAM chip, a UNESCO site, an EU law, a CIA file,
        an x-ray, a xylophone, a U-turn, an F1 car, an mRNA dose, an mp3, a Mr. Li, an éclair,
        a year, an yttrium atom, a Ukrainian, an LED, an apple";
    for expected in phrases.split(',').map(str::trim) {
        let (_, noun) = expected.split_once(' ').unwrap();
        let fd = sequence("(capitalize no)", &[leaf("article", "a", ""), leaf("noun", noun, "")]);
        assert_eq!(realize_with(&Lexicon::default(), Modern, &fd), format!("{expected}."));
    }
}
