//! The section on the data.

use std::collections::HashSet;

use amcr_report::{Axes, Check, Samples};

use crate::study::{AWKWARD, AWKWARD_ESCAPED, Study, between, check, ids, section};

const PANELS: [&str; 4] = ["covariate-axes", "response-axes", "kinship", "depth"];

/// With the same values in every picture.
fn all_parts<'a>(ids: &'a [String], values: &'a [f64]) -> Samples<'a> {
    let axes = || Some(Axes { scores: [values, values], shares: [0.25, 0.031] });
    Samples {
        ids,
        covariate_axes: axes(),
        response_axes: axes(),
        closest_kinship: Some(values),
        depths: Some(values),
    }
}

fn page_of(samples: Samples, checks: Vec<Check>) -> String {
    Study { checks, samples: Some(samples), ..Study::default() }.page()
}

/// Between 0 and 1, and never either.
fn spread(count: usize) -> Vec<f64> {
    (0..count).map(|at| (at * 7919 % 1009 + 1) as f64 / 1011.0).collect()
}

fn panel<'a>(page: &'a str, id: &str) -> &'a str {
    between(page, &format!("<div id=\"{id}\">"), "</div>")
}

struct Point<'a> {
    x: f64,
    y: f64,
    /// The ID of its shape, if it is marked.
    mark: Option<&'a str>,
    title: &'a str,
}

/// From the bottom to the top.
fn points(panel: &str) -> Vec<Point<'_>> {
    let point = |at: usize| {
        let tag = &panel[panel[..at].rfind('<').unwrap()..at];
        let [x, y] = ["x=\"", "y=\""].map(|name| between(tag, name, "\"").parse().unwrap());
        let mark = tag.starts_with("<use").then(|| between(tag, "href=\"#", "\""));
        Point { x, y, mark, title: between(&panel[at..], "<title>", "</title>") }
    };
    panel.match_indices("<title>").map(|(at, _)| point(at)).collect()
}

fn height_of_tick(panel: &str, label: &str) -> f64 {
    let is_it = |line: &&str| line.contains("\"left\"") && line.contains(&format!(">{label}<"));
    let line = panel.lines().find(is_it).unwrap_or_else(|| panic!("no tick at {label}"));
    between(line, " y=\"", "\"").parse().unwrap()
}

fn height_of_sample(panel: &str, id: &str) -> f64 {
    points(panel).iter().find(|point| point.title == id).unwrap().y
}

#[test]
fn section_and_its_place_in_the_menu_are_left_out_with_nothing_to_draw() {
    let (ids, values) = (ids(10), spread(10));
    let bare = Samples {
        ids: &ids,
        covariate_axes: None,
        response_axes: None,
        closest_kinship: None,
        depths: None,
    };
    let checks = || vec![check("counts", &ids)];
    for samples in [None, Some(bare), Some(all_parts(&[], &[]))] {
        let page = Study { checks: checks(), samples, ..Study::default() }.page();
        assert!(!page.contains("href=\"#data\"") && !page.contains("id=\"data\""));
    }
    let page = page_of(all_parts(&ids, &values), checks());
    assert!(between(&page, "<nav>", "</nav>").contains("href=\"#data\""));
}

#[test]
fn any_picture_may_be_missing() {
    let (ids, values) = (ids(10), spread(10));
    for missing in PANELS {
        let mut samples = all_parts(&ids, &values);
        match missing {
            "covariate-axes" => samples.covariate_axes = None,
            "response-axes" => samples.response_axes = None,
            "kinship" => samples.closest_kinship = None,
            _ => samples.depths = None,
        }
        let page = page_of(samples, vec![]);
        for id in PANELS {
            assert_eq!(page.contains(&format!("id=\"{id}\"")), id != missing);
        }
    }
}

#[test]
fn study_of_1000_samples_is_drawn_in_full_with_labelled_axes() {
    let (ids, values) = (ids(1000), spread(1000));
    let page = page_of(all_parts(&ids, &values), vec![check("counts", &ids[..100])]);
    for id in PANELS {
        assert_eq!(points(panel(&page, id)).len(), 1000);
    }
    assert!(!page.contains("thinned"));
    let axes = panel(&page, "response-axes");
    assert!(axes.contains("Component 1 (25.0% of the variance)"));
    assert!(axes.contains("Component 2 (3.1% of the variance)"));
}

#[test]
fn first_component_runs_across_and_the_second_up() {
    let ids = ids(2);
    let axes = Axes { scores: [&[-3.0, 3.0], &[2.0, -2.0]], shares: [0.5, 0.1] };
    let page = page_of(Samples { covariate_axes: Some(axes), ..all_parts(&ids, &[]) }, vec![]);
    let panel = panel(&page, "covariate-axes");
    assert_eq!(height_of_sample(panel, "s0"), height_of_tick(panel, "2"));
    assert_eq!(height_of_sample(panel, "s1"), height_of_tick(panel, "−2"));
    let mut points = points(panel);
    points.sort_by_key(|point| point.title);
    assert!(points[0].x < points[1].x && points[0].y < points[1].y);
}

