# What the checks in this folder share. Each takes a static amcr binary from $AMCR.
# shellcheck shell=bash

set -euo pipefail

project=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
yeast=$(realpath -m "${AMCR_DATA:-$project/../shared/data}/yeast_eqtl")
AMCR=$(realpath "${AMCR:?set it to a static amcr binary}")
export AMCR

# Starts the calling script again where it has only a loopback network and its own mounts and
# host name, and where no process outlives it.
isolate() {
    if [[ $$ != 1 ]]; then
        exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0"
    fi
    ip link set lo up
}

# Moves to an empty folder, which goes at exit, after `clean_up` if the script defines that.
enter_scratch() {
    scratch=$(mktemp -d)
    trap 'status=$?; ! declare -F clean_up >/dev/null || clean_up $status; rm -rf "$scratch"' EXIT
    chmod 755 "$scratch"
    cd "$scratch"
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Until the command succeeds.
await() {
    local deadline=$((SECONDS + 300))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for: $*"
        sleep 0.05
    done
}

same_tables() {
    (($(wc -l <"$1/coefficients.tsv") > 1)) || fail "$1 has nothing to compare"
    for table in coefficients edges gamma responses covariates; do
        cmp "$1/$table.tsv" "$2/$table.tsv"
    done
}

# Whether a Python expression holds for the keys of a folder's summary.json.
summary_has() {
    python3 -c 'import json, sys; sys.exit(not eval(sys.argv[2], json.load(open(sys.argv[1]))))' \
        "$1/summary.json" "$2" || fail "not in $1/summary.json: $2"
}
