"""Times amcr beside its peers on the same data, and prints ratios. It installs nothing."""

import argparse
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import yeast
from measure import (
    PROJECT,
    Bench,
    Missing,
    Run,
    agreement,
    need_python,
    need_r,
    peer,
    product_seconds,
)

Lines = Iterator[str]


def faster(ours: Run, name: str, seconds: float) -> str:
    return (
        f"{seconds / ours.seconds:.1f}× faster than {name} ({ours.seconds:.2f} s, {seconds:.2f} s)"
    )


def in_products(ours: Run, product: float) -> str:
    times = f"{ours.seconds:.1f} s, {product:.1f} s"
    return f"{ours.seconds / product:.2f} products ({times}), {ours.gigabytes:.2f} GB"


def added_by_checks(run: Run) -> str:
    checks = run.summary["seconds"]["checks"]
    return f"the checks add {checks / (run.seconds - checks):.1%}"


def solving_seconds(run: Run) -> float:
    return sum(worker["seconds"] for worker in run.summary["workers"].values())


def glmnet(bench: Bench) -> Lines:
    need_r("glmnet")
    data = bench.simulate("4")
    files, flags = (data / "x.tsv", data / "y.tsv", data), ("--method=sep", "--preset=paper")
    # In turns, so that a machine whose speed drifts slows both sides of each ratio.
    turns = []
    for _ in range(3):
        theirs, turn = peer("bench/peers/glmnet_paper.R", *files), []
        for name, flag, seconds in zip(("sep", "paper"), flags, theirs):
            ours = bench.fit(data, flag, repeats=9)
            same = agreement(ours.folder / "coefficients.tsv", data / f"glmnet_{name}.tsv")
            line = f"Model 4, {name}: {faster(ours, 'glmnet', seconds)}, {same}"
            turn.append((seconds / ours.seconds, line))
        turns.append(turn)
    for results in zip(*turns):
        yield sorted(results)[1][1]
        yield f"  in three turns: {typical(ratio for ratio, _ in results)}"


def python(bench: Bench) -> Lines:
    need_python("sklearn", "scikit-learn")
    need_python("skglm", "skglm")
    data = bench.simulate("4")
    for library in "sklearn", "skglm":
        support = data / f"{library}.tsv"
        [seconds] = peer("bench/peers/step_1.py", library, data / "x.tsv", data / "y.tsv", support)
        ours = bench.fit(data, "--method=sep", repeats=5)
        same = agreement(ours.folder / "coefficients.tsv", support)
        yield f"Model 4, sep: {faster(ours, library, seconds)}, {same}"


def huge(bench: Bench) -> Lines:
    need_r("huge")
    data = bench.simulate("4")
    seconds = sorted(peer("bench/peers/huge_path.R", data / "y.tsv")[0] for _ in range(3))[1]
    yield f"Model 4, default: {faster(bench.fit(data, repeats=5), 'huge', seconds)}"


def typical(values: Iterable[float]) -> str:
    least, median, most = sorted(values)
    return f"{median:.2f} ({least:.2f} to {most:.2f})"


def of_two_workers(turns: list[tuple[Run, Run]]) -> Lines:
    gains = typical(one.seconds / two.seconds for one, two in turns)
    yield f"  two workers: {gains} times as fast as one"
    yield f"  seconds: {', '.join(f'{a.seconds:.1f} and {b.seconds:.1f}' for a, b in turns)}"
    busy = typical(solving_seconds(two) / 2 / two.seconds for _, two in turns)
    yield f"  the share of that time in which they solve: {busy}"
    slower = typical(solving_seconds(two) / solving_seconds(one) for one, two in turns)
    yield f"  side by side, their solving takes {slower} times as long in all"


def transcriptome(bench: Bench) -> Lines:
    need_python("numpy", "numpy")
    data = bench.simulate("1", n=500, p=2000, q=20_000)
    turns = [
        (product_seconds(500, 2000, 20_000), bench.fit(data), bench.fit(data, "--workers=2"))
        for _ in range(3)
    ]
    product, one, _ = sorted(turns, key=lambda turn: turn[1].seconds / turn[0])[1]
    yield f"500 × 2,000 × 20,000: {in_products(one, product)}"
    yield f"  products in three turns: {typical(one.seconds / unit for unit, one, _ in turns)}"
    yield f"  seconds by stage: {one.summary['seconds']}"
    yield f"  {added_by_checks(one)}"
    yield from of_two_workers([(one, two) for _, one, two in turns])


