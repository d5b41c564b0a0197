"""Maps the loci of GEUVADIS, and fails unless they agree with QTLtools, PLINK 2 and susieR."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from geuvadis import Geuvadis
from scipy import stats

HERE = Path(__file__).resolve().parent
DATA = Path(os.environ.get("AMCR_DATA", HERE / "../../shared/data"))

# What was measured, and whether that is as it should be.
Findings = Iterator[tuple[str, bool]]


def table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t")


def qtltools(results: Path) -> Findings:
    cis, theirs = table(results / "cis.tsv"), table(DATA / "geuvadis_qtltools.tsv").dropna()
    ours = set(cis["response"][cis["q_value"] <= 0.05])
    passed = set(theirs["gene"][stats.false_discovery_control(theirs["p_value"]) <= 0.05])
    shared = len(ours & passed)
    finding = f"{len(ours)} genes pass, with {shared} of the {len(passed)} of QTLtools"
    yield finding, 300 <= len(ours) <= 335 and shared >= 0.97 * len(passed)


def susie(study: Geuvadis, results: Path, count: int) -> Findings:
    cis, sets = table(results / "cis.tsv"), table(results / "credible_sets.tsv")
    passed = np.flatnonzero(study.genes["gene"].isin(cis["response"][cis["q_value"] <= 0.05]))
    adjuster, file, gaps, in_both, in_either = study.adjuster(), study.folder / "gene", [], 0, 0
    for gene in passed[:: max(len(passed) // count, 1)]:
        window = study.window(gene)
        x, y = study.x[window] @ adjuster.T, adjuster @ study.normal_scores(gene)
        np.concatenate([[len(y), len(x)], y, x.ravel()]).tofile(file)
        subprocess.run(["Rscript", HERE / "susie_fit.R", file], check=True, capture_output=True)
        theirs = pd.read_csv(f"{file}.csv").set_index(study.variants[window])
        ours = sets[sets["response"] == study.genes["gene"][gene]].set_index("covariate")["pip"]
        gaps.append(np.abs(ours - theirs["pip"][ours.index].to_numpy()).max() if len(ours) else 0)
        a, b = set(ours.index), set(theirs.index[theirs["in_set"]])
        in_both, in_either = in_both + len(a & b), in_either + len(a | b)
    close, shared = sum(gap <= 0.03 for gap in gaps), in_both / in_either
    finding = f"inclusion probabilities are within 0.03 of susieR's in {close} of {len(gaps)} genes"
    yield (
        f"{finding} (median gap {np.median(gaps):.1e}, largest {max(gaps):.1e})",
        max(gaps) <= 0.03,
    )
    yield f"the credible sets share {shared:.1%} of their variants with its", shared > 0.9


def plink(study: Geuvadis, genes: int = 3) -> Findings:
    results = study.fit(study.expression[:genes], "--normalise=rank", "--nominal")
    ours, names = table(results / "nominal.chr22.tsv.gz"), list(study.genes["gene"][:genes])
    samples = pd.Index(study.samples, name="#IID")
    scores = {name: study.normal_scores(gene) for gene, name in enumerate(names)}
    pd.DataFrame(scores, samples).to_csv(study.folder / "pheno", sep="\t")
    pd.DataFrame(study.covariates, samples).add_prefix("c").to_csv(study.folder / "covar", sep="\t")
    command = (
        f"plink2 --vcf {study.vcf.name} --chr 22 --to-bp {ours['position'].max()} --pheno pheno"
    )
    command += " --covar covar --glm omit-ref hide-covar --covar-variance-standardize --freq"
    subprocess.run(command.split(), cwd=study.folder, check=True, capture_output=True)
    files = {name: table(study.folder / f"plink2.{name}.glm.linear") for name in names}
    theirs = pd.concat(files, names=["phenotype_id"]).reset_index()
    theirs = theirs.merge(table(study.folder / "plink2.afreq")[["ID", "ALT_FREQS"]])
    both = ours.merge(theirs.rename(columns={"ID": "variant_id"}))
    pairs = {"slope": "BETA", "slope_se": "SE", "pval_nominal": "P", "af": "ALT_FREQS"}
    # In units of the last of the six digits that it prints.
    gaps = {
        a: (abs(both[a] - both[b]) / 10 ** (np.floor(np.log10(abs(both[b]))) - 5)).max(skipna=False)
        for a, b in pairs.items()
    }
    of_p, of_rest = gaps.pop("pval_nominal"), np.max(list(gaps.values()))
    is_whole = len(both) == len(ours) == sum(len(study.window(gene)) for gene in range(genes))
    is_right = is_whole and of_rest < 0.5001 and (both["counted_allele"] == both["A1"]).all()
    yield f"{len(both):,} slopes, errors and frequencies round to PLINK's", is_right
    # PLINK's own t distribution is good to about seven digits, so SciPy's judges the rest.
    df = len(samples) - 2 - study.covariates.shape[1]
    exact = 2 * stats.t.sf(abs(both["slope"] / both["slope_se"]), df)
    is_right = of_p < 1 and np.allclose(both["pval_nominal"], exact, rtol=1e-10, atol=0)
    yield f"their p-values are within {of_p:.2f} of its last digit", is_right


def shuffled(study: Geuvadis) -> Findings:
    p_values = []
    for seed in range(5):
        expression = np.random.default_rng(seed).permuted(study.expression, axis=1)
        p_values += list(table(study.fit(expression, "--normalise=rank") / "cis.tsv")["p_value"])
    shares = [float(np.mean(np.array(p_values) < level)) for level in (0.05, 0.01, 0.001)]
    finding = "shuffled, {:.2%}, {:.2%} and {:.2%} of p-values are below 5%, 1% and 0.1%"
    yield finding.format(*shares), shares[0] <= 0.07 and shares[1] <= 0.015


def planted(study: Geuvadis) -> Findings:
    """One to three variants a gene, each with 2% to 20% of the variance of the noise."""
    holding = []
    for seed in range(5):
        rng, causes = np.random.default_rng(seed), set()
        expression = rng.standard_normal(study.expression.shape)
        for gene, name in enumerate(study.genes["gene"]):
            for variant in rng.choice(study.window(gene), rng.integers(1, 4), replace=False):
                size = rng.choice([-1, 1]) * np.sqrt(rng.uniform(0.02, 0.2))
                expression[gene] += size * stats.zscore(study.x[variant])
                causes.add((name, study.variants[variant]))
        sets = table(study.fit(expression) / "credible_sets.tsv")
        sets["causal"] = [pair in causes for pair in zip(sets["response"], sets["covariate"])]
        holding += list(sets.groupby(["response", "set"])["causal"].any())
    share = float(np.mean(holding))
    yield f"{share:.1%} of {len(holding):,} credible sets hold a planted variant", share >= 0.92


def findings(study: Geuvadis, is_full: bool) -> Findings:
    results = study.fit(study.expression, "--normalise=rank")
    yield from qtltools(results)
    yield from susie(study, results, 1000 if is_full else 5)
    yield from plink(study)
    if is_full:
        yield from shuffled(study)
        yield from planted(study)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr")
    parser.add_argument("--full", action="store_true", help="every gene, and the error rates too")
    args, failed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as scratch:
        for finding, is_right in findings(Geuvadis(args.amcr, Path(scratch)), args.full):
            print("ok    " if is_right else "FAILED", finding, flush=True)
            failed |= not is_right
    sys.exit(failed)


if __name__ == "__main__":
    main()
