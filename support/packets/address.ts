import ipaddr from 'ipaddr.js';
import { isIP, isIPv4, isIPv6 } from 'node:net';

export interface Endpoint {
  /** In canonical form, without brackets. */
  readonly address: string;
  readonly port: number;
}

/** The one spelling of an IP address (RFC 5952), with or without brackets on input; undefined for anything else. */
export function canonicalAddress(text: string): string | undefined {
  const bare = text.startsWith('[') && text.endsWith(']') ? text.slice(1, -1) : text;
  const family = bare.includes(':') ? isIP(bare) : isIPv4(bare) ? 4 : 0;
  if (family === 0) return undefined;
  return family === 4 ? bare : ipaddr.IPv6.parse(bare.split('%')[0] ?? bare).toRFC5952String();
}

/** A host as SIP writes it: an IPv6 address goes in brackets. */
export function formatHost(host: string): string {
  return host.includes(':') && isIPv6(host) ? `[${host}]` : host;
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return `${formatHost(address)}:${port}`;
}

export type Transport = 'UDP' | 'TCP';
