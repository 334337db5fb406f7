# Furnishes the new namespaces, and runs its arguments in them. Their only interface is `lo`.
set -eu

# It changes the network and the mounts, so it must never run in the machine's own.
if [ "$$" != 1 ] || [ -n "$("$RIG_IP" link show up)" ]; then
  echo 'Run this with "npm run test:production".' >&2
  exit 1
fi

"$RIG_IP" link set lo up

# Every file of the rig is in memory, and goes with the namespace.
export TMPDIR="$RIG_FOLDER"
mount -t tmpfs tmpfs "$TMPDIR"

cover() {
  printf '%s\n' "$2" > "$TMPDIR/$1"
  if [ -e "/etc/$1" ]; then mount --bind "$TMPDIR/$1" "/etc/$1"; fi
}
cover resolv.conf 'nameserver 127.0.0.1'
# Otherwise systemd's resolver could be asked, through a socket that the namespace does not shut out.
cover nsswitch.conf 'hosts: files dns'

exec "$@"
