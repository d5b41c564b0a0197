#!/bin/bash
# A job is refused if what others use of its control group, or its workers, leave it too little.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch

# The accounts of a group of 1,000 MiB, in place of the kernel's.
mount -t tmpfs tmpfs /sys/fs/cgroup
mkdir /sys/fs/cgroup/memory
use() {
    cd /sys/fs/cgroup
    echo $((1000 << 20)) | tee memory.max >memory/memory.limit_in_bytes
    echo $(($1 << 20)) | tee memory.current >memory/memory.usage_in_bytes
    printf "%s $(($2 << 20))\n" {,total_}inactive_file | tee memory.stat >memory/memory.stat
    cd "$scratch"
}

# Beside its inputs, the coordinator takes 27 MiB and each worker 19.
"$AMCR" simulate --quiet --model 1 --n 1000 --p 10 --q 1000 --out . >/dev/null
ends_with() {
    rm -rf out
    "$AMCR" fit --quiet --x x.tsv --y y.tsv --out out "${@:2}" &>log && status=0 || status=$?
    [[ $status == "$1" ]] && { [[ $1 == 0 ]] || grep -q 'the fit.* needs about' log; } ||
        fail "exit $status: $(<log)"
}
use 960 0 && ends_with 2
use 960 60 && ends_with 0 --workers 2
use 960 60 && ends_with 2 --workers 4
