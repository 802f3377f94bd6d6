//! The seven test cases of chapter 11 of the thesis that describes M3.
//!
//! Its listings survive only in a damaged scan, without their graphs, the large FDs or the marks
//! that say where those go. What follows is a reconstruction, so ratios on it are comparable with
//! the thesis's in kind only. The thesis's grammars print nothing; each of these also prints one
//! word, chosen by the branch that ends the search.
//!
//! **Cases 1 to 3** take the input `((cat one))`. The path has n `a`s, 10 to 100 by tens. The last
//! branch is lost in the scan; `(a stop)` is the simplest that ends the recursion.
//!
//! ```text
//! ((alt ((① (cat one) ({a a … a} stop) (a ((cat two))))
//!        (② (cat two) (alt ((③ (a ((cat two))))
//!                           (④ (a stop))))))))
//! ```
//!
//! Case 2 has a large FD "of about 700 lines" at all four marks: here, a tree of 700 leaves.
//! Case 3 has "a large FD consisting of paths" at one mark: here, 100 conflations at ②, the one
//! that every link of the chain passes and keeps.
//!
//! **Cases 4 to 6** take `((i think))`. There are n branches `((they are))`, and ten branches in
//! the second `alt`. The thesis does not state n; the sizes of the first group are used.
//!
//! ```text
//! ((alt (((alt (((they are)) … ((they think))))
//!         (alt ((① (i {they})) … (⑩ (i {they})))))
//!        ((b1 failed)))))
//! ```
//!
//! Case 5 has the large FD at all ten marks, and case 6 the paths.
//!
//! **Case 7** is case 4 with absolute paths, the first `alt` ten levels down (`r f c m l t v u f
//! c`) and the second six further (`v p c t q f`), so that each retry must restore a position.

use super::{Workload, alt, joined, says};

const RETRIES: usize = 10;
const CONFLATIONS: usize = 100;

/// Cases 1 to 3. `everywhere` goes at all four marks, and `in_links` at the second.
pub(super) fn chain(length: usize, everywhere: &str, in_links: &str) -> Workload {
    let path = vec!["a"; length].join(" ");
    let stop = "(a stop) ({word lex} \"stopped\")";
    let go_on = "(a ((cat two)))";
    let step = alt(&[format!("{everywhere}{go_on}"), format!("{everywhere}{stop}")]);
    // A path of one `a` leaves no room for a link, so the root itself stops.
    let start = if length == 1 { stop } else { go_on };
    let branches = [
        format!("{everywhere}(cat one) ({{{path}}} stop) {start} {}", says("nil")),
        format!("{everywhere}{in_links}(cat two) {step}"),
    ];
    Workload::new(&branches, [("((cat one))".into(), "stopped".into())])
}

/// Cases 4 to 6. `ballast` goes at all ten marks.
pub(super) fn backtracking(wrong_guesses: usize, ballast: &str) -> Workload {
    let checks = alt(&vec![format!("{ballast}(i {{they}})"); RETRIES]);
    search(&format!("{}\n{checks}", guesses("they", wrong_guesses)))
}

/// Case 7.
pub(super) fn deep_backtracking(wrong_guesses: usize) -> Workload {
    let checks = nested("v p c t q f", alt(&vec!["({i} {they})".to_owned(); RETRIES]));
    let both = format!("{}\n{checks}", guesses("{they}", wrong_guesses));
    search(&nested("r f c m l t v u f c", both))
}

/// Seven groups of ten rows of ten leaves, one leaf a line.
pub(super) fn large_fd() -> String {
    let row = |row| {
        let leaves = joined(0..10, "\n", |leaf| format!("(leaf{leaf} value{row}{leaf})"));
        format!("(row{row} ({leaves}))")
    };
    joined(0..7, "", |group| format!("(group{group} ({}))\n", joined(0..10, "\n", row)))
}

/// Conflations of places that do not exist yet, each shared with the next.
pub(super) fn many_paths() -> String {
    let link = |at| format!("(link{at} ((next {{^ ^ link{} previous}})))", at + 1);
    format!("(links ({}))\n", joined(0..CONFLATIONS, "\n", link))
}

fn guesses(attribute: &str, wrong: usize) -> String {
    let mut branches = vec![format!("({attribute} are)"); wrong];
    branches.push(format!("({attribute} think)"));
    alt(&branches)
}

fn search(pairs: &str) -> Workload {
    let branches =
        [format!("{pairs}\n{}", says("\"agreed\"")), format!("(b1 failed) {}", says("\"failed\""))];
    Workload::new(&branches, [("((i think))".into(), "agreed".into())])
}

fn nested(attributes: &str, pairs: String) -> String {
    attributes.rsplit(' ').fold(pairs, |inner, attribute| format!("({attribute} ({inner}))"))
}