def packages(bench: Bench) -> Lines:
    """On arrays that the interpreter already holds."""
    need_python("amcr", ".")
    need_r("amcr", "R CMD INSTALL r")
    data = bench.simulate("1", n=500, p=2000, q=20_000)
    peer("bench/peers/arrays.py", data / "x.tsv", data / "y.tsv")
    calls = {
        "Python": partial(peer, "bench/peers/package.py", data / "x.npy", data / "y.npy"),
        "R": partial(peer, "bench/peers/package.R", data / "x.f64", data / "y.f64", 500),
    }
    turns = [(bench.fit(data), {name: call() for name, call in calls.items()}) for _ in range(3)]
    for name in calls:
        command, (_, gigabytes, coefficients) = turns[0][0], turns[0][1][name]
        if coefficients != command.summary["counts"]["coefficients"]:
            sys.exit(f"{name} and the command differ in their coefficients")
        times = typical(theirs[name][0] / ours.seconds for ours, theirs in turns)
        yield f"500 × 2,000 × 20,000, {name}: {times} times as long as the command"
        yield f"  adds {gigabytes:.2f} GB to the arrays' 0.09; the command takes {command.gigabytes:.2f}"


def growth(bench: Bench) -> Lines:
    need_python("numpy", "numpy")
    runs = []
    for q in 5000, 50_000, 100_000:
        ours, product = (
            bench.fit(bench.simulate("1", n=200, p=1000, q=q)),
            product_seconds(200, 1000, q),
        )
        runs.append((ours, product))
        yield f"200 × 1,000 × {q:,}: {in_products(ours, product)}"
        yield f"  seconds by stage: {ours.summary['seconds']}"
    (small, small_product), (large, large_product), _ = runs
    yield (
        f"  ten times the responses: {large.gigabytes / small.gigabytes:.1f}× the memory and"
        f" {large.seconds / small.seconds:.0f}× the time; the product's grows"
        f" {large_product / small_product:.0f}×"
    )


def fit_plink(bench: Bench, n: int, p: int, q: int, adjusters: int = 0, *flags: str) -> Run:
    need_python("numpy", "numpy")
    data = bench.scratch / f"plink-{n}-{p}-{q}-{adjusters}"
    if not data.exists():
        peer("bench/plink.py", data, n, p, q, adjusters)
    adjust = [f"--adjust={data / 'adjust.tsv'}"] if adjusters else []
    return bench.start_fit(data / "x.bed", data / "y.tsv", *adjust, *flags).wait()


def of_plink(ours: Run, n: int, p: int, q: int) -> Lines:
    yield f"{n:,} × {p:,} × {q:,}, PLINK: {in_products(ours, product_seconds(n, p, q))}"
    yield f"  seconds by stage: {ours.summary['seconds']}"


def genome(bench: Bench) -> Lines:
    tenth, whole = (fit_plink(bench, 500, p, 1000, 20) for p in (200_000, 2_000_000))
    yield from of_plink(whole, 500, 2_000_000, 1000)
    yield (
        f"  ten times the variants: {whole.seconds / tenth.seconds:.1f}× the time"
        f" ({tenth.seconds:.1f} s) and {whole.gigabytes / tenth.gigabytes:.1f}× the memory"
    )


def cohort(bench: Bench) -> Lines:
    size = 10_000, 20_000, 1000
    turns = [(fit_plink(bench, *size), product_seconds(*size)) for _ in range(3)]
    ours, product = sorted(turns, key=lambda turn: turn[0].seconds / turn[1])[1]
    yield f"10,000 × 20,000 × 1,000, PLINK: {in_products(ours, product)}"
    yield f"  products in three turns: {typical(run.seconds / unit for run, unit in turns)}"
    yield f"  seconds by stage: {ours.summary['seconds']}"


def record(bench: Bench) -> Lines:
    """The size of Mega-sCGGM's largest published fit."""
    size = 500, 500_000, 11_600
    turns = [(fit_plink(bench, *size), fit_plink(bench, *size, 0, "--workers=2")) for _ in range(3)]
    yield from of_plink(sorted((one for one, _ in turns), key=lambda run: run.seconds)[1], *size)
    yield from of_two_workers(turns)


