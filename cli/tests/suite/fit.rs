//! What a fit gives.

use crate::support::{Sandbox, in_project};

#[test]
fn fixed_penalties_give_glmnets_answer() {
    let sandbox = Sandbox::with_example();
    sandbox.link("glmnet", in_project("examples/glmnet"));
    sandbox.succeed(
        "fit --x x.tsv --y y.tsv --out ours --preset paper --lambda-init 20,40 --lambda 4,3",
    );
    sandbox.assert_same_estimates("ours", "glmnet", 1e-7);
}
