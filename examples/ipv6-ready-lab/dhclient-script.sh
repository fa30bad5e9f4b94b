#!/bin/sh
# Stands in for the system's dhclient-script, which would rewrite /etc/resolv.conf even from inside a namespace.
PATH=/usr/sbin:/usr/bin:/sbin:/bin

if [ -n "$new_ip6_address" ]; then
  ip address replace "$new_ip6_address/128" dev "$interface" valid_lft "$new_max_life" preferred_lft "$new_preferred_life"
fi
if [ -n "$new_dhcp6_sip_servers_names" ]; then
  echo "${new_dhcp6_name_servers%% *} ${new_dhcp6_sip_servers_names%% *}" >"$LEARNT"
fi
