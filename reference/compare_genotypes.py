"""Compares amcr's readers of PGEN and BGEN with PLINK 2, which writes the files.

compare_genotypes.py AMCR
compare_genotypes.py --fixtures FOLDER    remakes the small files that `cargo test` reads
"""

import csv
import gzip
import json
import os
import random
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain, cycle, islice, permutations, product
from pathlib import Path

Call = tuple[int, int] | None
# The chromosome, the number of ALT alleles, FORMAT and the samples' fields.
Record = tuple[str, int, str, list[str]]

KINDS_OF_CALL: list[Call] = [(0, 0), (0, 1), (1, 1), None]
# On both sides of each count at which PGEN stores alleles in more bits.
ALT_COUNTS = [2, 3, 4, 5, 6, 16, 17, 18, 254]
GEUVADIS = "/usr/share/doc/qtltools/examples/examples.tar.xz"
rng = random.Random(1)


def changed(calls: list[Call], share: float, choices: list[Call]) -> list[Call]:
    return [rng.choice(choices) if rng.random() < share else call for call in calls]


def biallelic(n: int) -> Iterator[list[Call]]:
    """With the patterns for which PGEN has forms of their own."""
    for first, second in permutations(KINDS_OF_CALL, 2):
        yield changed(rng.choices([first, second], k=n), 0.02, KINDS_OF_CALL)
    for call, share in product(KINDS_OF_CALL, [0, 0.03, 0.1]):
        yield changed([call] * n, share, KINDS_OF_CALL)
    common = rng.choices(KINDS_OF_CALL, [5, 5, 5, 1], k=n)
    inverted = [call and (1 - call[1], 1 - call[0]) for call in common]
    yield common
    for calls in [common, inverted, inverted, common]:
        yield changed(calls, 0.05, KINDS_OF_CALL)


def spelt(calls: list[Call], phased: float) -> list[str]:
    def text(call: tuple[int, int]) -> str:
        if rng.random() < phased:
            return "|".join(map(str, rng.sample(call, 2)))
        return f"{min(call)}/{max(call)}"

    return [text(call) if call else "./." for call in calls]


def other(allele: int, alts: int) -> int:
    return allele and rng.randint(1, alts)


def hard_calls(n: int, phases: list[float], alt_counts: list[int]) -> Iterator[Record]:
    phased = cycle(phases)
    for calls in biallelic(n):
        yield "1", 1, "GT", spelt(calls, next(phased))
    for alts in alt_counts:
        # The same first allele twice, so that the second record may refer to the first.
        common = rng.choices(KINDS_OF_CALL, [5, 5, 5, 1], k=n)
        for share in [0.01, 0.6]:
            later = [call and (other(call[0], alts), other(call[1], alts)) for call in common]
            calls = [new if rng.random() < share else old for old, new in zip(common, later)]
            yield "2", alts, "GT", spelt(calls, next(phased))


def dosages(n: int) -> Iterator[Record]:
    """In sixteenths, which VCF and PGEN both hold exactly."""

    def field(uncertain: float, phased: float, missing: float) -> str:
        if rng.random() < missing:
            return "./.:.:."
        steps = 16 if rng.random() < uncertain else 1
        a, b = (rng.randint(0, steps) / steps for _ in range(2))
        if rng.random() < phased:
            return f"{round(a)}|{round(b)}:{a + b}:{a},{b}"
        return f"{['0/0', '0/1', '1/1'][round(a + b)]}:{a + b}:."

    for shares in product([0.03, 0.5, 1], [0, 0.5, 1], [0, 0.1]):
        yield "1", 1, "GT:DS:HDS", [field(*shares) for _ in range(n)]


def uncertain_dosages(n: int) -> Iterator[Record]:
    """No sample has a whole number of copies, so PGEN need not say which have dosages."""
    for spelling in ["0/1:{0}:.", "1|0:{0}:{1},{2}"]:
        pairs = [(rng.choice([12, 14]) / 16, rng.choice([1, 3]) / 16) for _ in range(n)]
        yield "1", 1, "GT:DS:HDS", [spelling.format(a + b, a, b) for a, b in pairs]


def sex_chromosomes(n: int) -> Iterator[Record]:
    """The samples with even numbers are male."""
    for chromosome, of_females in [("1", 2), ("X", 2), ("Y", 0), ("MT", 1)]:
        copies = [2 if chromosome == "1" else of_females if i % 2 else 1 for i in range(n)]
        for _ in range(5):
            alleles = [sorted(rng.choices("01", k=count)) for count in copies]
            yield chromosome, 1, "GT", ["/".join(call) or "." for call in alleles]


