"""The UE's end of an SA set, with Scapy's ESP and TCP headers, and keys expanded here from TS 33.203 Annex I.

Usage: scapy_ue.py ACTION JSON, where JSON is a list of SA sets as the UE sees them. Exits non-zero on any surprise.
"""

import hashlib
import hmac
import json
import socket
import sys

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from scapy.layers.inet import IP, TCP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.ipsec import ESP, SecurityAssociation

LARGE = bytes(range(251)) * 16


def salt(ck, ik, fc, label):
    return hmac.digest(ck + ik, bytes([fc]) + label + len(label).to_bytes(2, "big"), hashlib.sha256)[-4:]


class ScapySa:
    def __init__(self, spi, alg, ealg, ck, ik):
        cipher, cipher_key = {
            "null": ("NULL", None),
            "aes-cbc": ("AES-CBC", ck),
            "des-ede3-cbc": ("3DES", ck + ck[:8]),
            "aes-gcm": ("AES-GCM", ck + salt(ck, ik, 0x59, b"AES_GCM_SALT")),
        }[ealg]
        mac, mac_key = {
            "null": ("NULL", None),
            "hmac-sha-1-96": ("HMAC-SHA1-96", ik + bytes(4)),
            "hmac-md5-96": ("HMAC-MD5-96", ik),
        }[alg]
        self.sa = SecurityAssociation(
            ESP, spi=spi, crypt_algo=cipher, crypt_key=cipher_key, auth_algo=mac, auth_key=mac_key
        )

    def seal(self, packet):
        return bytes(self.sa.encrypt(packet)[ESP])

    def open(self, header, esp):
        return self.sa.decrypt(header.__class__(bytes(header / ESP(esp)))).payload


class GmacSa:
    """Scapy 2.5 has no RFC 4543, so this framing is our own second reading of it."""

    def __init__(self, spi, ck, ik):
        self.spi, self.sequence = spi, 0
        self.gcm, self.salt = AESGCM(ik), salt(ck, ik, 0x58, b"AES_GMAC_SALT")

    def seal(self, packet):
        self.sequence += 1
        inner, iv = bytes(packet.payload), self.sequence.to_bytes(8, "big")
        pad = -(len(inner) + 2) % 4
        trailer = bytes(range(1, pad + 1)) + bytes([pad, 6 if TCP in packet else 17])
        covered = self.spi.to_bytes(4, "big") + self.sequence.to_bytes(4, "big") + iv + inner + trailer
        return covered + self.gcm.encrypt(self.salt + iv, b"", covered)

    def open(self, _header, esp):
        self.gcm.decrypt(self.salt + esp[8:16], esp[-16:], esp[:-16])
        return {6: TCP, 17: UDP}[esp[-17]](esp[16 : -18 - esp[-18]])


class Ue:
    """Speaks from port-c to the SS's port-s."""

    def __init__(self, sa_set):
        self.sa_set, self.local, self.remote = sa_set, sa_set["local"], sa_set["remote"]
        self.ipv6 = ":" in self.local["address"]
        self.ip = IPv6 if self.ipv6 else IP
        self.ports = {"sport": self.local["portC"], "dport": self.remote["portS"]}
        self.outbound, self.inbound = self.sa(self.remote["spiS"]), self.sa(self.local["spiC"])
        self.socket = self.raw_socket(50)

    def raw_socket(self, protocol):
        raw = socket.socket(socket.AF_INET6 if self.ipv6 else socket.AF_INET, socket.SOCK_RAW, protocol)
        raw.settimeout(20)
        return raw

    def sa(self, spi, ik=None):
        ck, ik = bytes(self.sa_set["ck"]["data"]), ik or bytes(self.sa_set["ik"]["data"])
        alg, ealg = self.sa_set["algorithms"]["alg"], self.sa_set["algorithms"]["ealg"]
        return GmacSa(spi, ck, ik) if alg == "aes-gmac" else ScapySa(spi, alg, ealg, ck, ik)

    def packet(self, segment):
        return self.ip(bytes(self.ip(src=self.local["address"], dst=self.remote["address"]) / segment))

    def send_esp(self, esp):
        self.socket.sendto(esp, (self.remote["address"], 0))

    def send(self, segment, sa=None):
        esp = (sa or self.outbound).seal(self.packet(segment))
        self.send_esp(esp)
        return esp

    def receive(self):
        esp = b""
        # The connection of the set before may still be sending.
        while int.from_bytes(esp[:4], "big") != self.local["spiC"]:
            esp = self.socket.recv(65535)[0 if self.ipv6 else 20 :]
        header = self.ip(src=self.remote["address"], dst=self.local["address"])
        segment = self.inbound.open(header, esp)
        assert (segment.sport, segment.dport) == (self.ports["dport"], self.ports["sport"])
        rebuilt = header / segment.copy()
        del rebuilt.payload.chksum
        assert self.ip(bytes(rebuilt)).payload.chksum == segment.chksum
        return segment

    def connect(self):
        self.send(TCP(**self.ports, flags="S", seq=99, options=[("MSS", 1460)]))
        answer = self.receive()
        assert answer.flags == "SA" and answer.ack == 100
        self.send(TCP(**self.ports, flags="A", seq=100, ack=answer.seq + 1))
        return answer.seq + 1


def echo(ue):
    """Sends LARGE over UDP and over TCP, and expects it back on each."""
    ue.send(UDP(**ue.ports) / LARGE)
    assert bytes(ue.receive().payload) == LARGE
    start = ue.connect()
    ue.send(TCP(**ue.ports, flags="PA", seq=100, ack=start) / LARGE)
    stream = b""
    while len(stream) < len(LARGE):
        segment = ue.receive()
        if segment.seq == (start + len(stream)) % 2**32:
            stream += bytes(segment.payload)
    assert stream == LARGE
    ue.send(TCP(**ue.ports, flags="R", seq=100 + len(LARGE)))


def faults(ue):
    ue.send(UDP(**ue.ports) / b"unknown-spi", ue.sa(4711))
    ue.send(UDP(**ue.ports) / b"bad-icv", ue.sa(ue.remote["spiS"], ik=bytes(16)))
    ue.send_esp(ue.send(UDP(**ue.ports) / b"once"))
    assert bytes(ue.receive().payload) == b"once"
    ue.send(UDP(sport=5060, dport=ue.ports["dport"]) / b"wrong-ports")
    ue.send(UDP(**ue.ports, chksum=1) / b"malformed")
    ack = ue.connect()
    ue.send(TCP(**ue.ports, flags="PA", seq=100, ack=ack) / b"first")
    # The echo shows that the connection has been accepted.
    while not bytes(ue.receive().payload):
        pass
    clear = ue.packet(TCP(**ue.ports, flags="PA", seq=105, ack=ack) / b"unprotected")
    ue.raw_socket(6).sendto(bytes(clear.payload), (ue.remote["address"], 0))
    ue.send(TCP(**ue.ports, flags="PA", seq=105, ack=ack) / b"in its place")


for each in json.loads(sys.argv[2]):
    {"echo": echo, "faults": faults}[sys.argv[1]](Ue(each))
