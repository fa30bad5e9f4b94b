import { randomUUID } from 'node:crypto';
import type { Endpoint } from '../packets/address.js';
import { parseVia, tagOf } from './fields.js';
import type { SipMessage } from './message.js';
import { header, headerList } from './message.js';
import { formatParameters, withParameters } from './syntax.js';

export type HeaderLine = readonly [name: string, value: string];

/** A message to be sent. */
export interface Draft {
  readonly startLine: string;
  readonly headers: readonly HeaderLine[];
  readonly body: string;
}

const REASONS = {
  100: 'Trying',
  180: 'Ringing',
  200: 'OK',
  401: 'Unauthorized',
  403: 'Forbidden',
  405: 'Method Not Allowed',
  408: 'Request Timeout',
  420: 'Bad Extension',
  421: 'Extension Required',
  423: 'Interval Too Brief',
  480: 'Temporarily Unavailable',
  481: 'Call/Transaction Does Not Exist',
  486: 'Busy Here',
  487: 'Request Terminated',
  488: 'Not Acceptable Here',
  489: 'Bad Event',
  494: 'Security Agreement Required',
  500: 'Server Internal Error',
  503: 'Service Unavailable',
  504: 'Server Time-out',
} as const;
export type Status = keyof typeof REASONS;

export const newToken = (): string => randomUUID().replaceAll('-', '').slice(0, 12);
export const newBranch = (): string => `z9hG4bK${newToken()}`;

/** A header whose value is undefined is left out. */
export type OptionalLine = readonly [name: string, value: string | undefined];

export function draft(startLine: string, headers: readonly OptionalLine[], body = ''): Draft {
  const present = headers.filter((line): line is HeaderLine => line[1] !== undefined);
  return { startLine, headers: [...present, ['Content-Length', String(Buffer.byteLength(body))]], body };
}

export function serialise({ startLine, headers, body }: Draft): Buffer {
  // A line end in a value would start a header of its own.
  const lines = [startLine, ...headers.map(([name, value]) => `${name}: ${value}`)];
  return Buffer.from(`${lines.map((line) => line.replace(/[\r\n]/g, ' ')).join('\r\n')}\r\n\r\n${body}`);
}

/** Adds `received` and fills `rport` (RFC 3261 18.2.1, RFC 3581 4). */
function stampVia(text: string, source: Endpoint, symmetric: boolean): string {
  const via = parseVia(text);
  if (!via) return text;
  const rport = symmetric && via.parameters.has('rport');
  if (!rport && via.host === source.address) return text;
  const parameters = new Map(via.parameters).set('received', source.address);
  if (rport) parameters.set('rport', String(source.port));
  return withParameters(text).value + formatParameters(parameters);
}

export interface ResponseContent {
  readonly status: Status;
  /** In place of the usual reason phrase. */
  readonly reason?: string;
  /** Used if the request's To has none. */
  readonly toTag?: string;
  readonly headers?: readonly OptionalLine[];
  readonly body?: string;
}

/** RFC 3261 8.2.6.2. `symmetric` is false over security associations, where rport is ignored. */
export function responseTo(request: SipMessage, source: Endpoint, symmetric: boolean, content: ResponseContent): Draft {
  const { status, toTag = newToken(), headers = [], body } = content;
  const to = header(request, 'To');
  const needsTag = to !== undefined && status > 100 && tagOf(request, 'To') === undefined;
  const lines: OptionalLine[] = [
    ...headerList(request, 'Via').map((via, index): HeaderLine => [
      'Via',
      index ? via : stampVia(via, source, symmetric),
    ]),
    ['From', header(request, 'From')],
    ['To', needsTag ? `${to};tag=${toTag}` : to],
    ['Call-ID', header(request, 'Call-ID')],
    ['CSeq', header(request, 'CSeq')],
    ...headers,
  ];
  return draft(`SIP/2.0 ${status} ${content.reason ?? REASONS[status]}`, lines, body);
}
