#!/bin/bash
# Under QEMU, the build for aarch64 passes the kernels' tests, selects what x86 does, and works for
# an x86 coordinator. It says nothing of speed.
#
# Needs NumPy, Debian's gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user, and Rust's
# standard library for the target. With only its source, as in conda-forge's rust-src, set
# RUSTC_BOOTSTRAP=1 and CARGO_UNSTABLE_BUILD_STD=std.
source "$(dirname "$0")/common.sh"
target=aarch64-unknown-linux-gnu data=$(dirname "$yeast")
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{LINKER=aarch64-linux-gnu-gcc,RUNNER=qemu-aarch64}
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS='-C target-feature=+crt-static'
export CARGO_TARGET_DIR=$project/target/arm

if [[ $$ != 1 ]]; then
    cd "$project"
    # Naming a test of the command builds the command too, without compiling its dependencies twice.
    cargo test --locked --target $target --package amcr --package amcr-common --lib --test released -- \
        kernels:: packed:: lasso:: genotypes:: arithmetic:: association::
fi
isolate
enter_scratch
tar -xzf "$("$project/packaging/tarball" --arch aarch64 --binary "$CARGO_TARGET_DIR/$target/debug/amcr" --out .)"
on_arm() { qemu-aarch64 amcr-*-aarch64-linux/bin/amcr "$@" --quiet >/dev/null; }
on_x86() { "$AMCR" "$@" --quiet >/dev/null; }

for preset in default paper; do
    inputs=(--x "$data/gbm_top/x.tsv" --y "$data/gbm_top/y.tsv" --preset "$preset")
    on_x86 fit "${inputs[@]}" --out "x86-$preset"
    on_arm fit "${inputs[@]}" --out "arm-$preset"
    for table in coefficients edges; do
        (($(wc -l <"x86-$preset/$table.tsv") > 1)) || fail "there are no $table"
        cmp <(cut -f1,2 "x86-$preset/$table.tsv") <(cut -f1,2 "arm-$preset/$table.tsv")
    done
done

# Every stage, and then genotypes that are so many that they stay packed.
"$AMCR" keygen job.key >/dev/null
with_arm_worker() {
    rm -rf alone mixed
    on_x86 fit "$@" --out alone
    on_x86 fit "$@" --out mixed --listen 127.0.0.1:7070 --key job.key --wait 60 --linger 0 &
    on_arm worker --connect 127.0.0.1:7070 --key job.key --wait 60
    wait $!
    same_tables alone mixed
    for table in alone/*.tsv; do cmp "$table" "mixed/${table#*/}"; done
}
places() { head -n 1 "$1" | tr '\t' '\n' | awk 'NR == 1 { print "id chr pos"; next } { print $0, 1, NR * 200000 }'; }
places "$project/examples/x.tsv" >variants.txt
places "$project/examples/y.tsv" >genes.txt
with_arm_worker --x "$project/examples/x.tsv" --y "$project/examples/y.tsv" --preset paper --tune cv \
    --folds 2 --fdr 0.05 --modules --loci --x-positions variants.txt --y-positions genes.txt
python3 "$project/bench/plink.py" cohort 200 21000 8 2
with_arm_worker --x cohort/x.bed --y cohort/y.tsv --adjust cohort/adjust.tsv --related genotypes
