"""Writes one SIP conversation as a capture in each form that labs take, with Scapy's packets and file writers.

Usage: inspect_captures.py FOLDER, with JSON on standard input: {"ck": HEX, "ik": HEX, "conversations": {NAME: STEPS}}.
Each conversation gives a file NAME.FORM for each of FORMS.
"""

import json
import sys

from scapy.contrib.gtp import GTP_U_Header, GTPPDUSessionContainer
from scapy.layers.inet import IP, TCP, UDP, fragment
from scapy.layers.inet6 import IPv6, IPv6ExtHdrDestOpt, IPv6ExtHdrFragment, fragment6
from scapy.layers.ipsec import ESP, SecurityAssociation
from scapy.layers.l2 import CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Ether, Loopback
from scapy.layers.ppp import PPPoE
from scapy.utils import PcapNgWriter, PcapWriter

REQUEST = json.load(sys.stdin)
CK, IK = bytes.fromhex(REQUEST["ck"]), bytes.fromhex(REQUEST["ik"])
CIPHERS = {"null": ("NULL", None), "aes-cbc": ("AES-CBC", CK)}
SEGMENT = 400
# The sequence numbers wrap round within the first message.
FIRST = 2**32 - 500


def segments(step, streams):
    """UDP, or TCP after a SYN: with the first two segments of a message swapped, and one sent again."""
    ports, data = {"sport": step["ports"][0], "dport": step["ports"][1]}, step["text"].encode()
    if not step["tcp"]:
        return [UDP(**ports) / data]
    key, back = (*step["hosts"], *step["ports"]), (*step["hosts"][::-1], *step["ports"][::-1])
    fields = {**ports, "ack": streams.get(back, FIRST) % 2**32}
    opening = [] if key in streams else [TCP(**fields, flags="SA" if back in streams else "S", seq=FIRST - 1)]
    first = streams.get(key, FIRST)
    streams[key] = first + len(data)
    pieces = [
        TCP(**fields, flags="PA", seq=(first + at) % 2**32) / data[at : at + SEGMENT]
        for at in range(0, len(data), SEGMENT)
    ]
    return opening + pieces[1::-1] + pieces[1:]


def packets(steps):
    streams, sas = {}, {}
    for second, step in enumerate(steps):
        source, destination = step["hosts"]
        for segment in segments(step, streams):
            header = IPv6(src=source, dst=destination) if ":" in source else IP(src=source, dst=destination)
            packet = header.__class__(bytes(header / segment))
            if "spi" in step:
                cipher, key = CIPHERS[step["ealg"]]
                sa = SecurityAssociation(ESP, step["spi"], 1, cipher, key, auth_algo="HMAC-SHA1-96", auth_key=IK + bytes(4))
                packet = sas.setdefault(step["spi"], sa).encrypt(packet)
            yield second, header.__class__(bytes(packet))


def ethernet():
    return Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:02")


def fragments(packet, number):
    """The last comes first."""
    if packet.version == 4:
        packet.id = number
        return fragment(packet, 256)[::-1]
    header = IPv6(src=packet.src, dst=packet.dst) / IPv6ExtHdrFragment(id=number, nh=packet.nh)
    return fragment6(header / bytes(packet.payload), 320)[::-1]


def with_options(packet):
    if packet.version == 6:
        return IPv6(src=packet.src, dst=packet.dst) / IPv6ExtHdrDestOpt(nh=packet.nh) / bytes(packet.payload)
    return IP(src=packet.src, dst=packet.dst, proto=packet.proto, options=b"\x01" * 4) / bytes(packet.payload)


def tunnel(packet, five_g=False):
    header = GTP_U_Header(teid=7, gtp_type=255)
    if five_g:
        header = GTP_U_Header(teid=7, gtp_type=255, E=1, next_ex=0x85) / GTPPDUSessionContainer(type=1, QFI=5)
    outer = IP(src="203.0.113.1", dst="203.0.113.2") / UDP(sport=2152, dport=2152)
    return IP(bytes(outer / header / bytes(packet)))


def ether_type(packet):
    return 0x0800 if packet.version == 4 else 0x86DD


FORMS = {
    "ethernet": (1, lambda p, n: [ethernet() / p]),
    "ethernet-with-fcs": (1, lambda p, n: [bytes(ethernet() / p) + b"\xde\xad\xbe\xef"]),
    "vlan": (1, lambda p, n: [ethernet() / Dot1Q(vlan=7) / p]),
    "two-vlans": (1, lambda p, n: [ethernet() / Dot1AD(vlan=7) / Dot1Q(vlan=8) / p]),
    "pppoe": (1, lambda p, n: [ethernet() / PPPoE() / (b"\x00\x21" if p.version == 4 else b"\x00\x57") / p]),
    "cooked": (113, lambda p, n: [CookedLinux(proto=ether_type(p)) / p]),
    "cooked-2": (276, lambda p, n: [CookedLinuxV2(proto=ether_type(p)) / p]),
    "loopback": (0, lambda p, n: [Loopback(type=2 if p.version == 4 else 24) / p]),
    "raw": (101, lambda p, n: [p]),
    "ip-options": (101, lambda p, n: [with_options(p)]),
    "gtp-u": (1, lambda p, n: [ethernet() / tunnel(p)]),
    "gtp-u-5g": (1, lambda p, n: [ethernet() / tunnel(p, True)]),
    "fragments": (1, lambda p, n: [ethernet() / f for f in fragments(p, n)]),
    "fragments-in-gtp-u": (101, lambda p, n: [tunnel(f) for f in fragments(p, n)]),
    "gtp-u-in-fragments": (101, lambda p, n: fragments(tunnel(p), n)),
    "twice": (101, lambda p, n: [copy for f in fragments(p, n) for copy in (tunnel(f), f)]),
}


def main(folder):
    for name, steps in REQUEST["conversations"].items():
        sent = list(packets(steps))
        for form, (linktype, frames) in FORMS.items():
            order = ">" if form == "vlan" else "<"
            with PcapWriter(f"{folder}/{name}.{form}", linktype=linktype, endianness=order) as writer:
                writer.write_header(None)
                for number, (second, packet) in enumerate(sent, 1):
                    for frame in frames(packet.copy(), number):
                        writer.write_packet(bytes(frame), sec=1_700_000_000 + second, usec=number)
        with PcapNgWriter(f"{folder}/{name}.pcapng") as writer:
            for second, packet in sent:
                frame = ethernet() / packet
                frame.time = 1_700_000_000 + second
                writer.write(frame)


main(sys.argv[1])