def workers(bench: Bench) -> Lines:
    """A job that is nearly all solving."""
    data = bench.simulate("1", n=200, p=1000, q=100_000)
    turns = [(bench.fit(data), bench.fit(data, "--workers=2")) for _ in range(3)]
    yield f"200 × 1,000 × 100,000: {typical(one.seconds for one, _ in turns)} s on one thread"
    yield from of_two_workers(turns)


def biobank(bench: Bench) -> Lines:
    need_python("numpy", "numpy")
    ours = bench.fit(bench.simulate("1", n=20_000, p=2000, q=3000))
    yield f"20,000 × 2,000 × 3,000: {in_products(ours, product_seconds(20_000, 2000, 3000))}"
    yield f"  seconds by stage: {ours.summary['seconds']}"
    yield f"  {added_by_checks(ours)}"


def kinship(bench: Bench) -> Lines:
    data = bench.simulate("1", n=5000, p=10_000, q=500)
    plain, related = bench.fit(data), bench.fit(data, "--related=genotypes")
    yield (
        f"5,000 × 10,000 × 500: --related genotypes takes {related.seconds / plain.seconds:.1f}× the"
        f" time ({related.seconds:.0f} s), and {related.gigabytes:.2f} GB against {plain.gigabytes:.2f}"
    )


def with_workers(bench: Bench, data: Path, count: int, *flags: str) -> Run:
    """They are not the coordinator's children, so its processor time is its own."""
    # Bound but not listening, it keeps the port from everyone but the coordinator, which names it.
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    address = f"--connect=127.0.0.1:{reservation.getsockname()[1]}"
    key = f"--key={bench.scratch / 'job.key'}"
    worker = [str(bench.amcr), "worker", address, key, "--threads=1", *flags]
    workers = [subprocess.Popen(worker, stderr=subprocess.DEVNULL) for _ in range(count)]
    try:
        listen = address.replace("connect", "listen")
        return bench.start_fit(data / "x.tsv", data / "y.tsv", listen, key, *flags).wait()
    finally:
        for process in workers:
            process.kill()
            process.wait()
        reservation.close()


def coordinator(bench: Bench) -> Lines:
    data = bench.simulate("1", n=200, p=1000, q=20_000)
    few = with_workers(bench, data, 2)
    solving = solving_seconds(few)
    yield f"200 × 1,000 × 20,000: workers solve for {solving:.1f} s in all"
    shared = f"--shared-folder={bench.scratch / 'chunks'}"
    for name, flags in ("without a shared folder", []), ("with one", [shared]):
        many = with_workers(bench, data, 100, *flags)
        count, traffic = len(many.summary["workers"]), many.summary["broadcast_bytes"]
        times = (traffic["to_folder"] + traffic["to_workers"]) / traffic["size"]
        yield f"  {count} workers, {name}: {traffic['size'] / 1e6:.0f} MB are sent {times:.2f} times"
        each = (many.cpu_seconds - few.cpu_seconds) / max(count - 2, 1)
        yield (
            f"    the coordinator computes for {many.cpu_seconds:.2f} s, against"
            f" {few.cpu_seconds:.2f} s with 2: {each:.3f} s for each worker"
        )


def public(file: str) -> Path:
    path = Path(os.environ.get("AMCR_DATA", PROJECT / "../shared/data")) / file
    if not path.exists():
        raise Missing("AMCR_DATA, set to the folder of the public data sets")
    return path


def wgcna(bench: Bench) -> Lines:
    need_r("WGCNA")
    x, y = public("yeast_ethanol/x.tsv.gz"), public("yeast_ethanol/y.tsv.gz")
    theirs, genes = bench.scratch / "wgcna.tsv", set(yeast.rows(y)[0][1:])
    [seconds] = peer("bench/peers/wgcna.R", y, theirs)
    ours = bench.start_fit(x, y, "--modules").wait()
    tables, complexes = (ours.folder / "modules.tsv", theirs), public("yeast_complexes.tsv")
    counts = " against ".join(str(yeast.recovered(table, complexes, genes)) for table in tables)
    yield f"Yeast on ethanol: {faster(ours, 'WGCNA', seconds)}; complexes recovered: {counts}"


