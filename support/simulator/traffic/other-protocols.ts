const TLS_HANDSHAKE = 0x16;
/** The first byte of the version in a record (RFC 8446 5.1, RFC 6347 4.1). */
const TLS_VERSIONS: Record<number, string> = { 0x03: 'TLS', 0xfe: 'DTLS' };

/** Names the start of a transport for SIP that the SS lacks. */
export function otherProtocolOf(bytes: Buffer): string | undefined {
  const webSocket = /^(upgrade:[ \t]*websocket|sec-websocket-)/im.test(bytes.toString('latin1', 0, 2048));
  const secured = bytes[0] === TLS_HANDSHAKE ? TLS_VERSIONS[bytes[1] ?? 0] : undefined;
  const name = webSocket ? 'WebSocket' : secured;
  return name && `a ${name} handshake, though the SS speaks SIP only over UDP and TCP`;
}
