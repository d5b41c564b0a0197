#!/bin/bash
# The static binary finds hosts by name, whatever plug-ins nsswitch.conf names and whichever of
# their addresses works.
source "$(dirname "$0")/common.sh"
isolate
enter_scratch

[[ $(ldd "$AMCR" 2>&1) != *'=>'* ]] || fail "$AMCR is not static"

# Sockets in the file system reach past a network namespace, to the machine's own resolvers.
mount -t tmpfs tmpfs /run
echo 'hosts: myhostname files' >nsswitch.conf
echo 'nameserver 127.0.0.1' >resolv.conf
printf '127.0.0.1 localhost\n127.0.0.7 head-node\n' >hosts
for file in nsswitch.conf resolv.conf hosts; do
    # Where resolv.conf is a link into /run, it is gone, and glibc asks 127.0.0.1 anyway.
    [[ ! -e /etc/$file ]] || mount --bind "$file" "/etc/$file"
done
hostname own-name
getent ahosts own-name >/dev/null || fail "libnss-myhostname is not installed"

"$AMCR" keygen job.key >/dev/null
fit() {
    "$AMCR" fit --quiet --x "$project/examples/x.tsv" --y "$project/examples/y.tsv" "$@" >/dev/null
}
fit --out undisturbed

# A coordinator that listens on the first host is found by a worker that dials the second.
meet() {
    rm -rf out
    fit --out out --listen "$1:7070" --key job.key --wait 60 --linger 0 &
    "$AMCR" worker --quiet --connect "$2:7070" --key job.key --wait 60 ||
        fail "the worker for $2 ended with $?"
    wait $! || fail "the coordinator on $1 ended with $?"
    same_tables undisturbed out
}

meet 127.0.0.1 localhost
meet 127.0.0.7 head-node
meet localhost 127.0.0.1
meet head-node 127.0.0.7

# One socket takes both protocols, even where that is not the system's default.
if [[ -e /proc/net/if_inet6 ]] && grep -q lo /proc/net/if_inet6; then
    echo 1 >/proc/sys/net/ipv6/bindv6only
    meet '[::]' '[::1]'
fi
meet '[::]' 127.0.0.1

# The name's first address is a frozen coordinator's, whose full queue drops further packets.
printf '127.0.0.2 twice\n127.0.0.3 twice\n' >>hosts
echo 'multi on' >host.conf
[[ ! -e /etc/host.conf ]] || mount --bind host.conf /etc/host.conf
[[ $(getent ahosts twice | cut -d' ' -f1 | uniq | xargs) == '127.0.0.2 127.0.0.3' ]] || fail "twice is not"
for queued in 0 3; do
    python3 -c '
import signal, socket, sys
frozen = socket.create_server(("127.0.0.2", 7070), backlog=1)
queue = [socket.socket() for _ in range(int(sys.argv[1]))]
for own in queue:
    own.setblocking(False)
    own.connect_ex(("127.0.0.2", 7070))
open("is-frozen", "w").close()
signal.pause()' "$queued" &
    frozen=$!
    await rm is-frozen 2>/dev/null
    meet 127.0.0.3 twice
    { kill "$frozen"; wait "$frozen"; } 2>/dev/null || true
done

# From here on, only the plug-in knows these names.
: >hosts
meet 127.0.0.1 localhost
meet 0.0.0.0 own-name
meet own-name own-name

# The name stays unknown, for want of an entry or of getent, and the worker says what to do.
gives_up() {
    PATH=$2 "$AMCR" worker --connect "$1:7070" --key job.key --wait 0 2>errors && status=0 || status=$?
    [[ $status == 1 ]] && grep -q 'IP address' errors || fail "exit $status: $(<errors)"
}
gives_up no-such-node "$PATH"
gives_up own-name "$scratch"

echo 'hosts: files' >nsswitch.conf
meet localhost localhost
