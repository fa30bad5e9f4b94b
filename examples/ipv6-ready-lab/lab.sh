#!/bin/sh
# The topology of UE-RG-B-3-AKA in three network namespaces. See README.md.
set -eu

lab=${IMS_LAB:-ims-lab}
state=/run/$lab.ipv6-ready
here=$(cd "$(dirname "$0")" && pwd)
main=$here/../../dist/support/cli/main.js
access=3ffe:501:ffff:1000
core=3ffe:501:ffff:100

fail() {
  echo "lab.sh: $*" >&2
  exit 2
}

inside() {
  namespace=$lab-$1
  shift
  ip netns exec "$namespace" "$@"
}

# await WHAT COMMAND...: repeats the command until it succeeds, for 30 s at most.
await() {
  what=$1
  shift
  for _ in $(seq 300); do
    if "$@"; then return; fi
    sleep 0.1
  done
  fail "The UE got no $what. The logs are in $state."
}

start_dnsmasq() {
  role=$1
  shift
  inside "$role" dnsmasq --no-resolv --no-hosts --leasefile-ro --bind-interfaces \
    --pid-file="$state/$role.pid" --log-facility="$state/$role.log" "$@"
}

up() {
  case ${1:-} in
    ra) range=$access::,ra-stateless ;;
    # R1 relays every request, so this range only sets the M flag and clears the A flag.
    dhcpv6) range=$access::1000,$access::1000,64 ;;
    *) fail 'Say where the address of the UE comes from: "up ra" or "up dhcpv6".' ;;
  esac
  down
  trap down EXIT
  mkdir -m 700 "$state"
  echo "$1" >"$state/mode"
  for role in ue r1 core; do
    ip netns add "$lab-$role"
    ip -n "$lab-$role" link set lo up
  done
  for role in r1 core; do inside $role sysctl -qw net.ipv6.conf.default.accept_dad=0; done
  inside r1 sysctl -qw net.ipv6.conf.all.forwarding=1

  ip -n "$lab-r1" link add access type veth peer name eth0 netns "$lab-ue"
  ip -n "$lab-r1" link add core type veth peer name eth0 netns "$lab-core"
  ip -n "$lab-r1" address add $access::1/64 dev access
  ip -n "$lab-r1" address add $core::1/64 dev core
  for host in 10 20 30 40 50; do ip -n "$lab-core" address add $core::$host/64 dev eth0; done
  for device in access core; do ip -n "$lab-r1" link set $device up; done
  ip -n "$lab-core" link set eth0 up
  ip -n "$lab-core" route add default via $core::1
  # The interface identifier that gives the UE the test case's address.
  ip -n "$lab-ue" token set ::1000 dev eth0

  start_dnsmasq core --conf-file="$here/dnsmasq.conf"
  start_dnsmasq r1 --conf-file=/dev/null --port=0 --interface=access --interface=core \
    --enable-ra --dhcp-range="$range" --dhcp-relay=$access::1,$core::50
  trap - EXIT
}

down() {
  for role in ue r1 core; do
    [ -e "/run/netns/$lab-$role" ] || continue
    pid=$(cat "$state/$role.pid" 2>/dev/null || true)
    # The number in an old file may belong to another process by now.
    while ip netns pids "$lab-$role" | grep -qx "${pid:-none}"; do
      kill "$pid" 2>/dev/null || true
      sleep 0.1
    done
    ip netns delete "$lab-$role"
  done
  rm -rf "$state"
}

has_address() {
  [ -n "$(ip -n "$lab-ue" -6 address show dev eth0 scope "$1" -tentative)" ]
}

has_router() {
  [ -n "$(ip -n "$lab-ue" -6 route show default)" ]
}

# Switches the UE on: its address, then the P-CSCF by DHCPv6 and DNS (TS 24.229 9.2.1), then SIP.
ue() {
  rm -f "$state/learnt" "$state/leases"
  ip -n "$lab-ue" link set eth0 down
  ip -n "$lab-ue" link set eth0 up
  await 'link-local address' has_address link
  await 'router advertisement' has_router
  if [ "$(cat "$state/mode")" = ra ]; then wanted=-S; else wanted=-N; fi
  inside ue dhclient -6 $wanted -D LL -d --no-pid -cf "$here/dhclient.conf" -lf "$state/leases" \
    -sf "$here/dhclient-script.sh" -e "LEARNT=$state/learnt" eth0 >"$state/ue.log" 2>&1 &
  await 'answer from DHCPv6' test -s "$state/learnt"
  await 'global address' has_address global

  read -r dns name <"$state/learnt"
  pcscf=$(inside ue node -e '
    const resolver = new dns.promises.Resolver();
    resolver.setServers([process.argv[1]]);
    resolver.resolve6(process.argv[2]).then(([address]) => console.log(address));
  ' "$dns" "$name") || fail "The DNS server $dns did not resolve the P-CSCF $name."

  # The UE does not see the ss section of the bench file: it knows only what it has learnt.
  {
    echo "ss: { address: '$pcscf' }"
    sed -n '/^ue:/,$p' "$here/bench.yaml"
  } >"$state/ue.yaml"
  exec ip netns exec "$lab-ue" node "$main" ue --bench "$state/ue.yaml"
}

run() {
  exec ip netns exec "$lab-core" node "$main" run UE-RG-B-3-AKA --bench "$here/bench.yaml" "$@"
}

case ${1:-} in
  up | down | run | ue) ;;
  *) fail 'Usage: lab.sh up ra|dhcpv6, lab.sh run [OPTION...], lab.sh down' ;;
esac
case $lab in *[!a-zA-Z0-9-]*) fail 'IMS_LAB may hold only letters, digits and hyphens.' ;; esac
[ "$(id -u)" = 0 ] || fail 'Network namespaces need root. Run with sudo.'
for tool in ip sysctl dnsmasq dhclient node; do
  command -v $tool >/dev/null ||
    fail "$tool is not in PATH. The lab needs Node.js, iproute2, procps, dnsmasq-base and isc-dhcp-client."
done
case $1 in run | ue) [ -e "$state/mode" ] || fail 'The lab is not up. Run "lab.sh up ra" first.' ;; esac
"$@"
