use std::num::NonZeroU32;

use super::*;

const SHAPES: [&str; 5] = ["hubs", "band", "cliques", "scale-free", "none"];

fn design(model: &str, size: [u32; 3]) -> Design {
    model.parse::<Model>().unwrap().sized(size.map(NonZeroU32::new))
}

/// Ω^(−½) Ω^(−½) Ω z is z only if the errors have covariance Ω⁻¹.
#[test]
fn the_polynomial_squares_to_the_inverse_of_omega() {
    for model in ["1", "4", "chain"].into_iter().chain(SHAPES) {
        for q in [1, 2, 3, 25, 5000] {
            let Simulation { omega, inverse_root, .. } =
                Simulation::new(design(model, [1, 1, q]), 7);
            let rng = &mut stream(0, 0);
            let z: Vec<f64> = (0..q).map(|_| rng.sample(StandardNormal)).collect();
            let product = |k| [omega.row(k).iter().map(|&(s, entry)| entry * z[s]).sum::<f64>()];
            let once = inverse_root.times(&omega, (0..z.len()).map(product).collect());
            for ([back], z) in inverse_root.times(&omega, once).into_iter().zip(&z) {
                assert!((back - z).abs() < 1e-7, "model {model}, q = {q}: {back} is not {z}");
            }
        }
    }
}

#[test]
fn an_omega_that_is_not_positive_definite_is_rejected() {
    // A star with m rays of 1/3 has the eigenvalue 1 − √m / 3.
    let is_accepted = |rays: usize| {
        let terms = (0..500).map(|k| (k, k, 1.0)).chain((1..=rays).map(|k| (0, k, 1.0 / 3.0)));
        InverseRoot::of(&Precision::sum_of(500, terms.collect()), &mut stream(0, 0)).is_some()
    };
    assert_eq!([8, 9, 10].map(is_accepted), [true, false, false]);
}

#[test]
fn errors_of_the_chain_have_its_correlations() {
    let simulation = Simulation::new(design("chain", [40_000, 5, 4]), 1);
    let (x, mut errors) = simulation.matrices();
    for effect in simulation.beta() {
        errors.row_mut(effect.response).scaled_add(-effect.beta, &x.row(effect.covariate));
    }
    for ((s, k), covariance) in (errors.dot(&errors.t()) / 40_000.0).indexed_iter() {
        assert!((covariance - 0.8_f64.powi(s.abs_diff(k) as i32)).abs() < 0.025);
    }
    assert!((x.mean().unwrap() - 0.5).abs() < 0.005);
}

fn neighbours(model: &str, q: u32) -> Vec<usize> {
    let omega = Simulation::new(design(model, [1, 1, q]), 1).omega;
    (0..omega.q()).map(|k| omega.row(k).len() - 1).collect()
}

#[test]
fn graphs_have_their_shapes_when_the_last_group_is_short() {
    assert_eq!(neighbours("hubs", 15), [11, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1, 1]);
    assert_eq!(neighbours("band", 6), [2, 3, 4, 4, 3, 2]);
    assert_eq!(neighbours("cliques", 9), [5, 5, 5, 5, 5, 5, 2, 2, 2]);
    assert_eq!(neighbours("cliques", 7), [5, 5, 5, 5, 5, 5, 0]);
    assert_eq!(neighbours("none", 3), [0, 0, 0]);
}

/// The share with d neighbours tends to 4 / (d (d + 1) (d + 2)).
#[test]
fn the_scale_free_graph_is_a_tree_with_a_power_law() {
    let neighbours = neighbours("scale-free", 20_000);
    assert_eq!(neighbours.iter().sum::<usize>(), 2 * 19_999);
    for d in [1, 2, 3, 6] {
        let share = neighbours.iter().filter(|&&count| count == d).count() as f64 / 20_000.0;
        assert!((share * (d * (d + 1) * (d + 2)) as f64 / 4.0 - 1.0).abs() < 0.15, "{d}: {share}");
    }
}

/// The least eigenvalue of a star with m rays is −√m, and that of a clique −1.
#[test]
fn edges_have_the_partial_correlations_of_the_recipe() {
    for (model, diagonal) in [("hubs", 0.3 * 11_f64.sqrt() + 0.2), ("cliques", 0.5)] {
        let omega = Simulation::new(design(model, [1, 1, 0]), 1).omega;
        let own = |k: usize| omega.row(k).iter().find(|entry| entry.0 == k).unwrap().1;
        for (s, k, value) in omega.upper_triangle().filter(|(s, k, _)| s != k) {
            assert!((value / (own(s) * own(k)).sqrt() - 0.3 / diagonal).abs() < 1e-9, "{model}");
        }
    }
}

#[test]
fn errors_of_each_shape_have_variance_one() {
    for model in SHAPES {
        let Simulation { omega, inverse_root, .. } = Simulation::new(design(model, [1, 1, 29]), 2);
        let identity = (0..29).map(|k| std::array::from_fn(|s| f64::from(s == k))).collect();
        for row in inverse_root.times::<29>(&omega, identity) {
            let variance: f64 = row.iter().map(|value| value * value).sum();
            assert!((variance - 1.0).abs() < 1e-6, "{model}: {variance}");
        }
    }
}

#[test]
fn effects_and_neighbours_per_response_do_not_depend_on_the_size() {
    // A pq of more than 2³².
    for (p, q) in [(100, 5_000), (1_000_000, 20_000)] {
        let simulation = Simulation::new(design("1", [1, p, q]), 3);
        let per_response = |count: usize| count as f64 / f64::from(q);
        let edges = simulation.omega().upper_triangle().count() - q as usize;
        assert!((per_response(simulation.beta().len()) - 3.0).abs() < 0.1);
        assert!((per_response(2 * edges) - 4.0).abs() < 0.15);
    }
}

#[test]
fn with_fewer_covariates_than_effects_every_covariate_has_one() {
    assert_eq!(Simulation::new(design("4", [1, 7, 9]), 0).beta().len(), 63);
}

#[test]
fn a_larger_n_only_adds_samples() {
    let [few, many] = [11, 30].map(|n| Simulation::new(design("3", [n, 0, 0]), 5).matrices().1);
    assert_eq!(few, many.slice(ndarray::s![.., ..11]));
}
