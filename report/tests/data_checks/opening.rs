//! The checks, the fixes and the units.

use amcr_report::Check;

use crate::study::{AWKWARD, AWKWARD_ESCAPED, Study, between, check, ids, section};

#[test]
fn checks_stand_above_every_finding_and_say_that_it_may_be_wrong() {
    let checks = vec![check("related_samples", &[]), check("counts", &[])];
    let page = Study { checks, ..Study::default() }.page();
    let above = between(&page, "</h1>", "class=\"headline\"");
    assert!(above.contains("2 checks of the data fired: the results below may be wrong"));
    assert!(above.contains("<span>Related samples</span> <code>related_samples</code>"));
    assert!(above.contains("<span>Counts</span> <code>counts</code>"));
    assert_eq!(above.matches("something is wrong").count(), 2);
    assert!(!page.contains("No check of the data fired"));
}

#[test]
fn message_of_a_check_is_shown_once_and_other_warnings_are_kept() {
    let warnings = &["something is wrong".to_owned(), "a gene is constant".to_owned()];
    let page = |warnings| {
        Study { checks: vec![check("counts", &[])], warnings, ..Study::default() }.page()
    };
    let both = page(warnings);
    assert_eq!(both.matches("something is wrong").count(), 1);
    assert!(both.contains("<b>1 warning</b>") && both.contains("a gene is constant"));
    assert!(!page(&warnings[..1]).contains("class=\"warning\""));
}

#[test]
fn sound_data_get_one_quiet_line() {
    let page = Study::default().page();
    assert!(page.contains("class=\"quiet\">No check of the data fired.</p>"));
    for absent in ["may be wrong", "id=\"fixes\"", "id=\"units\"", "class=\"units\""] {
        assert!(!page.contains(absent), "{absent}");
    }
}

#[test]
fn fixes_are_listed_whether_or_not_a_check_still_fires() {
    let fixes = &["--normalise rank".to_owned(), "--ancestry 2".to_owned()];
    for checks in [vec![], vec![check("lone_level", &[])]] {
        let is_cured = checks.is_empty();
        let page = Study { checks, fixes, ..Study::default() }.page();
        let listed = between(&page, "id=\"fixes\"", "</p>");
        assert!(listed.ends_with("<code>--normalise rank</code> <code>--ancestry 2</code>"));
        assert_eq!(page.contains("No check of the data fired after the fixes."), is_cured);
    }
}

#[test]
fn units_are_given_wherever_effects_are_shown() {
    let study = || Study { units: Some("normal scores"), ..Study::default() };
    let page = study().page();
    assert!(between(&page, "<header>", "</header>").contains("effects are in normal scores"));
    for anchor in ["search", "hotspots", "leaders", "strongest-effects"] {
        assert!(section(&page, anchor).contains("normal scores"), "{anchor}");
    }
    assert!(!page.contains("the units of the input"));
    assert!(Study::default().page().contains("the units of the input"));
    assert!(study().file("network.graphml").contains("<data key=\"u\">normal scores</data>"));
    assert!(!Study::default().file("network.graphml").contains("\"u\""));
}

#[test]
fn check_lists_its_first_samples_and_counts_the_rest() {
    let ids = ids(5000);
    let page = Study { checks: vec![check("counts", &ids)], ..Study::default() }.page();
    let list = between(&page, "<details>", "</details>");
    assert!(list.contains("It names 5,000 samples") && list.contains("and 4,900 more"));
    assert_eq!(list.matches("<bdi>").count(), 100);
}

#[test]
fn messages_fixes_and_units_stay_text() {
    let awkward = &[AWKWARD.to_owned()];
    let checks = vec![Check { code: AWKWARD, message: AWKWARD, samples: awkward }];
    let page = Study { checks, fixes: awkward, units: Some(AWKWARD), ..Study::default() }.page();
    assert!(page.contains(&format!("<p>{AWKWARD_ESCAPED}</p>")));
    assert!(!page.contains("<img") && !page.contains('\u{1b}'));
}
