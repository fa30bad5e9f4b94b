import type Ipaddr from 'ipaddr.js';
import { createRequire } from 'node:module';
import { isIPv4 } from 'node:net';

// An import would first scan the package for its exports.
export const ipaddr = createRequire(import.meta.url)('ipaddr.js') as typeof Ipaddr;

export interface Endpoint {
  /** In canonical form, without brackets. */
  readonly address: string;
  readonly port: number;
}

/** As Node's isIPv6, whose regular expression takes 30 ms to compile. */
export function isIPv6(text: string): boolean {
  const address = /^([\da-f:.]+)(?:%[\da-z.:-]+)?$/i.exec(text)?.[1];
  return address !== undefined && URL.canParse(`http://[${address}]`);
}

/** The one spelling of an IP address (RFC 5952), with or without brackets on input; undefined for anything else. */
export function canonicalAddress(text: string): string | undefined {
  const bare = text.startsWith('[') && text.endsWith(']') ? text.slice(1, -1) : text;
  if (!bare.includes(':')) return isIPv4(bare) ? bare : undefined;
  return isIPv6(bare) ? ipaddr.IPv6.parse(bare.split('%')[0] ?? bare).toRFC5952String() : undefined;
}

/** A host as SIP writes it: an IPv6 address goes in brackets. */
export function formatHost(host: string): string {
  return host.includes(':') && isIPv6(host) ? `[${host}]` : host;
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return `${formatHost(address)}:${port}`;
}

export type Transport = 'UDP' | 'TCP';
