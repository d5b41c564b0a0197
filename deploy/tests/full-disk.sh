#!/bin/bash
# On a disk that is too small by any amount, a fit says so, and goes on once there is room.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch
clean_up() { umount disk; }

fit() { "$AMCR" fit --quiet --x "$project/examples/x.tsv" --y "$project/examples/y.tsv" --out "$1"; }

mkdir disk
mount -t tmpfs tmpfs disk
fit undisturbed >/dev/null
for ((kib = 4; ; kib += 8)); do
    mount -o "remount,size=${kib}k" disk
    fit disk/out >/dev/null 2>errors && break || status=$?
    [[ $status == 1 ]] && grep -q 'No space left' errors || fail "exit $status: $(<errors)"
    [[ ! -e disk/out/summary.json ]] || fail "a folder that is not whole has a summary"
    cat errors >>all-errors
done
grep -q journal all-errors && grep -q 'the results' all-errors || fail "the disk never filled"
same_tables undisturbed disk/out
summary_has disk/out 'resumed_shards > 0'
