#!/bin/bash
# The Compose file fits the yeast data with three workers, of which one is killed and one cut off.
source "$(dirname "$0")/common.sh"
enter_scratch

export COMPOSE_PROJECT_NAME=amcr-check-$$ COMPOSE_FILE=$project/deploy/compose/compose.yaml
export AMCR_IMAGE=$COMPOSE_PROJECT_NAME AMCR_USER=4321:4321 AMCR_THREADS=1
export AMCR_INPUTS=$scratch/inputs AMCR_RESULTS=$scratch/results
export AMCR_FIT='--x /inputs/x.tsv.gz --y /inputs/y.tsv.gz'
network=${COMPOSE_PROJECT_NAME}_default

compose() {
    if docker compose version &>/dev/null; then docker compose "$@"; else docker-compose "$@"; fi
}
clean_up() {
    [[ $1 == 0 ]] || compose logs --no-color --timestamps || true
    compose down --volumes --timeout 1 &>/dev/null || true
    docker rmi "$AMCR_IMAGE" "$AMCR_IMAGE:build" &>/dev/null || true
}
logs_show() { (($(docker logs "$coordinator" 2>&1 | grep -c "$1") >= ${2:-1})); }
has_exited() { [[ $(docker inspect --format '{{.State.Status}}' "$1") == exited ]]; }
exits_with() {
    await has_exited "$2"
    local state
    state=$(docker inspect --format '{{.State.ExitCode}} after {{.RestartCount}} restarts' "$2")
    [[ $state == "$1 after 0 restarts" ]] || fail "$2 ended with $state"
}

# The build from source cannot be tried where no image can be pulled. It needs every crate, and
# must end in the same stage as the one that is tried.
last_stage() { sed -n '/^FROM scratch$/,$p' "$project/deploy/$1"; }
diff <(last_stage Dockerfile) <(last_stage prebuilt.Dockerfile)
for manifest in "$project"/*/Cargo.toml; do
    grep -qx "!$(basename "${manifest%/*}")" "$project/.dockerignore" ||
        fail ".dockerignore hides $manifest"
done
mkdir context results
cp "$AMCR" context/amcr
cp "$project/.dockerignore" context
cp "$project/deploy/prebuilt.Dockerfile" context/Dockerfile
# The first stage gets a tag too, so that it can be removed.
docker build --quiet --target build --tag "$AMCR_IMAGE:build" context >/dev/null
docker build --quiet --tag "$AMCR_IMAGE" context >/dev/null
[[ $(docker inspect --format '{{.Config.User}}' "$AMCR_IMAGE") == 65532:65532 ]] || fail "root"

cp -rL "$yeast" inputs
chown -R "$AMCR_USER" inputs results
"$AMCR" fit --quiet --x inputs/x.tsv.gz --y inputs/y.tsv.gz --out undisturbed >/dev/null

# The workers start first, so that none misses the job.
compose up --detach --scale worker=3 worker
mapfile -t workers < <(compose ps --quiet worker)
compose up --no-start coordinator
coordinator=$(compose ps --all --quiet coordinator)
docker start "$coordinator" >/dev/null
await logs_show 'a worker joined' 3
await logs_show 'step 1a'

docker network disconnect "$network" "${workers[0]}" &
docker kill "${workers[1]}" >/dev/null
wait $!
cut_off=$SECONDS
await logs_show 'it fell silent, shards: [1-9]'
echo "the shards of the worker that was cut off went to others after $((SECONDS - cut_off)) s"
logs_show 'its connection closed' || fail "the killed worker was not missed"
docker network connect "$network" "${workers[0]}"

exits_with 0 "$coordinator"
exits_with 0 "${workers[0]}"
exits_with 137 "${workers[1]}"
exits_with 0 "${workers[2]}"
same_tables undisturbed results
