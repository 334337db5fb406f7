# Installs the Debian packages that it is given, as root. Debian would also start their servers, now
# and at each boot, and nginx and Caddy on every interface. The tests start their own.
set -eu
export DEBIAN_FRONTEND=noninteractive

# A package starts no service while this program answers 101: see invoke-rc.d(8).
policy=/usr/sbin/policy-rc.d
if [ ! -e "$policy" ]; then
  trap 'rm -f "$policy"' EXIT
  trap 'exit 130' HUP INT TERM
  printf '#!/bin/sh\nexit 101\n' > "$policy"
  chmod +x "$policy"
fi

apt-get --quiet --yes update
apt-get --quiet --yes install --no-install-recommends "$@"

# Each of these packages gives its service its own name.
for name in "$@"; do
  if [ -e "/lib/systemd/system/$name.service" ] && command -v systemctl > /dev/null; then
    systemctl disable "$name.service"
  elif [ -e "/etc/init.d/$name" ]; then
    update-rc.d "$name" disable
  fi
done