def write_vcf(name: str, n: int, records: Iterable[Record]) -> None:
    with open(f"{name}.vcf", "w") as vcf:
        print("##fileformat=VCFv4.3", file=vcf)
        for key, form in [("GT", "1,Type=String"), ("DS", "A,Type=Float"), ("HDS", "2,Type=Float")]:
            print(f'##FORMAT=<ID={key},Number={form},Description="{key}">', file=vcf)
        fixed = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
        print(*fixed, *(f"s{i}" for i in range(n)), sep="\t", file=vcf)
        for j, (chromosome, alts, keys, fields) in enumerate(records):
            alt = ",".join("C" + "A" * k for k in range(alts))
            site = [chromosome, 3_000_000 + j, f"v{j}" if j % 7 else ".", "G", alt, ".", ".", "."]
            print(*site, keys, "\t".join(fields), sep="\t", file=vcf)
    Path("y.tsv").write_text("id\ty\n" + "".join(f"s{i}\t{rng.gauss(0, 1)}\n" for i in range(n)))


def run(command: list[str]) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"


def plink(arguments: str) -> None:
    run(["plink2", "--threads", "1", "--memory", "1024", *arguments.split()])


class Comparison:
    def __init__(self, amcr: str) -> None:
        self.amcr, self.files = amcr, 0
        self.record_types: set[int] = set()

    def fit(self, x: str) -> tuple[str, list[dict[str, str]]]:
        """The digest of X's names, alleles and values; and the table of its covariates."""
        run([self.amcr, *f"fit --quiet --force --y y.tsv --out fit --x {x}".split()])
        digest = json.loads(Path("fit/summary.json").read_text())["input_digests"]["x"]
        with open("fit/covariates.tsv") as table:
            return digest, list(csv.DictReader(table, delimiter="\t"))

    def predict(self, x: str) -> str:
        Path("predictions").unlink(missing_ok=True)
        run([self.amcr, *f"predict --fit fit --x {x} --out predictions".split()])
        return Path("predictions").read_text()

    def same(self, vcf: str, *others: str) -> None:
        expected = self.fit(vcf)
        for other in others:
            assert self.fit(other) == expected, f"{other} is not read as {vcf} is"
            self.files += 1

    def close(self, vcf: str, other: str, tolerance: float) -> None:
        """Where the other file has rounded the values."""
        for ours, theirs in zip(self.fit(other)[1], self.fit(vcf)[1], strict=True):
            assert ours["covariate"] == theirs["covariate"]
            assert abs(float(ours["mean"]) - float(theirs["mean"])) < tolerance, (other, ours)
        self.files += 1

    def note_record_types(self, pgen: str) -> None:
        header = Path(pgen).read_bytes()
        if header[11] & 4:
            self.record_types |= set(header[20:][: int.from_bytes(header[3:7], "little")])

    def of_calls(self) -> None:
        # Lists of samples take another byte for each from 256 and from 65,536.
        for n in [61, 255, 256, 257, 1500]:
            write_vcf("x", n, hard_calls(n, [0, 1, 0.5], ALT_COUNTS))
            plink("--vcf x.vcf --make-pgen --out x")
            self.note_record_types("x.pgen")
            self.same("x.vcf", "x.pgen")
        plink("--pfile x --make-pgen vzs erase-phase pvar-cols=+cm,+info psam-cols=+fid --out z")
        self.same("x.vcf", "x", "x.psam", "z.pvar.zst")

        write_vcf("x", 1 << 16, (("1", 1, "GT", spelt(c, 0)) for c in biallelic(1 << 16)))
        plink("--vcf x.vcf --make-pgen --out x")
        self.same("x.vcf", "x.pgen")

    def of_many_variants(self) -> None:
        """More than one block of PGEN's header."""
        records = list(hard_calls(30, [0, 1], [2]))
        write_vcf("x", 30, (("1", *record[1:]) for record in islice(cycle(records), 67_000)))
        plink("--vcf x.vcf --make-pgen --out x")
        self.same("x.vcf", "x.pgen")

    def of_biallelic_calls(self) -> None:
        # Among phased calls, PLINK exports one that is not as two halves, which BGEN must round.
        write_vcf("x", 99, hard_calls(99, [0, 1], []))
        plink("--vcf x.vcf --make-pgen erase-phase --out u")
        plink("--pfile u --make-pgen format=2 --out f")
        plink("--pfile u --make-bpgen --out b")
        self.same("x.vcf", "f.pgen", "b.pgen", "b.bim")
        kinds = ["1.1", "1.2 bits=1", "1.2 bits=8", "1.3 bits=3", "1.3 bits=13", "1.3 bits=16"]
        for number, kind in enumerate(kinds):
            plink(f"--vcf x.vcf --export bgen-{kind} ref-first --out {number}")
        Path("1.sample").unlink()
        plink("--vcf x.vcf --export bgen-1.2 sample-v2 ref-first --out v")
        self.same("x.vcf", "v.bgen", *(f"{number}.bgen" for number in range(len(kinds))))

    def of_dosages(self) -> None:
        write_vcf("x", 700, chain(dosages(700), uncertain_dosages(700)))
        for field in ["DS", "HDS"]:
            plink(f"--vcf x.vcf dosage={field} --make-pgen --out x")
            self.note_record_types("x.pgen")
            self.same("x.vcf", "x.pgen")
            for kind, tolerance in [("1.1", 1e-9), ("1.2 bits=8", 2e-3), ("1.3 bits=16", 1e-5)]:
                plink(f"--pfile x --export bgen-{kind} ref-first --out x")
                self.close("x.vcf", "x.bgen", tolerance)
        plink("--pfile x --export vcf --out calls")
        self.same("calls.vcf", "x.pgen --vcf-field GT")

    def of_sex_chromosomes(self) -> None:
        write_vcf("x", 80, sex_chromosomes(80))
        Path("sexes").write_text("#IID SEX\n" + "".join(f"s{i} {1 + i % 2}\n" for i in range(80)))
        plink("--vcf x.vcf --update-sex sexes --make-pgen --out x")
        plink("--pfile x --export bgen-1.3 ref-first --out x")
        self.same("x.vcf", "x.pgen", "x.bgen")
        self.same(*(f"x.{kind} --haploid double" for kind in ["vcf", "pgen", "bgen"]))

    def of_predictions(self) -> None:
        """Of males on X, whichever way the fit counted them and whichever allele a file counts."""
        plink("--pfile x --make-bed --export bgen-1.2 --out other")
        lines = Path("x.vcf").read_text().splitlines()
        calls = next(line for line in lines if line.startswith("X")).split("\t")[9:]
        y = (f"s{i}\t{call.count('1') + rng.gauss(0, 0.1)}\n" for i, call in enumerate(calls))
        Path("y.tsv").write_text("id\ty\n" + "".join(y))
        for fitted in ["x.pgen", "x.bgen", "x.pgen --haploid double", "other.bed"]:
            self.fit(fitted)
            expected = self.predict("x.vcf")
            assert len(set(expected.split()[3::2])) > 1, "the fit selected nothing"
            for new in ["x.pgen", "x.bgen", "other.bgen", "other.bed"]:
                assert self.predict(new) == expected, f"{new} does not suit a fit of {fitted}"

    def of_truncation(self) -> None:
        for name in ["x.pgen", "x.bgen"]:
            Path(name).write_bytes(Path(name).read_bytes()[:-3])
            command = [self.amcr, "inspect", name]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            assert done.returncode == 2 and f"{name}, variant 20" in done.stderr, done

    def of_geuvadis(self) -> None:
        """The start of chromosome 22."""
        with tarfile.open(GEUVADIS) as archive:
            archive.extractall(filter="data")
        for name, whole, count in [
            ("g.vcf", "genotypes.chr22.vcf.gz", 6000),
            ("genes.bed", "genes.50percent.chr22.bed.gz", 20),
        ]:
            with gzip.open(whole, "rt") as lines:
                Path(name).write_text("".join(islice(lines, count)))
        plink("--vcf g.vcf --make-pgen vzs --export bgen-1.3 ref-first --out g")
        flags = "--y genes.bed --adjust genes.covariates.pc50.txt.gz --quiet"
        results = []
        for x in ["g.vcf", "g.pgen", "g.bgen"]:
            run([self.amcr, *f"fit --x {x} {flags} --loci --force --out loci".split()])
            results.append({path.name: path.read_text() for path in Path("loci").glob("*.tsv")})
        assert results[0]["credible_sets.tsv"].count("\n") > 1, "the region has no locus"
        assert results[0] == results[1] == results[2], "GEUVADIS depends on its format"
        print(f"GEUVADIS gives the same {len(results[0])} tables as VCF, PGEN and BGEN")

    def check(self) -> None:
        self.of_calls()
        self.of_many_variants()
        self.of_biallelic_calls()
        self.of_dosages()
        self.of_sex_chromosomes()
        self.of_predictions()
        self.of_truncation()
        self.of_geuvadis()
        # Otherwise the simulation has missed a way of storing calls or dosages.
        assert {kind & 7 for kind in self.record_types} == {0, 1, 2, 3, 4, 6, 7}
        assert {kind >> 5 for kind in self.record_types} == {0, 1, 2, 3, 5, 6, 7}
        print(f"{self.files} files of PLINK 2 are read as their VCFs are")


def write_fixtures(folder: Path) -> None:
    write_vcf("calls", 67, hard_calls(67, [0, 1, 0.5], [2, 3, 6]))
    plink("--vcf calls.vcf --make-pgen --out calls")
    write_vcf("dosages", 41, dosages(41))
    plink("--vcf dosages.vcf dosage=HDS --make-pgen --out dosages")
    plink("--pfile dosages --export bgen-1.3 ref-first --out dosages")
    for path in Path().iterdir():
        if path.suffix not in (".log", ".tsv"):
            shutil.copy(path, folder)


if __name__ == "__main__":
    target = Path(sys.argv[-1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if sys.argv[1] == "--fixtures":
            write_fixtures(target)
        else:
            Comparison(str(target)).check()
