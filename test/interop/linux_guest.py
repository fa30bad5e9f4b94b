#!/usr/bin/python3 -I
"""Process 1 of the guest in linux-guest.ts. It runs commands and uses plain sockets, so all ESP is the kernel's.

Each line on the second console names a file with a JSON call, and gets one line in answer. Bytes are in hexadecimal.
"""

import json
import os
import select
import socket
import subprocess
import traceback
import tty
from pathlib import Path

# The root is the host's, and read-only. Debian keeps the modules where modprobe does not look.
BOOT = """
mount -t proc proc /proc
mount -t tmpfs tmpfs /run
mkdir /run/lib
ln -s /usr/lib/uml/modules /run/lib/modules
printf '#!/bin/sh\\nexec /sbin/modprobe --dirname /run "$@"\\n' >/run/modprobe
chmod +x /run/modprobe
echo /run/modprobe >/proc/sys/kernel/modprobe
/run/modprobe ipv6
echo 0 >/proc/sys/net/ipv6/conf/vec0/accept_dad
"""

sockets = {}


def run(*command):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)}: {done.stderr}")
    return done.stdout


def bound(transport, address, port):
    if (transport, address, port) not in sockets:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        new = socket.socket(family, socket.SOCK_STREAM if transport == "TCP" else socket.SOCK_DGRAM)
        new.bind((address, port))
        sockets[transport, address, port] = new
    return sockets[transport, address, port]


def listen(address, port):
    bound("UDP", address, port)
    bound("TCP", address, port).listen()


def connected(transport, local, remote):
    """A listening socket accepts its connection, and any other connects. Each port has one peer."""
    key = (transport, local["address"], local["port"])
    own = bound(*key)
    if own.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
        own = sockets[key] = own.accept()[0]
    try:
        own.getpeername()
    except OSError:
        own.connect((remote["address"], remote["port"]))
    return own


def send(data, path):
    connected(**path).sendall(bytes.fromhex(data))


def receive(length, path):
    """One datagram, or `length` bytes of a connection."""
    own = connected(**path)
    data = own.recv(65535)
    while path["transport"] == "TCP" and len(data) < length and (more := own.recv(65535)):
        data += more
    return data.hex()


def has_input(path):
    return bool(select.select([connected(**path)], [], [], 0)[0])


def set_patience(seconds):
    socket.setdefaulttimeout(seconds)


def serve():
    methods = {method.__name__: method for method in (run, listen, send, receive, has_input, set_patience)}
    console = os.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY)
    tty.setraw(console)
    answers = open(console, "w", closefd=False)
    print("{}", file=answers, flush=True)
    for line in open(console, closefd=False):
        method, *args = json.loads(Path(line.strip()).read_text())
        try:
            answer = {"result": methods[method](*args)}
        except Exception:
            answer = {"error": traceback.format_exc()}
        print(json.dumps(answer), file=answers, flush=True)


os.environ["PATH"] = "/usr/sbin:/usr/bin:/sbin:/bin"
run("sh", "-ec", BOOT)
serve()