#[test]
fn depth_is_on_a_log_scale_with_empty_samples_below_the_rest() {
    let ids = ids(4);
    let page = page_of(all_parts(&ids, &[0.0, 0.1, 1.0, 10.0]), vec![]);
    let panel = panel(&page, "depth");
    let heights = ["s0", "s1", "s2", "s3"].map(|id| height_of_sample(panel, id));
    assert_eq!(heights, ["0", "0.1", "1", "10"].map(|label| height_of_tick(panel, label)));
    let [empty, tenth, one, ten] = heights;
    assert!(empty > tenth + 20.0 && tenth > one);
    assert!(((tenth - one) - (one - ten)).abs() < 0.2);
}

#[test]
fn kinship_of_strangers_stays_near_the_foot_of_its_axis() {
    let ids = ids(2);
    let page = page_of(all_parts(&ids, &[0.01, 0.03]), vec![]);
    let panel = panel(&page, "kinship");
    assert!(height_of_sample(panel, "s1") > height_of_tick(panel, "0.2"));
    assert!(height_of_tick(panel, "1") < 10.0);
}

#[test]
fn named_samples_lie_on_top_and_give_every_check_that_names_them() {
    let (ids, values) = (ids(10), spread(10));
    let checks = vec![check("outlying_samples", &ids[..1]), check("related_samples", &ids[..3])];
    let page = page_of(all_parts(&ids, &values), checks);
    for id in PANELS {
        let points = points(panel(&page, id));
        let marks: Vec<_> = points.iter().map(|point| point.mark).collect();
        assert_eq!(marks, [&[None; 7][..], &[Some("mark1"); 3], &[Some("mark0")]].concat());
        assert_eq!(points[10].title, "s0: outlying_samples, related_samples");
        assert!(points.iter().any(|point| point.title == "s2: related_samples"));
    }
}

#[test]
fn legend_has_one_entry_for_each_code_that_names_a_fitted_sample() {
    let (ids, values, excluded) = (ids(10), spread(10), ["gone".to_owned()]);
    let checks = vec![
        check("missing_code", &ids[..2]),
        check("swapped_roles", &[]),
        check("outlying_samples", &excluded),
        check("missing_code", &ids[1..3]),
    ];
    let page = page_of(all_parts(&ids, &values), checks);
    let legend = between(section(&page, "data"), "class=\"legend\"", "</p>");
    assert_eq!(legend.matches("data-check").count(), 1);
    assert!(legend.contains("Missing code (3)"));
}

#[test]
fn fifteen_checks_can_be_told_apart_without_colour() {
    let (ids, values) = (ids(15), spread(15));
    let checks = ids.iter().map(|id| check(id, std::slice::from_ref(id))).collect();
    let page = page_of(all_parts(&ids, &values), checks);
    let entries = section(&page, "data").lines().filter(|line| line.contains("<path id=\"mark"));
    let outlines: HashSet<_> =
        entries.map(|entry| (between(entry, " d=\"", "\""), entry.contains("broken"))).collect();
    assert_eq!(outlines.len(), 15);
}

#[test]
fn study_of_500000_samples_stays_small_keeps_what_stands_out_and_says_so() {
    let (ids, mut values) = (ids(500_000), spread(500_000));
    values[345_678] = 40.0;
    let checks = vec![check("related_samples", &ids[..200_000]), check("lone_level", &ids[77..78])];
    let page = page_of(all_parts(&ids, &values), checks);
    assert!(section(&page, "data").len() < 400_000, "{} bytes", section(&page, "data").len());
    for id in PANELS {
        let (panel, points) = (panel(&page, id), points(panel(&page, id)));
        assert!(points.iter().any(|point| point.title == "s345678"));
        assert_eq!(points.last().unwrap().title, "s77: related_samples, lone_level");
        let [marked, unmarked] = [true, false].map(|is_marked| {
            let points = points.iter().filter(|point| point.mark.is_some() == is_marked);
            points.map(|point| point.title).collect::<HashSet<_>>().len()
        });
        assert!(marked > 300 && unmarked > 600, "{marked} and {unmarked}");
        assert!(panel.contains(&format!(
            "{marked} of 200,000 marked samples and {unmarked} of 300,000 unmarked samples."
        )));
    }
}

#[test]
fn unmarked_samples_are_thinned_before_marked_ones() {
    let (ids, values) = (ids(20_000), spread(20_000));
    let page = page_of(all_parts(&ids, &values), vec![check("related_samples", &ids[..200])]);
    let panel = panel(&page, "kinship");
    assert_eq!(points(panel).iter().filter(|point| point.mark.is_some()).count(), 200);
    assert!(panel.contains("of 19,800 unmarked samples") && !panel.contains(" marked sample"));
}