def halves(bench: Bench) -> Lines:
    x, shuffled = public("yeast_ethanol/x.tsv.gz"), bench.scratch / "shuffled.tsv"
    for seed in range(1, 6):
        half = yeast.shuffle_half(public("yeast_ethanol/y.tsv.gz"), shuffled, seed)
        ours = bench.start_fit(x, shuffled, "--fdr=0.05").wait()
        pairs = yeast.rows(ours.folder / "edge_tests.tsv")[1:]
        across = sum((source in half) != (target in half) for source, target, *_ in pairs)
        yield f"Yeast, half shuffled: {across / len(pairs):.1%} of {len(pairs):,} pairs join the halves"


def inference(bench: Bench) -> Lines:
    data = bench.simulate("1", n=500, p=2000, q=20_000)
    turns = [(bench.fit(data), bench.fit(data, "--fdr=0.05", "--modules")) for _ in range(3)]
    more = typical(both.seconds / plain.seconds for plain, both in turns)
    plain, both = turns[-1]
    memory = f"{both.gigabytes:.2f} GB against {plain.gigabytes:.2f}"
    yield f"500 × 2,000 × 20,000: --fdr --modules takes {more} times as long, and {memory}"
    yield f"  seconds by stage: {both.summary['seconds']}"


def qtltools(bench: Bench) -> Lines:
    archive = Path("/usr/share/doc/qtltools/examples/examples.tar.xz")
    if not (shutil.which("QTLtools") and archive.exists()):
        raise Missing("apt-get install qtltools qtltools-example")
    shutil.unpack_archive(archive, bench.scratch, filter="data")
    x, y = bench.scratch / "genotypes.chr22.vcf.gz", bench.scratch / "genes.50percent.chr22.bed.gz"
    covariates = bench.scratch / "genes.covariates.pc50.txt.gz"
    flags = f"--adjust={covariates}", "--normalise=rank", "--loci", "--cis-only"
    before = [bench.start_fit(x, y, *flags).wait() for _ in range(2)]
    command = ["QTLtools", "cis", "--vcf", x, "--bed", y, "--cov", covariates, "--normal"]
    command += ["--permute", "1000", "--region", "chr22", "--out", bench.scratch / "qtltools.txt"]
    start = time.perf_counter()
    subprocess.run([str(part) for part in command], check=True, capture_output=True)
    seconds = time.perf_counter() - start
    after = [bench.start_fit(x, y, *flags).wait() for _ in range(3)]
    ours = sorted(before + after, key=lambda run: run.seconds)[2]
    genes = ours.summary["loci"]["genes_passed"]
    yield f"GEUVADIS: {faster(ours, 'QTLtools', seconds)}, {ours.gigabytes:.2f} GB, {genes} genes"
    yield f"  seconds by stage: {ours.summary['seconds']}"


def reference(bench: Bench) -> Lines:
    for package in "scipy", "numba":
        need_python(package, package)
    x, y = public("yeast_eqtl/x.tsv.gz"), public("yeast_eqtl/y.tsv.gz")
    [seconds] = peer("reference/fit.py", "default", x, y, bench.scratch / "reference")
    ours = bench.start_fit(x, y).wait()
    same = agreement(ours.folder / "edges.tsv", bench.scratch / "reference/edges.tsv")
    yield f"Yeast cross, default: {faster(ours, 'the NumPy reference', seconds)}, edges' {same}"


BENCHMARKS: dict[str, Callable[[Bench], Lines]] = {
    benchmark.__name__: benchmark
    for benchmark in (glmnet, python, huge, reference, wgcna, halves, qtltools)
    + (genome, cohort, record, transcriptome, biobank, kinship, inference, growth, coordinator)
    + (workers, packages)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--amcr", type=Path, default=PROJECT / "target/release/amcr")
    args = parser.parse_args()
    if unknown := set(args.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    if not args.amcr.exists():
        parser.error(f"{args.amcr} does not exist; run cargo build --release")

    skipped = False
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.names or BENCHMARKS:
            try:
                for line in BENCHMARKS[name](Bench(args.amcr.resolve(), Path(scratch))):
                    print(line, flush=True)
            except Missing as missing:
                print(f"{name}: not run, since it needs {missing}", flush=True)
                skipped = True
    sys.exit(skipped)


if __name__ == "__main__":
    main()