#[test]
fn thousands_of_marked_samples_stay_a_minority_with_smaller_marks() {
    let (ids, values) = (ids(20_000), spread(20_000));
    let checks = vec![check("related_samples", &ids[..2500]), check("lone_level", &ids[..1])];
    let page = page_of(all_parts(&ids, &values), checks);
    let points = points(panel(&page, "response-axes"));
    let marked = points.iter().filter(|point| point.mark.is_some()).count();
    assert!(marked > 200 && 4 * marked < points.len(), "{marked} of {}", points.len());
    let [crowd, lone] = ["id=\"mark0\"", "id=\"mark1\""]
        .map(|id| between(between(&page, id, "/>"), "scale(", ")").parse::<f64>().unwrap());
    assert!(lone >= 2.0 * crowd);
}

#[test]
fn scores_in_the_millions_get_short_labels() {
    let ids = ids(2);
    let page = page_of(all_parts(&ids, &[-1.5e6, 1e6]), vec![]);
    let panel = panel(&page, "response-axes");
    assert_eq!(height_of_sample(panel, "s0"), height_of_tick(panel, "−1.5e6"));
    assert_eq!(height_of_sample(panel, "s1"), height_of_tick(panel, "1e6"));
}

#[test]
fn long_ids_named_by_many_checks_keep_the_section_small() {
    let ids: Vec<_> = (0..3000).map(|at| format!("{}{at}", "\u{1b}\"".repeat(200))).collect();
    let codes: Vec<_> = (0..15).map(|at| format!("population_structure_{at}")).collect();
    let checks = codes.iter().map(|code| check(code, &ids[..2000])).collect();
    let page = page_of(all_parts(&ids, &spread(3000)), checks);
    assert!(section(&page, "data").len() < 400_000);
    let points = points(panel(&page, "depth"));
    assert_eq!(points.iter().map(|point| point.mark).collect::<HashSet<_>>().len(), 16);
}

#[test]
fn degenerate_values_are_drawn_inside_the_frame_or_counted() {
    let ids = ids(3);
    // With how many of them a linear scale holds, and a logarithmic one.
    let cases: [(&[f64], usize, usize); 9] = [
        (&[0.0; 3], 3, 3),
        (&[7.0; 3], 3, 3),
        (&[1.0, 1.0 + f64::EPSILON, 1.0], 3, 3),
        (&[f64::NAN; 3], 0, 0),
        (&[f64::INFINITY, f64::NEG_INFINITY, 1.0], 1, 1),
        (&[f64::MAX, f64::MIN, 5e-324], 3, 2),
        (&[5e-324, 0.0, -5e-324], 3, 2),
        (&[1e-299, -1e-299, f64::NAN], 2, 1),
        (&[1.0], 1, 1),
    ];
    for (values, linear, logarithmic) in cases {
        let axes = Axes { scores: [values, values], shares: [f64::NAN, f64::INFINITY] };
        let samples = Samples { response_axes: Some(axes), ..all_parts(&ids, values) };
        let page = page_of(samples, vec![check("counts", &ids[..1])]);
        for id in PANELS {
            let (panel, points) = (panel(&page, id), points(panel(&page, id)));
            let drawn = if id == "depth" { logarithmic } else { linear };
            assert_eq!(points.len(), drawn, "{id} of {values:?}");
            assert!(points.iter().all(|p| p.x > 0.0 && p.x < 336.0 && p.y > 0.0 && p.y < 250.0));
            assert_eq!(panel.contains(&format!("Not drawn: {} sample", 3 - drawn)), drawn < 3);
            assert!((2..=11).contains(&panel.matches("\"left\"").count()), "{id} of {values:?}");
            assert!(["NaN", "inf", "∞"].iter().all(|word| !panel.contains(word)), "{panel}");
        }
    }
}

#[test]
fn sample_ids_stay_text() {
    let ids = [AWKWARD.to_owned(), format!("{AWKWARD}2")];
    let page = page_of(all_parts(&ids, &[1.0, 2.0]), vec![check("counts", &ids[..1])]);
    let titles: Vec<_> = points(panel(&page, "depth")).iter().map(|point| point.title).collect();
    assert_eq!(titles, [format!("{AWKWARD_ESCAPED}2"), format!("{AWKWARD_ESCAPED}: counts")]);
    assert!(!page.contains("<img") && !page.contains('\u{1b}'));
}

#[test]
fn same_samples_give_the_same_bytes() {
    let (ids, values) = (ids(10_000), spread(10_000));
    let page = || {
        let checks =
            vec![check("counts", &ids[..4000]), check("related_samples", &ids[2000..6000])];
        page_of(all_parts(&ids, &values), checks)
    };
    assert!(page() == page());
}
